"""The reason why a request was refused."""

from dashboard.live.stream import Update
from dashboard.live.view import LiveView
from dashboard.model.simulation import Simulation
from dashboard.views.parts.bridge import Bridge
from kdvcore.runs.run import Frame


class Message(LiveView):
    def __init__(self, simulation: Simulation, bridge: Bridge) -> None:
        super().__init__()
        self._simulation = simulation
        simulation.param.watch(self.redraw, "message")
        bridge.on("dismiss", lambda _: None)  # Any command clears the message.

    def draw_scene(self, frame: Frame) -> Update:
        return {"message": {"text": self._simulation.message}}
