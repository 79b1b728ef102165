"""The wave u(x, t): each scheme beside the reference."""

import numpy as np
import panel as pn

from dashboard.common.pens import wave_curves, wave_pens
from dashboard.live.stream import Update
from dashboard.live.view import LiveView
from dashboard.model.simulation import Simulation
from dashboard.views.parts.plotting import curves, framed, plot_pane, span
from dashboard.views.plots.drawing import Pencil
from kdvcore.problem.settings import Settings
from kdvcore.runs.run import Frame

PLOT = framed(curves("wave"), name="wave", xlabel="x", ylabel="u")


class WaveView(LiveView):
    def __init__(self, simulation: Simulation) -> None:
        super().__init__()
        self._simulation = simulation
        self._on_new_run()
        simulation.param.watch(self._on_new_run, "run")

    def __panel__(self) -> pn.viewable.Viewable:
        pane = plot_pane(PLOT)
        Pencil(self._simulation, pane.object)
        return pane

    def draw_scene(self, frame: Frame) -> Update:
        run = self._simulation.run
        settings, grid = run.settings, run.settings.grid
        self._widen_for(run.frames.latest)
        columns, legend = wave_pens(run, frame)
        problem = (settings.initial, grid.start, grid.length)
        return {
            "wave": {"x": grid.x, "columns": columns},
            "wave.x": span(grid.start, grid.start + grid.length, problem=problem),
            "wave.y": span(self._low, self._high, problem=(*problem, settings.equation)),
            "wave-legend": {"html": legend},
        }

    def draw_frame(self, frame: Frame) -> Update:
        return {"wave": {"ys": wave_curves(self._simulation.run, frame)}}

    def _on_new_run(self, *_: object) -> None:
        self._low, self._high = expected_range(self._simulation.settings)

    def _widen_for(self, frame: Frame) -> None:
        """The axis only ever widens, in large steps, and only for the reference."""
        room = 0.2 * (self._high - self._low)
        if frame.reference.min() < self._low:
            self._low = frame.reference.min() - room
        if frame.reference.max() > self._high:
            self._high = frame.reference.max() + room


def expected_range(settings: Settings) -> tuple[float, float]:
    """The values that the wave should stay between for the whole run."""
    u0, (down, up) = settings.wave.u0, settings.wave.growth
    if settings.nonlinearity * settings.dispersion < 0:
        down, up = up, down
    size = max(np.ptp(u0), 1e-3 * np.abs(u0).max()) or 10
    return u0.min() - (down + 0.1) * size, u0.max() + (up + 0.1) * size
