"""The driver: one loop for every scheme, equation and mean."""

import math
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kdvcore.base import checks
from kdvcore.base.arrays import Modes, Values
from kdvcore.base.failures import SchemeError
from kdvcore.schemes import as_scheme
from kdvcore.schemes.own import Step
from kdvcore.spectral.equation import Equation
from kdvcore.spectral.fourier import Operators, energy
from kdvcore.spectral.grid import Grid
from kdvcore.stepping import backend
from kdvcore.stepping.loop import Stepper

# The equation conserves the L² norm, so a solution that has grown by this factor is lost.
BLOW_UP_GROWTH = 10
NEGLIGIBLE_NONLINEARITY = 1e-100
"""Beside b. Rescaling by less would underflow."""
LINEARISING_SCALE = 2.0**-100
"""A wave that is scaled by this leaves no trace of its square."""
MOST_VALUES = 2**26
"""In the states at chosen times: half a gigabyte."""


@dataclass(frozen=True)
class Result:
    """The state `u` on the grid at the end time `t`, and a row of `states` for each of `times`."""

    u: Values
    t: float
    times: Values = field(default_factory=lambda: np.empty(0))
    states: Values = field(default_factory=lambda: np.empty((0, 0)))

    def __repr__(self) -> str:
        wave = f"u from {self.u.min():.6g} to {self.u.max():.6g} on {self.u.size} points"
        states = f"; states at {self.times.size} times" * (self.times.size > 1)
        return f"Result({wave} at t = {self.t:g}{states})"


