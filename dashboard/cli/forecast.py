"""Notice of a long wait, and of the scheme that would shorten it."""

import sys
from contextlib import suppress
from time import perf_counter

from kdvcore.advice.guess import Wish, guess
from kdvcore.base.failures import BlowUpError
from kdvcore.problem.settings import NUMBERS, Settings
from kdvcore.runs.ladder import best_scheme
from kdvcore.runs.run import Run
from kdvcore.runs.work import cost

LONG_SECONDS = 60


class Forecast:
    """Sees each run before it starts, and gives notice once if it will be long."""

    def __init__(self, wish: Wish) -> None:
        self._wish, self._has_spoken = wish, False

    def __call__(self, run: Run) -> None:
        s = run.settings
        if self._has_spoken or cost(s) < LONG_SECONDS / 20:
            return
        pace = _seconds_per_cost(s)
        if pace * cost(s) > LONG_SECONDS:
            self._has_spoken = True
            is_proposed = "tau" in self._wish.open
            subject = "The tolerance" if is_proposed else "This run"
            note = (
                f"note: {subject} takes {run.total_steps:,} steps, about {_span(pace * cost(s))}."
            )
            print(
                note + (self._quicker(s, pace) if is_proposed else ""), file=sys.stderr, flush=True
            )

    def _quicker(self, s: Settings, pace: float) -> str:
        faster = guess(s.replace(schemes=best_scheme(s, s.tau)), self._wish)
        if cost(faster) >= cost(s) / 2:
            return ""
        sooner = _span(4 * pace * cost(faster))  # Its estimate costs thrice its run.
        return f" --scheme {faster.schemes[0]} gets there sooner, in about {sooner}."


def announce(subject: str, nominal_seconds: float) -> None:
    if nominal_seconds > LONG_SECONDS:
        note = f"note: {subject} takes about {_span(nominal_seconds)} on one core."
        print(note, file=sys.stderr, flush=True)


def _seconds_per_cost(s: Settings) -> float:
    """By the clock, from a short sample, and with a quarter more for the estimate."""
    sample = s.replace(t_end=max(s.tau * max(20, 100_000 // s.grid.points), NUMBERS["t_end"].low))
    sample = min(sample, s, key=cost)
    runs = [sample.integrator(name, s.tau) for name in s.schemes]
    started = perf_counter()
    for run in runs:
        with suppress(BlowUpError):
            run.advance(run.total_steps)
    return 1.25 * (perf_counter() - started) / cost(sample)


def _span(seconds: float) -> str:
    for unit, size in (("years", 31_557_600), ("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{max(seconds, 2):.0f} seconds"
