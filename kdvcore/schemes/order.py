"""A scheme's order, measured by how the error of one step falls with τ."""

import math

import numpy as np

from kdvcore.base.arrays import Modes
from kdvcore.schemes import etdrk4
from kdvcore.schemes.scheme import Scheme
from kdvcore.spectral.fourier import Operators, energy

# A wave without symmetry, with a mean, and with so few modes that no product aliases.
OPERATORS = Operators(64, np.arange(33.0), alpha=0.7)
WAVE = np.pad([0, 19 + 9j, -6 + 11j], (0, 30))
TAUS = 0.02 / 2 ** np.arange(12)
SUBSTEPS = 16
ROUND_OFF = 1e-13


def measured_order(scheme: Scheme) -> int:
    """0 for a scheme that does not converge."""
    errors = list[float]()
    for tau in TAUS:
        gap = _stepped(scheme, tau, 1) - _stepped(etdrk4.SCHEME, tau / SUBSTEPS, SUBSTEPS)
        error = math.sqrt(energy(gap) / energy(WAVE))
        if error < ROUND_OFF and len(errors) > 1:
            break
        errors.append(error)
    if not 0 < errors[-1] < errors[-2] < math.inf:
        return 0
    return max(round(math.log2(errors[-2] / errors[-1])) - 1, 0)


def _stepped(scheme: Scheme, tau: float, steps: int) -> Modes:
    u, coefficients = WAVE, scheme.prepare(OPERATORS, tau)
    with np.errstate(all="ignore"):
        for _ in range(steps):
            u = scheme.step(u, coefficients) * OPERATORS.kept
    return u
