"""Long computations, which take turns on one thread. Like the model, this needs no browser."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from time import perf_counter, sleep
from typing import Any

from dashboard.live.pacing import is_strained
from kdvcore.base.failures import BlowUpError

TURN_SECONDS = 0.02
REST_SECONDS = 0.15
"""The pause before each turn while viewers are waiting for frames."""

# One thread for all viewers: together their jobs cannot use more than a core.
_WORKER = ThreadPoolExecutor(max_workers=1, thread_name_prefix="jobs")
log = logging.getLogger(__name__)


class Job:
    """Starts at once, and is cancelled as soon as `is_watched` turns false."""

    def __init__(self, slices: Iterator[None], is_watched: Callable[[], bool]) -> None:
        self._slices, self._is_watched = slices, is_watched
        self.result: Any = None
        """What the generator returned."""
        self.state = "running"
        """Later "finished" or "cancelled", or else why it stopped."""
        _WORKER.submit(self._take_turn)

    @property
    def running(self) -> bool:
        return self.state == "running"

    def cancel(self) -> None:
        self._end("cancelled")

    def _take_turn(self) -> None:
        if self.running and is_strained():
            sleep(REST_SECONDS)
        if not self._is_watched():
            self.cancel()
        deadline = perf_counter() + TURN_SECONDS
        try:
            while self.running and perf_counter() < deadline:
                next(self._slices)
        except StopIteration as end:
            self.result = end.value
            self._end("finished")
        except BlowUpError as failure:
            self._end(f"stopped, because its reference {failure.outcome}")
        except Exception:
            log.exception("A job failed")
            self._end("stopped by an internal error")
        if self.running:
            _WORKER.submit(self._take_turn)

    def _end(self, state: str) -> None:
        if self.running:
            self.state = state
