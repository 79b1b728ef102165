"""The periodic grid."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kdvcore.base import checks
from kdvcore.base.arrays import Values

FEWEST_POINTS = 4
MOST_POINTS = 2**24


@dataclass(frozen=True, init=False)
class Grid:
    """Equally spaced points on the torus [start, start + length), centred on 0 by default."""

    points: int
    length: float
    start: float

    def __init__(self, points: int, length: float, start: float | None = None) -> None:
        points = checks.whole("points", points)
        if not FEWEST_POINTS <= points <= MOST_POINTS:
            raise ValueError(f"points must be from {FEWEST_POINTS} to {MOST_POINTS}, not {points}")
        length = checks.positive("length", length)
        start = -length / 2 if start is None else checks.finite("start", start)
        vars(self).update(points=points, length=length, start=start)

    @cached_property
    def x(self) -> Values:
        """The points; the right end, being the left end again, is left out."""
        return _read_only(self.start + np.arange(self.points) * self.length / self.points)

    @cached_property
    def k(self) -> Values:
        """The wavenumbers of `numpy.fft.rfft`'s coefficients."""
        return _read_only(np.arange(self.points // 2 + 1.0) * (2 * np.pi / self.length))


def _read_only(array: Values) -> Values:
    array.flags.writeable = False
    return array
