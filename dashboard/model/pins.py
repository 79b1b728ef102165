"""Runs that stay on the error plot, for comparison with whatever comes after."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from kdvcore.base.digits import spelled
from kdvcore.calls.wording import differences
from kdvcore.problem.settings import Settings
from kdvcore.runs.errors import Errors
from kdvcore.runs.run import Run
from kdvcore.runs.work import cost

MOST_PINS = 6
MOST_COST = 30
"""Nominal seconds, without the reference."""


@dataclass(eq=False)
class Pin:
    """Only a run's errors and times are kept. One that had not finished is computed again."""

    settings: Settings
    errors: list[Errors] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if cost(self.settings) > MOST_COST:
            raise ValueError(
                f"this run would take about {cost(self.settings):,.0f} seconds, "
                f"and a pinned one may take {MOST_COST}"
            )

    def fill_from(self, run: Run) -> None:
        self.seconds, self.errors = dict(run.seconds), list(run.errors)

    def slices(self) -> Iterator[None]:
        run = Run(self.settings)
        yield from run.slices(past_failures=True)
        self.fill_from(run)


def is_same_run(first: Settings, second: Settings) -> bool:
    """Errors are kept in every norm."""
    return first.as_dict() | {"norm": second.norm} == second.as_dict()


def labels_of(pins: Sequence[Pin], current: Settings) -> list[str]:
    """Each by what differs among them and the current run; if nothing does, by its τ."""
    everyone = [current, *(pin.settings for pin in pins)]
    return [
        differences(pin.settings, everyone) or f"τ = {spelled(pin.settings.tau)}" for pin in pins
    ]
