"""Lawson's integrating-factor method: classical RK4 in the twisted variable.

It samples the oscillating integral that the paper's schemes do exactly. Very accurate on smooth
data, but τ must shrink with the grid spacing, and rough data blow up.
"""

from kdvcore.base.arrays import Modes
from kdvcore.schemes.scheme import Scheme
from kdvcore.schemes.strang import Coefficients, prepare
from kdvcore.spectral.fourier import square


def step(u: Modes, c: Coefficients) -> Modes:
    points, E_half, G = c
    v = E_half * u
    k1 = E_half * G * square(u, points)
    k2 = G * square(v + 0.5 * k1, points)
    k3 = G * square(v + 0.5 * k2, points)
    k4 = G * square(E_half * (v + k3), points)
    return E_half * (v + (k1 + 2 * (k2 + k3)) * (1 / 6)) + k4 * (1 / 6)


SCHEME = Scheme(
    name="lawson4",
    label="Lawson",
    order=4,
    transforms=8,
    prepare=prepare,
    step=step,
    grid_limited=True,
    formula=(
        r"k_1 = N(u),\quad k_2 = N\big(E^{1/2}(u + \tfrac\tau2 k_1)\big)",
        r"k_3 = N\big(E^{1/2}u + \tfrac\tau2 k_2\big),\quad k_4 = N\big(Eu + \tau E^{1/2}k_3\big)",
        r"u^{n+1} = Eu + \tfrac\tau6\big(Ek_1 + 2E^{1/2}(k_2 + k_3) + k_4\big)",
    ),
    regularity="Fourth order on very smooth data; unstable on rough data unless τ is tiny.",
    source="Lawson (1967)",
)
