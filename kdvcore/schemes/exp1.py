"""The first-order exponential-type integrator of Hofmanová and Schratz.

Freeze the twisted variable exp(t∂³)u over a step. Duhamel's integral can then be done exactly,
because k₁³ + k₂³ − (k₁ + k₂)³ = −3k₁k₂(k₁ + k₂). The grid puts no limit on τ, but ∫u² grows a
little with each step: a soliton of speed 1 lasts until t ≈ 1/τ.
"""

from typing import NamedTuple

from kdvcore.base.arrays import Modes
from kdvcore.schemes.scheme import PAPER, Scheme
from kdvcore.spectral.fourier import Operators, to_grid, to_modes


class Coefficients(NamedTuple):
    points: int
    E: Modes
    D: Modes
    ED: Modes


def prepare(operators: Operators, tau: float) -> Coefficients:
    E, D = operators.flow(tau), operators.antiderivative
    return Coefficients(operators.points, E, D, E * D)


def duhamel(u: Modes, c: Coefficients) -> Modes:
    """(EDu)²/6 − E(Du)²/6: what the nonlinearity adds over one step."""
    points, E, D, ED = c
    EDu, Du = to_grid(((ED, u), (D, u)), points)
    after, before = to_modes((EDu * EDu, Du * Du))
    return (after - E * before) * (1 / 6)


def step(u: Modes, c: Coefficients) -> Modes:
    return c.E * u + duhamel(u, c)


SCHEME = Scheme(
    name="exp1",
    label="Order 1",
    order=1,
    transforms=4,
    prepare=prepare,
    step=step,
    formula=(r"u^{n+1} = Eu + \tfrac16 (EDu)^2 - \tfrac16 E(Du)^2",),
    regularity="First order in H¹ for solutions in H³ (proved).",
    source=PAPER,
)
