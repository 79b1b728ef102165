"""How far each scheme drifts from what the equation conserves."""

import numpy as np

from dashboard.charts.chart import Axis, Chart, Curve, decades_around
from dashboard.common.pens import label_of, pen_of
from kdvcore.runs.run import Run
from kdvcore.spectral.invariants import INVARIANTS, drifts

ROUND_OFF = 1e-15
"""Smaller drifts are noise, and are drawn at this level."""
MOST_NEW_FRAMES = 40
"""At a time, so that opening the plot late in a run does not hold up the animation."""


class Drifts:
    """One invariant's drift at a run's recorded frames, measured a few at a time."""

    def __init__(self, run: Run, invariant: str) -> None:
        self.run, self.invariant = run, invariant
        self._measured: dict[float, dict[str, float]] = {}

    @property
    def is_behind(self) -> bool:
        return self.run.frames.latest.t not in self._measured

    def chart(self) -> Chart:
        s = self.run.settings
        self._measure()
        curves = []
        for name in s.schemes:  # At t = 0 there is no drift, and no logarithm.
            points = [(t, of[name]) for t, of in sorted(self._measured.items()) if t and name in of]
            t, drift = np.reshape(points, (-1, 2)).T
            curves.append(Curve(label_of(name), pen_of(name), t, np.maximum(drift, ROUND_OFF)))
        drawn = [curve.y[curve.y.size // 30 :] for curve in curves if curve.y.size]
        values = np.concatenate(drawn or [np.array([ROUND_OFF])])
        low, high = decades_around(values.min() / 2, values.max())
        return Chart(
            f"Relative drift of {INVARIANTS[self.invariant]}",
            Axis("t", 0, s.t_end, problem=s.t_end),
            Axis("drift", low, high, log=True, problem=(s.initial, self.invariant)),
            curves,
            remark="10⁻¹⁵ is round-off" if low < ROUND_OFF else "",
        )

    def _measure(self) -> None:
        s, frames = self.run.settings, list(self.run.frames)
        self._measured = {f.t: self._measured[f.t] for f in frames if f.t in self._measured}
        start, column = frames[0].curves[0], list(INVARIANTS).index(self.invariant)
        for frame in [f for f in frames if f.t not in self._measured][:MOST_NEW_FRAMES]:
            rows = np.reshape(list(frame.waves.values()), (-1, s.points))
            values = drifts(rows, start, s.grid, s.equation)[:, column]
            self._measured[frame.t] = dict(zip(frame.waves, values, strict=True))
