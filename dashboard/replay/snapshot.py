"""What a replay shows, set aside so that it can be written while the run goes on."""

from collections.abc import Sequence
from dataclasses import dataclass

from dashboard.charts.chart import Curve
from dashboard.charts.errors import pinned_curves
from dashboard.common.lessons import LESSONS, Lesson
from dashboard.model.simulation import Simulation
from kdvcore.problem.settings import Settings
from kdvcore.runs.run import Frame, Run


@dataclass(frozen=True)
class Snapshot:
    run: Run
    """One that nothing advances any more."""
    settings: Settings
    """The run's, but for the norm."""
    lesson: Lesson | None
    marks: bool
    """Whether theory's predictions are drawn."""
    chosen: Sequence[Frame] = ()
    """Frames to play in place of the run's own."""
    pinned: Sequence[Curve] = ()
    tolerance: float | None = None

    @classmethod
    def of(cls, simulation: Simulation) -> "Snapshot":
        return cls(
            simulation.run.snapshot(),
            simulation.settings,
            LESSONS.get(simulation.lesson),
            simulation.shows_marks,
            pinned=pinned_curves(simulation.pins, simulation.settings),
            tolerance=simulation.tolerance,
        )

    @property
    def frames(self) -> list[Frame]:
        return list(self.chosen or self.run.frames)
