"""The Fourier spectrum of each wave."""

import numpy as np
import panel as pn

from dashboard.common.pens import wave_curves, wave_pens
from dashboard.live.stream import Update
from dashboard.views.parts.plotting import SMALLEST, curves, framed, plot_pane, span
from dashboard.views.parts.tab import TabView
from kdvcore.runs.run import Frame

PLOT = framed(
    curves("spectrum"), name="spectrum", xlabel="wavenumber k", ylabel="|û(k)|",
    logy=True, ylim=(SMALLEST, 1),
)  # fmt: skip


class SpectrumView(TabView):
    key = "spectrum"

    def build(self) -> pn.viewable.Viewable:
        return plot_pane(PLOT, tall=True)

    def draw_scene(self, frame: Frame) -> Update:
        run = self._simulation.run
        grid, u0 = run.settings.grid, run.settings.wave.u0
        columns, legend = wave_pens(run, frame)
        k, problem = grid.k[self._modes], (run.settings.initial, grid)
        return {
            "spectrum": {"x": k, "columns": columns},
            "spectrum.x": span(0, k[-1], problem=problem),
            "spectrum.y": span(SMALLEST, max(3 * np.abs(u0).max(), 1e-9), problem=problem),
            "spectrum-legend": {"html": legend},
        }

    def draw_frame(self, frame: Frame) -> Update:
        modes = np.fft.rfft(wave_curves(self._simulation.run, frame), norm="forward")[
            :, self._modes
        ]
        return {"spectrum": {"ys": list(np.maximum(np.abs(modes), SMALLEST))}}

    @property
    def _modes(self) -> slice:
        """Those that move: the mean is fixed, and the Nyquist mode is kept at zero."""
        return slice(1, (self._simulation.settings.points + 1) // 2)
