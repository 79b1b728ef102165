"""Strang splitting into the linear and the Burgers part.

Very accurate on smooth data. But the Burgers part is explicit and loses a derivative, so τ must
shrink with the grid spacing, and rough data blow up.
"""

from typing import NamedTuple

from kdvcore.base.arrays import Modes
from kdvcore.schemes.scheme import Scheme
from kdvcore.spectral.fourier import Operators, square


class Coefficients(NamedTuple):
    points: int
    E_half: Modes
    G: Modes
    """τ·½∂, which turns u² into the Burgers part's change over a step."""


def prepare(operators: Operators, tau: float) -> Coefficients:
    return Coefficients(operators.points, operators.flow(tau / 2), tau / 2 * operators.derivative)


def step(u: Modes, c: Coefficients) -> Modes:
    points, E_half, G = c
    v = E_half * u
    k1 = G * square(v, points)
    k2 = G * square(v + 0.5 * k1, points)
    k3 = G * square(v + 0.5 * k2, points)
    k4 = G * square(v + k3, points)
    return E_half * (v + (k1 + 2 * (k2 + k3) + k4) * (1 / 6))


SCHEME = Scheme(
    name="strang",
    label="Strang",
    order=2,
    transforms=8,
    prepare=prepare,
    step=step,
    grid_limited=True,
    formula=(
        r"u^{n+1} = E^{1/2}\, B_\tau\big(E^{1/2}u\big)",
        r"B_\tau: \text{one classical RK4 step of } u_t = N(u)",
    ),
    regularity="Second order in Hʳ for data in Hʳ⁺⁵, if the Burgers part is solved exactly.",
    source="Strang splitting, analysed for KdV by Holden, Lubich and Risebro (2012)",
)
