"""Each setting as a Param parameter of its own, for widgets and for assignment."""

from typing import Any

import param

from dashboard.workspace.limits import PAGE_POINTS
from kdvcore.problem.initial import INITIAL_CONDITIONS
from kdvcore.problem.knobs import Knob, NumberKnob
from kdvcore.problem.settings import NUMBERS, SHAPE_KNOBS, WORDS, Settings
from kdvcore.schemes import SCHEMES
from kdvcore.spectral.norms import NORMS

ORDERS: dict[int | str, tuple[str, ...]] = {1: ("exp1",), 2: ("exp2",), "both": ("exp1", "exp2")}


class SettingParameters(param.Parameterized):
    """Passes each assignment on to `change`, and undoes it if that refuses."""

    initial = param.Selector(
        objects={ic.label: name for name, ic in INITIAL_CONDITIONS.items()},
        label="Initial condition",
        doc="The wave at t = 0; choosing one also loads settings that suit it.",
    )
    order = param.Selector(
        objects=list(ORDERS),
        allow_None=True,
        label="Scheme order",
        doc="Run the paper's first-order scheme, its second-order scheme, or both.",
    )
    schemes = param.ListSelector(
        objects={scheme.label: name for name, scheme in SCHEMES.items()},
        check_on_set=False,  # The user's own may come later.
        label="Schemes",
        doc="Any of these can run side by side.",
    )
    norm = param.Selector(
        objects={label: name for name, label in NORMS.items()},
        label="Error norm",
        doc="How the error is measured; H¹ and H² also weigh its derivatives.",
    )
    domain = param.Selector(
        objects={"Periodic": "periodic", "Line": "line"},
        label="Domain",
        doc="On the whole line, the domain is a window, and nothing comes back into it.",
    )
    frame = param.Selector(
        objects={"Fixed": "fixed", "With c₀": "moving"},
        label="View",
        doc="The view can travel with the advection c₀.",
    )
    settings = param.ClassSelector(class_=Settings, constant=True, doc="The settings in force.")

    def __init__(self, **parameters: Any) -> None:
        super().__init__(**parameters)
        self._mirroring = False
        names = ["initial", "order", "schemes", *WORDS, *NUMBERS, *SHAPE_KNOBS]
        self.param.watch(self._on_assignment, names, onlychanged=False)

    def change(self, **changes: Any) -> None:
        raise NotImplementedError

    def _on_assignment(self, *events: param.parameterized.Event) -> None:
        if not self._mirroring:
            try:
                self.change(**{event.name: event.new for event in events})
            except ValueError:
                self._mirror(self.settings)
                raise

    def _mirror(self, settings: Settings) -> None:
        """Make the single parameters agree with `settings`."""
        order = next((key for key, names in ORDERS.items() if names == settings.schemes), None)
        values = {name: value for name, value in settings.values.items() if name in self.param}
        values |= {"order": order, "schemes": list(settings.schemes)}
        self._mirroring = True
        try:
            self.param.update(dict.fromkeys(SHAPE_KNOBS) | values)
        finally:
            self._mirroring = False


def with_schemes(changes: dict[str, Any]) -> dict[str, Any]:
    """Spell `order` out as the schemes that it stands for."""
    if "order" not in changes:
        return changes
    if changes["order"] not in ORDERS:
        raise ValueError(f"order must be 1, 2 or 'both', not {changes['order']!r}")
    rest = {name: value for name, value in changes.items() if name != "order"}
    return rest | {"schemes": ORDERS[changes["order"]]}


def _parameter(knob: Knob) -> param.Parameter:
    """One serves every viewer: copying them all was a tenth of the time to open a tab."""
    options = {"label": knob.label, "doc": knob.doc, "per_instance": False}
    if isinstance(knob, NumberKnob):
        return param.Number(None, bounds=(knob.low, knob.high), **options)
    return param.Parameter(None, **options)


for _knob in (NUMBERS | SHAPE_KNOBS | {"points": PAGE_POINTS}).values():
    SettingParameters.param.add_parameter(_knob.name, _parameter(_knob))
