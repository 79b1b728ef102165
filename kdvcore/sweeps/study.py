"""A convergence study: the sweep over τ alone, with its fitted orders."""

from collections.abc import Iterable
from dataclasses import dataclass

from kdvcore.problem.settings import NUMBERS, Settings
from kdvcore.sweeps.spans import default_span, round_taus
from kdvcore.sweeps.sweep import Cell, Sweep


@dataclass(frozen=True)
class StudyPoint:
    """One run. `outcome` is "usable", "under the floor", "blew up" or "failed to converge"."""

    scheme: str
    tau: float
    error: float | None
    seconds: float
    outcome: str


class Study(Sweep):
    def __init__(self, settings: Settings, taus: Iterable[float] | None = None) -> None:
        taus = round_taus(*default_span(settings)) if taus is None else taus
        self.taus = sorted({NUMBERS["tau"].check(tau) for tau in taus}, reverse=True)
        if not self.taus or self.taus[0] > settings.t_end:
            raise ValueError(f"taus must be steps no longer than the end time {settings.t_end:g}")
        super().__init__(settings, {"tau": self.taus})

    @property
    def points(self) -> list[StudyPoint]:
        cells = sorted(self.cells, key=lambda c: (c.index, self.settings.schemes.index(c.scheme)))
        return [self._point(cell) for cell in cells]

    @property
    def floor(self) -> float:
        """The smallest error that says something about τ."""
        return self.reference.floor if self.reference else 0.0

    @property
    def orders(self) -> dict[str, float | None]:
        """Each scheme's fitted order, or None if it has fewer than two usable points."""
        return {name: self.order(name) for name in self.settings.schemes}

    def fitted(self, scheme: str) -> list[StudyPoint]:
        return [self._point(cell) for cell in self.fitted_cells(scheme)[::-1]]

    def _point(self, cell: Cell) -> StudyPoint:
        tau = self.taus[cell.index[0]]
        return StudyPoint(cell.scheme, tau, cell.error, cell.seconds, cell.outcome)
