"""Keeps the address bar at the current settings, so that a reload brings them back."""

from concurrent.futures import Future
from typing import Any

import panel as pn
from panel.custom import JSComponent

from dashboard.common.resources import asset
from dashboard.live.file_work import in_background
from dashboard.live.stream import Update
from dashboard.live.view import LiveView
from dashboard.model.links import write_query
from dashboard.model.simulation import Simulation
from kdvcore.files.settings_file import read_settings, write_settings
from kdvcore.problem.settings import Settings
from kdvcore.runs.run import Frame


class AddressBar(JSComponent):
    """A profile is too long for a link, so the tab stores it and hands it back after a reload."""

    _esm = asset("js/address.js")


class Address(LiveView):
    def __init__(self, simulation: Simulation) -> None:
        super().__init__()
        self._simulation = simulation
        self._changed = True
        simulation.param.watch(self._on_change, ["settings", "lesson"])

    def __panel__(self) -> pn.viewable.Viewable:
        bar = AddressBar()
        bar.on_msg(self._on_stored)
        return bar

    def draw_scene(self, frame: Frame) -> Update:
        if not self._changed:
            return {}
        self._changed, settings = False, self._simulation.settings
        stored = write_settings(settings).decode() if any(settings.shape.get("profile", ())) else ""
        return {
            "address": {"query": write_query(settings, self._simulation.lesson), "stored": stored}
        }

    def _on_change(self, *_: object) -> None:
        self._changed = True
        self.redraw()

    def _on_stored(self, event: Any) -> None:
        def restore(outcome: Future[Settings]) -> None:
            with self._simulation.reporting():
                self._simulation.load(outcome.result(), compare=False)

        in_background(lambda: read_settings(str(event.data).encode()), restore)
