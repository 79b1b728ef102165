"""The Convergence tab: start a study, follow it, and play one of its runs."""

from dataclasses import replace
from html import escape
from typing import Any

from dashboard.charts.chart import Axis, Chart
from dashboard.charts.study import study_chart
from dashboard.common.pens import label_of
from dashboard.common.wording import caption
from dashboard.live.stream import Update
from dashboard.live.studies import StudyRunner
from dashboard.model.simulation import Simulation
from dashboard.views.parts.bridge import Bridge
from dashboard.views.parts.chart_view import ChartView
from dashboard.views.parts.plotting import Plot
from kdvcore.formula.numerals import parse_number
from kdvcore.runs.convergence import USABLE, Study, default_span
from kdvcore.runs.run import Frame

OUTDATED = "The settings have changed since this study."


class ConvergenceView(ChartView):
    plot = Plot("convergence", ("band", "curves", "marks"), logx=True, logy=True)

    def __init__(self, simulation: Simulation, bridge: Bridge, runner: StudyRunner) -> None:
        super().__init__(simulation, bridge)
        self._runner = runner
        self._against_time = self._was_running = False
        runner.param.watch(self.redraw, "started")
        bridge.on("study", self._start)
        bridge.on("study-axis", self._set_axis)
        bridge.on("cancel-study", lambda _: runner.cancel())
        bridge.on("pick-convergence", self._play)

    @property
    def busy(self) -> bool:
        return self._runner.running or self._was_running

    def chart(self, frame: Frame) -> Chart:
        if self._runner.study is None:
            largest, smallest = default_span(self._simulation.settings)
            return Chart(
                "", Axis("time step τ", smallest, largest, True), Axis("error", 1e-6, 1, True)
            )
        return study_chart(self._runner.study, against_time=self._against_time)

    def pictured(self, frame: Frame) -> tuple[list[Chart], str]:
        asked = self._runner.study or self._simulation
        return [self.chart(frame)], caption(asked.settings, without={"tau"})

    def draw_scene(self, frame: Frame) -> Update:
        study, state = self._runner.study, self._runner.state
        self._was_running = state == "running"
        update = super().draw_scene(frame)
        if study is None:
            return update
        asked, now = study.settings, self._simulation.settings
        outdated = replace(now, tau=asked.tau, schemes=asked.schemes) != asked
        bar = f'<progress value="{study.progress:.3f}" aria-label="Study"></progress> '
        words = f'<span class="warning">{OUTDATED}</span>' if outdated else f"Study {state}."
        return update | {
            "study-progress": {"html": bar * (state != "finished") + words},
            "study-table": {"html": _table(study)},
        }

    def _start(self, form: Any) -> None:
        ends = zip(("largest", "smallest"), default_span(self._simulation.settings), strict=True)
        self._runner.start(
            *(
                parse_number(f"the {end} τ", form[end]) if form[end].strip() else usual
                for end, usual in ends
            )
        )

    def _set_axis(self, choice: Any) -> None:
        self._against_time = choice == "time"
        self.redraw()

    def _play(self, changes: Any) -> None:
        if self._runner.study:
            self._simulation.load(self._runner.study.settings.replace(tau=changes["tau"]))


def _table(study: Study) -> str:
    schemes = study.settings.schemes
    fitted = {point for name in schemes for point in study.fitted(name)}
    cells = {}
    for p in study.points.copy():
        text = f"{p.error:.2e}" if p.outcome == USABLE else f"<i>{p.outcome}</i>"
        cells[p.tau, p.scheme] = f"<td><b>{text}</b></td>" if p in fitted else f"<td>{text}</td>"
    head = "".join(f"<th>{escape(label_of(name))}</th>" for name in schemes)
    body = "".join(
        f"<tr><th>{tau:g}</th>{''.join(cells.get((tau, n), '<td></td>') for n in schemes)}</tr>"
        for tau in study.taus
    )
    orders = "".join(f"<td>{'–' if o is None else f'{o:.2f}'}</td>" for o in study.orders.values())
    return (
        f"<table><caption>The fit uses the bold errors. Click a point to play its run.</caption>"
        f"<thead><tr><th>τ</th>{head}</tr></thead>"
        f"<tbody>{body}</tbody><tfoot><tr><th>Order</th>{orders}</tr></tfoot></table>"
    )
