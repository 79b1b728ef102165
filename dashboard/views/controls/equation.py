"""The equation in force, typeset."""

from dataclasses import replace

import panel as pn
from panel.viewable import Viewer

from dashboard.model.simulation import Simulation
from dashboard.views.parts.widgets import latex, tags


class EquationView(Viewer):
    def __init__(self, simulation: Simulation) -> None:
        super().__init__()
        self._simulation = simulation
        self._pane = latex(sizing_mode=None)
        self._show()
        simulation.param.watch(self._show, "settings")

    def __panel__(self) -> pn.viewable.Viewable:
        return self._pane

    def _show(self, *_: object) -> None:
        settings = self._simulation.settings
        equation = replace(settings.equation, advection=settings.advection)
        a, b = equation.nonlinearity, equation.dispersion
        spoken = f"u t plus {equation.advection:g} u x plus {a:g} u u x plus {b:g} u x x x equals 0"
        self._pane.param.update(
            object=rf"\({equation.latex}\)", tags=tags("The equation being solved.", spoken)
        )
