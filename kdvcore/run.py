"""Several schemes run side by side against a reference."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from time import perf_counter

import numpy as np

from kdvcore.arrays import Values
from kdvcore.failures import BlowUpError
from kdvcore.history import History
from kdvcore.norms import all_norms
from kdvcore.reference import Reference, reference_for
from kdvcore.resolution import is_resolved
from kdvcore.settings import Settings
from kdvcore.stepping import count_steps

MOST_RECORDS = 600
PATIENCE = 0.005
"""Seconds that are always allowed for finishing a frame that has been begun."""
FRAME_BYTES = 8_000_000


@dataclass(frozen=True, slots=True)
class Errors:
    """The errors at time `t`, in every norm, of the schemes still running."""

    t: float
    of: dict[str, Values]
    floor: Values

    def upper_bound(self, scheme: str, norm: int) -> float | None:
        """All that can be said of an error under the floor; None if it is known better."""
        floor = float(self.floor[norm])
        return 1.1 * floor if self.of[scheme][norm] < floor and self.t > 0 else None


@dataclass(frozen=True, slots=True)
class Frame:
    """The state of a run at time `t`. A scheme that has failed keeps its last good wave."""

    t: float
    waves: dict[str, Values]
    reference: Values
    errors: Errors

    @property
    def best(self) -> Values:
        """The reference, or in a run without one, the last scheme's wave."""
        return self.curves[-2 if np.isnan(self.reference[0]) else -1]

    @property
    def curves(self) -> list[Values]:
        """The schemes' waves in the order of the settings, and then the reference."""
        return [*self.waves.values(), self.reference]


class Run:
    """Advances the schemes of `settings` and their reference together, and keeps a record."""

    def __init__(self, settings: Settings, reference: Reference | None = None) -> None:
        self.settings = settings
        self.reference = reference or reference_for(settings)
        self.failures: dict[str, BlowUpError] = {}
        self.reference_failure: BlowUpError | None = None
        self.resolved = is_resolved(settings.wave.u0)
        self._resolved_at = 0.0
        self.steps = 0
        self.total_steps = count_steps(settings.tau, settings.t_end)
        self._running = {name: settings.integrator(name, settings.tau) for name in settings.schemes}
        self._job: Iterator[None] | None = None
        self._job_steps = 0
        self._job_seconds = 0.0
        self._seconds_per_step = 1e-4

        first = self._frame(0.0, stopped={})
        frame_bytes = first.reference.nbytes * (len(first.waves) + 1)
        self.frames = History(first, min(MOST_RECORDS, max(FRAME_BYTES // frame_bytes, 16)))
        self.errors = History(first.errors, MOST_RECORDS)

    @property
    def finished(self) -> bool:
        lost = not self._running or self.reference_failure is not None
        return lost or self.steps == self.total_steps

    @property
    def steps_under_way(self) -> int:
        """How far on the half-computed frame lies, or 0 if there is none."""
        return 0 if self._job is None else self._job_steps

    @property
    def all_failures(self) -> list[BlowUpError]:
        """The schemes', and then the reference's."""
        return [*self.failures.values(), *filter(None, [self.reference_failure])]

    def advance(self, steps: int, seconds: float = math.inf) -> None:
        """Add a frame `steps` steps on, or as far on as `seconds` of computing allow.

        Where one step takes longer than that, no frame is added and the next call carries on.
        """
        if self._job is None:
            if steps < 1 or self.finished:
                return
            affordable = max(1, 0.8 * seconds / self._seconds_per_step)
            self._job_steps = int(min(steps, affordable, self.total_steps - self.steps))
            self._job = self._work(self._job_steps)
            self._job_seconds = 0.0
        before, started = self.steps, perf_counter()
        for _ in self._job:
            if perf_counter() - started > max(seconds, PATIENCE):
                break
        else:
            self._job = None
        self._job_seconds += perf_counter() - started
        if self.steps > before:
            self._seconds_per_step = self._job_seconds / (self.steps - before)

    def frames_until(self, step: int) -> Iterator[Frame]:
        """Go on to step number `step`, at about 200 frames to the whole run."""
        while self.steps < step and not self.finished:
            self.advance(min(step - self.steps, max(1, self.total_steps // 200)))
            yield self.frames.latest

    def _work(self, steps: int) -> Iterator[None]:
        target = self.steps + steps
        for name, integrator in list(self._running.items()):
            try:
                yield from integrator.slices(target)
            except BlowUpError as failure:
                self.failures[name] = failure
                del self._running[name]
        if not self._running:
            return
        t = next(iter(self._running.values())).t
        try:
            yield from self.reference.slices(target, t)
        except BlowUpError as failure:
            self.reference_failure = failure
            return
        frame = self._frame(t, stopped=self.frames.latest.waves)
        self.steps = target
        if self.resolved and (self.finished or t >= self._resolved_at + self.settings.t_end / 100):
            self.resolved, self._resolved_at = is_resolved(frame.best), t
        self.frames.append(frame)
        self.errors.append(frame.errors)

    def _frame(self, t: float, stopped: dict[str, Values]) -> Frame:
        waves = {name: integrator.u for name, integrator in self._running.items()}
        sizes = all_norms(np.array(list(waves.values())) - self.reference.u, self.settings.grid)
        errors = Errors(t, dict(zip(waves, sizes, strict=True)), self.reference.floor)
        return Frame(t, stopped | waves, self.reference.u, errors)
