"""Integrators for the periodic Korteweg–de Vries equation u_t + a·u·u_x + b·u_xxx = 0.

The names below are the public interface; the modules behind them may change.
"""

from kdvcore.convergence import study
from kdvcore.equation import Equation
from kdvcore.failures import BlowUpError, ConvergenceError
from kdvcore.grid import Grid
from kdvcore.norms import norm
from kdvcore.proposal import propose
from kdvcore.settings import Settings
from kdvcore.stepping import Integrator, Result, solve

__all__ = [
    "BlowUpError",
    "ConvergenceError",
    "Equation",
    "Grid",
    "Integrator",
    "Result",
    "Settings",
    "norm",
    "propose",
    "solve",
    "study",
]
