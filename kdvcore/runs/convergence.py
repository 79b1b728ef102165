"""Convergence studies: the error at the end time, over a range of time steps."""

import sys
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from kdvcore.base.arrays import Values
from kdvcore.base.failures import BlowUpError
from kdvcore.problem.settings import NUMBERS, Settings
from kdvcore.problem.timestep import round_down
from kdvcore.runs.reference import yardsticks
from kdvcore.solver.integrator import count_steps
from kdvcore.spectral.norms import norm, norm_index
from kdvcore.spectral.resolution import tail_of

FITTED_POINTS = 3
USABLE = "usable"
UNDER_FLOOR = "under the floor"

# A thread's own time leaves out its waits for others. Windows counts it too coarsely to use.
_clock = time.perf_counter if sys.platform == "win32" else time.thread_time


@dataclass(frozen=True)
class StudyPoint:
    """One run. `outcome` is "usable", "under the floor", "blew up" or "failed to converge"."""

    scheme: str
    tau: float
    error: float | None
    seconds: float
    outcome: str


class Study:
    """A study's results so far. `slices` does the work."""

    def __init__(self, settings: Settings, taus: Iterable[float] | None = None) -> None:
        taus = round_taus(*default_span(settings)) if taus is None else taus
        self.taus = sorted({NUMBERS["tau"].check(tau) for tau in taus}, reverse=True)
        if not self.taus or self.taus[0] > settings.t_end:
            raise ValueError(f"taus must be steps no longer than the end time {settings.t_end:g}")
        self.settings = settings
        self.points: list[StudyPoint] = []
        self.floor = 0.0
        """The smallest error that says something about τ."""
        self.reference, self._gauge = yardsticks(settings.replace(tau=self.taus[-1]))
        self._steps = len(settings.schemes) * sum(count_steps(t, settings.t_end) for t in self.taus)
        self._steps_done = 0

    @property
    def progress(self) -> float:
        done, total = self.reference.work
        return (self._steps_done + done) / (self._steps + total)

    @property
    def orders(self) -> dict[str, float | None]:
        """Each scheme's fitted order, or None if it has fewer than two usable points."""
        return {name: _slope(self.fitted(name)) for name in self.settings.schemes}

    def fitted(self, scheme: str) -> list[StudyPoint]:
        """The usable points with the smallest steps: an order is a statement about τ → 0."""
        usable = [p for p in self.points if p.scheme == scheme and p.outcome == USABLE]
        return usable[-FITTED_POINTS:]

    def slices(self) -> Iterator[None]:
        """Run the study, pausing after each short slice of work."""
        s = self.settings
        steps = count_steps(self.taus[-1], s.t_end)
        yield from self.reference.slices(steps, s.t_end)
        if s.wave.exact:
            # Against an exact solution, the errors level off at the grid's own and at round-off.
            round_off = 2 * steps * sys.float_info.epsilon * self._size(self.reference.u)
            self.floor = self._size(tail_of(self.reference.u)) + round_off
        else:
            yield from self._gauge.slices(steps, s.t_end, {}, self.reference.u)
            floor = self.reference.floor + self.reference.aliasing_weight * self._gauge.aliasing
            self.floor = float(floor[norm_index(s.norm)])
        for tau in self.taus:
            for scheme in s.schemes:
                yield from self._run(scheme, tau)

    def _run(self, scheme: str, tau: float) -> Iterator[None]:
        integrator = self.settings.integrator(scheme, tau)
        done, seconds, error = self._steps_done, 0.0, None
        started = _clock()
        try:
            for _ in integrator.slices(integrator.total_steps):
                seconds += _clock() - started
                self._steps_done = done + integrator.steps
                yield
                started = _clock()
        except BlowUpError as failure:
            seconds += _clock() - started
            outcome = failure.outcome
        else:
            error = self._size(integrator.u - self.reference.u)
            outcome = USABLE if error > self.floor else UNDER_FLOOR
        self._steps_done = done + integrator.total_steps
        self.points.append(StudyPoint(scheme, tau, error, seconds, outcome))

    def _size(self, u: Values) -> float:
        return norm(u, self.settings.grid, self.settings.norm)


def study(settings: Settings, taus: Iterable[float] | None = None) -> Study:
    """Run each scheme of `settings` with each step, by default over two decades that suit it.

    The result has `points`, the fitted `orders`, and the `floor` under which points are left out.
    """
    result = Study(settings, taus)
    for _ in result.slices():
        pass
    return result


def default_span(settings: Settings) -> tuple[float, float]:
    largest = round_down(min(settings.tau_range[1], 0.1, settings.t_end / 10))
    return largest, round_down(largest / 100)


def round_taus(largest: float, smallest: float) -> list[float]:
    """The two given steps, and those between that are 1, 2 or 5 times a power of ten."""
    largest, smallest = (NUMBERS["tau"].check(tau) for tau in (largest, smallest))
    if not smallest < largest:
        raise ValueError(f"the smallest τ ({smallest:g}) must be under the largest ({largest:g})")
    taus = [largest]
    while (tau := round_down(0.8 * taus[-1])) > 1.2 * smallest:
        taus.append(tau)
    return [*taus, smallest]


def _slope(points: list[StudyPoint]) -> float | None:
    if len(points) < 2:
        return None
    taus, errors = np.log(np.array([(p.tau, p.error) for p in points], dtype=float)).T
    return float(np.polyfit(taus, errors, 1)[0])
