"""A plot's content, whatever draws it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from dashboard.common.pens import Pen
from kdvcore.base.arrays import Values

SMALLEST = 1e-17
"""What stands in for zero on a logarithmic axis."""


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float
    log: bool = False
    problem: object = None
    """A viewer's zoom lasts until this changes."""


@dataclass(frozen=True)
class Curve:
    label: str
    """Curves without one stay out of the legend."""
    pen: Pen
    x: Values
    y: Values
    gain: float = 1
    """It is drawn this many times as large as it is."""
    readout: str = ""
    """The name of a live value that follows its label on the page."""


@dataclass(frozen=True)
class Band:
    """A shaded polygon."""

    label: str
    x: Values
    y: Values


@dataclass(frozen=True)
class Mark:
    x: float
    y: float
    color: str
    symbol: str = "circle"
    """Or "x", "ring" or "star"."""
    tip: str = ""
    pick: object = None
    """What a click on it stands for."""


@dataclass(frozen=True)
class Note:
    x: float
    y: float
    text: str
    color: str = "#7b8496"


@dataclass(frozen=True)
class Image:
    """Evenly spaced cells, by the axes' scales. Rows that are left out, and NaN, are blank."""

    label: str
    rows: Sequence[Values]
    shape: tuple[int, int]
    box: tuple[float, float, float, float]
    """Left, right, bottom and top."""
    low: float
    high: float
    first_row: int = 0


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    curves: Sequence[Curve] = ()
    backdrop: Sequence[Curve] = ()
    """Curves that stand still while the others move or grow."""
    band: Band | None = None
    marks: Sequence[Mark] = ()
    notes: Sequence[Note] = ()
    image: Image | None = None
    remark: str = ""
    """Follows the legend."""


def decades_around(low: float, high: float) -> tuple[float, float]:
    """Whole decades, so that an axis seldom moves; and over two, or Bokeh's ticks turn linear."""
    top = math.ceil(math.log10(max(high, SMALLEST)))
    bottom = min(math.floor(math.log10(max(low, SMALLEST))), top - 2)
    return 0.9 * 10.0**bottom, 1.1 * 10.0**top
