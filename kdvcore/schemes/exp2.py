"""The second-order exponential-type integrator of Hofmanová and Schratz.

As `exp1`, with the twisted variable followed to first order in time. This is the paper's formula
in v, twisted back. Its printed formula in u has two misprints: see docs/method.md.
"""

from typing import NamedTuple

from kdvcore.arrays import Modes
from kdvcore.fourier import Operators, square, to_grid, to_modes
from kdvcore.schemes.scheme import PAPER, Scheme


class Coefficients(NamedTuple):
    points: int
    tau: float
    E: Modes
    D: Modes


def prepare(operators: Operators, tau: float) -> Coefficients:
    return Coefficients(operators.points, tau, operators.flow(tau), operators.antiderivative)


def step(u: Modes, c: Coefficients) -> Modes:
    points, tau, E, D = c
    w = 0.5 * square(u, points)  # Its mean must go, and does: E and D are zero there.
    Du, EDu, DDu, EDDu, Ew, Dw, EDw = to_grid(
        (D * u, E * D * u, D * D * u, E * D * D * u, E * w, D * w, E * D * w), points
    )
    after, before, cubic_after, cubic_before = to_modes(
        (EDu * (EDu / 6 + tau / 3 * Ew), Du * Du / 6, EDDu * EDw / 9, DDu * Dw / 9)
    )
    return E * (u - before + D * cubic_before) + after - D * cubic_after


SCHEME = Scheme(
    name="exp2",
    label="Order 2",
    order=2,
    prepare=prepare,
    step=step,
    resonance_based=True,
    formula=(
        r"u^{n+1} = Eu + \tfrac16 (EDu)^2 - \tfrac16 E(Du)^2 + \tfrac\tau3 (EDu)(Ew)",
        r"\qquad - \tfrac19 D\big[(ED^2u)(EDw)\big] + \tfrac19 DE\big[(D^2u)(Dw)\big]",
        r"w = \tfrac12\big(u^2 - \operatorname{mean}(u^2)\big)",
    ),
    regularity="Formally second order in Hʳ for solutions in Hʳ⁺⁵, r > ½.",
    source=PAPER + "; two misprints corrected",
)
