"""The periodic grid."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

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
    stretch: int = field(repr=False)
    before: int = field(repr=False)
    """It is `stretch` windows long. The one that is shown and measured has `before` to its left."""
    unit: float = field(repr=False)
    """The length that weighs a derivative in the Sobolev norms."""

    def __init__(
        self,
        points: int,
        length: float,
        start: float | None = None,
        *,
        stretch: int = 1,
        before: int = 0,
        unit: float = 1.0,
    ) -> None:
        points = checks.whole("points", points)
        if not FEWEST_POINTS <= points <= MOST_POINTS:
            raise ValueError(f"points must be from {FEWEST_POINTS} to {MOST_POINTS}, not {points}")
        length = checks.positive("length", length)
        start = -length / 2 if start is None else checks.finite("start", start)
        vars(self).update(points=points, length=length, start=start)
        vars(self).update(stretch=stretch, before=before, unit=unit)

    def with_points(self, points: int) -> "Grid":
        return self if points == self.points else replace(self, points=points)

    @cached_property
    def window(self) -> "Grid":
        length = self.length / self.stretch
        start = self.start + self.before * length
        return Grid(self.points // self.stretch, length, start, unit=self.unit)

    def crop(self, u: NDArray[Any]) -> NDArray[Any]:
        """The window's part of `u`, or of each of its rows."""
        count = u.shape[-1] // self.stretch
        return u[..., self.before * count : (self.before + 1) * count]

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
