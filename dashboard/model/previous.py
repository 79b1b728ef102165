"""The run before the current one, kept for comparison."""

from dataclasses import dataclass

from kdvcore.problem.settings import Settings
from kdvcore.runs.errors import Errors
from kdvcore.runs.history import History
from kdvcore.runs.run import Run

# A run cut off before this share of its time, as when a slider is dragged, is not kept.
WORTH_KEEPING = 0.03


@dataclass(frozen=True)
class PreviousRun:
    settings: Settings
    errors: History[Errors]


def previous_for(
    settings: Settings, run: Run | None, kept: PreviousRun | None
) -> PreviousRun | None:
    """What to compare `settings` with, as they replace `run`, which was compared with `kept`."""
    if run is None or run.settings.initial != settings.initial:
        return None
    if run.settings.source != settings.source:
        return None
    if run.settings == settings or run.steps == 0:
        return kept
    brief = not run.finished and run.steps < WORTH_KEEPING * run.total_steps
    return kept if brief and kept else PreviousRun(run.settings, run.errors)
