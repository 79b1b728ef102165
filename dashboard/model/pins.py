"""Runs that stay on the plots, for comparison with whatever comes after."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from kdvcore.base.arrays import Values
from kdvcore.base.digits import spelled
from kdvcore.calls.wording import differences
from kdvcore.problem.settings import Settings
from kdvcore.runs.errors import Errors
from kdvcore.runs.history import History
from kdvcore.runs.run import MOST_RECORDS, SMOOTH_FRAMES, Run
from kdvcore.runs.work import Work


@dataclass(frozen=True)
class PinnedFrame:
    t: float
    waves: dict[str, Values]


@dataclass(eq=False)
class Pin:
    """What the plots need of a run. One that had not finished is computed again."""

    settings: Settings
    errors: list[Errors] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)
    frames: History[PinnedFrame] | None = None

    def fill_from(self, run: Run) -> None:
        crop = run.settings.grid.crop
        first, *others = (
            PinnedFrame(f.t, {name: crop(u).astype("f4") for name, u in f.waves.items()})
            for f in run.frames
        )
        frames = History(first, MOST_RECORDS)
        for frame in others:
            frames.append(frame)
        self.frames, self.seconds, self.errors = frames, dict(run.seconds), list(run.errors)

    def waves_at(self, t: float) -> dict[str, Values]:
        """Those of its frame nearest in time; none once it has ended."""
        return self.frames.nearest(t).waves if self.frames and t <= self.frames.latest.t else {}

    def slices(self) -> Work[None]:
        run = Run(self.settings)
        yield from run.slices(past_failures=True, frames=SMOOTH_FRAMES)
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
