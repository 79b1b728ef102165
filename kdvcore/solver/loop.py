"""The inner loop that every scheme runs in."""

from collections.abc import Callable
from typing import Any, TypeAlias

from kdvcore.base.arrays import Modes
from kdvcore.spectral.fourier import energy

Loop: TypeAlias = Callable[[Modes, Any, int, float], tuple[Modes, int]]
"""`march`, with its step chosen."""


def march(
    step: Callable[[Modes, Any], Modes], u: Modes, coefficients: Any, count: int, ceiling: float
) -> tuple[Modes, int]:
    """Take `count` steps, or stop before the one whose energy passes `ceiling`.

    Returns the last good state and the number of steps taken.
    """
    for taken in range(count):
        following = step(u, coefficients)
        following[0] = 0
        if coefficients.points % 2 == 0:
            following[-1] = 0
        if not energy(following) <= ceiling:  # NaN fails this too.
            return u, taken
        u = following
    return u, count
