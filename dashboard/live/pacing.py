"""How the server's one event loop is shared among the viewers that are playing.

They make their batches in turn, so a control waits behind a few at most,
and an overload thins everyone's frames alike. Before it comes to that, their waves are slowed.
"""

import asyncio
from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean
from time import monotonic

FRAMES_IN_ALL = 540
"""Frames a second over all viewers, as long as that leaves each between the next two figures."""
FEWEST_FRAMES, MOST_FRAMES = 22, 60
SHORTEST_PERIOD, LONGEST_PERIOD = 0.1, 0.5
LEAST_STEPPING_SHARE, MOST_STEPPING_SHARE = 0.002, 0.5
"""The share of the loop's time that one viewer may plan to spend on stepping."""
LONG_QUEUE = 3
"""Of tabs that wait to be opened."""
PACE_WHILE_TABS_QUEUE = 8, 0.7
"""The rate and the period that leave the loop to a class which is coming in."""
REVIEW_SECONDS = 0.3
BATCHES_AT_ONCE = 2
"""More than one, or the loop would idle while Bokeh passes a batch between its threads."""


@dataclass(frozen=True)
class Pace:
    period: float
    """Seconds between batches. In a crowd they are fewer and larger, which costs less."""
    frames: int
    budget: float
    """Seconds of computing for each frame."""


class Pacer:
    def __init__(self) -> None:
        self.turn = asyncio.Semaphore(BATCHES_AT_ONCE)
        self._last_seen: dict[int, float] = {}
        self.waiting_tabs = 0
        """These count as viewers already."""
        self._waits: list[float] = []
        self._stepping_share = MOST_STEPPING_SHARE
        self._reviewed_at = monotonic()
        self._overloaded_until = 0.0

    @property
    def is_overloaded(self) -> bool:
        """Whether batches have lately had to wait."""
        return monotonic() < self._overloaded_until

    @property
    def viewers(self) -> int:
        return len(self._last_seen) + self.waiting_tabs

    def pace_for(self, viewer: object, waited: float) -> Pace:
        """The pace for a batch that starts now, `waited` seconds after it was due."""
        now = self._last_seen[id(viewer)] = monotonic()
        crowd = self.viewers
        rate = _between(FRAMES_IN_ALL / crowd, FEWEST_FRAMES, MOST_FRAMES)
        period = _between(crowd / 60, SHORTEST_PERIOD, LONGEST_PERIOD)
        if self.waiting_tabs >= LONG_QUEUE:
            rate, period = PACE_WHILE_TABS_QUEUE
        self._waits.append(waited)
        if now - self._reviewed_at > REVIEW_SECONDS:
            late = fmean(self._waits) > period / 4
            if late:
                self._overloaded_until = now + 2 * period
            factor = 0.6 if late else 1.1 + 1 / crowd
            self._stepping_share = _between(
                factor * self._stepping_share,
                LEAST_STEPPING_SHARE,
                MOST_STEPPING_SHARE / crowd**0.5,
            )
            self._last_seen = {key: seen for key, seen in self._last_seen.items() if now - seen < 3}
            self._waits, self._reviewed_at = [], now
        return Pace(period, round(rate * period), self._stepping_share / rate)


def _between(value: float, low: float, high: float) -> float:
    return max(min(value, high), low)


_pacers: dict[asyncio.AbstractEventLoop, Pacer] = defaultdict(Pacer)


def pacer_of(loop: asyncio.AbstractEventLoop) -> Pacer:
    return _pacers[loop]


def viewers_kept_waiting() -> int:
    """For work on other threads, which should then give way to the frames."""
    return sum(pacer.viewers for pacer in list(_pacers.values()) if pacer.is_overloaded)
