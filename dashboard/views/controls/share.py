"""The link to the current settings, as a QR code."""

import segno

from dashboard.live.stream import Update
from dashboard.live.view import LiveView
from dashboard.model.links import link_of
from dashboard.model.simulation import Simulation
from dashboard.views.parts.bridge import Bridge
from kdvcore.runs.run import Frame


class ShareView(LiveView):
    def __init__(self, simulation: Simulation, bridge: Bridge) -> None:
        super().__init__()
        self._simulation, self._bridge = simulation, bridge
        self._drawn: object = None
        bridge.param.watch(self.redraw, ["showing", "look"])

    @property
    def showing(self) -> bool:
        return "share" in self._bridge.showing

    def draw_scene(self, frame: Frame) -> Update:
        settings, lesson = self._simulation.settings, self._simulation.lesson
        pins = self._simulation.pins
        if (
            content := (self._bridge.base_url, self._bridge.look, settings, lesson, *pins)
        ) == self._drawn:
            return {}
        self._drawn = content
        link = f"{self._bridge.base_url}?{link_of(self._simulation)}{self._bridge.look}"
        note = "A link leaves out a drawn or uploaded profile; Export › Settings includes it."
        return {
            "share-code": {"html": qr_code(link)},
            "share-note": {"text": note if "profile" in settings.shape else ""},
        }


def qr_code(link: str) -> str:
    try:
        code = segno.make_qr(link, error="l", mask=0)
    except segno.DataOverflowError:
        return "This link is too long for a QR code."
    return code.svg_inline(omitsize=True, light="#fff", title="QR code of the link")
