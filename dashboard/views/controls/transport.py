"""Play, pause, step, restart, the time slider and the playback speed."""

from typing import Any

import panel as pn
from panel.custom import JSComponent

from dashboard.common.resources import asset
from dashboard.live.stream import Update
from dashboard.live.view import LiveView
from dashboard.model.playback import Playback
from dashboard.model.simulation import Simulation
from dashboard.views.parts.widgets import row, styled
from kdvcore.base import checks
from kdvcore.runs.run import Frame


class TransportBar(JSComponent):
    _esm = asset("js/transport.js")


class Transport(LiveView):
    def __init__(self, simulation: Simulation, playback: Playback) -> None:
        super().__init__()
        self._simulation, self._playback = simulation, playback

    def __panel__(self) -> pn.viewable.Viewable:
        bar, speed = TransportBar(**styled(kind="solid bar")), self._playback.param.speed
        bar.on_msg(self._on_message)
        look = styled(speed.doc, label=speed.label, kind="speed", sizing_mode=None, width=None)
        return row(bar, pn.widgets.Select.from_param(speed, label="", description=None, **look))

    def draw_scene(self, frame: Frame) -> Update:
        run = self._simulation.run
        span = {"end": run.settings.t_end, "tau": run.settings.tau, "computed": run.frames.latest.t}
        return {"timeline": {**span, "playing": self._playback.playing}}

    def draw_frame(self, frame: Frame) -> Update:
        return {"timeline": {"t": frame.t}}

    def _on_message(self, event: Any) -> None:
        playback = self._playback
        commands = {"toggle": playback.toggle, "step": playback.step, "restart": playback.restart}
        if "t" in event.data:
            playback.seek(checks.finite("t", event.data["t"]))
        else:
            commands[event.data["command"]]()
