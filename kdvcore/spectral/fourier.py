"""Real Fourier transforms, and the operators that are diagonal under them."""

from dataclasses import dataclass

import numpy as np

from kdvcore.base.arrays import Modes, Values


def to_grid(pairs: tuple[tuple[Modes, Modes], ...], points: int) -> Values:
    """For each pair (operator, u), a row with the operator applied to u, on the grid."""
    return np.fft.irfft([operator * u for operator, u in pairs], points)


def to_modes(values: tuple[Values, ...]) -> Modes:
    """Transform several functions to Fourier space in one batch, a row each."""
    return np.fft.rfft(values)


def square(u: Modes, points: int) -> Modes:
    """The pseudo-spectral u², without dealiasing."""
    return np.fft.rfft(np.fft.irfft(u, points) ** 2)


def derivative_of(u: Values, k: Values) -> Values:
    """u_x on the grid, for `u` or each of its rows."""
    return np.fft.irfft(1j * k * np.fft.rfft(u), u.shape[-1])


def energy(u: Modes) -> float:
    """The sum of the coefficients' squared moduli."""
    return float(np.vdot(u, u).real)


@dataclass(frozen=True)
class Operators:
    """Fourier multipliers for u_t = Lu + ½∂(u²), with L = -∂³ + α∂ and u of zero mean.

    Each is zero on the mean, and on the Nyquist mode of an even grid.
    """

    points: int
    k: Values
    alpha: float

    @property
    def kept(self) -> Values:
        index = np.arange(self.k.size)
        return ((index > 0) & (2 * index < self.points)).astype(float)

    @property
    def derivative(self) -> Modes:
        return np.asarray(1j * self.k * self.kept, dtype=complex)

    @property
    def antiderivative(self) -> Modes:
        return np.asarray(-1j * self.kept / np.where(self.k > 0, self.k, 1), dtype=complex)

    @property
    def linear(self) -> Modes:
        return self.derivative * (self.k**2 + self.alpha)

    def flow(self, tau: float) -> Modes:
        """exp(τL)."""
        return np.where(self.kept, np.exp(tau * self.linear), 0)
