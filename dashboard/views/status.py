"""The kind of reference, any warnings, and the way out of a blow-up."""

from html import escape

import panel as pn

from dashboard.model import Simulation
from dashboard.playback import Playback
from dashboard.stream import Update
from dashboard.views.live import LiveView
from dashboard.views.widgets import button
from kdvcore.numerals import format_number
from kdvcore.run import Frame, Run
from kdvcore.schemes import SCHEMES
from kdvcore.settings import Settings
from kdvcore.timestep import needs_finer_grid, proposed_tau, tau_after

MANY_STEPS = 500_000


class Status(LiveView):
    def __init__(self, simulation: Simulation, playback: Playback) -> None:
        super().__init__()
        self._simulation, self._playback = simulation, playback
        self._shown: object = None
        self._tau: float | None = None
        tip = "Start again with a step that should last."
        self._offer = button("", tip, self._accept, kind="primary", visible=False)
        simulation.param.watch(self.redraw, "notes")

    def __panel__(self) -> pn.viewable.Viewable:
        return self._offer

    def draw_scene(self, frame: Frame) -> Update:
        run = self._simulation.run
        settings, notes = run.settings, [run.reference.description, *self._simulation.notes]
        lines = warnings(run, lagging=self._playback.lagging)
        if (settings, notes, lines) == self._shown:
            return {}
        self._shown, self._tau = (settings, notes, lines), _smaller_tau(run)
        if "profile" in settings.shape and not any(settings.shape["profile"]):
            lines = ["No profile yet: upload or draw one. (Links do not carry profiles.)", *lines]
        elif settings.condition.is_own and not run.failures:
            proposal = proposed_tau(settings)
            notes = [*notes, _proposal_note(settings, proposal)]
            self._tau = proposal if proposal < settings.tau else None
        label = f"Use τ = {format_number(self._tau)}" if self._tau else ""
        self._offer.param.update(label=label, visible=self._tau is not None)
        marked = (f'<span class="warning">{escape(line)}</span>' for line in lines)
        return {"status": {"html": " ".join([escape(" ".join(notes)), *marked])}}

    def _accept(self) -> None:
        if self._tau:
            self._simulation.change(tau=self._tau)


def _proposal_note(settings: Settings, tau: float) -> str:
    note = f"This wave should run with τ = {format_number(tau)} or less."
    if settings.t_end / tau > MANY_STEPS:
        remedy = "order 2 alone or a shorter" if "exp1" in settings.schemes else "a shorter"
        note += f" That is {settings.t_end / tau:,.0f} steps: try {remedy} end time."
    return note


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
    tau = min((tau_after(failure, run.settings) for failure in run.all_failures), default=None)
    return tau if tau and tau < run.settings.tau else None
