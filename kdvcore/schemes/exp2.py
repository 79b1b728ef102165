"""The second-order exponential-type integrator of Hofmanová and Schratz.

As `exp1`, with the twisted variable followed to first order in time. This is the paper's formula
in v, twisted back. Its printed formula in u has two misprints: see docs/method.md.
"""

from typing import NamedTuple

import numpy as np

from kdvcore.base.arrays import Modes
from kdvcore.schemes.scheme import PAPER, Scheme
from kdvcore.spectral.fourier import Operators, to_grid, to_modes


class Coefficients(NamedTuple):
    points: int
    tau: float
    one: Modes
    E: Modes
    D: Modes
    ED: Modes
    DD: Modes
    EDD: Modes


def prepare(operators: Operators, tau: float) -> Coefficients:
    E, D = operators.flow(tau), operators.antiderivative
    return Coefficients(operators.points, tau, np.ones_like(E), E, D, E * D, D * D, E * D * D)


def step(u: Modes, c: Coefficients) -> Modes:
    # Transforms go in fours, which is what a processor's vector registers hold.
    points, tau, one, E, D, ED, DD, EDD = c
    u_, Du, EDu, DDu = to_grid(((one, u), (D, u), (ED, u), (DD, u)), points)
    (w,) = to_modes((0.5 * u_ * u_,))  # Its mean must go, and does: E and D are zero there.
    EDDu, Ew, Dw, EDw = to_grid(((EDD, u), (E, w), (D, w), (ED, w)), points)
    after, before, cubic_after, cubic_before = to_modes(
        (EDu * (EDu + 2 * tau * Ew), Du * Du, EDDu * EDw, DDu * Dw)
    )
    return E * u + (after - E * before) * (1 / 6) + (ED * cubic_before - D * cubic_after) * (1 / 9)


SCHEME = Scheme(
    name="exp2",
    label="Order 2",
    order=2,
    transforms=13,
    prepare=prepare,
    step=step,
    unstable_band=True,
    formula=(
        r"u^{n+1} = Eu + \tfrac16 (EDu)^2 - \tfrac16 E(Du)^2 + \tfrac\tau3 (EDu)(Ew)",
        r"\qquad - \tfrac19 D\big[(ED^2u)(EDw)\big] + \tfrac19 DE\big[(D^2u)(Dw)\big]",
        r"w = \tfrac12\big(u^2 - \operatorname{mean}(u^2)\big)",
    ),
    regularity="Formally second order in Hʳ for solutions in Hʳ⁺⁵, r > ½.",
    source=PAPER + "; two misprints corrected",
)
