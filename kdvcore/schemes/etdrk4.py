"""Fourth-order exponential time differencing, by Cox and Matthews.

The weights cancel badly near z = 0, so each is taken as its mean over a circle around z, as
Kassam and Trefethen propose. L is imaginary here: the mean needs the full circle, and stays
complex. On smooth data this scheme is far ahead of the others.
"""

from typing import NamedTuple

import numpy as np

from kdvcore.base.arrays import Modes
from kdvcore.schemes.scheme import Scheme
from kdvcore.spectral.fourier import Operators, square

CIRCLE = np.exp(2j * np.pi * (np.arange(16) + 0.5) / 16)


class Coefficients(NamedTuple):
    """The weights include the ½∂ of the nonlinearity, so they act on plain squares."""

    points: int
    E: Modes
    E_half: Modes
    Q: Modes
    f1: Modes
    f2: Modes
    f3: Modes


def prepare(operators: Operators, tau: float) -> Coefficients:
    centre = tau * operators.linear[:, np.newaxis]
    z = centre + CIRCLE
    root = np.exp(centre / 2) * np.exp(CIRCLE / 2)
    ez, r = root * root, 1 / z
    weights = (
        r * (root - 1),
        r * (ez * (1 - 3 * r + 4 * r * r) - r - 4 * r * r),
        r * r * (ez * (1 - 2 * r) + 1 + 2 * r) * 2,
        r * (ez * (4 * r * r - r) - 1 - 3 * r - 4 * r * r),
    )
    Q, f1, f2, f3 = (tau / 2 * operators.derivative * w.mean(axis=1) for w in weights)
    return Coefficients(
        operators.points, operators.flow(tau), operators.flow(tau / 2), Q, f1, f2, f3
    )


def step(u: Modes, coefficients: Coefficients) -> Modes:
    points, E, E_half, Q, f1, f2, f3 = coefficients
    Nu = square(u, points)
    a = E_half * u + Q * Nu
    Na = square(a, points)
    Nb = square(E_half * u + Q * Na, points)
    Nc = square(E_half * a + Q * (Nb + Nb - Nu), points)
    return E * u + f1 * Nu + f2 * (Na + Nb) + f3 * Nc


SCHEME = Scheme(
    name="etdrk4",
    label="ETDRK4",
    order=4,
    transforms=8,
    prepare=prepare,
    step=step,
    formula=(
        r"a = E^{1/2}u + QN(u),\quad b = E^{1/2}u + QN(a)",
        r"c = E^{1/2}a + Q\big(2N(b) - N(u)\big)",
        r"u^{n+1} = Eu + \tau(\varphi_1 - 3\varphi_2 + 4\varphi_3)N(u)",
        r"\qquad + \tau(2\varphi_2 - 4\varphi_3)\big(N(a) + N(b)\big)",
        r"\qquad + \tau(4\varphi_3 - \varphi_2)N(c)",
        r"Q = L^{-1}(E^{1/2} - 1),\quad \varphi_j = \textstyle\sum_i (\tau L)^i/(i+j)!",
    ),
    regularity="Fourth order on very smooth data; about first order or less on rough data.",
    source="Cox and Matthews (2002), with the contour means of Kassam and Trefethen (2005)",
)
