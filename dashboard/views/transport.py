"""Play, pause, step, restart, the time slider and the playback speed."""

import panel as pn
from panel.custom import JSComponent

from dashboard.model import Simulation
from dashboard.playback import Playback
from dashboard.resources import asset
from dashboard.stream import Update
from dashboard.views.live import LiveView
from dashboard.views.widgets import button, row, styled
from kdvcore import checks
from kdvcore.run import Frame


class Timeline(JSComponent):
    """A slider that follows the frame stream in the browser, and reports where it is dragged."""

    _esm = asset("js/timeline.js")


class Transport(LiveView):
    def __init__(self, simulation: Simulation, playback: Playback) -> None:
        super().__init__()
        self._simulation, self._playback = simulation, playback
        self._play = button("Pause", "Play or pause the run.", playback.toggle)
        self._show_state()
        playback.param.watch(self._show_state, "playing")

    def __panel__(self) -> pn.viewable.Viewable:
        playback, speed = self._playback, self._playback.param.speed
        timeline = Timeline(**styled(kind="timeline"))
        timeline.on_msg(lambda event: playback.seek(checks.finite("t", event.data["t"])))
        return row(
            self._play,
            button("Step", "Pause, and take one time step.", playback.step, kind="icon step"),
            button("Restart", "Go back to t = 0.", playback.restart, kind="icon restart"),
            pn.widgets.Select.from_param(
                speed,
                label="",
                description=None,
                **styled(speed.doc, label=speed.label, sizing_mode=None, width=None, kind="speed"),
            ),
            timeline,
        )

    def draw_scene(self) -> Update:
        run = self._simulation.run
        return {"timeline": {"end": run.settings.t_end, "computed": run.frames.latest.t}}

    def draw_frame(self, frame: Frame) -> Update:
        return {"timeline": {"t": frame.t, "tau": self._simulation.settings.tau}}

    def _show_state(self, *_: object) -> None:
        label = "Pause" if self._playback.playing else "Play"
        self._play.param.update(label=label, css_classes=["primary", "icon", label.lower()])
