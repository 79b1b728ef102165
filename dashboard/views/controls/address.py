"""Keeps the address bar at the current settings, and brings back those of its history."""

from typing import Any
from urllib.parse import parse_qsl

from dashboard.live.stream import Update
from dashboard.live.view import LiveView
from dashboard.model.links import follow_link, link_of
from dashboard.model.simulation import Simulation
from dashboard.views.parts.bridge import Bridge
from kdvcore.runs.run import Frame


class Address(LiveView):
    """A profile is too long for a link, so it goes into the history's entry beside the link."""

    def __init__(self, simulation: Simulation, bridge: Bridge) -> None:
        super().__init__()
        self._simulation = simulation
        self._changed = True
        self._restored = 0
        simulation.param.watch(self._on_change, ["settings", "lesson", "pins"])
        bridge.on("restore", self._restore)

    def draw_scene(self, frame: Frame) -> Update:
        if not self._changed:
            return {}
        self._changed, settings = False, self._simulation.settings
        profile = settings.shape.get("profile", ())
        query = link_of(self._simulation)
        entry = {"query": query, "profile": profile if any(profile) else None}
        return {"address": entry | {"restored": self._restored}}

    def _on_change(self, *_: object) -> None:
        self._changed = True
        self.redraw()

    def _restore(self, entry: Any) -> None:
        self._restored = int(entry["number"])
        self._on_change()
        query = dict(parse_qsl(str(entry["query"]), keep_blank_values=True))
        follow_link(self._simulation, query, entry.get("profile"))
