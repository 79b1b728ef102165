"""The bases of the views that cost nothing while they are off the screen."""

from typing import Any

import panel as pn

from dashboard.charts.chart import Chart
from dashboard.common.wording import caption
from dashboard.live.scenes import scene_of
from dashboard.live.stream import Update
from dashboard.live.view import LiveView
from dashboard.model.simulation import Simulation
from dashboard.output.exports import PICTURES, picture
from dashboard.views.parts.bridge import Bridge, Deferred
from dashboard.views.parts.plotting import Plot
from kdvcore.base import checks
from kdvcore.runs.run import Frame


class WatchedView(LiveView):
    """Built when first seen, and drawn only while it is on the screen."""

    key: str
    """Its `data-watch` in assets/page.html."""
    fills = False

    def __init__(self, simulation: Simulation, bridge: Bridge) -> None:
        super().__init__()
        self._simulation, self._bridge = simulation, bridge
        bridge.param.watch(self.redraw, "showing")

    def __panel__(self) -> pn.viewable.Viewable:
        return Deferred(self._bridge, self.key, self.build, fills=self.fills).__panel__()

    @property
    def showing(self) -> bool:
        return self.key in self._bridge.showing

    def build(self) -> pn.viewable.Viewable:
        raise NotImplementedError


class ChartView(WatchedView):
    """One chart, which can also be saved as a picture."""

    plot: Plot
    fills = True
    moving = False
    """Whether each frame brings its curves."""

    def __init__(self, simulation: Simulation, bridge: Bridge) -> None:
        super().__init__(simulation, bridge)
        self.key = self.plot.name
        self._frame = simulation.run.frames.latest
        bridge.on(f"save-{self.key}", self._save)
        simulation.param.watch(self.redraw, "settings")

    def chart(self, frame: Frame) -> Chart:
        raise NotImplementedError

    def build(self) -> pn.viewable.Viewable:
        return pn.pane.Bokeh(self.plot.figure(), margin=0, sizing_mode="stretch_both")

    def draw_scene(self, frame: Frame) -> Update:
        self._frame = frame
        return self._scene(self.chart(frame))

    def pictured(self, frame: Frame) -> tuple[list[Chart], str]:
        """The charts and the caption of its picture."""
        return [self.chart(frame)], caption(self._simulation.settings)

    def _scene(self, chart: Chart) -> Update:
        plot = self.plot
        return scene_of(plot.name, chart, plot.layers, moving=self.moving, any_scale=plot.any_scale)

    def _save(self, ending: Any) -> None:
        ending = checks.one_of("the picture's format", ending, PICTURES)
        charts, words = self.pictured(self._frame)
        self._bridge.deliver(f"{self.key}.{ending}", lambda: picture(charts, words, ending))
