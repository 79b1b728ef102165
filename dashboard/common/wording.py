"""What the page and the command line say of errors and remedies."""

from collections.abc import Iterable, Mapping
from typing import Any

from kdvcore.formula.numerals import format_number
from kdvcore.runs.errors import Errors
from kdvcore.schemes import SCHEMES

WORTH_A_WARNING = 1e-3
"""The share of the wave from which a grid's error is more than a remark."""
MORE_POINTS = "more points, not a smaller τ"


def listed(words: Iterable[str]) -> str:
    *first, last = words
    return f"{', '.join(first)} and {last}" if first else last


def labels(schemes: Iterable[str]) -> list[str]:
    return [SCHEMES[name].label for name in schemes]


def far_off(names: list[str]) -> str:
    return f"{listed(names)} {'are' if names[1:] else 'is'} off by more than a tenth of the wave."


def mostly_grid(names: list[str]) -> str:
    return f"For {listed(names)} the grid's error is the larger part: {MORE_POINTS}."


def as_button(changes: Mapping[str, Any]) -> str:
    layouts = {
        "schemes": lambda names: f"{listed(labels(names))} alone",
        "points": lambda points: f"{points} points",
        "tau": lambda tau: f"τ = {format_number(tau)}",
    }
    return "Use " + ", ".join(layouts[name](value) for name, value in changes.items())


def as_flags(changes: Mapping[str, Any]) -> str:
    return " ".join(
        f"--scheme {','.join(value)}" if name == "schemes" else f"--{name} {value:g}"
        for name, value in changes.items()
    )


def held_back_by_grid(errors: Errors, norm: int) -> list[str]:
    """The schemes whose error is mostly the grid's, and above round-off."""
    return [
        name
        for name, split in errors.splits.items()
        if split.grid_dominates(norm) and errors.share(name, norm) > 1e-12
    ]
