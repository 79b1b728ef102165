"""What every time-stepping method declares."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from kdvcore.arrays import Modes
from kdvcore.failures import BlowUpError
from kdvcore.fourier import Operators

PAPER = (
    "M. Hofmanová and K. Schratz, An exponential-type integrator for the KdV equation, "
    "Numerische Mathematik (2017)"
)


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """A method for the paper's equation u_t = -u_xxx + αu_x + ½(u²)_x, for u of zero mean.

    `prepare(operators, tau)` computes the coefficients once, and `step(u, coefficients)` takes
    u's modes one step on. The driver brings every other equation into this form.
    """

    name: str
    label: str
    order: int
    prepare: Callable[[Operators, float], Any]
    step: Callable[[Modes, Any], Modes]
    formula: tuple[str, ...]
    """Lines of LaTeX."""
    regularity: str
    source: str
    resonance_based: bool = False
    """Whether it integrates each pair of modes exactly, which also changes how it aliases."""
    grid_limited: bool = False
    """Whether it is stable only for steps that shrink with the grid spacing."""
    failure: type[BlowUpError] = BlowUpError
