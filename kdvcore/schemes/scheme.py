"""What every time-stepping method declares."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from kdvcore.base.arrays import Modes
from kdvcore.base.failures import BlowUpError
from kdvcore.spectral.fourier import Operators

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
    transforms: int
    """About how many a step takes, as a measure of its cost."""
    prepare: Callable[[Operators, float], Any]
    step: Callable[[Modes, Any], Modes]
    formula: tuple[str, ...]
    """Lines of LaTeX."""
    regularity: str
    source: str
    grid_limited: bool = False
    """Whether it is stable only for steps that shrink with the grid spacing."""
    low_regularity: bool = False
    """Whether it is so accurate on rough data that its reference needs smaller steps."""
    unstable_band: bool = False
    """Whether a band of high modes grows at a rate that no τ lowers. See docs/method.md."""
    failure: type[BlowUpError] = BlowUpError
    function: Callable[..., Any] | None = None
    """What the user wrote, for a scheme of their own."""
