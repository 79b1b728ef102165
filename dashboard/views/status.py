"""The kind of reference, any warnings, and the way out of a blow-up."""

from html import escape

import panel as pn

from dashboard.model import Simulation
from dashboard.playback import Playback
from dashboard.stream import Update
from dashboard.views.live import LiveView
from dashboard.views.widgets import button, row, text
from kdvcore.numerals import format_number
from kdvcore.run import Run
from kdvcore.schemes import SCHEMES
from kdvcore.timestep import needs_finer_grid, proposed_tau, tau_after


class Status(LiveView):
    def __init__(self, simulation: Simulation, playback: Playback) -> None:
        super().__init__()
        self._simulation, self._playback = simulation, playback
        simulation.param.watch(self.redraw, "notes")
        self._shown: object = None
        self._tau: float | None = None
        self._text = text(kind="status")
        self._offer = button(
            "", "Start again with a step that should last.", self._accept, kind="primary",
            visible=False,
        )  # fmt: skip

    def __panel__(self) -> pn.viewable.Viewable:
        return row(self._text, self._offer)

    def draw_scene(self) -> Update:
        """This text seldom changes, so it goes through Panel and not through the stream."""
        run, notes = self._simulation.run, self._simulation.notes
        lines = warnings(run, lagging=self._playback.lagging)
        state = (run.settings, run.reference.description, notes, lines)
        if state != self._shown:
            self._shown = state
            self._show(run, notes, lines)
        return {}

    def _show(self, run: Run, notes: list[str], lines: list[str]) -> None:
        settings, self._tau = run.settings, _smaller_tau(run)
        if "profile" in settings.shape and not any(settings.shape["profile"]):
            lines = ["No profile yet: upload or draw one. (Links do not carry profiles.)", *lines]
        elif settings.condition.is_own and not run.failures:
            proposal = proposed_tau(settings)
            notes = [*notes, f"This wave should run with τ = {format_number(proposal)} or less."]
            self._tau = proposal if proposal < settings.tau else None
        plain = escape(" ".join([run.reference.description, *notes]))
        marked = (f'<span class="warning">{escape(line)}</span>' for line in lines)
        self._text.object = " ".join([f"<span>{plain}</span>", *marked])
        label = f"Use τ = {format_number(self._tau)}" if self._tau else ""
        self._offer.param.update(label=label, visible=self._tau is not None)

    def _accept(self) -> None:
        if self._tau:
            self._simulation.change(tau=self._tau)


def warnings(run: Run, *, lagging: bool) -> list[str]:
    lines = [
        f"{SCHEMES[name].label} {failure.outcome} at t = {failure.t:.4g}."
        for name, failure in run.failures.items()
    ]
    if any(map(needs_finer_grid, run.failures.values())):
        lines[-1] += " It grew at the scale of the grid: try more grid points, under More."
    elif lines:
        lines[-1] += " Try a smaller τ, or a lower wave."
    if run.reference_failure:
        lines.append(
            f"The reference {run.reference_failure.outcome}, so the run has stopped. "
            "Try a smaller τ, or a lower wave."
        )
    if run.settings.wave.jumps:
        lines.append("The profile jumps across the periodic boundary.")
    if not run.resolved:
        lines.append("The grid does not resolve this wave: raise the grid points, under More.")
    if lagging:
        lines.append("Computing cannot keep up, so the wave is slowed.")
    return lines


def _smaller_tau(run: Run) -> float | None:
    failures = [*run.failures.values(), *filter(None, [run.reference_failure])]
    tau = min((tau_after(failure, run.settings) for failure in failures), default=None)
    return tau if tau and tau < run.settings.tau else None
