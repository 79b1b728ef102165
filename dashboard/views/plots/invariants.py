"""How far each scheme drifts from one of the things that the equation conserves."""

from typing import Any

from dashboard.charts.chart import Chart
from dashboard.charts.invariants import Drifts
from dashboard.live.stream import Update
from dashboard.model.simulation import Simulation
from dashboard.views.parts.bridge import Bridge, options
from dashboard.views.parts.chart_view import ChartView
from dashboard.views.parts.plotting import Plot
from kdvcore.base import checks
from kdvcore.runs.run import Frame
from kdvcore.spectral.invariants import INVARIANTS


class InvariantsView(ChartView):
    plot = Plot("invariants", logy=True)

    def __init__(self, simulation: Simulation, bridge: Bridge) -> None:
        super().__init__(simulation, bridge)
        self._drifts = Drifts(simulation.run, "momentum")
        bridge.on("invariant", self._choose)
        simulation.param.watch(lambda _: self._choose(self._drifts.invariant), "run")

    @property
    def busy(self) -> bool:
        return self._drifts.is_behind

    def chart(self, frame: Frame) -> Chart:
        return self._drifts.chart()

    def draw_scene(self, frame: Frame) -> Update:
        choice = options(INVARIANTS, self._drifts.invariant)
        return super().draw_scene(frame) | {"invariants-choice": {"html": choice}}

    def draw_frame(self, frame: Frame) -> Update:
        return {"invariants": {"until": frame.t}}

    def _choose(self, name: Any) -> None:
        self._drifts = Drifts(self._simulation.run, checks.one_of("invariant", name, INVARIANTS))
        self.redraw()
