"""The ways in which a run can fail."""

from typing import Any

from kdvcore.base.arrays import Values


class BlowUpError(ArithmeticError):
    """A scheme lost the solution. `u` is its last good state, reached at time `t`."""

    outcome = "blew up"

    def __init__(self, scheme: str, t: float, u: Values) -> None:
        super().__init__(f"{scheme} {self.outcome} at t = {t:.4g}")
        self.scheme = scheme
        self.t = t
        self.u = u

    def __reduce__(self) -> tuple[Any, ...]:
        # Lets the error cross a process pool, where parameter sweeps run.
        return type(self), (self.scheme, self.t, self.u)


class ConvergenceError(BlowUpError):
    """An implicit scheme's iteration found no next state."""

    outcome = "failed to converge"


class SchemeError(BlowUpError):
    """A user's own step raised an exception, or returned something else than a wave."""

    def __init__(self, scheme: str, t: float, u: Values, outcome: str) -> None:
        self.outcome = outcome
        super().__init__(scheme, t, u)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.scheme, self.t, self.u, self.outcome)
