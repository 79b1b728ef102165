"""Descriptions of the things that a user can set."""

from dataclasses import dataclass
from typing import Any

from kdvcore import checks


@dataclass(frozen=True)
class Knob:
    """A named setting, with its label and a one-sentence explanation."""

    name: str
    label: str
    doc: str

    def check(self, value: Any) -> Any:
        """The value in its stored form; raises `ValueError` if it is not allowed."""
        raise NotImplementedError


@dataclass(frozen=True)
class NumberKnob(Knob):
    low: float
    high: float
    step: float = 0.05
    """The slider's increment. A step of 1 allows whole numbers only."""

    def check(self, value: Any) -> float:
        number = (checks.whole if self.step == 1 else checks.finite)(self.name, value)
        if not self.low <= number <= self.high:
            raise ValueError(
                f"{self.name} must be from {self.low:g} to {self.high:g}, not {number:.10g}"
            )
        return number
