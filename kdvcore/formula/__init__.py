"""Formulas as people type them. They are parsed here, and never reach `eval`."""

from kdvcore.formula.parser import parse
from kdvcore.formula.terms import Term
from kdvcore.formula.tokens import MOST_CHARACTERS, FormulaError

__all__ = ["MOST_CHARACTERS", "FormulaError", "Term", "parse"]
