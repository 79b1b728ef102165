"""The reason why a request was refused."""

from html import escape

import panel as pn
from panel.viewable import Viewer

from dashboard.model.simulation import Simulation
from dashboard.views.parts.widgets import button, row, text


class Message(Viewer):
    def __init__(self, simulation: Simulation) -> None:
        super().__init__()
        self._simulation = simulation
        self._text = text(kind="message-text")
        dismiss = button("OK", "Dismiss this message.", lambda: setattr(simulation, "message", ""))
        self._layout = row(self._text, dismiss, kind="message")
        self._show()
        simulation.param.watch(self._show, "message")

    def __panel__(self) -> pn.viewable.Viewable:
        return self._layout

    def _show(self, *_: object) -> None:
        self._text.object = safe_text(self._simulation.message)
        self._layout.visible = bool(self._simulation.message)


def safe_text(message: str) -> str:
    return f"<span>{escape(message)}</span>"
