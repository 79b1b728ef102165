"""The Method tab's editor, in which a viewer types a scheme."""

from html import escape
from typing import Any

from dashboard.live.stream import Update
from dashboard.model.simulation import Simulation
from dashboard.views.parts.bridge import Bridge, command_button, options
from dashboard.views.parts.chart_view import WatchedView
from kdvcore.base import checks
from kdvcore.formula.steps import MOST_CHARACTERS
from kdvcore.runs.run import Frame
from kdvcore.schemes import as_scheme, free_name
from kdvcore.schemes.built_in import TEXTBOOK

NEW, FROM_A_BOOK = "+", "book "
NAMES = (
    "u, the next state v, tau, E(f), E(f, share), D(f), dx(f), L(f), N(f), mean(f), "
    "phi1(f) to phi3(f), R(f, theta); + − * / ^, and definitions before the last line."
)


class SchemeEditor(WatchedView):
    key = "method"

    def __init__(self, simulation: Simulation, bridge: Bridge) -> None:
        super().__init__(simulation, bridge)
        self._form, self._openings = self._menu(), 0
        bridge.on("edit-scheme", self._open)
        bridge.on("type-scheme", self._run)

    def draw_scene(self, frame: Frame) -> Update:
        return {"scheme-form": {"html": self._form, "opening": self._openings}}

    def _menu(self) -> str:
        books = {FROM_A_BOOK + name: title for name, (title, _) in TEXTBOOK.items()}
        choices = options({"": "Type a scheme…", NEW: "A new one"} | books, "")
        return (
            '<select data-command="edit-scheme" aria-label="Type a scheme" '
            f'title="Start a scheme of your own, afresh or from a textbook.">{choices}</select>'
        )

    def _open(self, start: Any) -> None:
        self._form = self._menu() + (self._fields(*self._draft(str(start))) if start else "")
        self._openings += 1  # So that the same form is sent again, to start afresh.
        self.redraw()

    def _draft(self, start: str) -> tuple[str, str]:
        """Its name and its formula."""
        known = self._simulation.shelf.schemes
        if start == NEW:
            return free_name("mine", known), ""
        if start.startswith(FROM_A_BOOK):
            name = checks.one_of("a textbook scheme", start.removeprefix(FROM_A_BOOK), TEXTBOOK)
            return free_name(name, known), TEXTBOOK[name][1]
        scheme = as_scheme(start, known)
        return start if scheme.is_typed else free_name(f"my_{start}", known), scheme.formula

    def _fields(self, name: str, formula: str) -> str:
        close = command_button("Close", "Put the editor away.", "edit-scheme", type="button")
        return (
            f'<label>Name <input name="name" value="{escape(name)}" maxlength="24" '
            'title="Under a new name it joins the others; under the same, it replaces."></label>'
            f'<button class="primary" title="Let it join the race (Ctrl+Enter).">Race it</button>'
            f'{close}<textarea name="formula" rows="{max(formula.count(chr(10)) + 2, 3)}" '
            'aria-label="The scheme\'s formula" spellcheck="false" autocapitalize="off" '
            f'title="One step, in at most {MOST_CHARACTERS} characters." '
            f'placeholder="E(u + tau*N(u))">\n{escape(formula)}</textarea>'
            f'<small class="notes">{NAMES}</small>'
        )

    def _run(self, form: Any) -> None:
        self._simulation.type_scheme(str(form["formula"]), str(form["name"]).strip())
