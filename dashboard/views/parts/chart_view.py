"""The bases of the views that cost nothing while they are off the screen."""

from typing import Any

import panel as pn

from dashboard.charts.chart import Chart
from dashboard.live.packets import Coarse
from dashboard.live.scenes import scene_of
from dashboard.live.stream import Update
from dashboard.live.view import LiveView
from dashboard.model.simulation import Simulation
from dashboard.output.exports import PICTURES, picture
from dashboard.views.parts.bridge import Bridge, Deferred
from dashboard.views.parts.plotting import Plot
from kdvcore.base import checks
from kdvcore.base.arrays import Values
from kdvcore.calls.wording import caption
from kdvcore.runs.run import Frame


class WatchedView(LiveView):
    """Built when first seen, and drawn only while it is on the screen."""

    key: str
    """Its `data-watch` in assets/page.html."""

    def __init__(self, simulation: Simulation, bridge: Bridge) -> None:
        super().__init__()
        self._simulation, self._bridge = simulation, bridge
        bridge.param.watch(self.redraw, "showing")

    def __panel__(self) -> pn.viewable.Viewable:
        return Deferred(self._bridge, self.key, self.build).__panel__()

    @property
    def showing(self) -> bool:
        return self.key in self._bridge.showing

    def build(self) -> pn.viewable.Viewable:
        raise NotImplementedError


class ChartView(WatchedView):
    """One chart, which can be saved as a picture. The browser builds its figure when first seen."""

    plot: Plot
    moving = False
    """Whether each frame brings its curves."""

    def __init__(self, simulation: Simulation, bridge: Bridge) -> None:
        super().__init__(simulation, bridge)
        self.key = self.plot.name
        self._frame = simulation.run.frames.latest
        self._is_described = False
        bridge.param.watch(self.redraw, "close_up")
        bridge.on(f"save-{self.key}", self._save)
        simulation.param.watch(self.redraw, "settings")

    def chart(self, frame: Frame) -> Chart:
        raise NotImplementedError

    @property
    def is_coarse(self) -> bool:
        """Whether a screen's precision will do: it is moving, and nobody is looking closely."""
        return self._bridge.is_playing() and self.key not in self._bridge.close_up

    def draw_scene(self, frame: Frame) -> Update:
        self._frame = frame
        return self._scene(self.chart(frame))

    def sent(self, rows: list[Values]) -> Any:
        """A frame's curves, as precise as they need to be."""
        return Coarse(rows, self.plot.logy) if self.is_coarse else rows

    def pictured(self, frame: Frame) -> tuple[list[Chart], str]:
        """The charts and the caption of its picture."""
        return [self.chart(frame)], caption(self._simulation.settings)

    def _scene(self, chart: Chart) -> Update:
        plot = self.plot
        options = {"moving": self.moving, "any_scale": plot.any_scale, "coarse": self.is_coarse}
        scene = scene_of(plot.name, chart, plot.layers, **options)
        if not self._is_described:
            self._is_described = True
            return {f"{self.key}.description": {"json": plot.description}} | scene
        return scene

    def _save(self, ending: Any) -> None:
        ending = checks.one_of("the picture's format", ending, PICTURES)
        charts, words = self.pictured(self._frame)
        self._bridge.deliver(f"{self.key}.{ending}", lambda: picture(charts, words, ending))
