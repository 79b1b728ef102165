"""The first-order embedded low-regularity integrator of Wu and Zhao.

`exp1`'s step, with its own result put back into Duhamel's integral. The cubic terms that arise
are integrated exactly too, but for one that costs no derivative. So rough data keep their order.
"""

from typing import NamedTuple

import numpy as np

from kdvcore.base.arrays import Modes, Values
from kdvcore.schemes.scheme import Scheme
from kdvcore.spectral.fourier import Operators, energy, to_grid, to_modes

SOURCE = "Y. Wu and X. Zhao, arXiv:2008.07053"
EMBEDDED = (
    r"G = Eu + F + \tfrac13 q\,DF - \tfrac1{54} D[q^3] + \tfrac1{54} ED[p^3]"
    r" + \tfrac\tau6 \operatorname{mean}(u^2)\,q",
    r"p = Du,\quad q = Ep,\quad F = \tfrac16\big(q^2 - E[p^2]\big)",
)


class Coefficients(NamedTuple):
    points: int
    tau: float
    one: Modes
    E: Modes
    D: Modes
    ED: Modes


def prepare(operators: Operators, tau: float) -> Coefficients:
    E, D = operators.flow(tau), operators.antiderivative
    return Coefficients(operators.points, tau, np.ones_like(E), E, D, E * D)


def embedded(u: Modes, p: Values, q: Values, early: Values, late: Values, c: Coefficients) -> Modes:
    """G − ED[early] − D[late]. The two ride along in the transforms of G's own cubes."""
    points, tau, _, E, D, ED = c
    qq, pp, before, after = to_modes(
        (q * q, p * p, p * p * p * (1 / 54) - early, q * q * q * (1 / 54) + late)
    )
    F = (qq - E * pp) * (1 / 6)
    (DF,) = to_grid(((D, F),), points)
    (q_DF,) = to_modes((q * DF,))
    mean_square = 2 * energy(u) / points**2
    return (E + tau / 6 * mean_square * ED) * u + F + q_DF * (1 / 3) + ED * before - D * after


def step(u: Modes, c: Coefficients) -> Modes:
    u_, p, q = to_grid(((c.one, u), (c.D, u), (c.ED, u)), c.points)
    return embedded(u, p, q, c.tau / 18 * u_ * u_ * u_, np.zeros_like(u_), c)


SCHEME = Scheme(
    name="elri1",
    label="ELRI1",
    order=1,
    transforms=9,
    prepare=prepare,
    step=step,
    low_regularity=True,
    formula=(r"u^{n+1} = G - \tfrac\tau{18} ED[u^3]", *EMBEDDED),
    regularity="First order in H¹ for solutions in H², one derivative fewer than order 1 needs.",
    source=SOURCE,
)
