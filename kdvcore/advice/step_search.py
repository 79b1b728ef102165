"""The next τ to try for a tolerance, from the errors of those that were tried."""

import math


class StepSearch:
    def __init__(self, tolerance: float, order: float) -> None:
        self._tolerance, self._order = tolerance, order
        self._errors: dict[float, float] = {}

    def record(self, tau: float, error: float) -> None:
        """A run that failed has an infinite error."""
        self._errors[tau] = error

    @property
    def best(self) -> float | None:
        """The largest τ that met the tolerance."""
        return max(
            (t for t, error in self._errors.items() if error <= self._tolerance), default=None
        )

    @property
    def is_stuck(self) -> bool:
        """Whether a much smaller step has brought next to nothing."""
        tau, error = min(self._errors.items())
        larger = (e for t, e in self._errors.items() if 2 * tau <= t <= 30 * tau)
        return self.best is None and any(0.8 * e < error < math.inf for e in larger)

    def is_within(self, share: float) -> bool:
        """Whether `best` is known to be within `share` of the largest step that would do."""
        return self.best is not None and self.aim(1) <= self.best * (1 + share)

    def aim(self, share: float) -> float:
        """The step that should bring the error to `share` of the tolerance."""
        best = self.best or 0.0
        too_large = min((tau for tau in self._errors if tau > best), default=math.inf)
        tau = best or too_large
        if self._errors[tau] == math.inf:
            return tau / 4
        ratio = share * self._tolerance / max(self._errors[tau], 1e-300)
        aimed = tau * min(max(ratio ** (1 / self._slope(tau)), 1 / 20), 4)
        return aimed if aimed < too_large else math.sqrt(best * too_large)

    def _slope(self, tau: float) -> float:
        """Between `tau` and its nearest neighbour; the scheme's order until there is one."""
        others = [t for t, error in self._errors.items() if t != tau and 0 < error < math.inf]
        if not others or not self._errors[tau]:
            return self._order
        other = min(others, key=lambda t: abs(math.log(t / tau)))
        slope = math.log(self._errors[other] / self._errors[tau]) / math.log(other / tau)
        return min(max(slope, 0.5), 2 * self._order)
