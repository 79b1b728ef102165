"""How far each scheme drifts from one of the things that the equation conserves."""

from collections.abc import Callable
from typing import Any

from dashboard.charts.chart import Chart
from dashboard.charts.invariants import drift_chart
from dashboard.common.lessons import LESSONS
from dashboard.live.jobs import Job
from dashboard.live.stream import Update
from dashboard.model.simulation import Simulation
from dashboard.views.parts.bridge import Bridge, options
from dashboard.views.parts.chart_view import ChartView
from dashboard.views.parts.plotting import Plot
from kdvcore.base import checks
from kdvcore.runs.drift import QUANTITIES, Drift
from kdvcore.runs.run import Frame


class InvariantsView(ChartView):
    plot = Plot("invariants", any_scale=True)

    def __init__(
        self, simulation: Simulation, bridge: Bridge, is_watched: Callable[[], bool]
    ) -> None:
        super().__init__(simulation, bridge)
        self._is_watched = is_watched
        self._job: Job | None = None
        self._was_behind = False
        self._choose("momentum")
        self._on_lesson()
        bridge.on("invariant", self._choose)
        simulation.param.watch(lambda _: self._choose(self._drift.quantity), "run")
        simulation.param.watch(self._on_lesson, "lesson")

    @property
    def busy(self) -> bool:
        return self._was_behind

    def chart(self, frame: Frame) -> Chart:
        return drift_chart(self._drift)

    def draw_scene(self, frame: Frame) -> Update:
        self._was_behind = self._drift.is_behind
        if self._was_behind and not (self._job and self._job.running):
            self._job = Job(self._drift.slices(), self._is_watched)
        choice = options(QUANTITIES, self._drift.quantity)
        return super().draw_scene(frame) | {"invariants-choice": {"html": choice}}

    def draw_frame(self, frame: Frame) -> Update:
        return {"invariants": {"until": frame.t}}

    def _on_lesson(self, *_: object) -> None:
        if lesson := LESSONS.get(self._simulation.lesson):
            self._choose(lesson.invariant)

    def _choose(self, name: Any) -> None:
        self._drift: Drift = Drift(
            self._simulation.run, checks.one_of("invariant", name, QUANTITIES)
        )
        if self._job:
            self._job.cancel()
        self.redraw()
