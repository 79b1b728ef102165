"""The downloads, and loading saved settings."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import panel as pn

from dashboard.live.stream import Update
from dashboard.model.pins import labels_of
from dashboard.model.playback import Playback
from dashboard.model.simulation import Simulation
from dashboard.output.exports import EXPORTS, REPLAY
from dashboard.views.parts.bridge import Bridge, command_button
from dashboard.views.parts.chart_view import WatchedView
from dashboard.views.parts.upload import upload
from kdvcore.files.results import Recording
from kdvcore.files.settings_file import read_settings
from kdvcore.runs.run import Frame


class ExportView(WatchedView):
    key = "export"

    def __init__(
        self,
        simulation: Simulation,
        playback: Playback,
        bridge: Bridge,
        replay_writer: Callable[[Simulation], Callable[[], bytes]],
    ) -> None:
        super().__init__(simulation, bridge)
        self._playback, self._replay_writer = playback, replay_writer
        bridge.on("export", self._export)

    def build(self) -> pn.viewable.Viewable:
        return upload(
            self._simulation,
            "Open saved settings",
            "A JSON file that was saved from here.",
            read=read_settings,
            use=self._simulation.load,
        )

    def draw_scene(self, frame: Frame) -> Update:
        buttons = (
            command_button(each.label, each.tip, "export", each.filename)
            for each in (REPLAY, *EXPORTS)
        )
        return {"exports": {"html": "".join(buttons)}}

    def _export(self, filename: Any) -> None:
        simulation = self._simulation
        if filename == REPLAY.filename:
            self._bridge.deliver(filename, self._replay_writer(simulation))
            return
        (export,) = (each for each in EXPORTS if each.filename == filename)
        recording = Recording.of(simulation.run, simulation.settings, self._playback.frame)
        labelled = zip(
            simulation.pins, labels_of(simulation.pins, simulation.settings), strict=True
        )
        pins = [(label, pin.settings, pin.errors) for pin, label in labelled]
        recording = replace(recording, pins=pins)
        self._bridge.deliver(export.filename, lambda: export.write(recording))
