"""How well a grid holds a wave."""

import numpy as np

from kdvcore.arrays import Values

UNRESOLVED_TAIL = 1e-3


def spectral_tail(u: Values) -> float:
    """The share of u's L² norm, mean aside, in the top third of the wavenumbers."""
    power = np.abs(np.fft.rfft(u)) ** 2
    total = power[1:].sum()
    if total <= 1e-24 * power[0]:  # A constant, but for round-off.
        return 0.0
    return float(np.sqrt(power[2 * power.size // 3 :].sum() / total))


def is_resolved(u: Values) -> bool:
    return spectral_tail(u) < UNRESOLVED_TAIL


def tail_of(u: Values) -> Values:
    """The part of u in the top third of the wavenumbers."""
    modes = np.fft.rfft(u)
    modes[: 2 * modes.size // 3] = 0
    return np.fft.irfft(modes, u.size)
