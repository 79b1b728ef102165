"""HoloViews plots whose data and ranges the frame stream fills in, by name.

All the curves of a layer are rows of one data source. Their number can then change without
the plot being rebuilt, and a frame costs the browser a single repaint.
"""

import math
from typing import Any

import holoviews as hv
import panel as pn
from bokeh.core.property.vectorization import field
from bokeh.models import BoxZoomTool, PanTool, ResetTool, WheelZoomTool

from dashboard.common.pens import pen_columns

hv.extension("bokeh", logo=False)

SMALLEST = 1e-17
"""What stands in for zero on a logarithmic axis."""


def curves(name: str) -> hv.Path:
    """A layer of curves, each row with `xs`, `ys` and the columns of `pen_columns`."""

    def hook(plot: Any, _: Any) -> None:
        claim_source(plot, name, xs=[], ys=[], **pen_columns([]))
        styles = {f"line_{key}": field(key) for key in pen_columns([])}
        plot.handles["glyph"].update(line_join="round", **styles)

    return hv.Path([[(0, 1), (1, 1)]]).opts(hooks=[hook])


def shading(name: str) -> hv.Area:
    """A shaded polygon with the columns `x` and `y`."""
    return hv.Area([(0, 1), (1, 1)]).opts(
        color="#85878f",
        fill_alpha=0.25,
        line_alpha=0,
        hooks=[lambda plot, _: claim_source(plot, name, x=[], y=[])],
    )


def claim_source(plot: Any, name: str, **columns: list[Any]) -> None:
    plot.handles["source"].update(name=name, data=columns, syncable=False)


def framed(*layers: hv.Element, name: str, **options: Any) -> hv.Overlay:
    """The layers on shared axes, whose ranges are named `name.x` and `name.y`.

    One description serves every viewer. Its hooks must hold nothing of a viewer's, because
    HoloViews caches them for good.
    """

    def finish(plot: Any, _: Any) -> None:
        figure = plot.state
        figure.name = f"{name}.figure"
        figure.x_range.update(name=f"{name}.x", syncable=False)
        figure.y_range.update(name=f"{name}.y", syncable=False)
        style_figure(figure)

    return hv.Overlay(layers).opts(hooks=[finish], **FIGURE_OPTIONS | options)


FIGURE_OPTIONS = {
    "responsive": True,
    "default_tools": [],
    "show_grid": True,
    "show_legend": False,
    "shared_axes": False,
    "toolbar": "right",
}


def style_figure(figure: Any) -> None:
    """Colours and type come from the page's style sheet, through Bokeh's --bk-* variables."""
    figure.update(background_fill_color=None, border_fill_color=None, syncable=False)
    figure.axis.axis_label_text_font_style = "normal"
    figure.axis.minor_tick_line_color = None
    zoom = BoxZoomTool()
    figure.toolbar.update(
        tools=[zoom, PanTool(), WheelZoomTool(), ResetTool()],
        logo=None,
        syncable=False,
        active_drag=zoom,
        active_scroll=None,
    )


def plot_pane(plot: hv.Overlay, *, tall: bool = False) -> pn.pane.Bokeh:
    """A figure of its own for one viewer. It fills its place; with `tall`, it sets its height."""
    size = (
        {"sizing_mode": "stretch_width", "height": 380} if tall else {"sizing_mode": "stretch_both"}
    )
    # Without a GPU, WebGL paints a quarter as many frames as the plain canvas.
    rendered = hv.renderer("bokeh").instance(webgl=False).get_plot(plot)
    # A shared renderer, or Bokeh's global document, would keep the plot after its tab has closed.
    rendered.document = None
    rendered.state.update(**size)
    return pn.pane.Bokeh(rendered.state, margin=0, **size)


def span(low: float, high: float, *, problem: object) -> dict[str, Any]:
    """An update for a range. A viewer's zoom outlasts it, until `problem` changes."""
    return {"range": [float(low), float(high)], "problem": repr(problem)}


def decade_below(value: float) -> float:
    return 10.0 ** math.floor(math.log10(max(value, SMALLEST)))
