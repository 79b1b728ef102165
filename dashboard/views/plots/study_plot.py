"""A study as a log–log plot and a table."""

from collections.abc import Callable
from html import escape
from typing import Any

import holoviews as hv
import numpy as np
import panel as pn
from bokeh.core.property.vectorization import field
from bokeh.models import CustomJS, TapTool

from dashboard.common.pens import FLOOR_PEN, PENS, Pen, legend_entry, pen_columns, scheme_legend
from dashboard.live.stream import Update
from dashboard.views.parts.plotting import (
    SMALLEST,
    claim_source,
    curves,
    framed,
    plot_pane,
    shading,
    span,
)
from kdvcore.runs.convergence import USABLE, Study, StudyPoint
from kdvcore.schemes import SCHEMES
from kdvcore.spectral.norms import NORMS, norm

GUIDE_PEN = Pen("#85878f", (2, 4), width=1.5)
MARKS = ("x", "y", "marker", "color", "fill")


def _claim_points(plot: Any, _: Any) -> None:
    claim_source(plot, "points", **{key: [] for key in MARKS})
    renderer = plot.handles["glyph_renderer"]
    renderer.update(selection_glyph=None, nonselection_glyph=None)
    renderer.glyph.update(
        marker=field("marker"), fill_alpha=field("fill"), size=13, line_width=2.5,
        line_color=field("color"), fill_color=field("color"),
    )  # fmt: skip


def _claim_labels(plot: Any, _: Any) -> None:
    claim_source(plot, "slopes", x=[], y=[], Label=[])
    plot.handles["glyph"].text_color = GUIDE_PEN.color


PLOT = framed(
    shading("study-floor"),
    curves("study"),
    hv.Scatter([(1, 1)]).opts(hooks=[_claim_points]),
    hv.Labels([(1, 1, "")]).opts(hooks=[_claim_labels], text_align="left", text_baseline="top"),
    name="study", xlabel="", ylabel="error at the end time",
    logx=True, logy=True, xlim=(1e-3, 0.1), ylim=(1e-6, 10),
)  # fmt: skip


def study_pane(on_pick: Callable[[int], None]) -> pn.pane.Bokeh:
    """`on_pick` is called with the index in `Study.points` of a point that is clicked."""
    pane = plot_pane(PLOT, tall=True)
    (points,) = (r for r in pane.object.renderers if r.data_source.name == "points")
    show_wave = CustomJS(code="scrollTo({top: 0, behavior: 'smooth'})")
    pane.object.add_tools(TapTool(renderers=[points], callback=show_wave, visible=False))

    def on_selected(attr: str, old: list[int], new: list[int]) -> None:
        if new:
            points.data_source.selected.indices = []
            on_pick(new[0])

    points.data_source.selected.on_change("indices", on_selected)
    return pane


def draw_study(study: Study, points: list[StudyPoint], *, against_time: bool) -> Update:
    """`points` is a copy of the study's, which grow on another thread."""
    s = study.settings

    def abscissa(point: StudyPoint) -> float:
        return max(point.seconds, 1e-6) if against_time else point.tau

    errors = [max(p.error, SMALLEST) for p in points if p.error is not None]
    top = 3 * max([norm(s.wave.u0, s.grid, s.norm) or 1, *errors])
    bottom = min([top / 1e3, *errors]) / 20
    xs = [abscissa(p) for p in points] if against_time and points else study.taus
    left, right = min(xs) / 1.5, max(xs) * 1.5

    lines = [[p for p in points if p.scheme == name and p.error] for name in s.schemes]
    guides = [] if against_time else _guides(study)
    marks = [
        (abscissa(p), top, "x", PENS[p.scheme].color, 0)
        if p.error is None
        else (
            abscissa(p),
            max(p.error, SMALLEST),
            "circle",
            PENS[p.scheme].color,
            +(p.outcome == USABLE),
        )
        for p in points
    ]
    floor = max(study.floor, SMALLEST / 100)
    problem = (id(study), against_time)
    return {
        "study": {
            "columns": {
                "xs": [[abscissa(p) for p in line] for line in lines] + [x for _, x, _ in guides],
                "ys": [[p.error for p in line] for line in lines] + [y for _, _, y in guides],
                **pen_columns([PENS[name] for name in s.schemes] + [GUIDE_PEN] * len(guides)),
            }
        },
        "points": {"columns": {key: [mark[i] for mark in marks] for i, key in enumerate(MARKS)}},
        "slopes": {
            "columns": {
                "x": [x[1] for _, x, _ in guides],
                "y": [y[1] for _, _, y in guides],
                "Label": [f"slope {order}" for order, _, _ in guides],
            }
        },
        "study-floor": {
            "columns": {
                "x": [left, left, right, right],
                "y": [floor / 1e9, floor, floor, floor / 1e9],
            }
        },
        "study.x": span(left, right, problem=problem),
        "study.y": span(bottom, 3 * top, problem=problem),
        "study-legend": {"html": _legend(study, points, floor_shows=study.floor > bottom)},
        "study-table": {"html": _table(study, points)},
    }


def _guides(study: Study) -> list[tuple[int, list[float], list[float]]]:
    """For each declared order, a line of that slope just under its most accurate scheme."""
    anchors: dict[int, tuple[float, float]] = {}
    for name in study.settings.schemes:
        for point in study.fitted(name)[-1:]:
            anchor = ((point.error or SMALLEST) / 3, point.tau)
            anchors[SCHEMES[name].order] = min(anchor, anchors.get(SCHEMES[name].order, anchor))
    stretch = np.array([1, 3, 10])
    return [
        (order, list(tau * stretch), list(error * stretch**order))
        for order, (error, tau) in anchors.items()
    ]


def _legend(study: Study, points: list[StudyPoint], *, floor_shows: bool) -> str:
    entries = [scheme_legend(study.settings.schemes)]
    if any(p.error is None for p in points):
        entries.append('<span class="entry">✕ failed</span>')
    if floor_shows:
        entries.append(legend_entry("○ under the floor", FLOOR_PEN))
    return "".join(entries)


def _table(study: Study, points: list[StudyPoint]) -> str:
    s = study.settings
    fitted = {point for name in s.schemes for point in study.fitted(name)}
    cells = {(p.tau, p.scheme): _cell(p, p in fitted) for p in points}
    head = "".join(f"<th>{escape(SCHEMES[name].label)}</th>" for name in s.schemes)
    body = "".join(
        f"<tr><th>{tau:g}</th>{''.join(cells.get((tau, n), '<td></td>') for n in s.schemes)}</tr>"
        for tau in study.taus
    )
    orders = "".join(f"<td>{'–' if o is None else f'{o:.2f}'}</td>" for o in study.orders.values())
    knobs = (f"{k} {v:g}" for k, v in s.shape.items() if isinstance(v, int | float))
    wave = s.shape.get("formula") or ", ".join([s.condition.label, *knobs])
    return (
        f"<table><caption>{escape(wave)}: {NORMS[s.norm]} error at t = {s.t_end:g} on "
        f"{s.points} points. {escape(study.reference.description)} The fit uses the bold errors: "
        f"the smallest steps that are usable.</caption><thead><tr><th>τ</th>{head}</tr></thead>"
        f"<tbody>{body}</tbody><tfoot><tr><th>Fitted order</th>{orders}</tr></tfoot></table>"
    )


def _cell(point: StudyPoint, fitted: bool) -> str:
    if point.outcome != USABLE:
        return f'<td class="left-out">{point.outcome}</td>'
    return f"<td><b>{point.error:.2e}</b></td>" if fitted else f"<td>{point.error:.2e}</td>"
