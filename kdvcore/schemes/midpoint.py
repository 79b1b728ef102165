"""The resonance-based midpoint rule of Maierhofer and Schratz.

`exp1`'s integral, taken at the midpoint of the twisted variable. It is implicit and symplectic,
and keeps ∫u². The fixed-point iteration fails for large τ.
"""

import numpy as np

from kdvcore.base.arrays import Modes
from kdvcore.base.failures import ConvergenceError
from kdvcore.schemes.exp1 import Coefficients, duhamel, prepare
from kdvcore.schemes.scheme import Scheme
from kdvcore.spectral.fourier import energy

MOST_ITERATIONS = 60
# Relative errors, squared. On a long domain round-off stalls the iteration short of CONVERGED.
CONVERGED = 1e-15**2
STALLED = 1e-9**2


def step(u: Modes, c: Coefficients) -> Modes:
    """The next state, or NaN where the iteration does not find it."""
    size = energy(u)
    m, previous = u, np.inf
    for _ in range(MOST_ITERATIONS):
        added = duhamel(m, c)
        better = u + 0.5 * np.conj(c.E) * added
        m, change = better, energy(better - m)
        remaining = change * min(change / previous, 1) if 0 < previous < np.inf else change
        if remaining <= CONVERGED * size or previous <= change <= STALLED * size:
            return c.E * u + added
        if not change < 100 * size:
            break
        previous = change
    return u * np.nan


SCHEME = Scheme(
    name="midpoint",
    label="Midpoint",
    order=2,
    transforms=20,
    prepare=prepare,
    step=step,
    formula=(
        r"u^{n+1} = Eu + \tfrac16 (EDm)^2 - \tfrac16 E(Dm)^2",
        r"m = \tfrac12\big(u + E^{-1}u^{n+1}\big)",
    ),
    regularity="Second order on smooth data, and ahead of order 2 on rough data. Keeps ∫u².",
    source="G. Maierhofer and K. Schratz, arXiv:2205.05024",
    failure=ConvergenceError,
)
