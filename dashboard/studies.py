"""Convergence studies run in the background. Like the model, this needs no browser."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from time import perf_counter, sleep

import param

from dashboard.model import Simulation
from dashboard.pacing import is_strained
from kdvcore.convergence import Study, round_taus
from kdvcore.failures import BlowUpError

MOST_STEPS = 2_000_000
TURN_SECONDS = 0.02
REST_SECONDS = 0.15
"""The pause before each turn while viewers are waiting for frames."""

# One thread for all viewers, whose studies take turns: together they cannot use more than a core.
_WORKER = ThreadPoolExecutor(max_workers=1, thread_name_prefix="study")
log = logging.getLogger(__name__)


class StudyRunner(param.Parameterized):
    """Holds one viewer's study. The worker only ever touches `study` and `state`."""

    started = param.Event()

    def __init__(self, simulation: Simulation, is_watched: Callable[[], bool]) -> None:
        """A study is cancelled as soon as `is_watched` turns false."""
        super().__init__()
        self._simulation, self._is_watched = simulation, is_watched
        self.study: Study | None = None
        self.state = ""
        """One of "running", "finished" and "cancelled", or else why the study stopped."""

    @property
    def running(self) -> bool:
        return self.state == "running"

    def start(self, largest: float, smallest: float) -> None:
        settings = self._simulation.settings
        taus = round_taus(largest, smallest)
        if settings.t_end / smallest > MOST_STEPS:
            raise ValueError(
                f"a study's runs may take at most {MOST_STEPS:,} steps each: "
                f"raise the smallest τ to {settings.t_end / MOST_STEPS:g}"
            )
        self.study, self.state = Study(settings, taus), "running"
        _WORKER.submit(self._take_turn, self.study, self.study.slices())
        self.started = True

    def cancel(self) -> None:
        if self.running:
            self.state = "cancelled"

    def _take_turn(self, study: Study, slices: Iterator[None]) -> None:
        if is_strained():
            sleep(REST_SECONDS)
        if not self._is_watched():
            self.cancel()
        deadline = perf_counter() + TURN_SECONDS
        try:
            for _ in slices:
                if study is not self.study or not self.running:
                    return
                if perf_counter() > deadline:
                    break
            else:
                self._end(study, "finished")
                return
        except BlowUpError as failure:
            self._end(study, f"stopped, because its reference {failure.outcome}")
        except Exception:
            log.exception("A study failed")
            self._end(study, "stopped by an internal error")
        else:
            _WORKER.submit(self._take_turn, study, slices)

    def _end(self, study: Study, state: str) -> None:
        if study is self.study and self.running:
            self.state = state
