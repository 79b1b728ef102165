"""Which parts of the page are on the screen, so that the others can cost nothing."""

from collections.abc import Callable
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent
from panel.viewable import Viewer

from dashboard.common.resources import asset


class Viewport(JSComponent):
    showing = param.List(doc="The names of the page's `data-watch` elements that are in view.")
    base_url = param.String(doc="The address that links to this page start with.")

    _esm = asset("js/viewport.js")


class Deferred(Viewer):
    """A part of the page that is built when it first comes into view."""

    def __init__(self, viewport: Viewport, name: str, build: Callable[[], Any]) -> None:
        super().__init__()
        self._name, self._build = name, build
        self._holder = pn.Column(sizing_mode="stretch_width", margin=0)
        viewport.param.watch(self._on_showing, "showing")

    def __panel__(self) -> pn.viewable.Viewable:
        return self._holder

    def _on_showing(self, event: param.parameterized.Event) -> None:
        if self._name in event.new and not self._holder.objects:
            self._holder.objects = [self._build()]
