"""A study as a log–log plot."""

import numpy as np

from dashboard.charts.chart import SMALLEST, Axis, Band, Chart, Curve, Mark
from dashboard.common.pens import label_of, pen_of
from kdvcore.runs.convergence import USABLE, Study, StudyPoint
from kdvcore.spectral.norms import NORMS


def study_chart(study: Study, *, against_time: bool = False) -> Chart:
    s, points = study.settings, study.points.copy()  # They grow on another thread.

    def abscissa(point: StudyPoint) -> float:
        return max(point.seconds, 1e-6) if against_time else point.tau

    errors = [max(p.error, SMALLEST) for p in points if p.error is not None] or [1e-3, 1]
    bottom, top = min(errors) / 3, 4 * max(errors)
    xs = [abscissa(p) for p in points] if against_time and points else study.taus
    left, right = min(xs) / 1.5, max(xs) * 1.5
    curves = []
    for name, order in study.orders.items():
        line = [(abscissa(p), p.error) for p in points if p.scheme == name and p.error]
        label = label_of(name) + ("" if order is None else f": slope {order:.2f}")
        curves.append(Curve(label, pen_of(name), *np.reshape(line, (-1, 2)).T))
    marks = [
        Mark(
            abscissa(p),
            top if p.error is None else max(p.error, SMALLEST),
            pen_of(p.scheme).color,
            "x" if p.error is None else "circle" if p.outcome == USABLE else "ring",
            f"{label_of(p.scheme)}, τ = {p.tau:g}: " + (f"{p.error:.2e}" if p.error else p.outcome),
            pick={"tau": p.tau},
        )
        for p in points
    ]
    outline = np.array([[left, left, right, right], [SMALLEST, study.floor, study.floor, SMALLEST]])
    problem = (id(study), against_time)
    return Chart(
        f"{NORMS[s.norm]} error at t = {s.t_end:g}",
        Axis("computing time (s)" if against_time else "time step τ", left, right, True, problem),
        Axis("error", bottom, 2 * top, True, problem),
        curves,
        band=Band("under the floor", *outline) if study.floor > bottom else None,
        marks=marks,
        remark="✕ failed" if any(p.error is None for p in points) else "",
    )
