"""One viewer's sweep, run in the background."""

from collections.abc import Callable, Mapping

import param

from dashboard.live.jobs import LANES, Job
from dashboard.model.parameters import check_limits
from dashboard.model.simulation import Simulation
from kdvcore.sweeps.spans import read_span
from kdvcore.sweeps.sweep import Sweep

LIMIT = 300
"""Nominal seconds."""


class SweepRunner(param.Parameterized):
    started = param.Event()

    def __init__(self, simulation: Simulation, is_watched: Callable[[], bool]) -> None:
        super().__init__()
        self._simulation, self._is_watched = simulation, is_watched
        self._jobs: list[Job] = []
        self.sweep: Sweep | None = None
        self.spans: dict[str, str] = {"tau": ""}
        """The swept settings, with their values as they were typed."""
        self.show = ""
        """Which of the sweep's views is wanted; empty for its first."""

    @property
    def state(self) -> str:
        states = [job.state for job in self._jobs]
        return next(
            (state for state in states if state != "finished"), "finished" if states else ""
        )

    @property
    def running(self) -> bool:
        return any(job.running for job in self._jobs)

    def start(self, spans: Mapping[str, str], show: str = "") -> None:
        settings = self._simulation.settings
        axes = {
            name: read_span(settings, name, text, is_map=len(spans) > 1)
            for name, text in spans.items()
        }
        if "points" in axes:
            check_limits({"points": round(max(axes["points"]))})
        sweep = Sweep(settings, axes, LIMIT)
        self.cancel()
        self.sweep, self.spans, self.show = sweep, dict(spans), show
        self._jobs = [Job(sweep.slices(), self._is_watched) for _ in range(LANES)]
        self.started = True

    def cancel(self) -> None:
        for job in self._jobs:
            job.cancel()
