"""From samples to evenly spaced values of one period."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from kdvcore.base.arrays import Values
from kdvcore.files.profile.guesses import end_repeats
from kdvcore.files.profile.limits import FEWEST_VALUES
from kdvcore.files.profile.samples import Samples
from kdvcore.problem.settings import Settings


@dataclass(frozen=True)
class Profile:
    """Evenly spaced values of one period, the domain if the file gave one, and what was done."""

    u: Values
    domain: dict[str, float]
    notes: list[str]

    def as_changes(self) -> dict[str, Any]:
        """For `Settings.preset` or `Settings.replace`."""
        return {"initial": "file", "profile": self.u, "points": self.u.size, **self.domain}

    def settings(self, **changes: Any) -> Settings:
        """The file's own grid is only the usual one, which a proposal may change."""
        return Settings.preset(**self.as_changes() | changes).reopened({"points"} - changes.keys())


def one_period(samples: Samples) -> Profile:
    u, notes = samples.u, list(samples.notes)
    x = np.arange(float(u.size)) if samples.x is None else samples.x
    if x[0] > x[-1]:
        x, u = x[::-1], u[::-1]
        notes.append("x was descending, so the profile was reversed.")

    unevenness = np.abs(x - np.linspace(x[0], x[-1], x.size)).max()
    spacing = (x[-1] - x[0]) / (x.size - 1)
    even = unevenness <= np.clip(samples.rounding, 1e-3 * spacing, 0.1 * spacing)
    if end_repeats(x, u) and u.size > FEWEST_VALUES:
        length, x, u = x[-1] - x[0], x[:-1], u[:-1]
        notes.append("The last point repeats the first, and was dropped.")
    elif even:
        length = (x[-1] - x[0]) * x.size / (x.size - 1)
    else:
        length = x[-1] - x[0] + (x[1] - x[0] + x[-1] - x[-2]) / 2
    if not even:
        u = _evenly_spaced(x, u, length)
        notes.append("x was unevenly spaced, so the profile was resampled with a cubic spline.")
    domain = {} if samples.x is None else {"start": float(x[0]), "length": float(length)}
    return Profile(u, domain, notes)


def _evenly_spaced(x: Values, u: Values, length: float) -> Values:
    from scipy.interpolate import CubicSpline  # Slow to import, and seldom needed.

    spline = CubicSpline(np.append(x - x[0], length), np.append(u, u[0]), bc_type="periodic")
    return np.asarray(spline(np.arange(u.size) * length / u.size))
