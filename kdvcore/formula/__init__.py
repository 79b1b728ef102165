"""Formulas as people type them. They are parsed here, and never reach `eval`."""

from kdvcore.formula.errors import FormulaError
from kdvcore.formula.reading import MOST_CHARACTERS, MOST_PARAMETERS, Formula, parse

__all__ = ["MOST_CHARACTERS", "MOST_PARAMETERS", "Formula", "FormulaError", "parse"]
