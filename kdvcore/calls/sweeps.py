"""`kdv.sweep`, `kdv.study` and `kdv.tune`."""

import warnings
from collections.abc import Iterable
from concurrent.futures import BrokenExecutor, Executor
from typing import Any

import numpy as np

from kdvcore.advice import tuning
from kdvcore.calls.display import Block, Described, progress_bar
from kdvcore.calls.wording import UNSTRAIGHT, duration, fitted_order, power_law, understood
from kdvcore.files.tables import sweep_dataset
from kdvcore.problem.settings import Settings
from kdvcore.runs.work import finish
from kdvcore.sweeps.running import LIMIT, complete
from kdvcore.sweeps.study import Study
from kdvcore.sweeps.sweep import FITTED_POINTS, UNDER_FLOOR, USABLE, Sweep


class SweepResult(Described, Sweep):
    def to_xarray(self) -> Any:
        """An `xarray.Dataset`, laid out as the NetCDF export."""
        return sweep_dataset(self)

    def blocks(self) -> list[Block]:
        s, errors, outcomes = self.settings, self.errors, self.outcomes

        def cell(scheme: str, *index: int) -> str:
            error, outcome = errors[scheme][index], outcomes[scheme][index]
            if np.isnan(error):
                return str(outcome).partition(":")[0]
            return f"({error:.1e})" if outcome == UNDER_FLOOR else f"{error:.4e}"

        (name, values), *others = self.axes.items()
        heading = f"{s.norm} error at the end time; in brackets if under the floor."
        blocks: list[Block] = [understood(s), f"{heading} {self.description}"]
        if not others:
            rows = [
                [f"{v:g}", *(cell(each, i) for each in s.schemes)] for i, v in enumerate(values)
            ]
            blocks.append([[name, *s.schemes], *rows])
            blocks += [f"{each}: {law}" for each in s.schemes if (law := power_law(self, each))]
        for across, columns in others:
            for scheme in s.schemes:
                head = [f"{name} \\ {across}", *(f"{v:g}" for v in columns)]
                rows = [
                    [f"{v:g}", *(cell(scheme, i, j) for j in range(len(columns)))]
                    for i, v in enumerate(values)
                ]
                blocks += [f"\n{scheme}", [head, *rows]]
        return [*blocks, *self.refusals[:3]]


class StudyResult(SweepResult, Study):
    def blocks(self) -> list[Block]:
        s = self.settings
        cells = {
            (p.tau, p.scheme): f"{p.error:.4e}" if p.outcome == USABLE else p.outcome
            for p in self.points
        }
        rows = [
            [f"{t:g}", *(cells.get((t, name), "not run") for name in s.schemes)] for t in self.taus
        ]
        orders = ["order", *(fitted_order(self, name) or "-" for name in s.schemes)]
        return [
            understood(s),
            f"{s.norm} error at t = {s.t_end:g} on {s.points} points.",
            self.description,
            [["tau", *s.schemes], *rows, orders],
            f"Each order is fitted to the {FITTED_POINTS} smallest usable steps.",
            UNSTRAIGHT * (not all(map(self.is_straight, s.schemes))),
        ]


class TuningResult(Described, dict[str, tuning.Tuned]):
    """By scheme, the cheapest first."""

    def __init__(
        self, settings: Settings, tolerance: float, found: dict[str, tuning.Tuned]
    ) -> None:
        super().__init__(found)
        self.settings, self.tolerance = settings, tolerance

    def blocks(self) -> list[Block]:
        s = self.settings
        rows = [
            [name, f"{tuned.tau:g}", f"{tuned.error:.2e}", duration(tuned.seconds)]
            for name, tuned in self.items()
            if tuned.seconds is not None
        ]
        return [
            understood(s),
            f"{s.norm} error at most {self.tolerance:g} at t = {s.t_end:g} on {s.points} points.",
            [["scheme", "tau", "error", "time"], *rows] if rows else "",
            *(f"{name}: {words}" for name, t in self.items() if (words := t.obstacle or t.remark)),
        ]


def sweep(
    settings: Settings,
    /,
    *,
    executor: Executor | None = None,
    limit: float = LIMIT,
    **axes: Iterable[float],
) -> SweepResult:
    """Run each scheme of `settings` for every value of one or two settings, given by name.

    The result's `errors`, `seconds` and `outcomes` hold an array for each scheme. A sweep that
    would take over `limit` seconds on one core is refused. After Ctrl+C, SIGTERM or the death of
    a worker, it warns and returns the finished cells.
    """
    _as_far_as_it_goes(result := SweepResult(settings, axes, limit), executor)
    return result


def study(settings: Settings, taus: Iterable[float] | None = None) -> StudyResult:
    """Run each scheme of `settings` with each step, by default over two decades that suit it.

    The result has `points`, the fitted `orders`, and the `floor` under which points are left out.
    """
    _as_far_as_it_goes(result := StudyResult(settings, taus), None)
    return result


def tune(settings: Settings, tolerance: float, *, limit: float = tuning.LIMIT) -> TuningResult:
    """For each scheme, the largest τ, to within 10 %, whose total error meets `tolerance`.

    The error is taken at the end time, in the norm of `settings`. The cheapest scheme comes first.
    No run is tried that would take over `limit` seconds.
    """
    job = tuning.Tuning(settings, tolerance, limit)
    with progress_bar("tuning") as show:
        finish(job.slices(), lambda: show(len(job.results) / len(settings.schemes)))
    return TuningResult(settings, job.tolerance, job.results)


def work_through(result: Sweep, executor: Executor | None = None) -> None:
    with progress_bar("sweeping") as show:
        complete(result, executor, lambda: show(result.progress))


def _as_far_as_it_goes(result: Sweep, executor: Executor | None) -> None:
    try:
        work_through(result, executor)
    except (KeyboardInterrupt, BrokenExecutor) as stop:
        cause = "Interrupted" + " by the death of a worker" * isinstance(stop, BrokenExecutor)
        warnings.warn(f"{cause}, with {result.progress:.0%} of the sweep done", stacklevel=3)
