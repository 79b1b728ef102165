"""A scheme's order, measured by how the error of one step falls with τ."""

import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from kdvcore.base.arrays import Modes
from kdvcore.spectral.fourier import Operators, energy
from kdvcore.stepping.loop import Stepper

# A wave without symmetry, with a mean, and with so few modes that no product aliases.
OPERATORS = Operators(64, np.arange(33.0), alpha=0.7)
WAVE = np.pad([0, 19 + 9j, -6 + 11j], (0, 30))
TAUS = 0.02 / 2 ** np.arange(12)
SERIES_TERMS = 30
ROUND_OFF = 1e-13


def measured_order(stepper: Callable[[Operators, float], Stepper]) -> int:
    """0 for a scheme that does not converge."""
    errors = list[float]()
    for tau in TAUS:
        with np.errstate(all="ignore"):
            u, taken = stepper(OPERATORS, tau)(WAVE, 1, math.inf)
        gap = u - tau ** np.arange(SERIES_TERMS) @ _taylor_series()
        error = math.sqrt(energy(gap) / energy(WAVE)) if taken else math.inf
        if error < ROUND_OFF and len(errors) > 1:
            break
        errors.append(error)
    if not 0 < errors[-1] < errors[-2] < math.inf:
        return 0
    return max(round(math.log2(errors[-2] / errors[-1])) - 1, 0)


@cache
def _taylor_series() -> Modes:
    """The true solution's, in time. Products are summed mode by mode, to keep their zeros."""
    series = [WAVE]
    for n in range(1, SERIES_TERMS):
        whole = [np.append(np.conj(u[:0:-1]), u) for u in series]
        square = np.sum(list(map(partial(np.convolve, mode="same"), whole, whole[::-1])), axis=0)
        nonlinear = OPERATORS.derivative * square[-WAVE.size :] / (2 * OPERATORS.points)
        series.append((OPERATORS.linear * series[-1] + nonlinear) / n)
    return np.array(series)
