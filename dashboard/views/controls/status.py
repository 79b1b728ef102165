"""The kind of reference, what was proposed, any warnings, and the remedy as a button."""

from html import escape
from typing import Any

from dashboard.common.pens import label_of
from dashboard.live.advisor import Advisor
from dashboard.live.stream import Update
from dashboard.live.view import LiveView
from dashboard.model.choices import ON_THE_PAGE
from dashboard.model.playback import Playback
from dashboard.model.simulation import Simulation
from dashboard.views.parts.bridge import Bridge, command_button
from dashboard.workspace.limits import MOST_POINTS
from kdvcore.advice.remedy import on_finer_grid
from kdvcore.base.digits import spelled
from kdvcore.calls import wording
from kdvcore.formula.numerals import format_number
from kdvcore.runs.run import Frame
from kdvcore.spectral.norms import norm_index


class Status(LiveView):
    def __init__(
        self, simulation: Simulation, playback: Playback, advisor: Advisor, bridge: Bridge
    ) -> None:
        super().__init__()
        self._simulation, self._playback, self._advisor = simulation, playback, advisor
        self._changes: dict[str, Any] = {}
        self._reach: tuple[object, float] = (None, 0)
        bridge.on("remedy", lambda _: self._accept())
        bridge.on("use-line", lambda _: simulation.change(domain="line"))
        bridge.on("travel", lambda _: simulation.change(frame="moving"))
        simulation.param.watch(self.redraw, "notes")

    def draw_scene(self, frame: Frame) -> Update:
        simulation, advisor = self._simulation, self._advisor
        norm = norm_index(simulation.settings.norm)
        # A failure has its own remedy, which comes first.
        held_back = [] if simulation.run.failures else wording.held_back_by_grid(frame.errors, norm)
        grid_warns = any(frame.errors.exceeds(n, wording.WORTH_A_WARNING, norm) for n in held_back)
        notes = [*simulation.notes, *self._proposal(), simulation.run.reference.description]
        notes += [
            wording.about_the_torus(simulation.settings),
            *wording.gone_around(simulation.run),
        ]
        warnings = self._warnings(frame)
        if held_back:
            line = wording.mostly_grid(wording.labels(held_back))
            (warnings if grid_warns else notes).append(line)
        if not self.is_new(simulation.settings, notes, warnings, advisor.remedy):
            return {}
        self._changes = self._offered(grid_warns)
        label, tip = wording.as_button(self._changes), "Start again with these settings."
        return {
            "warnings": {"text": " ".join(warnings)},
            "remedy": {"html": command_button(escape(label), tip, "remedy") * bool(self._changes)},
            "notes": {"html": escape(" ".join(notes)) + self._offers()},
        }

    def _offers(self) -> str:
        settings, offers = self._simulation.settings, []
        if wording.gone_around(self._simulation.run):
            offers.append(("Use the whole line", "Let nothing come back in.", "use-line"))
        if settings.advection and settings.frame == "fixed":
            offers.append(("Travel with c₀", "Let the view move with the advection.", "travel"))
        return "".join(f" {command_button(*offer)}" for offer in offers)

    def _accept(self) -> None:
        # The step is named, or a proposal would choose afresh and not run what was tried.
        self._simulation.change(**{"tau": self._simulation.settings.tau} | self._changes)

    def _offered(self, grid_warns: bool) -> dict[str, Any]:
        simulation, settings = self._simulation, self._simulation.settings
        if simulation.run.all_failures:
            return self._advisor.remedy.changes if self._advisor.remedy else {}
        if grid_warns and settings.points < MOST_POINTS:
            return on_finer_grid(settings, MOST_POINTS)
        workspace = simulation.workspace
        is_meant = workspace.lesson and workspace.prepared.settings == settings
        is_given = settings.condition.is_own and not simulation.wish and not is_meant
        if is_given and settings.safe_tau < settings.tau:
            return {"tau": settings.safe_tau}
        return {}

    def _proposal(self) -> list[str]:
        simulation, settings, tried = (
            self._simulation,
            self._simulation.settings,
            self._advisor.trial,
        )
        if not simulation.wish or not settings.scales.speed:
            return []
        notes = [f"Proposed: τ = {format_number(settings.tau)} on {settings.points} points."]
        if tried and tried.errors and tried.settings == simulation.run.settings:
            notes.append(
                f"A trial ended within {spelled(100 * tried.error, 2)} % "
                f"of {wording.measure(settings)}."
            )
        if left_out := [n for n in simulation.choices.schemes if n not in settings.schemes]:
            notes.append(
                f"{wording.listed(wording.labels(left_out))} {'are' if left_out[1:] else 'is'} "
                f"left out: {'they' if left_out[1:] else 'it'} would need a far smaller step."
            )
        if not ON_THE_PAGE.can_play(settings):
            notes.append(
                f"That is {simulation.run.total_steps:,} steps, so it will play slowly: "
                "an earlier end time needs far fewer."
            )
        return notes

    @property
    def _holds_until(self) -> float:
        s = self._simulation.settings
        if self._reach[0] is not s:
            is_line = s.domain == "line"
            until = (
                s.reach.holds_until(s.grid.stretch, ON_THE_PAGE.tolerance) if is_line else s.t_end
            )
            self._reach = s, until
        return self._reach[1]

    def _warnings(self, frame: Frame) -> list[str]:
        run, remedy = self._simulation.run, self._advisor.remedy
        settings = run.settings
        # The frame at which a scheme is first missing says so, and none before it.
        stopped = [name for name in run.failures if name not in frame.waves]
        lines = [f"{wording.failed(name, run.failures[name])}." for name in stopped]
        if run.reference_failure and frame is run.frames.latest:
            lines.append(f"The reference {run.reference_failure.outcome}, so the run has stopped.")
        if lines and (remedy or self._advisor.busy):
            cause = f": {remedy.cause.value}." if remedy else ". Looking for the cause…"
            lines[0] = lines[0].removesuffix(".") + cause
        lines += wording.far_off(frame.errors, settings.norm, label_of)
        lines += wording.not_known(frame.errors, settings.norm, label_of)
        if "profile" in settings.shape and not settings.wave.u0.any():
            lines.append("No profile yet: upload or draw one. (Links do not carry profiles.)")
        else:
            lines += wording.about_the_wave(settings)
        if (until := self._holds_until) < settings.t_end:
            lines.append(
                "The page cannot afford a longer torus, "
                f"so this holds only until t = {spelled(until, 2)}."
            )
        if self._playback.lagging:
            lines.append("Computing cannot keep up, so the wave is slowed.")
        return lines
