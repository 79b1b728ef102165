"""On the whole line, the error of the torus's length: measured by running on a longer one."""

from collections.abc import Iterator

import numpy as np

from kdvcore.base.arrays import Values
from kdvcore.base.failures import BlowUpError
from kdvcore.problem.line import USUAL_TOLERANCE
from kdvcore.problem.settings import Settings
from kdvcore.solver.integrator import count_steps

LONGEST = 4
"""Times the run's own length, which it otherwise only doubles."""


class LengthGauge:
    """One scheme takes the same steps on both, so that the two differ by what has gone around."""

    def __init__(self, settings: Settings, scheme: str, step: float) -> None:
        self._grid = grid = settings.grid
        needed = settings.reach.stretch(USUAL_TOLERANCE, LONGEST * grid.stretch)
        self._longer = settings.torus(max(needed, 2 * grid.stretch))
        waves = (settings.wave.u0, settings.wave_on(self._longer).u0)
        self._runs = [
            settings.integrator(scheme, step, u0=u0, grid=on, at_rest=True)
            for u0, on in zip(waves, (grid, self._longer), strict=True)
        ]
        self.correction: Values = np.zeros(grid.points)
        """What the wave lacks in the window. It fades out beside it, and so stays periodic."""

    def slices(self, t: float) -> Iterator[None]:
        """If the runs are lost, the correction stays as it was."""
        try:
            for run in self._runs:
                yield from run.slices(count_steps(run.tau, t))
        except BlowUpError:
            return
        cell, before = self._grid.window.points, self._grid.before
        own, longer = (
            run.u[(grid.before - 1) * cell : (grid.before + 2) * cell]
            for run, grid in zip(self._runs, (self._grid, self._longer), strict=True)
        )
        outside = np.maximum(np.abs(np.arange(3 * cell) / cell - 1.5) - 0.5, 0)
        self.correction = np.zeros(self._grid.points)
        fading = np.exp(-((3 * outside) ** 6))
        self.correction[(before - 1) * cell : (before + 2) * cell] = fading * (longer - own)

    def extend(self, settings: Settings) -> None:
        for run in self._runs:
            run.extend(settings.t_end)
