"""Drawing a profile on the wave plot."""

from typing import Any

from bokeh.models import ColumnDataSource, FreehandDrawTool

from dashboard.common.pens import REFERENCE_PEN
from dashboard.model.simulation import Simulation


class Pencil:
    """Takes over dragging on a figure while the initial condition is a drawn one."""

    def __init__(self, simulation: Simulation, figure: Any) -> None:
        self._simulation, self._toolbar = simulation, figure.toolbar
        self._stroke = ColumnDataSource({"xs": [], "ys": []})
        line = figure.multi_line(
            "xs", "ys", source=self._stroke, line_color=REFERENCE_PEN.color, line_width=4
        )
        self._usual_tool = self._toolbar.active_drag
        self._tool = FreehandDrawTool(renderers=[line], num_objects=1, description="Draw a wave")
        figure.add_tools(self._tool)
        self._show()
        self._stroke.on_change("data", self._on_stroke)
        simulation.param.watch(self._show, "initial")

    def _show(self, *_: object) -> None:
        drawing = self._simulation.initial == "drawn"
        self._tool.visible = drawing
        self._toolbar.active_drag = self._tool if drawing else self._usual_tool

    def _on_stroke(self, attr: str, old: Any, new: Any) -> None:
        if len(new["xs"]):
            xs, ys = new["xs"][-1], new["ys"][-1]
            self._stroke.data = {"xs": [], "ys": []}
            with self._simulation.reporting():
                self._simulation.draw(xs, ys)
