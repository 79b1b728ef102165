"""Panel's widgets in the page's style, each with a tooltip."""

from typing import Any

import panel as pn
import param

from dashboard.common.resources import asset
from dashboard.model.simulation import Simulation


def tags(tip: str, label: str = "") -> list[dict[str, str]]:
    """labels.js turns these into a widget's tooltip and its name for screen readers."""
    return [{"tip": tip, "label": label}] if tip else []


def styled(tip: str = "", *, label: str = "", kind: str = "", **options: Any) -> dict[str, Any]:
    """Options for any widget or pane. `kind` holds classes of widgets.css."""
    return {
        "stylesheets": [asset("widgets.css")],
        "css_classes": kind.split(),
        "tags": tags(tip, label),
        "sizing_mode": "stretch_width",
        "margin": 0,
        **options,
    }


def stack(*items: Any, kind: str = "", **options: Any) -> pn.Column:
    return pn.Column(*items, **styled(kind=f"stack {kind}", **options))


def text(html: str = "", kind: str = "", **options: Any) -> pn.pane.HTML:
    """A pane for HTML. Whatever a user typed must be escaped first."""
    return pn.pane.HTML(html, disable_math=True, **styled(kind=kind, **options))


def at_once(widget: Any) -> Any:
    """Panel would wait 50 ms for further changes, and a click or Enter brings none."""
    widget._debounce = 0
    return widget


def choice(
    widget_type: type,
    simulation: Simulation,
    name: str,
    **options: Any,
) -> Any:
    """A widget for one of the model's selectors. A refused choice is reported and undone."""
    parameter = simulation.param[name]
    widget = widget_type(
        label=parameter.label,
        value=getattr(simulation, name),
        options=parameter.get_range(),
        **styled(parameter.doc, label=parameter.label, **options),
    )

    def show(*_: object) -> None:
        widget.value = getattr(simulation, name)

    def on_chosen(event: param.parameterized.Event) -> None:
        if event.new != getattr(simulation, name):
            with simulation.reporting():
                setattr(simulation, name, event.new)
            show()

    widget.param.watch(on_chosen, "value")
    simulation.param.watch(show, name)
    return at_once(widget)