class Integrator:
    """One scheme's run from `u0` to `t_end`, taken as many steps at a time as you like.

    Time is the step count times τ. Where τ does not divide `t_end`, the last step is shorter.
    """

    def __init__(
        self,
        u0: ArrayLike,
        grid: Grid,
        equation: Equation,
        *,
        scheme: str | Step = "exp2",
        tau: float,
        t_end: float,
    ) -> None:
        for name, value, kind in (("grid", grid, Grid), ("equation", equation, Equation)):
            if not isinstance(value, kind):
                raise ValueError(f"{name} must be a kdvcore.{kind.__name__}")
        values = checked_state(u0, grid)
        self._scheme = as_scheme(scheme)
        self.tau = checks.positive("tau", tau)
        self._t_end = checks.finite("t_end", t_end)
        self.total_steps = count_steps(self.tau, self._t_end)
        self.steps = 0

        # With w = -(a/b)·u and s = b·t, every equation is the paper's.
        a, self._b = equation.nonlinearity, equation.dispersion
        a = a if abs(a / self._b) > NEGLIGIBLE_NONLINEARITY else 0
        self._is_exact = a == 0 and not self._scheme.is_own
        self._scale = -a / self._b if a else LINEARISING_SCALE
        self._mean = float(values.mean())
        self._operators = Operators(grid.points, grid.k, equation.alpha(self._mean))
        with np.errstate(all="ignore"):
            self._modes = np.fft.rfft(self._scale * (values - self._mean)) * self._operators.kept
            self._ceiling = BLOW_UP_GROWTH**2 * energy(self._modes)
        if not math.isfinite(self._ceiling):
            raise ValueError("u0 is too large to compute with")
        self._steppers: dict[float, Stepper] = {}
        if not (self._is_exact or self._scheme.function):
            backend.expect_work(self.total_steps, grid.points)

    @property
    def t(self) -> float:
        return self._t_end if self.finished else self.steps * self.tau

    @property
    def u(self) -> Values:
        return np.fft.irfft(self._placed(), self._operators.points) / self._scale + self._mean

    @property
    def finished(self) -> bool:
        return self.steps == self.total_steps

    def on_points(self, points: int) -> Values:
        """The state on a grid of at most its own points, less the modes that do not fit there."""
        scale = points / self._operators.points / self._scale
        return np.fft.irfft(scale * self._placed()[: (points + 1) // 2], points) + self._mean

    def advance(self, steps: int = 1) -> None:
        """Take `steps` steps, or those that remain. On `BlowUpError` the state stays good."""
        steps = checks.whole("steps", steps)
        if steps < 0:
            raise ValueError(f"steps must not be negative, not {steps}")
        for _ in self.slices(self.steps + steps):
            pass

    def slices(self, target: int) -> Iterator[None]:
        """Go on to step `target`, pausing after each short slice of work."""
        last = self.total_steps - 1
        longest = max(1, backend.slice_size(not self._scheme.function) // self._operators.points)
        while self.steps < min(target, self.total_steps):
            if self.steps < last:
                self._march(min(target, last, self.steps + longest) - self.steps, self.tau)
            else:
                self._before_last = self._modes
                is_short = is_cut_short(self.tau, self._t_end)
                self._march(1, self._t_end - last * self.tau if is_short else self.tau)
            yield

    def ahead(self, t: float) -> Values:
        """The state at a time still to come, by steps of its own that leave this run as it is."""
        aside = copy(self)
        aside._steppers = dict(self._steppers)
        aside._t_end, aside.total_steps = t, max(count_steps(self.tau, t), self.steps)
        aside.advance(aside.total_steps)
        return aside.u

    def extend(self, t_end: float) -> None:
        """Aim for a later end time. A last step that was cut short is taken again in full."""
        if checks.finite("t_end", t_end) < self._t_end:
            raise ValueError(f"t_end must be at least {self._t_end:g}, not {t_end:g}")
        if self.finished and is_cut_short(self.tau, self._t_end):
            self._modes, self.steps = self._before_last, self.steps - 1
        self._t_end, self.total_steps = t_end, count_steps(self.tau, t_end)

    def _placed(self) -> Modes:
        """The modes in the frame that the caller sees."""
        return self._modes

    def _march(self, count: int, tau: float) -> None:
        if self._is_exact:  # Every built-in scheme is exact on the Airy equation.
            self._modes = self._modes * self._operators.flow(self._b * tau * count)
            self.steps += count
            return
        with np.errstate(all="ignore"):
            if tau not in self._steppers:
                self._steppers[tau] = self._scheme.stepper(self._operators, self._b * tau)
            self._modes, taken = self._steppers[tau](self._modes, count, self._ceiling)
        self.steps += taken
        if fault := getattr(self._steppers[tau], "fault", ""):
            raise SchemeError(self._scheme, self.t, self.u, fault)
        if taken < count:
            raise self._scheme.failure(self._scheme, self.t, self.u)


class AtRest(Integrator):
    """A run in the frame that moves with the mean and the advection, shifted back when read.

    The shift is exact. Within a step the same motion is a fast phase, under which `etdrk4`
    averages the nonlinearity away. So references run like this, and the schemes that race do not.
    """

    def __init__(self, u0: Values, grid: Grid, equation: Equation, **options: Any) -> None:
        carried = equation.nonlinearity * float(u0.mean())
        super().__init__(u0, grid, replace(equation, advection=-carried), **options)
        self._velocity = equation.advection + carried

    def _placed(self) -> Modes:
        return self._modes * np.exp(-1j * self._velocity * self.t * self._operators.k)


def solve(
    u0: ArrayLike,
    grid: Grid,
    equation: Equation,
    *,
    scheme: str | Step = "exp2",
    tau: float,
    t_end: float,
    times: ArrayLike | None = None,
) -> Result:
    """Integrate from `u0`, given on `grid.x`, to `t_end` in steps of `tau`.

    Each of `times` is reached by a shortened step aside, so the run's own steps stay the same.
    Raises `ValueError` for a bad argument, and `BlowUpError` if the scheme loses the solution.
    """
    integrator = Integrator(u0, grid, equation, scheme=scheme, tau=tau, t_end=t_end)
    wanted = checked_times(t_end if times is None else times, t_end, grid.points)
    states = np.empty((wanted.size, grid.points))
    for row in wanted.argsort():
        integrator.advance(whole_steps(tau, wanted[row]) - integrator.steps)
        states[row] = integrator.ahead(wanted[row])
    integrator.advance(integrator.total_steps)
    return Result(integrator.u, integrator.t, wanted, states)


def checked_times(times: Any, t_end: float, points: int) -> Values:
    try:
        wanted = np.array(times, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        raise ValueError("times must be a list of numbers") from None
    if wanted.ndim > 1 or not 1 <= wanted.size <= MOST_VALUES // points:
        raise ValueError(f"times must be a list of 1 to {MOST_VALUES // points:,} numbers")
    if outside := [t for t in wanted if not 0 <= t <= t_end * (1 + 1e-12)]:
        raise ValueError(f"times must be from 0 to the end time {t_end:g}, not {outside[0]:g}")
    return np.minimum(wanted, t_end)


def whole_steps(tau: float, t: float) -> int:
    return count_steps(tau, t) - is_cut_short(tau, t)


def count_steps(tau: float, t_end: float) -> int:
    if t_end < 0:
        raise ValueError(f"t_end must not be negative, not {t_end:g}")
    if t_end / tau > 2**62:
        raise ValueError(f"tau is too small to count its steps to t_end: {tau:g}")
    # Round-off in the quotient must not add a last step of no length.
    return math.ceil(t_end / tau * (1 - 1e-14))


def is_cut_short(tau: float, t_end: float) -> bool:
    """Whether the last step is shorter than the others."""
    return bool(count_steps(tau, t_end) * tau > t_end * (1 + 1e-13))


def checked_state(u0: ArrayLike, grid: Grid) -> Values:
    try:
        values = np.asarray(u0)
    except ValueError:
        raise ValueError("u0 must be an array of real numbers") from None
    if values.dtype.kind not in "fiub":
        raise ValueError(f"u0 must hold real numbers, not {values.dtype}")
    if values.shape != (grid.points,):
        raise ValueError(f"u0 must have the grid's shape ({grid.points},), not {values.shape}")
    if not np.isfinite(values).all():
        raise ValueError("u0 must be finite everywhere")
    return values.astype(float)
