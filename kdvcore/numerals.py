"""Numbers as people type and read them."""

import math
import re
import reprlib

_PI_MULTIPLE = re.compile(r"(?P<factor>[-+]?[\d.]*)\s*\*?\s*(pi|π)", re.IGNORECASE)


def parse_number(name: str, text: str) -> float:
    """Read `0.01`, `1e-3` or `20pi`. An error names the setting `name`."""
    text = text.strip().replace("−", "-")
    try:
        if match := _PI_MULTIPLE.fullmatch(text):
            factor = match["factor"]
            return float(factor + "1" if factor in "+-" else factor) * math.pi
        return float(text)
    except ValueError:
        raise ValueError(
            f"{name} must be a number such as 0.01, 1e-3 or 20pi, not {reprlib.repr(text)}"
        ) from None


def format_number(value: float, *, exact: bool = False) -> str:
    """A short form of `value`. With `exact`, it is ASCII and reads back to the same float."""
    factor = round(value / math.pi, 2)
    if factor and factor * math.pi == value and abs(factor) < 1e4:
        return {1.0: "", -1.0: "-"}.get(factor, f"{factor:g}") + ("pi" if exact else "π")
    short = f"{value:g}"
    return repr(float(value)) if exact and float(short) != value else short
