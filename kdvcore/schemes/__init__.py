"""The time-stepping methods, one a file. A scheme listed here appears everywhere."""

from kdvcore.schemes import elri1, elri2, etdrk4, exp1, exp2, lawson4, midpoint, strang
from kdvcore.schemes.scheme import Scheme

__all__ = ["SCHEMES", "Scheme"]

SCHEMES: dict[str, Scheme] = {
    module.SCHEME.name: module.SCHEME
    for module in (exp1, exp2, midpoint, strang, lawson4, etdrk4, elri1, elri2)
}
