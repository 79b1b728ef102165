"""Matplotlib pictures, for files rather than the page, drawn with the page's pens."""

from io import BytesIO
from typing import Any

from matplotlib.figure import Figure

from dashboard.common.pens import Pen

POINTS_PER_PIXEL = 0.65


def line_style(pen: Pen) -> dict[str, Any]:
    dashes = tuple(length / pen.width for length in pen.dash)
    return {
        "color": pen.color,
        "linewidth": POINTS_PER_PIXEL * pen.width,
        "linestyle": (0, dashes) if dashes else "-",
        "alpha": pen.alpha,
    }


def png(figure: Figure) -> bytes:
    buffer = BytesIO()
    figure.savefig(buffer, format="png", dpi=120)
    return buffer.getvalue()
