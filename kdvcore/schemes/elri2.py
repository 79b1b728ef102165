"""The second-order embedded low-regularity integrator of Wu and Zhao.

As `elri1`, with the trapezoidal rule for the one cubic term that is not integrated exactly. On
rough data this scheme is far ahead of the others.
"""

from kdvcore.base.arrays import Modes
from kdvcore.schemes.elri1 import EMBEDDED, SOURCE, Coefficients, embedded, prepare
from kdvcore.schemes.scheme import Scheme
from kdvcore.spectral.fourier import to_grid


def step(u: Modes, c: Coefficients) -> Modes:
    points, tau, one, E, D, ED = c
    u_, Eu, p, q = to_grid(((one, u), (E, u), (D, u), (ED, u)), points)
    return embedded(u, p, q, tau / 36 * u_ * u_ * u_, tau / 36 * Eu * Eu * Eu, c)


SCHEME = Scheme(
    name="elri2",
    label="ELRI2",
    order=2,
    transforms=10,
    prepare=prepare,
    step=step,
    low_regularity=True,
    formula=(r"u^{n+1} = G - \tfrac\tau{36}\big(ED[u^3] + D[(Eu)^3]\big)", *EMBEDDED),
    regularity="Second order in H¹ for solutions in H⁴, and the most accurate here on rough data.",
    source=SOURCE,
)
