"""A file of u, or of x and u, as a periodic profile."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from kdvcore.base.arrays import Values
from kdvcore.files.profile.limits import FEWEST_VALUES
from kdvcore.files.profile.table.columns import read_columns
from kdvcore.files.profile.table.spelling import Cell
from kdvcore.files.text import decode
from kdvcore.problem.settings import LARGEST_VALUE


@dataclass(frozen=True)
class Profile:
    """Evenly spaced values of one period, the domain if the file gave one, and what was done."""

    u: Values
    domain: dict[str, float]
    notes: list[str]

    def as_changes(self) -> dict[str, Any]:
        """For `Settings.preset` or `Settings.replace`."""
        return {"initial": "file", "profile": self.u, "points": self.u.size, **self.domain}


def read_profile(content: bytes) -> Profile:
    """Raises `ValueError`, naming the line where there is one, unless the profile is finite."""
    (*x_column, u_column), notes = read_columns(decode(content))
    u = _values(u_column)
    x = _values(x_column[0]) if x_column else np.arange(float(u.size))
    if x_column:
        _check_monotonic(x, x_column[0])
    if x[0] > x[-1]:
        x, u = x[::-1], u[::-1]
        notes.append("x was descending, so the profile was reversed.")

    unevenness = np.abs(x - np.linspace(x[0], x[-1], x.size)).max()
    even = not x_column or unevenness <= _rounding(x, x_column[0])
    if _end_repeats(x, u) and u.size > FEWEST_VALUES:
        length, x, u = x[-1] - x[0], x[:-1], u[:-1]
        notes.append("The last point repeats the first, and was dropped.")
    elif even:
        length = (x[-1] - x[0]) * x.size / (x.size - 1)
    else:
        length = x[-1] - x[0] + (x[1] - x[0] + x[-1] - x[-2]) / 2
    if not even:
        u = _evenly_spaced(x, u, length)
        notes.append("x was unevenly spaced, so the profile was resampled with a cubic spline.")
    return Profile(u, {"start": float(x[0]), "length": float(length)} if x_column else {}, notes)


def _values(column: list[Cell]) -> Values:
    values = np.array([float(cell.text) for cell in column])
    largest = column[np.abs(values).argmax()]
    if abs(float(largest.text)) > LARGEST_VALUE:
        raise ValueError(f"line {largest.line}: values must stay within ±{LARGEST_VALUE:g}")
    return values


def _check_monotonic(x: Values, column: list[Cell]) -> None:
    steps = np.diff(x) * np.sign(np.median(np.diff(x)))
    stalls = np.flatnonzero(steps <= 1e-12 * max(np.ptp(x), 1e-12))
    if stalls.size:
        cell = column[stalls[0] + 1]
        raise ValueError(
            f"line {cell.line}: x = {float(cell.text):g} is out of order or repeated; "
            "the first column must rise or fall throughout"
        )


def _rounding(x: Values, column: list[Cell]) -> float:
    """How far from even the printed digits of an even x could be."""
    mantissas = (cell.text.lower().partition("e")[0] for cell in column)
    digits = max(len(text.replace(".", "").strip("+-0")) for text in mantissas)
    last_digit = 10.0 ** (math.ceil(math.log10(np.abs(x).max())) - min(digits, 20))
    spacing = (x[-1] - x[0]) / (x.size - 1)
    return float(np.clip(last_digit, 1e-3 * spacing, 0.1 * spacing))


def _end_repeats(x: Values, u: Values) -> bool:
    """Whether the last point is the first one again, and not merely in the same flat tail."""
    mismatch = abs(u[-1] - u[0])
    if mismatch < 1e-3 * min(abs(u[1] - u[0]), abs(u[-1] - u[-2])):
        return True
    if mismatch > 1e-6 * np.ptp(u):
        return False
    # In a flat tail only x can tell: [−L, L] has both ends, and so has an odd count of points,
    # unless they fill [−L, L).
    spacing = (x[-1] - x[0]) / (x.size - 1)
    off_centre = (x[0] + x[-1]) / spacing
    return abs(off_centre) < 0.1 or (
        mismatch == 0 and x.size % 2 == 1 and abs(off_centre + 1) > 0.1
    )


def _evenly_spaced(x: Values, u: Values, length: float) -> Values:
    from scipy.interpolate import CubicSpline  # Slow to import, and seldom needed.

    spline = CubicSpline(np.append(x - x[0], length), np.append(u, u[0]), bc_type="periodic")
    return np.asarray(spline(np.arange(u.size) * length / u.size))
