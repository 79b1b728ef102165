"""The work of `kdvlab run`: a proposal, the run itself, and the estimate of its error."""

from dataclasses import dataclass, field

from dashboard.cli.forecast import Forecast
from kdvcore.advice.guess import Wish, guess
from kdvcore.advice.proposal import Trial, proposal
from kdvcore.base.arrays import Values
from kdvcore.base.failures import SchemeError
from kdvcore.problem.settings import Settings
from kdvcore.runs.estimate import estimate
from kdvcore.runs.run import Frame, Run
from kdvcore.runs.work import Work


@dataclass
class Computation:
    wish: Wish
    times: Values | None
    follow: bool
    """Whether the error is wanted through the whole run."""
    estimated: bool
    frames: list[Frame] = field(default_factory=list)
    """Those at `times`."""
    faults: list[SchemeError] = field(default_factory=list)
    """Of the user's own schemes, without which the others went on."""

    def __post_init__(self) -> None:
        self.forecast = Forecast(self.wish)

    def work(self, settings: Settings) -> Work[Trial]:
        while True:
            tried = yield from self._attempt(settings)
            faults = [f for f in tried.run.failures.values() if isinstance(f, SchemeError)]
            others = [name for name in settings.schemes if all(name != f.scheme for f in faults)]
            if not (faults and others):
                return tried
            self.faults += faults
            settings = settings.replace(schemes=others)

    def _attempt(self, settings: Settings) -> Work[Trial]:
        """A proposal's last trial serves as the run, unless more is wanted of that."""
        errors, measured = None, self.follow or bool(settings.wave.exact)
        if "tau" in self.wish.open:
            tried = yield from proposal(settings, self.wish, self.forecast)
            settings, errors = tried.settings, tried.errors
            if tried.run.failures or (not measured and self.times is None):
                return Trial(tried.run, errors if self.estimated else None)
        elif self.wish.open:
            settings = guess(settings, self.wish)
        self.forecast(run := Run(settings, measured=measured))
        if self.times is not None:
            self.frames = yield from run.frames_at(self.times)
        yield from run.slices()
        if run.all_failures or not self.estimated:
            return Trial(run, None)
        if settings.wave.exact:
            return Trial(run, run.errors.latest)
        return Trial(run, errors or (yield from estimate(run)))
