"""The solitons that a wave will shed, from the eigenvalues of −∂² − a·u/(6b)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kdvcore.base.arrays import Values
from kdvcore.solver.integrator import checked_state
from kdvcore.spectral.equation import Equation
from kdvcore.spectral.grid import Grid
from kdvcore.spectral.resolution import regrid

# The matrix holds wavenumbers up to this many times the root of the well's depth.
REACH = 14
FEWEST_MODES, MOST_MODES = 127, 1023
# In κ·length: a soliton under the first is no soliton, and under the second feels its own tail.
TOO_WIDE, WIDE = 0.5, 8
# A background is a stretch of this share of the domain, flat to this share of the wave's range.
STRETCH, FLAT = 0.15, 0.02
ENDS, FLAT_ENDS = 0.02, 0.005
"""The same for each end of the domain. A soliton's crest is not as flat as that."""


@dataclass(frozen=True)
class PredictedSoliton:
    height: float
    """Above the background, with its sign."""
    speed: float
    kappa: float
    """Its shape is sech²(κx)."""
    uncertain: bool
    """Whether it is too wide for the domain, or too narrow to be computed."""
    too_narrow: bool = False


def solitons(u0: ArrayLike, grid: Grid, equation: Equation) -> list[PredictedSoliton]:
    """The solitons in a localised wave, tallest first, by the theory of the whole line.

    Raises `ValueError` where that does not apply: with no flat background, or with a = 0.
    """
    u, (a, b) = checked_state(u0, grid), (equation.nonlinearity, equation.dispersion)
    if a == 0:
        raise ValueError("the equation is linear, so it has no solitons")
    level = background(u)
    well = a / (6 * b) * (u - level)
    if well.max() <= 1e-12 * np.abs(well).max():
        return []
    kappas = np.sqrt(np.maximum(-eigenvalues(well, grid.length), 0))
    is_coarse = _modes_needed(well, grid.length) > 3 * MOST_MODES
    return [
        PredictedSoliton(
            height=12 * b * kappa**2 / a,
            speed=4 * b * kappa**2 + a * level + equation.advection,
            kappa=kappa,
            uncertain=is_coarse or kappa * grid.length < WIDE,
            too_narrow=is_coarse and kappa * grid.length >= WIDE,
        )
        for kappa in kappas[kappas * grid.length > TOO_WIDE].tolist()
    ]


def bore(left: float, right: float, equation: Equation) -> list[PredictedSoliton]:
    """The first wave of the undular bore that a step becomes, after Gurevich and Pitaevskii.

    A step that faces the other way only spreads out.
    """
    a, b = equation.nonlinearity, equation.dispersion
    if a * (left - right) <= 0:
        return []
    height, ground = (2 * (left - right), right) if b > 0 else (2 * (right - left), left)
    speed = a * (ground + height / 3) + equation.advection
    return [PredictedSoliton(height, speed, math.sqrt(a * height / (12 * b)), uncertain=False)]


def background(u: Values) -> float:
    """The level that the wave has at both ends of the domain; else, that most of it shares."""
    count = max(2, round(STRETCH * u.size))
    starts = np.linspace(0, u.size, min(u.size, 64), endpoint=False).astype(int)
    stretches = u[(starts[:, np.newaxis] + np.arange(count)) % u.size]
    spreads, allowed = np.ptp(stretches, axis=1), FLAT * np.ptp(u)
    if spreads.min() > allowed:
        raise ValueError("the wave has no flat background, which the theory needs")
    levels = np.median(stretches, axis=1)
    reach = max(1, round(ENDS * u.size))
    ends = np.append(u[-reach:], u[:reach])
    if np.ptp(ends) <= FLAT_ENDS * np.ptp(u):  # However wide a plateau is between them.
        spreads[np.abs(levels - np.median(ends)) > allowed] = np.inf
        if spreads.min() > allowed:
            return float(np.median(ends))
    company = (np.abs(levels[:, np.newaxis] - levels) <= allowed).sum(axis=1) * (spreads <= allowed)
    candidates = np.flatnonzero(company >= 0.9 * company.max())
    return float(levels[candidates[spreads[candidates].argmin()]])


def lowest_eigenvalue(u: Values, grid: Grid, equation: Equation) -> float:
    """The tallest soliton's. The equation keeps it on the torus too, whatever the background."""
    well = equation.nonlinearity / (6 * equation.dispersion) * u
    return float(eigenvalues(well, grid.length)[0])


def eigenvalues(well: Values, length: float) -> Values:
    """Those of −∂² − well, rising, by Fourier collocation."""
    size = min(max(_modes_needed(well, length), FEWEST_MODES), MOST_MODES) | 1
    stencil = np.fft.irfft(Grid(size, length).k ** 2, size)
    matrix = stencil[np.subtract.outer(np.arange(size), np.arange(size))]
    matrix[np.diag_indices(size)] -= regrid(well, size)
    return np.asarray(np.linalg.eigvalsh(matrix), dtype=float)


def _modes_needed(well: Values, length: float) -> int:
    """For the narrowest soliton, and for what the well holds above a millionth of its size."""
    spectrum = np.abs(np.fft.rfft(well - well.mean()))
    held = np.flatnonzero(spectrum >= 1e-6 * spectrum.max())
    for_solitons = REACH * math.sqrt(np.ptp(well)) * length / math.pi
    return math.ceil(max(for_solitons, min(2 * held[-1], MOST_MODES / 2)))
