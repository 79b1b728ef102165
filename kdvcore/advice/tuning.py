"""For each scheme, the largest τ that meets a tolerance at the end time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from kdvcore.advice.step_search import StepSearch
from kdvcore.base import checks
from kdvcore.base.arrays import Values
from kdvcore.problem.settings import Settings
from kdvcore.problem.timestep import SMALLEST_TAU, accurate_tau, round_below, stable_tau
from kdvcore.runs.doubling import DoubledGrid
from kdvcore.runs.errors import NO_ERROR
from kdvcore.runs.estimate import Finals, refinements
from kdvcore.runs.reference import best_scheme
from kdvcore.runs.work import Work, cost, nominal_seconds
from kdvcore.schemes import SCHEMES
from kdvcore.spectral.norms import norm, norm_index
from kdvcore.spectral.resolution import regrid
from kdvcore.sweeps.cells import ending

LIMIT = 60
"""The nominal seconds that one run may cost."""
MOST_RUNS = 14
WITHIN = 0.06
"""The promise is a tenth; the rest is for the slope that this rests on."""


@dataclass(frozen=True)
class Tuned:
    """A run that met the tolerance; or, with `tau` None, the `obstacle` and what would help."""

    tau: float | None
    error: float | None
    seconds: float | None
    obstacle: str = ""


class Tuning:
    """The results so far. `slices` does the work."""

    def __init__(self, settings: Settings, tolerance: float, limit: float = LIMIT) -> None:
        self.settings, self._limit = settings, limit
        self.tolerance = checks.positive("tolerance", tolerance)
        self._found: dict[str, Tuned] = {}
        self._size = norm(settings.wave.u0, settings.grid, settings.norm) or 1.0

    @property
    def results(self) -> dict[str, Tuned]:
        """Cheapest first."""
        found = list(self._found.items())
        return dict(sorted(found, key=lambda item: (item[1].tau is None, item[1].seconds or 0)))

    def slices(self) -> Iterator[None]:
        error_of = yield from self._yardstick()
        for name in sorted(self.settings.schemes, key=lambda name: -SCHEMES[name].order):
            if isinstance(error_of, str):
                self._found[name] = Tuned(None, None, None, error_of)
            else:
                self._found[name] = yield from self._tune(name, error_of)

    def _yardstick(self) -> Work[Callable[[Values], float] | str]:
        """What gives a final wave's total error, or else why the tolerance cannot be judged."""
        s, tolerance = self.settings, self.tolerance
        if tolerance < 1e-13 * self._size:
            return "the tolerance is under round-off: ask for less"
        if s.wave.exact:
            exact = s.wave.exact(s.t_end)
            return lambda u: norm(u - exact, s.grid, s.norm)
        doubled, index = DoubledGrid(s), norm_index(s.norm)
        scheme = best_scheme(s, s.tau)
        first = min(s.t_end / 8, 0.3 / (s.scales.rate or 1e-99))
        rungs = refinements(Finals(s, doubled.u0), scheme, first, doubled)
        while True:
            step, truth, doubt = yield from next(rungs)
            least = doubled.split(regrid(truth, s.points), truth, None, NO_ERROR).total[index]
            if least > tolerance and doubt[index] < 0.1 * self._size:
                return f"the grid alone errs by {least:.1e}: use more points"
            if doubt[index] < tolerance / 20:
                return lambda u: float(doubled.split(u, truth, None, NO_ERROR).total[index])
            if nominal_seconds([scheme], 2 * s.t_end / step, doubled.grid.points) > self._limit:
                return f"the reference is sure only to {20 * doubt[index]:.0e}: ask for less"

    def _tune(self, scheme: str, error_of: Callable[[Values], float]) -> Work[Tuned]:
        s = self.settings.replace(schemes=scheme)
        search, met = StepSearch(self.tolerance, SCHEMES[scheme].order), {}
        tau = 4 * accurate_tau(s, scheme, self.tolerance / self._size)
        pilot = max(tau, s.t_end / 2000)  # A cheap run first: it shows what the others will cost.
        tau, error, largest = pilot, math.inf, min(s.t_end, 10)
        for _ in range(MOST_RUNS):
            tau = float(f"{min(max(tau, SMALLEST_TAU), largest):.3g}")
            if cost(s.replace(tau=tau)) > self._limit:
                break
            end = yield from ending(s.replace(tau=tau), scheme)
            error = math.inf if end.u is None else error_of(end.u)
            search.record(tau, error)
            met[tau] = Tuned(tau, error, end.seconds)
            if search.is_within(WITHIN) or (search.best or 0) >= 0.99 * largest:
                break
            if search.is_stuck and error < 0.1 * self._size and tau <= stable_tau(s, scheme):
                return Tuned(None, None, None, f"the error stays at {error:.1e}: use more points")
            order, is_regular = (
                SCHEMES[scheme].order,
                error < self._size and tau <= stable_tau(s, scheme),
            )
            hoped = max(tau * (self.tolerance / max(error, 1e-300)) ** (1 / order), SMALLEST_TAU)
            if is_regular and hoped < tau and cost(s.replace(tau=hoped)) > 3 * self._limit:
                tau = 3 * hoped
                break
            tau = search.aim(0.97**order)
        if search.best:
            return met[search.best]
        if error == math.inf and tau > stable_tau(s, scheme):
            return Tuned(
                None, None, None, "its high modes grow: use fewer points or another scheme"
            )
        steps = f"over {round_below(s.t_end / tau):,.0f} steps"
        return Tuned(None, None, None, f"it would take {steps}: ask for less, or end earlier")


def tune(settings: Settings, tolerance: float, *, limit: float = LIMIT) -> dict[str, Tuned]:
    """For each scheme, the largest τ, to within 10 %, whose total error meets `tolerance`.

    The error is taken at the end time, in the norm of `settings`. The cheapest scheme comes first.
    No run is tried that would take over `limit` seconds.
    """
    tuning = Tuning(settings, tolerance, limit)
    for _ in tuning.slices():
        pass
    return tuning.results
