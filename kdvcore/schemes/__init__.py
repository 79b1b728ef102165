"""The time-stepping methods, one a file. A scheme listed here appears everywhere."""

import re
from collections.abc import Callable
from typing import Any

from kdvcore.base import checks
from kdvcore.schemes import elri1, elri2, etdrk4, exp1, exp2, lawson4, midpoint, strang
from kdvcore.schemes.own import Step, checked_order, own_scheme
from kdvcore.schemes.scheme import Scheme

__all__ = ["BUILT_IN", "SCHEMES", "Scheme", "as_scheme", "own_names", "register"]

BUILT_IN: dict[str, Scheme] = {
    module.SCHEME.name: module.SCHEME
    for module in (exp1, exp2, midpoint, strang, lawson4, etdrk4, elri1, elri2)
}
SCHEMES = dict(BUILT_IN)
"""With the user's own, each under its function's name."""


def register(*, order: int) -> Callable[[Step], Step]:
    """Make `step(u, op)` a scheme, which returns the grid values one step after `u`.

    It is written for the paper's equation u_t = -u_xxx + ½(u²)_x and zero mean, to which every
    other is rescaled. `op.E` is the linear flow over `op.tau`, `op.D` is ∂⁻¹ and `op.dx` is ∂.
    """

    def decorate(function: Any) -> Step:
        function.order = checked_order(order)
        as_scheme(function)
        return function  # type: ignore[no-any-return]

    return decorate


def as_scheme(given: Any) -> Scheme:
    """From a name, or from a function that was registered."""
    if not (callable(given) and hasattr(given, "order")):
        hint = "scheme (or a function decorated with @kdv.scheme)" if callable(given) else "scheme"
        return SCHEMES[checks.one_of(hint, given, SCHEMES)]
    name = given.__name__
    if name in (*BUILT_IN, "reference", "grid", "t", "x") or not re.fullmatch(
        r"[A-Za-z]\w*", name, re.ASCII
    ):
        raise ValueError(f"a scheme cannot be called {name!r}: give it a plain name of its own")
    SCHEMES[name] = own_scheme(given)
    return SCHEMES[name]


def own_names() -> list[str]:
    return [name for name in SCHEMES if name not in BUILT_IN]
