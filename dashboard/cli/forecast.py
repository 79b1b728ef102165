"""Notice of a long wait, and of the scheme that would shorten it."""

import sys
from contextlib import suppress
from time import perf_counter

from kdvcore.advice.guess import Wish, guess
from kdvcore.base.failures import BlowUpError
from kdvcore.problem.settings import NUMBERS, Settings
from kdvcore.runs.reference import best_scheme
from kdvcore.runs.run import Run
from kdvcore.runs.work import cost

LONG_SECONDS = 60


class Forecast:
    """Follows the run that is under way, and gives notice once if it will be long."""

    def __init__(self, wish: Wish) -> None:
        self._wish, self._has_spoken = wish, "tau" not in wish.open
        self._run: Run | None = None

    @property
    def progress(self) -> float:
        return self._run.steps / self._run.total_steps if self._run else 0

    def __call__(self, run: Run) -> None:
        self._run, s = run, run.settings
        if self._has_spoken or cost(s) < LONG_SECONDS / 20:
            return
        pace = _seconds_per_cost(s)
        if pace * cost(s) > LONG_SECONDS:
            self._has_spoken = True
            faster = guess(s.replace(schemes=best_scheme(s, s.tau)), self._wish)
            wait = _span(pace * cost(s))
            note = f"note: The tolerance takes {run.total_steps:,} steps, about {wait}."
            if cost(faster) < cost(s) / 2:
                sooner = _span(4 * pace * cost(faster))  # Its estimate costs thrice its run.
                note += f" --scheme {faster.schemes[0]} gets there sooner, in about {sooner}."
            print(note, file=sys.stderr, flush=True)


def _seconds_per_cost(s: Settings) -> float:
    """By the clock, from a short sample, and with a quarter more for the estimate."""
    sample = s.replace(t_end=max(s.tau * max(20, 100_000 // s.points), NUMBERS["t_end"].low))
    sample = min(sample, s, key=cost)
    runs = [sample.integrator(name, s.tau) for name in s.schemes]
    started = perf_counter()
    for run in runs:
        with suppress(BlowUpError):
            run.advance(run.total_steps)
    return 1.25 * (perf_counter() - started) / cost(sample)


def _span(seconds: float) -> str:
    for unit, size in (("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:.0f} {unit}"
    return f"{max(seconds, 2):.0f} seconds"
