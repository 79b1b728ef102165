"""The parts of a formula: each can be evaluated, and typeset as it was understood."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np

from kdvcore.base.latex import latex_number

FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "sec": lambda x: 1 / np.cos(x),
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
    "sech": lambda x: 1 / np.cosh(x),
    "arctan": np.arctan,
    "exp": np.exp,
    "ln": np.log,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "sign": np.sign,
    "heaviside": lambda x: np.heaviside(x, 0.5),
}


class Binding(IntEnum):
    """How tightly a term holds together, which decides where it needs brackets."""

    SUM = 0
    PRODUCT = 1
    POWER = 2
    ATOM = 3


@dataclass(frozen=True)
class Term:
    evaluate: Callable[[Any], Any]
    latex: str
    binding: Binding = Binding.ATOM

    def __call__(self, x: Any) -> Any:
        """The value at `x`. Where it is undefined, that is NaN or infinite."""
        with np.errstate(all="ignore"):
            return self.evaluate(x) + np.zeros_like(x)

    def within(self, binding: Binding) -> str:
        return self.latex if self.binding >= binding else rf"\left({self.latex}\right)"


X = Term(lambda x: x, "x")
SYMBOLS = {
    "x": X,
    "pi": Term(lambda x: np.float64(np.pi), r"\pi "),
    "e": Term(lambda x: np.float64(np.e), "e"),
}


def number(value: float) -> Term:
    latex = latex_number(value)
    return Term(
        lambda x: np.float64(value), latex, Binding.PRODUCT if "^" in latex else Binding.ATOM
    )


def negative(a: Term) -> Term:
    return Term(lambda x: -a.evaluate(x), f"-{a.within(Binding.PRODUCT)}", Binding.SUM)


def add(a: Term, b: Term) -> Term:
    latex = f"{a.latex} + {b.within(Binding.PRODUCT)}"
    return Term(lambda x: a.evaluate(x) + b.evaluate(x), latex, Binding.SUM)


def subtract(a: Term, b: Term) -> Term:
    latex = f"{a.latex} - {b.within(Binding.PRODUCT)}"
    return Term(lambda x: a.evaluate(x) - b.evaluate(x), latex, Binding.SUM)


def multiply(a: Term, b: Term) -> Term:
    left, right = a.within(Binding.PRODUCT), b.within(Binding.PRODUCT)
    # Without the dot, 2·3 would read as 23, and 2·½ as a mixed number.
    gap = r" \cdot " if right[0].isdigit() or right.startswith(r"\frac") else r"\,"
    return Term(lambda x: a.evaluate(x) * b.evaluate(x), left + gap + right, Binding.PRODUCT)


def divide(a: Term, b: Term) -> Term:
    latex = rf"\frac{{{a.latex}}}{{{b.latex}}}"
    return Term(lambda x: a.evaluate(x) / b.evaluate(x), latex, Binding.PRODUCT)


def power(a: Term, b: Term) -> Term:
    latex = f"{a.within(Binding.ATOM)}^{{{b.latex}}}"
    return Term(lambda x: a.evaluate(x) ** b.evaluate(x), latex, Binding.POWER)


def call(name: str, a: Term) -> Term:
    layouts = {"sqrt": r"\sqrt{%s}", "abs": r"\left|%s\right|"}
    latex = layouts.get(name, rf"\operatorname{{{name}}}\!\left(%s\right)") % a.latex
    return Term(lambda x: FUNCTIONS[name](a.evaluate(x)), latex)
