"""One colour and dash pattern for each scheme, everywhere."""

from dataclasses import dataclass, replace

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
BAND_PEN = Pen("#85878f", (), width=9, alpha=0.25)
GRID_PEN = Pen("#7b8496", (14, 5), width=2)
TOLERANCE_PEN = Pen("#7b8496", (2, 3), width=2)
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


def pen_of(scheme: str) -> Pen:
    return _PENS[list(SCHEMES).index(scheme) % len(_PENS)]


def label_of(scheme: str) -> str:
    return SCHEMES[scheme].label
