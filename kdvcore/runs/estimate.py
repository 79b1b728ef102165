"""A finished run's total error, for a small multiple of the run's own cost."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from kdvcore.base.arrays import Values
from kdvcore.base.failures import BlowUpError
from kdvcore.problem.settings import Settings
from kdvcore.runs.doubling import DoubledGrid
from kdvcore.runs.errors import TRUST, Errors
from kdvcore.runs.reference import SMOOTH, best_scheme
from kdvcore.runs.run import Run
from kdvcore.runs.work import Work
from kdvcore.schemes import SCHEMES
from kdvcore.spectral.norms import all_norms, norm_index, sizes_of
from kdvcore.spectral.resolution import beyond, has_room, regrid, tail_of

# The steps of the runs that are compared with, in units of the run's own.
FIRST_STEP, USUAL_LAST_STEP, LAST_STEP = 32, 1 / 2, 1 / 32


class Finals:
    """The waves at the end time of runs from `u0`. Each is computed once."""

    def __init__(self, settings: Settings, u0: Values) -> None:
        self.settings, self.u0 = settings, u0
        self._known: dict[tuple[str, float], Values | None] = {}

    def of(self, scheme: str, tau: float) -> Work[Values | None]:
        """None if the run blows up."""
        if (scheme, tau) not in self._known:
            integrator = self.settings.integrator(scheme, tau, u0=self.u0)
            try:
                yield from integrator.slices(integrator.total_steps)
                self._known[scheme, tau] = integrator.u
            except BlowUpError:
                self._known[scheme, tau] = None
        return self._known[scheme, tau]


def estimate(run: Run) -> Work[Errors]:
    """Compare with ever smaller steps of the best scheme, until its own error no longer counts.

    Unless the grid had room to spare throughout, those are taken on twice the points.
    """
    s, waves = run.settings, run.frames.latest.waves
    seen = (u for frame in list(run.frames)[::-10] for u in frame.waves.values())
    roomy = has_room(s.wave.u0) and all(map(has_room, seen))
    doubled = DoubledGrid(s)
    finals = Finals(s, s.wave.u0 if roomy else doubled.u0)
    truth, doubt = yield from _converged(finals, waves, doubled)
    held = regrid(truth, s.points)
    errors = {name: all_norms(u - held, s.grid) for name, u in waves.items()}
    size, splits = sizes_of(s.wave.u0, s.grid), {}
    least = all_norms(regrid(beyond(truth, s.points), doubled.grid.points), doubled.grid)
    for name, u in () if roomy else waves.items():
        # Aliasing is as large as the top modes, unless it has run away.
        error, top = errors[name][0], all_norms(tail_of(held), s.grid)[0]
        may_alias = (error < 30 * top or error > 0.01 * size[0]) and not SCHEMES[name].grid_limited
        twin = (yield from finals.of(name, s.tau)) if may_alias else None
        splits[name] = doubled.split(u, truth, twin, least)
    return Errors(s.t_end, errors, TRUST * doubt, splits, size)


def _converged(
    finals: Finals, waves: dict[str, Values], doubled: DoubledGrid
) -> Work[tuple[Values, Values]]:
    """The true wave at the end time, and in each norm how far off it may be."""
    s = finals.settings
    tau = min(s.tau, s.t_end)
    scheme, shown = best_scheme(s, tau), [norm_index(s.norm), norm_index("max")]
    is_match = max(SCHEMES[name].order for name in waves) >= SCHEMES[scheme].order
    first = tau * (finals.u0.size // s.points if is_match else FIRST_STEP)
    first = min(first, s.t_end / 8, 0.3 / (s.scales.rate or 1e-99))
    size, rungs = sizes_of(s.wave.u0, s.grid), refinements(finals, scheme, first, doubled)
    while True:
        step, truth, doubt = yield from next(rungs)
        smallest = np.min([doubled.distance(u, truth) for u in waves.values()], axis=0)
        resolves = TRUST * doubt <= smallest
        spent = (step <= USUAL_LAST_STEP * tau) & (doubt <= 0.01 * size)
        if (resolves | spent)[shown].all() or step <= LAST_STEP * min(first, tau):
            return truth, doubt


def refinements(
    finals: Finals, scheme: str, step: float, doubled: DoubledGrid
) -> Iterator[Work[tuple[float, Values, Values]]]:
    """Each halves the step, and gives that, the final wave, and how far off the wave may be."""
    gain = 2**4 - 1 if scheme == SMOOTH else 1

    def halved(step: float) -> Work[tuple[float, Values, Values]]:
        coarse = yield from finals.of(scheme, step)
        fine = yield from finals.of(scheme, step / 2)
        if coarse is None or fine is None:  # All that is known is that it stays bounded.
            s = finals.settings
            return step / 2, finals.u0, 2 * sizes_of(s.wave.u0, s.grid)
        richardson = (fine - coarse) / gain if scheme == SMOOTH else 0
        return step / 2, fine + richardson, doubled.distance(fine, coarse) / gain

    return (halved(step / 2**halvings) for halvings in count())
