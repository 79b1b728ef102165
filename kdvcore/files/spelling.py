"""How numbers are spelled: decimal marks, thousands separators and missing values."""

import math
import re
import reprlib
from dataclasses import dataclass

NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
MISSING = re.compile(
    r"[-+]?(nan|inf|infinity|n/?a|null|none|#.*|[-+.,]*\d[-+.,\de]*)", re.IGNORECASE
)
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}([,' ’]\d{3})+(\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}([.' ’]\d{3})+(,\d*)?"),
}


@dataclass(frozen=True)
class Cell:
    line: int
    text: str
    """A number in Python's spelling."""


def decimal_mark(cells: list[str]) -> str:
    """The mark under which more cells are numbers. In 1,234 alone, the comma is the mark."""
    counts = {mark: sum(python_spelling(cell, mark) is not None for cell in cells) for mark in ".,"}
    if counts["."] != counts[","]:
        return max(counts, key=lambda mark: counts[mark])
    return "," if any("," in cell and python_spelling(cell, ",") for cell in cells) else "."


def python_spelling(cell: str, mark: str) -> str | None:
    """The cell in Python's spelling, if it is a number."""
    cell = cell.replace("−", "-").replace("D", "e").replace("d", "e")
    if _GROUPED[mark].fullmatch(cell):
        cell = re.sub(rf"[^-+\d{mark}]", "", cell)
    if mark == ",":
        cell = "" if "." in cell else cell.replace(",", ".")
    return cell if NUMBER.fullmatch(cell) else None


def number_cell(text: str, line: int, mark: str) -> Cell:
    if not text:
        raise ValueError(f"line {line}: a value is missing")
    spelled = python_spelling(text, mark)
    if spelled is None or not math.isfinite(float(spelled)):
        raise ValueError(f"line {line}: {reprlib.repr(text)} is not a number")
    return Cell(line, spelled)
