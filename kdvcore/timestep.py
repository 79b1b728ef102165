"""Advice on the time step."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from kdvcore.failures import BlowUpError
from kdvcore.fourier import derivative_of
from kdvcore.resolution import spectral_tail
from kdvcore.schemes import SCHEMES

if TYPE_CHECKING:
    from kdvcore.settings import Settings

SMALLEST_TAU, LARGEST_TAU = 1e-9, 10


def nonlinear_rate(settings: Settings) -> float:
    """An estimate of the largest ‖a·u·u_x‖/‖u‖ to come: how fast the twisted variable turns.

    It is the greater of the rate now and that of the fastest soliton that the data could shed.
    """
    grid, a, b = settings.grid, abs(settings.nonlinearity), abs(settings.dispersion)
    u = settings.wave.u0 - settings.wave.u0.mean()
    mean_square = float(np.mean(u**2))
    if mean_square == 0:
        return 0.0
    slope = derivative_of(u, grid.k)
    now = a * math.sqrt(np.mean((u * slope) ** 2) / mean_square)
    # A soliton of speed c has height 3c/a, ∫u² = 24·√(c³b)/a² and rate √(24c³/35b).
    by_height = 2 * a * float(np.ptp(u)) / 3
    by_energy = (a**2 * mean_square * grid.length / 24) ** (2 / 3) / b ** (1 / 3)
    return max(now, math.sqrt(24 / 35 * min(by_height, by_energy) ** 3 / b))


def safe_tau(settings: Settings, scheme: str) -> float:
    """A step under which `scheme` should run to the end time.

    An explicit scheme of order p gains energy like (τω)^(2p−1)·ωt, with ω the nonlinear rate.
    Solitons blow up when that reaches about 0.6 for order 1, and 0.03 for order 2.
    """
    rate = nonlinear_rate(settings)
    turns = max(rate * settings.t_end, 1)
    turn_per_step = 0.1 / turns if SCHEMES[scheme].order == 1 else (1e-3 / turns) ** (1 / 3)
    steps = max(turns / turn_per_step, 200)
    if SCHEMES[scheme].grid_limited:  # Resonances set in well under the Courant limit.
        speed = abs(settings.nonlinearity) * float(np.ptp(settings.wave.u0))
        steps = max(steps, 10 * speed * settings.grid.k[-1] * settings.t_end)
    return round_down(settings.t_end / steps)


def proposed_tau(settings: Settings) -> float:
    return min(safe_tau(settings, scheme) for scheme in settings.schemes)


def tau_range(settings: Settings) -> tuple[float, float]:
    """The steps worth trying."""
    if settings.condition.tau_range:
        return settings.condition.tau_range
    tau = safe_tau(settings, "exp2")
    return round_down(tau / 100), round_down(10 * tau)


def tau_after(failure: BlowUpError, settings: Settings) -> float:
    """A step that should carry the failed scheme to the end time."""
    lasted = max(failure.t, settings.tau) / max(settings.t_end, settings.tau)
    exponent = 1 / (2 * SCHEMES[failure.scheme].order - 1)
    extrapolated = min(settings.tau, settings.t_end) / 2 * lasted**exponent
    return round_down(min(extrapolated, safe_tau(settings, failure.scheme)))


def needs_finer_grid(failure: BlowUpError) -> bool:
    """Whether aliasing did it: on too coarse a grid, `exp2` fails however small τ is."""
    return SCHEMES[failure.scheme].resonance_based and spectral_tail(failure.u) > 0.9


def round_down(tau: float) -> float:
    """The largest allowed step of the form 1, 2 or 5 times a power of ten, up to `tau`."""
    tau = min(max(tau, SMALLEST_TAU), LARGEST_TAU) * (1 + 1e-9)
    exponent = math.floor(math.log10(tau))
    return max(step for digit in (1, 2, 5) if (step := float(f"{digit}e{exponent}")) <= tau)
