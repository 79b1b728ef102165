"""The base of the views in the tabs under the plots."""

import panel as pn

from dashboard.live.view import LiveView
from dashboard.model.simulation import Simulation
from dashboard.views.parts.viewport import Deferred, Viewport


class TabView(LiveView):
    """Built when first seen, and drawn only while it is on the screen."""

    key: str
    """Its name in assets/page.html."""

    def __init__(self, simulation: Simulation, viewport: Viewport) -> None:
        super().__init__()
        self._simulation, self._viewport = simulation, viewport
        self._deferred = Deferred(viewport, self.key, self.build)
        viewport.param.watch(self.redraw, "showing")

    def __panel__(self) -> pn.viewable.Viewable:
        return self._deferred.__panel__()

    @property
    def showing(self) -> bool:
        return self.key in self._viewport.showing

    def build(self) -> pn.viewable.Viewable:
        raise NotImplementedError
