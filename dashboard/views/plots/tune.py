"""The Tune tab: the largest τ with which each scheme meets a tolerance."""

from collections.abc import Callable
from html import escape
from typing import Any

from dashboard.common.pens import label_of, pen_of
from dashboard.live.jobs import Job
from dashboard.live.scenes import legend_entry
from dashboard.live.stream import Update
from dashboard.model.simulation import Simulation
from dashboard.views.parts.bridge import Bridge, command_button
from dashboard.views.parts.chart_view import WatchedView
from kdvcore.advice.tuning import Tuned, Tuning
from kdvcore.base.digits import spelled
from kdvcore.calls.wording import CHANGED, duration, has_changed
from kdvcore.formula.numerals import parse_number
from kdvcore.runs.run import Frame
from kdvcore.spectral.norms import NORMS

LIMIT = 10
"""The nominal seconds that one run may cost."""
TUNED = ("schemes", "tau")


class TuneView(WatchedView):
    key = "tune"

    def __init__(
        self, simulation: Simulation, bridge: Bridge, is_watched: Callable[[], bool]
    ) -> None:
        super().__init__(simulation, bridge)
        self._is_watched = is_watched
        self._tuning: Tuning | None = None
        self._job: Job | None = None
        self._was_running = False
        simulation.param.watch(self.redraw, "settings")
        bridge.on("tune", self._start)
        bridge.on("cancel-tune", self._cancel)
        bridge.on("use-tuned", self._use)

    @property
    def busy(self) -> bool:
        return self._was_running

    def draw_scene(self, frame: Frame) -> Update:
        if not (self._tuning and self._job):
            return {}
        self._was_running, s = self._job.running, self._tuning.settings
        rows = "".join(_row(name, tuned) for name, tuned in self._tuning.results.items())
        cancel = command_button("Cancel", "Stop, and keep the results so far.", "cancel-tune")
        state = (
            f"<progress></progress> {cancel}" if self._was_running else f"Tuning {self._job.state}."
        )
        if not self._was_running and has_changed(s, self._simulation.settings, free=TUNED):
            state = f'<span class="warning">{CHANGED}</span>'
        most = spelled(self._tuning.tolerance)
        goal = f"{NORMS[s.norm]} error at most {most} at t = {spelled(s.t_end)}."
        head = "<tr><th></th><th>τ</th><th>error</th><th>time</th><th></th></tr>"
        return {"tuned": {"html": f"<table><caption>{goal} {state}</caption>{head}{rows}</table>"}}

    def _start(self, form: Any) -> None:
        tolerance = parse_number("the tolerance", str(form["tolerance"]))
        self._tuning = Tuning(self._simulation.settings, tolerance, LIMIT)
        self._cancel()
        self._job = Job(self._tuning.slices(), self._is_watched)
        self._simulation.tolerance = tolerance
        self.redraw()

    def _cancel(self, *_: object) -> None:
        if self._job:
            self._job.cancel()

    def _use(self, scheme: Any) -> None:
        if self._tuning:
            tau = self._tuning.results[scheme].tau
            self._simulation.load(self._tuning.settings.replace(schemes=scheme, tau=tau))


def _row(scheme: str, tuned: Tuned) -> str:
    name = f"<th>{legend_entry(label_of(scheme), pen_of(scheme))}</th>"
    if tuned.tau is None or tuned.error is None or tuned.seconds is None:
        return f'<tr>{name}<td colspan="4" class="words">{escape(tuned.obstacle)}</td></tr>'
    label, tip = f"Use {label_of(scheme)}", "Run the tuned problem with this scheme and step."
    use = command_button("Use", tip, "use-tuned", scheme, aria_label=label)
    cells = (spelled(tuned.tau), spelled(tuned.error, 2), duration(tuned.seconds), use)
    remark = f'<tr><th></th><td colspan="4" class="words">{escape(tuned.remark)}</td></tr>'
    row = f"<tr>{name}{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"
    return row + remark * bool(tuned.remark)
