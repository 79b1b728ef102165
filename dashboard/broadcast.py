"""The timer that keeps one browser tab supplied with frames."""

import asyncio
from collections.abc import Sequence
from time import monotonic

from bokeh.document import Document

from dashboard.playback import Playback
from dashboard.stream import FrameStream, Update
from dashboard.views.live import LiveView

PERIOD = 0.1
FRAMES_PER_BATCH = 6
COMPUTING_SHARE = 0.6


class Broadcast:
    """Ticks the playback, asks the views what to draw, and sends it in batches.

    Each batch is a one-off callback of the document. It holds the document's lock, as the
    widgets' callbacks do, and books the next only while there is something to send.
    """

    def __init__(
        self, document: Document, playback: Playback, views: Sequence[LiveView], stream: FrameStream
    ) -> None:
        self._document, self._playback, self._views, self._stream = (
            document,
            playback,
            views,
            stream,
        )
        self._cut = True
        self._stale = False
        self._due = 0.0
        self._booking: object = None
        playback.param.watch(self._on_jump, "jumped")
        stream.on_confirmed(self._book)
        for view in views:
            view.param.watch(self._on_stale, "stale")

    @property
    def _showing(self) -> list[LiveView]:
        return [view for view in self._views if view.showing]

    def _on_jump(self, _: object) -> None:
        if not self._cut:
            self._cut, self._booking = True, None
        self._book()

    def _on_stale(self, _: object) -> None:
        self._stale = True
        self._book()

    def _book(self) -> None:
        busy = self._playback.busy or any(view.busy for view in self._showing)
        wanted = self._cut or self._stale or busy
        if self._booking is not None or not wanted or not self._stream.open:
            return
        self._booking = booking = object()

        async def keep_booking() -> None:
            if self._booking is booking:
                try:
                    await self._send_batch()
                finally:
                    self._booking = None
                self._book()

        delay = 0 if self._cut else max(0, self._due - monotonic())
        self._document.add_timeout_callback(keep_booking, 1000 * delay)

    async def _send_batch(self) -> None:
        playback, interval = self._playback, PERIOD / FRAMES_PER_BATCH
        cut, self._cut, self._stale = self._cut, False, False
        # Running half a batch ahead gives the browser a reserve against jitter.
        self._due = max(0 if cut else self._due, monotonic() - PERIOD / 2) + PERIOD
        frames: list[Update] = []
        drawn = None
        for _ in range(FRAMES_PER_BATCH if playback.playing else 1):
            if frames or not (cut and playback.playing):  # A jump first shows where it landed.
                playback.tick(interval, COMPUTING_SHARE * interval)
            frames.append({} if playback.frame is drawn else self._draw_frame())
            drawn = playback.frame
            await asyncio.sleep(0)  # Other viewers get their turn.
        self._stream.send(self._draw_scene(), frames, interval=interval, cut=cut)

    def _draw_frame(self) -> Update:
        frame = self._playback.frame
        return {k: v for view in self._showing for k, v in view.draw_frame(frame).items()}

    def _draw_scene(self) -> Update:
        return {k: v for view in self._showing for k, v in view.draw_scene().items()}
