"""The base of views that follow the animation."""

import param
from panel.viewable import Viewer

from dashboard.live.stream import Update
from kdvcore.runs.run import Frame


class LiveView(Viewer):
    stale = param.Event(doc="The view needs drawing again, although the frame is the same.")

    @property
    def showing(self) -> bool:
        """Whether it is on the screen. If not, it is not asked to draw."""
        return True

    @property
    def busy(self) -> bool:
        """Whether it has more to draw, even if the playback is paused."""
        return False

    def draw_scene(self, frame: Frame) -> Update:
        """What holds for the batch that ends with `frame`: axes, legends, curves over time."""
        return {}

    def draw_frame(self, frame: Frame) -> Update:
        """What changes with every frame. Keep it cheap."""
        return {}

    def redraw(self, *_: object) -> None:
        self.stale = True
