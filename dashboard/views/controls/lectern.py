"""One tab's part in a lecture: it leads the hall if it has the key, and else can go back to it."""

import secrets
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from dashboard.live.hall import Hall
from dashboard.live.stream import Batch, Update, undescribed
from dashboard.live.view import LiveView
from dashboard.model.simulation import Simulation
from dashboard.views.parts.bridge import Bridge
from kdvcore.runs.run import Frame

BACK = '<a href="follow" title="See the lecturer\'s screen.">Follow</a>'


class Lectern(LiveView):
    """Outside a classroom there is no hall, and it does nothing."""

    def __init__(
        self, hall: Hall | None, simulation: Simulation, bridge: Bridge, shown: Collection[LiveView]
    ) -> None:
        super().__init__()
        self._hall, self._simulation, self._bridge, self._shown = hall, simulation, bridge, shown
        self._was_leading = False
        bridge.on("lead", self._take_over)
        bridge.shown_elsewhere = self._for_followers

    @property
    def is_leading(self) -> bool:
        return self._hall is not None and self._hall.leader is self

    def is_watched(self) -> bool:
        return self._bridge.is_watched()

    def draw_scene(self, frame: Frame) -> Update:
        if self._hall is None:
            return {}
        if self.is_leading and not self._was_leading:
            for view in self._shown:
                view.forget()
        self._was_leading = self.is_leading
        count = f"<span>{len(self._hall.seats)} following</span>"
        return {"lectern": {"html": count if self.is_leading else BACK}}

    def pass_on(self, batch: Batch) -> None:
        if self._hall and self._was_leading:
            self._hall.workspace = self._simulation.workspace
            batch = replace(batch, scene=undescribed(batch.scene))
            self._hall.pass_on(batch, coarse=self._bridge.is_playing())

    def _for_followers(self) -> tuple[str, ...]:
        """Their screens may have room for what this one hides."""
        tab = self._simulation.workspace.view.tab
        return ("wave", "difference", "error", tab) if self.is_leading else ()

    def _take_over(self, key: Any) -> None:
        if self._hall is None:
            return
        if not secrets.compare_digest(str(key).encode(errors="replace"), self._hall.key.encode()):
            raise ValueError(
                "This tab cannot lead: its key is not the server's. "
                "Open the link for the lecturer that the terminal printed."
            )
        if self not in self._hall.leaders:
            self._hall.leaders.append(self)
        self.redraw()
