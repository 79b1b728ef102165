"""The downloads, and loading saved settings."""

from base64 import b64encode
from concurrent.futures import Future
from functools import partial

import panel as pn
from panel.custom import JSComponent
from panel.viewable import Viewer

from dashboard.common.resources import asset
from dashboard.live.file_work import in_background
from dashboard.model.playback import Playback
from dashboard.model.simulation import Simulation
from dashboard.output.exports import EXPORTS, Export
from dashboard.views.parts.upload import upload
from dashboard.views.parts.widgets import button, stack, text
from kdvcore.files.results import Recording
from kdvcore.files.settings_file import read_settings


class Downloader(JSComponent):
    """Hands the browser a file and keeps nothing, so no download can be a stale one."""

    _esm = asset("js/download.js")

    def deliver(self, filename: str, content: bytes) -> None:
        self._send_msg({"filename": filename, "content": b64encode(content).decode()})


class ExportView(Viewer):
    def __init__(self, simulation: Simulation, playback: Playback) -> None:
        super().__init__()
        self._simulation, self._playback = simulation, playback
        self._downloader = Downloader(margin=0)
        self._buttons = {
            export: button(
                export.label, export.tip, partial(self._start, export), sizing_mode="stretch_width"
            )
            for export in EXPORTS
        }

    def __panel__(self) -> pn.viewable.Viewable:
        return stack(
            text("Download", kind="caption"),
            *self._buttons.values(),
            text("Load", kind="caption"),
            upload(
                self._simulation,
                "Open saved settings",
                "A JSON file that was saved from here.",
                read=read_settings,
                use=self._simulation.load,
            ),
            self._downloader,
            kind="tight",
        )

    def _start(self, export: Export) -> None:
        simulation, widget = self._simulation, self._buttons[export]
        if widget.disabled:
            return
        widget.disabled = True
        recording = Recording.of(simulation.run, simulation.settings, self._playback.frame)

        def finish(content: Future[bytes]) -> None:
            widget.disabled = False
            with simulation.reporting():
                self._downloader.deliver(f"kdvlab-{export.filename}", content.result())

        in_background(partial(export.write, recording), finish)
