"""The values that a file gives, and the checks that they pass whatever its format."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from kdvcore.base.arrays import Values
from kdvcore.problem.settings import LARGEST_VALUE

NEGLIGIBLE = 1e-6
"""An imaginary part, relative to the largest real one: above an FFT's noise in single precision."""


@dataclass(frozen=True)
class Series:
    """Numbers as they stand in a file, perhaps complex."""

    values: np.ndarray
    place: Callable[[int], str]
    """Where the user finds the value with this index."""


@dataclass(frozen=True)
class Samples:
    """Real and finite, and x is monotonic."""

    x: Values | None
    u: Values
    notes: list[str]
    rounding: float = 0.0
    """How far from even the file's digits could put an even x."""


def checked_samples(x: Series | None, u: Series, notes: list[str]) -> Samples:
    given = [u] if x is None else [x, u]
    positions, heights = None if x is None else _monotonic(x), _real(u)
    if dropped := max(np.abs(series.values.imag).max() for series in given):
        notes = [*notes, f"Imaginary parts of at most {dropped:.2g} were dropped as negligible."]
    elif any(np.iscomplexobj(series.values) for series in given):
        notes = [*notes, "The values are complex with imaginary parts of zero, and count as real."]
    return Samples(positions, heights, notes)


def _real(series: Series) -> Values:
    values = series.values
    if (gaps := np.flatnonzero(~np.isfinite(values))).size:
        raise ValueError(f"{series.place(gaps[0])}: a value is missing or not finite")
    sizes = np.abs(values.real)
    if sizes.max() > LARGEST_VALUE:
        place = series.place(int(sizes.argmax()))
        raise ValueError(f"{place}: values must stay within ±{LARGEST_VALUE:g}")
    if (unreal := np.flatnonzero(np.abs(values.imag) > NEGLIGIBLE * sizes.max())).size:
        raise ValueError(
            f"{series.place(unreal[0])}: {values[unreal[0]]:g} is complex, and its imaginary part "
            "is not negligible; a profile must be real"
        )
    return np.array(values.real, dtype=float)


def _monotonic(series: Series) -> Values:
    x = _real(series)
    steps = np.diff(x) * np.sign(np.median(np.diff(x)))
    stalls = np.flatnonzero(steps <= 1e-12 * max(np.ptp(x), 1e-12)) + 1
    if stalls.size:
        raise ValueError(
            f"{series.place(stalls[0])}: x = {x[stalls[0]]:g} is out of order or repeated; "
            "x must rise or fall throughout"
        )
    return x
