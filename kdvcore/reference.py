"""The solution that errors are measured against."""

import math
from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np

from kdvcore.arrays import Values
from kdvcore.failures import BlowUpError
from kdvcore.norms import NORMS, all_norms
from kdvcore.resolution import is_resolved, spectral_tail, tail_of
from kdvcore.schemes import SCHEMES
from kdvcore.settings import Settings
from kdvcore.timestep import nonlinear_rate

# An error this many times the reference's own is known to within 10 %.
TRUST = 11
# Aliased modes converge so slowly in τ that the two runs understate the error.
UNRESOLVED_MARGIN = 3
SMOOTH_TAIL = 1e-9
MOST_SUBSTEPS = 4096


class Reference(Protocol):
    label: str
    u: Values
    floor: Values
    """In each norm, the smallest error that can be trusted."""

    def slices(self, step: int, t: float) -> Iterator[None]:
        """Go on to the run's step number `step`, at time `t`, pausing between slices of work."""

    @property
    def description(self) -> str: ...

    @property
    def work(self) -> tuple[int, int]:
        """The steps that it has taken, and those that it needs in all."""


class ExactReference:
    label = "Exact"
    description = "Reference: the exact solution."
    work = (0, 0)

    def __init__(self, solution: Callable[[float], Values]) -> None:
        self._solution = solution
        self.u = solution(0)
        self.floor = np.zeros(len(NORMS))

    def slices(self, step: int, t: float) -> Iterator[None]:
        self.u = self._solution(t)
        yield


class NoReference(ExactReference):
    """For a run whose errors are not wanted. They come out as NaN."""

    label = description = ""

    def __init__(self, points: int) -> None:
        super().__init__(lambda t: np.full(points, np.nan))


class NumericalReference:
    """A run with smaller steps on the same grid. A second, coarser run estimates its error.

    `etdrk4` is the best scheme on smooth data and `midpoint` on rough data. There the order can
    fall to ½, so the two runs differ by a factor 4 for their distance to bound the error still.
    """

    label = "Reference"

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._tau = min(settings.tau, settings.t_end)
        smooth = spectral_tail(settings.wave.u0) < SMOOTH_TAIL
        self._scheme, self._ratio = ("etdrk4", 2) if smooth else ("midpoint", 4)
        kinds = {SCHEMES[name].resonance_based for name in (self._scheme, *settings.schemes)}
        self._mixed = len(kinds) > 1
        needed = math.ceil(4 * self._tau * nonlinear_rate(settings))
        self._start(min(max(self._ratio, needed), MOST_SUBSTEPS))
        self.u = self._fine.u
        self.floor = np.zeros(len(NORMS))

    @property
    def description(self) -> str:
        return (
            f"Reference: {self._scheme} at τ/{self._substeps * self._ratio} on the same grid, "
            "so this is the error in time only."
        )

    @property
    def work(self) -> tuple[int, int]:
        runs = (self._coarse, self._fine)
        return sum(run.steps for run in runs), sum(run.total_steps for run in runs)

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
        self.u = self._fine.u
        grid = self._settings.grid
        margin = 1 if is_resolved(self.u) else UNRESOLVED_MARGIN
        self.floor = margin * TRUST * all_norms(self.u - self._coarse.u, grid)
        if self._mixed:
            # Resonance-based and classical schemes alias differently, however small τ is. On a
            # resolved wave they part by a twentieth of its tail at most.
            self.floor += all_norms(tail_of(self.u), grid)

    def _start(self, substeps: int) -> None:
        self._substeps = substeps
        self._coarse, self._fine = (
            self._settings.integrator(self._scheme, self._tau / parts)
            for parts in (self._substeps, self._substeps * self._ratio)
        )


def reference_for(settings: Settings) -> Reference:
    exact = settings.wave.exact
    return NumericalReference(settings) if exact is None else ExactReference(exact)
