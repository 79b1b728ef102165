"""One viewer's convergence study, run in the background."""

from collections.abc import Callable

import param

from dashboard.live.jobs import Job
from dashboard.model.simulation import Simulation
from kdvcore.runs.convergence import Study, default_span, round_taus

MOST_STEPS = 2_000_000


class StudyRunner(param.Parameterized):
    started = param.Event()

    def __init__(self, simulation: Simulation, is_watched: Callable[[], bool]) -> None:
        super().__init__()
        self._simulation, self._is_watched = simulation, is_watched
        self._job: Job | None = None
        self.study: Study | None = None

    @property
    def state(self) -> str:
        return self._job.state if self._job else ""

    @property
    def running(self) -> bool:
        return self.state == "running"

    def start(self, *span: float) -> None:
        """From the largest to the smallest τ; by default, those that suit the problem."""
        settings = self._simulation.settings
        largest, smallest = span or default_span(settings)
        taus = round_taus(largest, smallest)
        if settings.t_end / smallest > MOST_STEPS:
            raise ValueError(
                f"a study's runs may take at most {MOST_STEPS:,} steps each: "
                f"raise the smallest τ to {settings.t_end / MOST_STEPS:g}"
            )
        study = Study(settings, taus)
        self.cancel()
        self.study, self._job = study, Job(study.slices(), self._is_watched)
        self.started = True

    def cancel(self) -> None:
        if self._job:
            self._job.cancel()
