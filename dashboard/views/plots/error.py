"""Each scheme's error against time, with the previous run's and the reference's floor."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import panel as pn

from dashboard.common.pens import FLOOR_PEN, GRID_PEN, PENS, legend_entry, pen_columns
from dashboard.live.stream import Update
from dashboard.live.view import LiveView
from dashboard.model.previous import PreviousRun
from dashboard.model.simulation import Simulation
from dashboard.views.parts.plotting import (
    SMALLEST,
    curves,
    decade_below,
    framed,
    plot_pane,
    shading,
    span,
)
from kdvcore.formula.numerals import format_number
from kdvcore.problem.settings import Settings
from kdvcore.runs.errors import Errors
from kdvcore.runs.run import Frame
from kdvcore.schemes import SCHEMES
from kdvcore.spectral.norms import NORMS, norm, norm_index

PLOT = framed(
    shading("floor"), curves("previous"), curves("grid"), curves("error"),
    name="error", xlabel="t", ylabel="error", logy=True, ylim=(1e-4, 10),
)  # fmt: skip
SYMBOLS = {"tau": "τ", "speed": "c", "nonlinearity": "a", "dispersion": "b", "t_end": "end time"}


class ErrorView(LiveView):
    def __init__(self, simulation: Simulation) -> None:
        super().__init__()
        self._simulation = simulation
        self._once: Update = {}
        self._on_new_settings()
        simulation.param.watch(self._on_new_settings, ["run", "settings"])

    def __panel__(self) -> pn.viewable.Viewable:
        return plot_pane(PLOT)

    def draw_scene(self, frame: Frame) -> Update:
        settings, records = self._simulation.settings, list(self._simulation.run.errors)[1:]
        columns = self._columns(records, settings.schemes)
        self._widen_for(columns)
        floor, grid = self._floor(records), self._grid(records)
        problem = (settings.initial, settings.norm)
        once, self._once = self._once, {}
        return once | {
            "error": {"columns": columns | pen_columns(PENS[name] for name in settings.schemes)},
            "grid": {"columns": grid},
            "floor": {"columns": floor},
            "error.x": span(0, settings.t_end, problem=(*problem, settings.t_end)),
            "error.y": span(min(self._low, self._high / 1e3), self._high, problem=problem),
            "error-legend": {"html": self._legend(len(floor["x"]) > 0, bool(grid["xs"]))},
        }

    def draw_frame(self, frame: Frame) -> Update:
        update: Update = {"error": {"until": frame.t}}
        if split := frame.errors.widest_split(self._norm):
            sign = ">" if split.open_ended[self._norm] else "≈"
            update["grid"] = {"until": frame.t}
            update["error-grid"] = {"text": f"{sign} {split.grid[self._norm]:.1e}"}
        for name in self._simulation.settings.schemes:
            update[f"error-{name}"] = {"text": self._readout(frame.errors, name)}
        return update

    def _on_new_settings(self, *_: object) -> None:
        settings, previous = self._simulation.settings, self._simulation.previous
        self._norm = norm_index(settings.norm)
        # An error levels off at about twice the size of the wave, unless the scheme blows up.
        self._high = 4 * norm(settings.wave.u0, settings.grid, settings.norm) or 1.0
        self._low = self._high
        names = previous.settings.schemes if previous else ()
        faint = self._columns(list(previous.errors)[1:] if previous else [], names)
        self._widen_for(faint)
        self._once = {
            "previous": {"columns": faint | pen_columns(PENS[name].faint() for name in names)},
            "previous-legend": {"html": self._previous_legend()},
            "error-title": {"text": f"{NORMS[settings.norm]} error"},
        }
        self.redraw()

    def _columns(self, records: list[Errors], names: Iterable[str]) -> dict[str, Any]:
        """`records` leaves out t = 0, where the error is zero and has no logarithm."""
        times = np.array([record.t for record in records])
        ys = [
            np.maximum([r.of[name][self._norm] for r in records if name in r.of], SMALLEST)
            for name in names
        ]
        return {"xs": [times[: len(y)] for y in ys], "ys": ys}

    def _widen_for(self, columns: dict[str, Any]) -> None:
        """The axis only ever widens, by whole decades."""
        for errors in columns["ys"]:
            if len(errors) and errors.min() < self._low:
                self._low = decade_below(errors.min() / 1.5)

    def _floor(self, records: list[Errors]) -> dict[str, Any]:
        levels = np.array([record.floor[self._norm] for record in records])
        if not (levels > self._low).any():
            return {"x": [], "y": []}
        times = [record.t for record in records]
        return {
            "x": np.array([times[0], *times, times[-1]]),
            "y": np.maximum([0, *levels, 0], SMALLEST),
        }

    def _grid(self, records: list[Errors]) -> dict[str, Any]:
        """Drawn once it comes into the plot."""
        measured = [record for record in records if record.splits]
        levels = np.array([record.grid_error(self._norm) for record in measured])
        if not (levels > self._low).any():
            return {"xs": [], "ys": [], **pen_columns([])}
        self._high = max(self._high, 2 * levels.max())
        times = np.array([record.t for record in measured])
        return {"xs": [times], "ys": [np.maximum(levels, SMALLEST)], **pen_columns([GRID_PEN])}

    def _readout(self, errors: Errors, name: str) -> str:
        if name not in errors.of:
            return "stopped"
        bound = errors.upper_bound(name, self._norm)
        return f"< {bound:.1e}" if bound else f"{errors.of[name][self._norm]:.2e}"

    def _legend(self, floor_shows: bool, grid_shows: bool) -> str:
        entries = [
            legend_entry(SCHEMES[name].label, PENS[name], readout=f"error-{name}")
            for name in self._simulation.settings.schemes
        ]
        if grid_shows:
            entries.append(legend_entry("The grid's error", GRID_PEN, readout="error-grid"))
        if floor_shows:
            entries.append(
                legend_entry("Shaded: too small for the reference to resolve", FLOOR_PEN)
            )
        return "".join(entries)

    def _previous_legend(self) -> str:
        previous = self._simulation.previous
        if previous is None:
            return ""
        pens = [PENS[name].faint() for name in previous.settings.schemes]
        return legend_entry(describe_previous(previous, self._simulation.settings), *pens)


def describe_previous(previous: PreviousRun, current: Settings) -> str:
    """Name the previous run by what was different about it."""
    now = current.as_dict()
    differences = [
        f"{SYMBOLS.get(name, name.replace('_', ' '))} = {format_number(value)}"
        for name, value in previous.settings.as_dict().items()
        if value != now[name] and isinstance(value, int | float)
    ]
    return "Previous run" + (": " + ", ".join(differences[:2]) if differences else "")
