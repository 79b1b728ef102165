"""How well a grid holds a wave, and the same wave on another grid."""

import numpy as np

from kdvcore.base.arrays import Values

NEGLIGIBLE_TAIL = 1e-9
CREST = 3
"""Dispersed modes add up at random, to a maximum of about this many root mean squares."""


def spectral_tail(u: Values) -> float:
    """The share of u's L² norm, mean aside, in the top third of the wavenumbers."""
    power = np.abs(np.fft.rfft(u)) ** 2
    total = power[1:].sum()
    if total <= 1e-24 * power[0]:  # A constant, but for round-off.
        return 0.0
    return float(np.sqrt(power[2 * power.size // 3 :].sum() / total))


def has_room(u: Values) -> bool:
    """Whether the grid is so much finer than the wave that its own error does not count."""
    return spectral_tail(u) < NEGLIGIBLE_TAIL


def tail_of(u: Values) -> Values:
    """The part of u in the top third of the wavenumbers."""
    modes = np.fft.rfft(u)
    modes[: 2 * modes.size // 3] = 0
    return np.fft.irfft(modes, u.size)


def regrid(u: Values, points: int) -> Values:
    """The modes of u that a run keeps on both its own grid and one of `points`, on the latter."""
    kept = (min(points, u.size) + 1) // 2
    return np.fft.irfft(np.fft.rfft(u, norm="forward")[:kept], points, norm="forward")


def beyond(u: Values, points: int) -> Values:
    """The part of u that a grid of `points` cannot hold."""
    return u - regrid(regrid(u, points), u.size)


def height(u: Values) -> float:
    """What errors are set against: the wave's peak, or its range if it rides on a large mean."""
    return float(min(np.abs(u).max(), np.ptp(u)))
