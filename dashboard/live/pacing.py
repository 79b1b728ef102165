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
LEAST_ALLOWANCE, MOST_ALLOWANCE = 0.002, 0.5
"""The share of the loop's time that one viewer may plan to spend on stepping."""
QUEUE = 3
WHILE_THEY_QUEUE = 8, 0.7
"""The rate and the period that leave the loop to a class which is coming in."""
REVIEW_SECONDS = 0.3
AT_ONCE = 2
"""More than one, or the loop would idle while Bokeh passes a batch between its threads."""


@dataclass(frozen=True)
class Pace:
    period: float
    """Seconds between batches. In a crowd they are fewer and larger, which costs less."""
    frames: int
    budget: float
    """Seconds of computing for each frame."""


class Room:
    def __init__(self) -> None:
        self.turn = asyncio.Semaphore(AT_ONCE)
        self._last_seen: dict[int, float] = {}
        self.arriving = 0
        """Viewers at the door. They count towards the crowd already."""
        self._waits: list[float] = []
        self._allowance = MOST_ALLOWANCE
        self._reviewed_at = monotonic()
        self._strained_until = 0.0

    @property
    def strained(self) -> bool:
        """Whether batches have lately had to wait."""
        return monotonic() < self._strained_until

    @property
    def crowd(self) -> int:
        return len(self._last_seen) + self.arriving

    def pace_for(self, viewer: object, waited: float) -> Pace:
        """The pace for a batch that starts now, `waited` seconds after it was due."""
        now = self._last_seen[id(viewer)] = monotonic()
        crowd = self.crowd
        rate = _between(FRAMES_IN_ALL / crowd, FEWEST_FRAMES, MOST_FRAMES)
        period = _between(crowd / 60, SHORTEST_PERIOD, LONGEST_PERIOD)
        if self.arriving >= QUEUE:
            rate, period = WHILE_THEY_QUEUE
        self._waits.append(waited)
        if now - self._reviewed_at > REVIEW_SECONDS:
            late = fmean(self._waits) > period / 4
            if late:
                self._strained_until = now + 2 * period
            factor = 0.6 if late else 1.1 + 1 / crowd
            self._allowance = _between(
                factor * self._allowance, LEAST_ALLOWANCE, MOST_ALLOWANCE / crowd**0.5
            )
            self._last_seen = {key: seen for key, seen in self._last_seen.items() if now - seen < 3}
            self._waits, self._reviewed_at = [], now
        return Pace(period, round(rate * period), self._allowance / rate)


def _between(value: float, low: float, high: float) -> float:
    return max(min(value, high), low)


_rooms: dict[asyncio.AbstractEventLoop, Room] = defaultdict(Room)


def room_of(loop: asyncio.AbstractEventLoop) -> Room:
    return _rooms[loop]


def viewers_kept_waiting() -> int:
    """For work on other threads, which should then give way to the frames."""
    return sum(room.crowd for room in list(_rooms.values()) if room.strained)
