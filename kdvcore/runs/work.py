"""Long computations as generators that pause after each short slice, and what they cost."""

from collections.abc import Callable, Generator
from typing import TypeAlias, TypeVar

from kdvcore.problem.settings import Settings
from kdvcore.schemes import SCHEMES
from kdvcore.solver.integrator import count_steps

T = TypeVar("T")
Work: TypeAlias = Generator[None, None, T]

SECONDS_PER_POINT = 4e-9
"""Of one transform in a compiled step, on an ordinary laptop."""


def finish(work: Work[T], after_each_slice: Callable[[], object] = lambda: None) -> T:
    while True:
        try:
            next(work)
        except StopIteration as end:
            return end.value
        after_each_slice()


def cost(settings: Settings, extra_transforms: int = 0) -> float:
    """A run's nominal seconds. Choices rest on this and not on a clock, so that they repeat."""
    transforms = extra_transforms + sum(SCHEMES[name].transforms for name in settings.schemes)
    steps = count_steps(settings.tau, settings.t_end)
    return steps * transforms * settings.points * SECONDS_PER_POINT
