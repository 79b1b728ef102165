"""u(x, t) as an image, on which each soliton leaves a track."""

import math
from time import monotonic
from typing import Any

import holoviews as hv
import numpy as np
import panel as pn
from bokeh.palettes import Viridis256

from dashboard.live.stream import Update
from dashboard.model.simulation import Simulation
from dashboard.views.parts.plotting import claim_source, framed, plot_pane, span
from dashboard.views.parts.tab import TabView
from dashboard.views.parts.viewport import Viewport
from kdvcore.runs.run import Frame, Run
from kdvcore.schemes import SCHEMES

ROWS, MOST_COLUMNS = 200, 512
SECONDS_BETWEEN_IMAGES = 0.3
# Level 0 is what has not been computed.
PALETTE = ["#00000000", *Viridis256[1:]]


def _claim(plot: Any, _: Any) -> None:
    claim_source(plot, "spacetime", image=[], x=[], y=[], dw=[], dh=[])
    plot.handles["color_mapper"].update(palette=PALETTE, low=0, high=255)


PLOT = framed(
    hv.Image(np.eye(2)).opts(hooks=[_claim]), name="spacetime", xlabel="x", ylabel="t",
    show_grid=False,
)  # fmt: skip


class SpacetimeView(TabView):
    key = "spacetime"

    def __init__(self, simulation: Simulation, viewport: Viewport) -> None:
        super().__init__(simulation, viewport)
        self._drawn: object = None
        self._drawn_at = 0.0

    def build(self) -> pn.viewable.Viewable:
        return plot_pane(PLOT, tall=True)

    @property
    def busy(self) -> bool:
        return self._drawn != self._progress

    @property
    def _progress(self) -> object:
        run = self._simulation.run
        return run.settings, run.steps, len(run.failures)

    def draw_scene(self, frame: Frame) -> Update:
        if not self.busy or monotonic() < self._drawn_at + SECONDS_BETWEEN_IMAGES:
            return {}
        self._drawn, self._drawn_at = self._progress, monotonic()
        run = self._simulation.run
        grid, t_end = run.settings.grid, run.settings.t_end
        scheme = max(run.settings.schemes, key=lambda n: (n not in run.failures, SCHEMES[n].order))
        image, low, high = levels(run, scheme)
        half_cell = grid.length / image.shape[1] / 2
        place = {"x": [grid.start - half_cell], "y": [0], "dw": [grid.length], "dh": [t_end]}
        low, high = (
            round(end, 3 - math.ceil(math.log10(high - low or 1))) + 0 for end in (low, high)
        )
        colours = ",".join(PALETTE[1::32] + PALETTE[-1:])
        scale = f'<i class="scale" style="background:linear-gradient(90deg,{colours})"></i>'
        return {
            "spacetime": {"columns": {"image": [image], **place}},
            "spacetime.x": span(grid.start, grid.start + grid.length, problem=(grid, t_end)),
            "spacetime.y": span(0, t_end, problem=(grid, t_end)),
            "spacetime-legend": {
                "html": f"<span>u by {SCHEMES[scheme].label}: {low:g} {scale} {high:g}</span>"
            },
        }


def levels(run: Run, scheme: str) -> tuple[np.ndarray, float, float]:
    """The image in colour levels, and the values of u at levels 1 and 255."""
    points = run.settings.points
    columns = np.linspace(0, points, min(points, MOST_COLUMNS), endpoint=False).round().astype(int)
    times = (np.arange(ROWS) + 0.5) * run.settings.t_end / ROWS
    last = run.last_sound(scheme) if scheme in run.failures else run.frames.latest
    known = times[times <= last.t]
    rows = [run.settings.wave.u0, *(run.frames.nearest(t).waves[scheme] for t in known)]
    values = np.array([row[columns] for row in rows])
    low, high = float(values.min()), float(values.max())
    image = np.zeros((ROWS, columns.size), np.uint8)
    image[: known.size] = 1.5 + 254 * (values[1:] - low) / (high - low or 1)
    return image, low, high
