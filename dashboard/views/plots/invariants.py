"""How far each scheme drifts from what the equation conserves."""

import numpy as np
import panel as pn

from dashboard.common.pens import PENS, pen_columns, scheme_legend
from dashboard.live.stream import Update
from dashboard.model.simulation import Simulation
from dashboard.views.parts.plotting import curves, framed, plot_pane, span
from dashboard.views.parts.tab import TabView
from dashboard.views.parts.viewport import Viewport
from dashboard.views.parts.widgets import stack
from kdvcore.base.arrays import Values
from kdvcore.runs.run import Frame
from kdvcore.spectral.invariants import INVARIANTS, drifts

ROUND_OFF = 1e-15
"""Smaller drifts are noise, and are drawn at this level."""
NOTE = "<span>A line along 10⁻¹⁵ is conserved to round-off.</span>"

PLOTS = [
    framed(
        curves(name), name=name, title=label, xlabel="t", ylabel="relative drift",
        logy=True, ylim=(ROUND_OFF, 1),
    )
    for name, label in INVARIANTS.items()
]  # fmt: skip
MOST_NEW_FRAMES = 40
"""Per batch, so that opening the tab late in a run does not hold up the animation."""


class InvariantsView(TabView):
    key = "invariants"

    def __init__(self, simulation: Simulation, viewport: Viewport) -> None:
        super().__init__(simulation, viewport)
        self._drifts: dict[float, Values] = {}
        simulation.param.watch(lambda _: self._drifts.clear(), "run")

    def build(self) -> pn.viewable.Viewable:
        return stack(*(plot_pane(plot, tall=True) for plot in PLOTS), kind="abreast")

    @property
    def busy(self) -> bool:
        return self._simulation.run.frames.latest.t not in self._drifts

    def draw_scene(self, frame: Frame) -> Update:
        settings = self._simulation.run.settings
        frames = self._measured_frames()[1:]  # At t = 0 there is no drift, and no logarithm.
        times = np.array([f.t for f in frames])
        table = np.reshape(
            [self._drifts[f.t] for f in frames],
            (-1, len(settings.schemes), len(INVARIANTS)),
        )
        lengths = [sum(name in f.errors.of for f in frames) for name in settings.schemes]
        pens = pen_columns(PENS[name] for name in settings.schemes)
        update: Update = {"invariants-legend": {"html": scheme_legend(settings.schemes) + NOTE}}
        for index, name in enumerate(INVARIANTS):
            ys = [np.maximum(table[:n, i, index], ROUND_OFF) for i, n in enumerate(lengths)]
            update[name] = {"columns": {"xs": [times[:n] for n in lengths], "ys": ys, **pens}}
            update[f"{name}.x"] = span(0, settings.t_end, problem=settings.t_end)
            update[f"{name}.y"] = span(ROUND_OFF / 10, 100, problem=settings.initial)
        return update

    def draw_frame(self, frame: Frame) -> Update:
        return {name: {"until": frame.t} for name in INVARIANTS}

    def _measured_frames(self) -> list[Frame]:
        s, frames = self._simulation.run.settings, list(self._simulation.run.frames)
        self._drifts = {f.t: self._drifts[f.t] for f in frames if f.t in self._drifts}
        start = frames[0].curves[0]
        for frame in [f for f in frames if f.t not in self._drifts][:MOST_NEW_FRAMES]:
            waves = np.array([frame.waves.get(name, start) for name in s.schemes])
            self._drifts[frame.t] = drifts(waves, start, s.grid, s.equation)
        return [frame for frame in frames if frame.t in self._drifts]
