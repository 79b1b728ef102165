"""What the readers of array files hand over."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True, eq=False)
class Stored:
    """One named thing in a file."""

    name: str
    values: np.ndarray = field(default_factory=lambda: np.empty(0))
    dimensions: tuple[str, ...] = ()
    """The names of its axes, in formats that have them."""
    unread: str = ""
    """What it is, if it is not an array of numbers."""

    def __str__(self) -> str:
        shape = " × ".join(map(str, self.values.shape)) or "one number"
        return f"{self.label} ({self.unread or shape})"

    @property
    def label(self) -> str:
        """The name, fit to be shown."""
        return "".join(c if c.isalnum() or c in "_-./ " else "?" for c in self.name[:40])


def damaged(kind: str, cause: str) -> ValueError:
    return ValueError(f"this is a damaged or truncated {kind} file: {cause}")


@contextmanager
def reporting_damage(kind: str) -> Iterator[None]:
    """Libraries meet damage with nearly every type of exception."""
    try:
        with np.errstate(all="ignore"):
            yield
    except Exception as error:
        unknown_code = isinstance(error, LookupError)
        cause = "a header holds an unknown code" if unknown_code else str(error)[:120]
        raise damaged(kind, cause or "it ends too early") from error
