"""The Sweep tab: choose one or two settings, follow the sweep, and play one of its runs."""

from html import escape
from time import monotonic
from typing import Any

from dashboard.charts.chart import Axis, Chart
from dashboard.charts.sweeps import sweep_chart, views_of
from dashboard.live.stream import Update
from dashboard.live.sweeps import SweepRunner
from dashboard.model.simulation import Simulation
from dashboard.views.parts.bridge import Bridge, command_button, options
from dashboard.views.parts.chart_view import ChartView
from dashboard.views.parts.plotting import Plot
from kdvcore.base import checks
from kdvcore.calls.wording import CHANGED, caption, has_changed
from kdvcore.files.tables import SWEEP_FILES
from kdvcore.runs.run import Frame
from kdvcore.sweeps.sweep import Sweep

SECONDS_BETWEEN_PICTURES = 0.3
SPAN_TIP = "Values such as 1, 2, 4 or 0.2..4 or 0.2..4:8. Empty takes those that suit the problem."


class SweepView(ChartView):
    plot = Plot("sweep", ("image", "band", "curves", "marks", "notes"), any_scale=True)

    def __init__(self, simulation: Simulation, bridge: Bridge, runner: SweepRunner) -> None:
        super().__init__(simulation, bridge)
        self._runner = runner
        self._drawn: object = None
        self._drawn_at = 0.0
        runner.param.watch(self.redraw, "started")
        bridge.on("sweep", self._start)
        bridge.on("show-sweep", self._show)
        bridge.on("cancel-sweep", lambda _: runner.cancel())
        bridge.on("pick-sweep", self._play)
        bridge.on("export-sweep", self._export)

    @property
    def busy(self) -> bool:
        return self._runner.running or self._drawn != self._content

    @property
    def is_coarse(self) -> bool:
        return False

    @property
    def _content(self) -> object:
        runner = self._runner
        done = len(runner.sweep.cells) if runner.sweep else 0
        return runner.sweep, done, runner.state, runner.show, self._simulation.settings

    def chart(self, frame: Frame) -> Chart:
        sweep = self._runner.sweep
        if sweep is None:
            remark = "Choose what to vary, and run the sweep."
            return Chart("", Axis("", 0, 1), Axis("error", 1e-6, 1, True), remark=remark)
        return sweep_chart(sweep, self._view(sweep), self._simulation.settings)

    def pictured(self, frame: Frame) -> tuple[list[Chart], str]:
        sweep = self._sweep()
        return [self.chart(frame)], caption(sweep.settings, without=sweep.axes)

    def draw_scene(self, frame: Frame) -> Update:
        content, sweep = self._content, self._runner.sweep
        too_soon = self._runner.running and monotonic() < self._drawn_at + SECONDS_BETWEEN_PICTURES
        if content == self._drawn or too_soon:
            return {}
        self._drawn, self._drawn_at = content, monotonic()
        return super().draw_scene(frame) | {
            "sweep-form": {"html": self._form()},
            "sweep-state": {"html": self._state(sweep) if sweep else ""},
            "sweep-choice": {"html": options(views_of(sweep), self._view(sweep)) if sweep else ""},
        }

    def _view(self, sweep: Sweep) -> str:
        return (
            self._runner.show
            if self._runner.show in views_of(sweep)
            else next(iter(views_of(sweep)))
        )

    def _form(self) -> str:
        labels = {name: knob.label for name, knob in self._simulation.settings.knobs.items()}
        spans = [item for item in self._runner.spans.items() if item[0] in labels] or [("tau", "")]
        fields = ""
        for place, (name, text) in zip(("first", "second"), [*spans, ("", "")], strict=False):
            choices = options(labels if place == "first" else {"": "and…"} | labels, name)
            fields += (
                f'<select name="{place}" aria-label="{place.title()} swept setting" '
                f'title="A setting to vary.">{choices}</select>'
                f'<input class="roomy" name="{place}-span" value="{escape(text)}" maxlength="400" '
                f'placeholder="from..to" aria-label="{place.title()} values" title="{SPAN_TIP}">'
            )
        return fields

    def _state(self, sweep: Sweep) -> str:
        if self._runner.running:
            cancel = command_button(
                "Cancel", "Stop, and keep the cells so far.", "cancel-sweep", type="button"
            )
            return f'<progress value="{sweep.progress:.3f}" aria-label="Sweep"></progress> {cancel}'
        if has_changed(sweep.settings, self._simulation.settings, free={"schemes", *sweep.axes}):
            return f'<span class="warning">{CHANGED}</span>'
        if refusals := sweep.refusals:
            return f'<span class="warning">Some values are {escape(refusals[0])}.</span>'
        return f"Sweep {self._runner.state}."

    def _start(self, form: Any) -> None:
        if not form:  # The button was pressed before the fields had arrived.
            form = {"first": "tau", "first-span": "", "second": ""}
        places = [place for place in ("first", "second") if form[place]]
        spans = {str(form[place]): str(form[f"{place}-span"]) for place in places}
        if len(spans) < len(places):
            raise ValueError("Choose two different settings.")
        for name in spans:
            checks.one_of("a swept setting", name, self._simulation.settings.knobs)
        self._runner.start(spans, "order" if spans.keys() == {"regularity", "tau"} else "")

    def _show(self, view: Any) -> None:
        self._runner.show = str(view)
        self.redraw()

    def _play(self, values: Any) -> None:
        settings = self._sweep().settings
        self._simulation.load(settings.replace(**values))

    def _export(self, ending: Any) -> None:
        sweep, write = self._sweep(), SWEEP_FILES[ending]
        self._bridge.deliver(f"sweep.{ending}", lambda: write(sweep))

    def _sweep(self) -> Sweep:
        if self._runner.sweep is None:
            raise ValueError("Run a sweep first.")
        return self._runner.sweep
