"""Integrators for the periodic Korteweg–de Vries equation u_t + a·u·u_x + b·u_xxx = 0.

The names below are the public interface; the modules behind them may change.
"""

from kdvcore.advice.proposal import propose
from kdvcore.advice.tuning import tune
from kdvcore.base.failures import BlowUpError, ConvergenceError, SchemeError
from kdvcore.problem.scattering import solitons
from kdvcore.problem.settings import Settings
from kdvcore.schemes import register as scheme
from kdvcore.schemes import scheme_from
from kdvcore.solver.integrator import Integrator, Result, solve
from kdvcore.spectral.equation import Equation
from kdvcore.spectral.grid import Grid
from kdvcore.spectral.norms import norm
from kdvcore.sweeps.running import sweep
from kdvcore.sweeps.study import study

__all__ = [
    "BlowUpError",
    "ConvergenceError",
    "Equation",
    "Grid",
    "Integrator",
    "Result",
    "SchemeError",
    "Settings",
    "norm",
    "propose",
    "scheme",
    "scheme_from",
    "solitons",
    "solve",
    "study",
    "sweep",
    "tune",
]
