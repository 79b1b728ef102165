"""The settings: the main ones, and those under "More"."""

import panel as pn
from panel.viewable import Viewer

from dashboard.model.simulation import Simulation
from dashboard.views.controls.own_wave import OwnWave
from dashboard.views.parts.fields import NumberField, ShapeField, TauField
from dashboard.views.parts.widgets import choice, stack
from kdvcore.problem.initial import INITIAL_CONDITIONS
from kdvcore.problem.settings import NUMBERS

MOST_KNOBS = max(len(condition.knobs) for condition in INITIAL_CONDITIONS.values())


class Controls(Viewer):
    def __init__(self, simulation: Simulation) -> None:
        super().__init__()
        self._simulation = simulation

    def __panel__(self) -> pn.viewable.Viewable:
        simulation = self._simulation
        self._own = stack(visible=False)
        self._show_own_wave()
        simulation.param.watch(self._show_own_wave, "settings")
        return stack(
            choice(pn.widgets.Select, simulation, "initial"),
            self._own,
            *(ShapeField(simulation, index) for index in range(MOST_KNOBS)),
            TauField(simulation),
        )

    def _show_own_wave(self, *_: object) -> None:
        self._own.visible = self._simulation.settings.condition.is_own
        if self._own.visible and not self._own.objects:  # Most viewers never need these built.
            self._own.objects = [OwnWave(self._simulation)]


class MoreControls(Viewer):
    def __init__(self, simulation: Simulation) -> None:
        super().__init__()
        self._simulation = simulation

    def __panel__(self) -> pn.viewable.Viewable:
        simulation = self._simulation
        return stack(
            NumberField(simulation, NUMBERS["points"]),
            NumberField(simulation, NUMBERS["t_end"]),
            choice(pn.widgets.Select, simulation, "norm", kind="number"),
            NumberField(simulation, NUMBERS["length"]),
            NumberField(simulation, NUMBERS["start"], when_empty="centred"),
            NumberField(simulation, NUMBERS["nonlinearity"]),
            NumberField(simulation, NUMBERS["dispersion"]),
            kind="tight",
        )
