"""The solution that errors are measured against."""

import math
from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np

from kdvcore.base.arrays import Values
from kdvcore.base.failures import BlowUpError
from kdvcore.problem.settings import Settings
from kdvcore.runs.doubling import GridGauge
from kdvcore.runs.errors import NO_ERROR, TRUST
from kdvcore.schemes import SCHEMES
from kdvcore.spectral.norms import all_norms, norm
from kdvcore.spectral.resolution import has_room, regrid

SMOOTH, ROUGH = "etdrk4", "elri2"
"""The best scheme for each kind of data."""
MOST_SUBSTEPS = 4096
TRIAL_STEPS = 8
MANY_TURNS = 20
FINE_TURN = 0.02
"""With τω under this, fourth order is far ahead of second at the same step."""


class Reference(Protocol):
    label: str
    u: Values
    floor: Values
    """In each norm, the smallest error that its own error in time leaves trustworthy."""
    aliasing_weight: float
    """The floor rises by this many times the grid's aliasing."""

    def slices(self, step: int, t: float) -> Iterator[None]:
        """Go on to the run's step number `step`, at time `t`, pausing between slices of work."""

    def ahead(self, t: float) -> Values:
        """The wave at a time before the run's next step."""

    def extend(self, settings: Settings) -> None:
        """Take on a later end time."""

    @property
    def description(self) -> str: ...


class ExactReference:
    label = "Exact"
    description = "Reference: the exact solution."
    floor = NO_ERROR
    aliasing_weight = 0.0

    def __init__(self, solution: Callable[[float], Values]) -> None:
        self._solution = solution
        self.u = solution(0)

    def slices(self, step: int, t: float) -> Iterator[None]:
        self.u = self._solution(t)
        yield

    def ahead(self, t: float) -> Values:
        return self._solution(t)

    def extend(self, settings: Settings) -> None:
        pass


class NoReference(ExactReference):
    """For a run whose errors are not wanted. They come out as NaN."""

    label = description = ""

    def __init__(self, points: int) -> None:
        super().__init__(lambda t: np.full(points, np.nan))


class NumericalReference:
    """A run with smaller steps. A second, coarser run estimates its error.

    On rough data the order can fall to 1, so there the two steps differ by a factor 4. It also
    takes twice the points there, or its own aliasing would be the larger error.
    """

    label = "Reference"

    def __init__(self, settings: Settings, scheme: str) -> None:
        self._settings, self._scheme = settings, scheme
        self._tau = min(settings.tau, settings.t_end)
        self._u0 = settings.wave.u0
        if scheme == SMOOTH:
            self._ratio, self._doubt, self.aliasing_weight = 2, 1.0, float(TRUST)
            is_low_order = all(SCHEMES[name].order <= 2 for name in settings.schemes)
            fewest = 1 if is_low_order and self._tau * settings.scales.rate < FINE_TURN else 2
        else:
            self._u0 = regrid(self._u0, 2 * settings.points)
            # The schemes' own aliasing is then in their errors, at right angles to that in time.
            self._ratio, self._doubt, self.aliasing_weight = 4, 0.5, 2.0
            fewest = 4 if any(SCHEMES[name].low_regularity for name in settings.schemes) else 1
        self._start(max(fewest, _steady_substeps(settings)))
        self.u = self._fine.on_points(settings.points)
        self.floor = NO_ERROR

    @property
    def description(self) -> str:
        grid = "the same grid" if self._scheme == SMOOTH else "twice the points, from the same data"
        return (
            f"Reference: {self._scheme} at τ/{self._substeps * self._ratio} on {grid}, "
            "so this is the error in time only."
        )

    def slices(self, step: int, t: float) -> Iterator[None]:
        while True:
            try:
                yield from self._coarse.slices(step * self._substeps)
                yield from self._fine.slices(step * self._substeps * self._ratio)
                break
            except BlowUpError:
                if self._substeps >= MOST_SUBSTEPS:
                    raise
                self._start(min(4 * self._substeps, MOST_SUBSTEPS))
        grid = self._settings.grid
        self.u, coarse = (run.on_points(grid.points) for run in (self._fine, self._coarse))
        self.floor = TRUST * self._doubt * all_norms(self.u - coarse, grid)

    def ahead(self, t: float) -> Values:
        return regrid(self._fine.ahead(t), self._settings.points)

    def extend(self, settings: Settings) -> None:
        self._settings = settings
        for run in (self._coarse, self._fine):
            run.extend(settings.t_end)

    def _start(self, substeps: int) -> None:
        self._substeps = substeps
        self._coarse, self._fine = (
            self._settings.integrator(self._scheme, self._tau / parts, u0=self._u0)
            for parts in (self._substeps, self._substeps * self._ratio)
        )


def yardsticks(settings: Settings) -> tuple[Reference, GridGauge]:
    """What measures a run's error in time, and what measures its grid's error."""
    exact = settings.wave.exact
    scheme = SMOOTH if exact else best_scheme(settings, settings.tau)
    reference = ExactReference(exact) if exact else NumericalReference(settings, scheme)
    return reference, GridGauge(settings, scheme, _steady_substeps(settings))


def best_scheme(settings: Settings, tau: float) -> str:
    """The scheme that does best on this wave, by a trial of a few steps where that is in doubt."""
    if has_room(settings.wave.u0) or settings.scales.rate == 0:
        return SMOOTH
    tau = min(tau, settings.t_end / TRIAL_STEPS, 0.25 / settings.scales.rate)

    def error(scheme: str) -> float:
        runs = [settings.integrator(scheme, tau / n, t_end=TRIAL_STEPS * tau) for n in (1, 2)]
        try:
            for run in runs:
                run.advance(run.total_steps)
        except BlowUpError:
            return math.inf
        return norm(runs[0].u - runs[1].u, settings.grid)

    # Errors in the wave's own modes add up step by step, and those in rough modes only at random.
    trials, turns = settings.t_end / (TRIAL_STEPS * tau), settings.scales.rate * settings.t_end
    by_rough = trials * error(ROUGH)
    if turns > MANY_TURNS:  # Solitons then fall behind by more than a few steps show.
        lag = (tau * settings.scales.rate) ** 2 * turns
        by_rough = max(by_rough, lag / 2 * norm(settings.wave.u0, settings.grid))
    return ROUGH if math.sqrt(trials) * error(SMOOTH) > by_rough else SMOOTH


def _steady_substeps(settings: Settings) -> int:
    """Into how many parts τ must be cut for a good scheme to follow the wave."""
    turn = min(settings.tau, settings.t_end) * settings.scales.rate
    return min(max(1, math.ceil(4 * turn)), MOST_SUBSTEPS)
