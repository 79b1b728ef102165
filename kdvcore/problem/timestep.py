"""Rules of thumb for the time step and the grid. `proposal.py` tries what they suggest."""

import math
from typing import Protocol

from kdvcore.problem.scales import Scales
from kdvcore.schemes import as_scheme
from kdvcore.spectral.equation import Equation
from kdvcore.spectral.grid import Grid

SMALLEST_TAU, LARGEST_TAU = 1e-9, 1e7
FEWEST_STEPS = 200
# Round-off that has grown by e to this power is still too small to see.
HARMLESS_GROWTH = 12
# Phases θ = 3|b|k²k₁τ at the top mode: with the first the unstable band lies off the grid, and
# with the second it grows at its full rate. In between, the rate goes about like √θ.
CLEAN_PHASE, FULL_PHASE = 0.5, 4


class Problem(Protocol):
    """What the rules need to know. `Settings` has all of it."""

    @property
    def grid(self) -> Grid: ...
    @property
    def equation(self) -> Equation: ...
    @property
    def scales(self) -> Scales: ...
    @property
    def t_end(self) -> float: ...


def safe_tau(problem: Problem, scheme: str) -> float:
    """A step under which `scheme` should run to the end time.

    An explicit scheme of order p gains energy like (τω)^(2p−1)·ωt, with ω the nonlinear rate.
    Solitons blow up when that reaches about 0.6 for order 1, and 0.03 for order 2.
    """
    turns = max(problem.scales.rate * problem.t_end, 1)
    order = as_scheme(scheme).order
    turn_per_step = 0.1 / turns if order == 1 else (1e-3 / turns) ** (1 / min(2 * order - 1, 4))
    tau = problem.t_end / max(turns / turn_per_step, FEWEST_STEPS)
    return round_down(min(tau, stable_tau(problem, scheme)))


def stable_tau(problem: Problem, scheme: str) -> float:
    """A step under which the grid's high modes should not grow, however exact the wave is."""
    k, scales = problem.grid.k, problem.scales
    if as_scheme(scheme).grid_limited and scales.speed:
        # Resonances set in well under the Courant limit. A soliton's crest is at a·u = 3c.
        return float(1 / (30 * scales.speed * k[-1]))
    excess = scales.growth * problem.t_end / HARMLESS_GROWTH
    if as_scheme(scheme).unstable_band and excess > 1:
        phase = max(CLEAN_PHASE, FULL_PHASE / excess**2)
        return float(phase / (3 * abs(problem.equation.dispersion) * k[-1] ** 2 * k[1]))
    return math.inf


def accurate_tau(problem: Problem, scheme: str, tolerance: float) -> float:
    """A step with which a soliton would end within `tolerance` of its peak.

    It falls behind like (τω)^p·ωt, and speeds up with the energy that it gains.
    """
    order, turns = as_scheme(scheme).order, max(problem.scales.rate * problem.t_end, 1)
    lag = (tolerance / turns) ** (1 / order)
    gain = (2 * tolerance / turns**2) ** (1 / min(2 * order - 1, order + 1))
    return problem.t_end / max(turns / min(lag, gain), FEWEST_STEPS)


def round_down(tau: float, digits: tuple[float, ...] = (1, 2, 5)) -> float:
    """The largest allowed step that is one of `digits` times a power of ten, up to `tau`."""
    return round_below(min(max(tau, SMALLEST_TAU), LARGEST_TAU), digits)


def round_below(value: float, digits: tuple[float, ...] = (1, 2, 5)) -> float:
    value *= 1 + 1e-9
    exponent = math.floor(math.log10(value))
    return max(number for digit in digits if (number := float(f"{digit}e{exponent}")) <= value)
