"""The Convergence tab: start a study, follow it, and play one of its runs."""

from dataclasses import replace

import panel as pn

from dashboard.live.stream import Update
from dashboard.live.studies import StudyRunner
from dashboard.model.simulation import Simulation
from dashboard.views.parts.tab import TabView
from dashboard.views.parts.viewport import Viewport
from dashboard.views.parts.widgets import button, row, stack, styled
from dashboard.views.plots.study_plot import draw_study, study_pane
from kdvcore.formula.numerals import format_number, parse_number
from kdvcore.runs.convergence import default_span
from kdvcore.runs.run import Frame

OUTDATED = "The settings have changed since this study: run it again for the current problem."
AXES = {"Error against τ": "time step τ", "against computing time": "computing time (s)"}


class ConvergenceView(TabView):
    key = "convergence"

    def __init__(self, simulation: Simulation, viewport: Viewport, runner: StudyRunner) -> None:
        super().__init__(simulation, viewport)
        self._runner = runner
        self._drawn: object = None
        self._was_running = False
        runner.param.watch(self.redraw, "started")

    @property
    def busy(self) -> bool:
        return self._runner.running or self._was_running

    def build(self) -> pn.viewable.Viewable:
        self._ends = [
            pn.widgets.TextInput(
                label=label, max_length=100,
                **styled(f"The study's {end} step; empty takes one that suits the problem.",
                         kind="number snug", width=None, sizing_mode=None),
            )
            for label, end in (("Largest τ", "first"), ("Smallest τ", "last"))
        ]  # fmt: skip
        self._axis = pn.widgets.RadioButtonGroup(
            options=AXES,
            **styled(
                "Plot the error against the step or its cost.", label="Axis", sizing_mode=None
            ),
        )
        self._axis.param.watch(self.redraw, "value")
        self._cancel = button("Cancel", "Stop, and keep the points so far.", self._runner.cancel)
        start = button("Run study", "Run this problem with each step.", self._start, kind="primary")
        return stack(
            row(start, self._cancel, *self._ends, self._axis),
            study_pane(self._play),
        )

    def draw_scene(self, frame: Frame) -> Update:
        study, state = self._runner.study, self._runner.state
        self._was_running = state == "running"
        self._cancel.disabled = not self._was_running
        for box, tau in zip(self._ends, default_span(self._simulation.settings), strict=True):
            box.placeholder = format_number(tau)
        update: Update = {"study-axis": {"text": self._axis.value}}
        if study is None:
            return update
        points = study.points.copy()
        asked, now = study.settings, self._simulation.settings
        outdated = replace(now, tau=asked.tau, schemes=asked.schemes) != asked
        update["study-outdated"] = {"text": OUTDATED if outdated else ""}
        update["study-progress"] = {
            "html": f'<progress value="{study.progress:.3f}" aria-label="Study"></progress> '
            f"Study {state}." + (" Click a point to play that run." if points else "")
        }
        content = (study, len(points), study.floor, self._axis.value)
        if content != self._drawn:
            self._drawn = content
            update |= draw_study(study, points, against_time="(s)" in self._axis.value)
        return update

    def _start(self) -> None:
        with self._simulation.reporting():
            defaults = default_span(self._simulation.settings)
            self._runner.start(
                *(
                    parse_number(box.label, box.value) if box.value.strip() else default
                    for box, default in zip(self._ends, defaults, strict=True)
                )
            )

    def _play(self, index: int) -> None:
        study = self._runner.study
        if study and 0 <= index < len(study.points):
            self._simulation.load(study.settings.replace(tau=study.points[index].tau))
