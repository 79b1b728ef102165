"""The timer that keeps one browser tab supplied with frames."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from time import monotonic

from bokeh.document import Document
from panel.io.state import set_curdoc

from dashboard.live.pacing import room_of
from dashboard.live.stream import FrameStream, Update
from dashboard.live.view import LiveView
from dashboard.model.playback import Playback

LONGEST_STRETCH = 0.01
"""Seconds of work after which a batch lets the event loop attend to others."""
LONGEST_TURN = 0.1
"""Seconds after which the next viewer goes ahead, should this one be stuck on a slow network."""
LONGEST_BATCH = 0.9
"""The most screen time that one late batch is spread over."""


class Broadcast:
    """Ticks the playback, asks the views what to draw, and sends it in batches.

    Each batch is a one-off callback of the document. It holds the document's lock, as the
    widgets' callbacks do, and books the next only while there is something to send.
    """

    def __init__(
        self, document: Document, playback: Playback, views: Sequence[LiveView], stream: FrameStream
    ) -> None:
        self._document, self._playback = document, playback
        self._views, self._stream = views, stream
        self._cut = True
        self._stale = False
        self._due = self._lead = 0.0
        self._booking: asyncio.Event | None = None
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
        """May be called on another thread than the loop's."""
        busy = self._playback.busy or any(view.busy for view in self._showing)
        if self._booking or not (self._cut or self._stale or busy) or not self._stream.open:
            return
        self._booking = booking = asyncio.Event()
        self._due = max(0 if self._cut else self._due, monotonic())
        if self._cut:  # The answer to a control does not queue.
            self._document.add_next_tick_callback(partial(self._keep, booking))
        else:
            asyncio.run_coroutine_threadsafe(self._queue(booking), self._loop)

    async def _queue(self, booking: asyncio.Event) -> None:
        await asyncio.sleep(self._due - monotonic())
        async with room_of(self._loop).turn:
            if booking is self._booking:
                self._document.add_next_tick_callback(partial(self._keep, booking))
                with suppress(TimeoutError):
                    await asyncio.wait_for(booking.wait(), LONGEST_TURN)

    async def _keep(self, booking: asyncio.Event) -> None:
        self._loop = asyncio.get_running_loop()
        if booking is self._booking:
            try:
                # Or Panel 1.9 sends a widget's changes by a way that can overtake the widget.
                with set_curdoc(self._document):
                    await self._send_batch()
            finally:
                self._booking = None
            self._book()
        booking.set()

    async def _send_batch(self) -> None:
        playback, now = self._playback, monotonic()
        cut, self._cut, self._stale = self._cut, False, False
        waited = now - self._due
        pace = room_of(self._loop).pace_for(self, waited)
        # Running half a batch ahead gives the browser a reserve against jitter. A batch that is
        # later than that has to cover more time with its frames.
        lead, self._lead = 0 if cut else self._lead, pace.period / 2
        seconds = pace.period + max(0, waited - (lead or self._lead))
        self._due += seconds - (self._lead - lead)
        interval = min(seconds, LONGEST_BATCH) / pace.frames

        frames: list[Update] = []
        drawn = None
        for _ in range(pace.frames if playback.playing else 1):
            if frames or not (cut and playback.playing):  # A jump first shows where it landed.
                playback.tick(interval, pace.budget)
            frames.append({} if playback.frame is drawn else self._draw_frame())
            drawn = playback.frame
            if monotonic() - now > LONGEST_STRETCH:
                await asyncio.sleep(0)
                now = monotonic()
        self._stream.send(self._draw_scene(), frames, interval=interval, cut=cut)

    def _draw_frame(self) -> Update:
        frame = self._playback.frame
        return {k: v for view in self._showing for k, v in view.draw_frame(frame).items()}

    def _draw_scene(self) -> Update:
        frame = self._playback.frame
        return {k: v for view in self._showing for k, v in view.draw_scene(frame).items()}
