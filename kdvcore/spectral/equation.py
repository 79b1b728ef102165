"""The equation's coefficients."""

import math
from dataclasses import dataclass

from kdvcore.base import checks
from kdvcore.base.latex import latex_number

GRAVITY = 9.81
CONVENTIONS = {"+u·uₓ": 1, "−u·uₓ (the paper's)": -1, "+6u·uₓ": 6, "−6u·uₓ": -6}
"""The nonlinearities that books use, all with a dispersion of 1."""


@dataclass(frozen=True)
class Equation:
    """u_t + c₀·u_x + a·u·u_x + b·u_xxx = 0: the advection c₀, nonlinearity a and dispersion b.

    Hofmanová and Schratz take a = -1, b = 1; textbooks often a = ±6. With a = 0 it is the
    linear Airy equation.
    """

    nonlinearity: float = 1.0
    dispersion: float = 1.0
    advection: float = 0.0

    def __post_init__(self) -> None:
        for name in ("nonlinearity", "dispersion", "advection"):
            object.__setattr__(self, name, checks.finite(name, getattr(self, name)))
        if self.dispersion == 0:
            raise ValueError(
                "dispersion must not be 0: that is Burgers' equation, which forms shocks, "
                "and these schemes divide by the dispersion"
            )

    @classmethod
    def shallow_water(cls, depth: float) -> "Equation":
        """For the surface of long, low waves, in metres and seconds."""
        speed = math.sqrt(GRAVITY * depth)
        return cls(3 * speed / (2 * depth), speed * depth**2 / 6, speed)

    def alpha(self, mean: float) -> float:
        """The factor of u_x in the paper's equation, for a wave with this mean."""
        return -self.nonlinearity / self.dispersion * mean - self.advection / self.dispersion

    @property
    def latex(self) -> str:
        first_order = _term(self.advection, "u_x") + _term(self.nonlinearity, r"u\,u_x")
        return f"u_t{first_order}{_term(self.dispersion, 'u_{xxx}')} = 0"


def _term(coefficient: float, latex: str) -> str:
    if coefficient == 0:
        return ""
    factor = "" if abs(coefficient) == 1 else latex_number(float(f"{abs(coefficient):.4g}")) + r"\,"
    return f" {'-' if coefficient < 0 else '+'} {factor}{latex}"
