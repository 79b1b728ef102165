"""The equation in force, typeset."""

import panel as pn
from panel.viewable import Viewer

from dashboard.model import Simulation
from dashboard.views.widgets import latex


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
        self._pane.object = rf"\({self._simulation.settings.equation.latex}\)"
