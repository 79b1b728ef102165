"""Formulas in saved links and settings, which must go on meaning what they meant."""

import re
from contextlib import suppress

from kdvcore.formula.reading import parse

_BARE_ARGUMENT = re.compile(r"(?<=[nshc])\s*(\d+\.?\d*)\s*((?:pi|π)?)\s*(?=x|pi|π)", re.IGNORECASE)


def as_saved(text: str) -> str:
    """`sin2x`, `x(2)` and `xx` are refused when typed, but were once read as products."""
    respelled = _BARE_ARGUMENT.sub(r" \1\2", text).replace("X", "x")
    for candidate in (
        text,
        re.sub(r"x(?=[(\[]-?\d+[)\]])", "x*", text),
        re.sub(r"x(?=x)", "x ", respelled),
    ):
        with suppress(ValueError):
            parse(candidate)
            return candidate
    return text
