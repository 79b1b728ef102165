"""One colour and dash pattern for each scheme, everywhere; and legends drawn with them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from html import escape
from itertools import cycle
from typing import Any

from kdvcore.base.arrays import Values
from kdvcore.runs.run import Frame, Run
from kdvcore.schemes import SCHEMES


@dataclass(frozen=True)
class Pen:
    color: str
    dash: tuple[int, ...]
    width: float = 3
    alpha: float = 1

    def faint(self) -> "Pen":
        return replace(self, alpha=0.35)

    def stopped(self) -> "Pen":
        return Pen(self.color, (), width=1.5, alpha=0.4)


# The paper's blue, red and amber, then hues after Okabe and Ito. All show on light and on dark,
# and the dashes tell them apart without colour.
REFERENCE_PEN = Pen("#e69f00", (3, 5), width=3.5)
FLOOR_PEN = Pen("#85878f", (), width=9, alpha=0.3)
GRID_PEN = Pen("#7b8496", (14, 5), width=2)
_PENS = (
    Pen("#2176d9", (12, 4, 3, 4)),
    Pen("#d7301f", ()),
    Pen("#009e73", (9, 5)),
    Pen("#cc79a7", (20, 6)),
    Pen("#3fb0d9", (10, 3, 3, 3, 3, 3)),
    Pen("#9a62e0", (5, 3)),
    Pen("#a0722c", (16, 4, 3, 4, 3, 4)),
    Pen("#6f9f1a", (2, 3, 10, 3, 10, 3)),
)
PENS = dict(zip(SCHEMES, cycle(_PENS)))


def pen_columns(pens: Iterable[Pen]) -> dict[str, list[Any]]:
    """The style columns of a `plotting.curves` data source, a row for each pen."""
    rows = list(pens)
    return {key: [getattr(pen, key) for pen in rows] for key in ("color", "dash", "width", "alpha")}


def legend_entry(label: str, *pens: Pen, readout: str = "") -> str:
    """HTML for one entry. `readout` names a stream target whose text follows the label."""
    strokes = "".join(
        f'<path d="M0 {12 * (row + 1) / (len(pens) + 1):g}h34" stroke="{pen.color}" '
        f'stroke-width="{min(pen.width, 9 / len(pens)):g}" opacity="{pen.alpha}" '
        f'stroke-dasharray="{" ".join(map(str, pen.dash)) or "none"}"/>'
        for row, pen in enumerate(pens)
    )
    value = f' <b data-live="{readout}"></b>' if readout else ""
    return (
        f'<span class="entry"><svg viewBox="0 0 34 12" aria-hidden="true">{strokes}</svg>'
        f"{escape(label)}{value}</span>"
    )


def scheme_legend(names: Iterable[str]) -> str:
    return "".join(legend_entry(SCHEMES[name].label, PENS[name]) for name in names)


def wave_pens(run: Run, frame: Frame) -> tuple[dict[str, list[Any]], str]:
    """The style columns and the legend for `wave_curves`."""
    pens, entries = [], []
    for name in run.settings.schemes:
        label, pen = SCHEMES[name].label, PENS[name]
        if name not in frame.waves:
            label, pen = f"{label} (stopped)", pen.stopped()
        pens.append(pen)
        entries.append(legend_entry(label, pen))
    entries.append(legend_entry(run.reference.label, REFERENCE_PEN))
    return pen_columns([*pens, REFERENCE_PEN]), "".join(entries)


def wave_curves(run: Run, frame: Frame) -> list[Values]:
    return [*run.shown(frame).values(), frame.reference]
