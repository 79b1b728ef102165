"""A run's results as CSV, as NetCDF, and as a script that computes them again."""

import textwrap
from dataclasses import dataclass
from io import BytesIO
from typing import Any

import numpy as np

from kdvcore.files.settings_file import write_settings
from kdvcore.files.tables import csv_table
from kdvcore.problem.settings import NUMBERS, Settings
from kdvcore.runs.errors import Errors
from kdvcore.runs.run import Frame, Run
from kdvcore.spectral.norms import NORMS, norm_index

NETCDF_VERSION = 1


@dataclass(frozen=True)
class Recording:
    """What a run has computed at one moment. The run may go on while this is being written."""

    settings: Settings
    frames: list[Frame]
    errors: list[Errors]
    current: Frame
    reference: str
    """Its description; empty if the run has none."""

    @classmethod
    def of(cls, run: Run, settings: Settings, current: Frame) -> "Recording":
        return cls(settings, list(run.frames), list(run.errors), current, run.reference.description)


def profiles_csv(recording: Recording) -> bytes:
    """The current frame. The column of a scheme that has stopped is empty."""
    frame, x = recording.current, recording.settings.grid.x
    waves = {name: frame.waves.get(name, [None] * x.size) for name in recording.settings.schemes}
    reference = {"reference": frame.reference} if recording.reference else {}
    return csv_table({"t": [frame.t] * x.size, "x": x, **waves, **reference})


def errors_csv(recording: Recording) -> bytes:
    records = recording.errors
    columns: dict[str, list[Any]] = {"t": [record.t for record in records]}
    for index, norm in enumerate(NORMS):
        for name in recording.settings.schemes:
            columns[f"{name}_{norm}"] = [
                r.of[name][index] if name in r.of else None for r in records
            ]
        columns[f"floor_{norm}"] = [record.floor[index] for record in records]
    for index, norm in enumerate(NORMS):
        columns[f"grid_{norm}"] = [record.grid_error(index) for record in records]
    return csv_table(columns)


def netcdf(recording: Recording) -> bytes:
    from scipy.io import netcdf_file  # Slow to import, and seldom needed.

    settings, frames = recording.settings, recording.frames
    index, buffer = norm_index(settings.norm), BytesIO()
    with netcdf_file(buffer, "w", version=2) as file:

        def add(name: str, dimensions: tuple[str, ...], values: Any, meaning: str) -> None:
            variable = file.createVariable(name, "d", dimensions)
            variable[:], variable.long_name = values, meaning

        file.format_version = NETCDF_VERSION
        file.equation = "u_t + nonlinearity*u*u_x + dispersion*u_xxx = 0"
        file.settings = write_settings(settings).decode()
        for name in NUMBERS:
            if name != "start":  # SciPy would round a plain float to 32 bits.
                setattr(file, name, np.float64(getattr(settings, name)))
        file.createDimension("t", len(frames))
        file.createDimension("x", settings.points)
        add("t", ("t",), [frame.t for frame in frames], "time")
        add("x", ("x",), settings.grid.x, "position")
        for name in settings.schemes:
            waves = [f.waves.get(name, np.full(settings.points, np.nan)) for f in frames]
            add(f"u_{name}", ("t", "x"), waves, f"solution by {name}")
            if recording.reference:
                errors = [
                    f.errors.of[name][index] if name in f.errors.of else np.nan for f in frames
                ]
                add(f"error_{name}", ("t",), errors, f"{settings.norm} error of {name}")
        if recording.reference:
            file.reference = recording.reference.replace("τ", "tau")
            add("u_reference", ("t", "x"), [f.reference for f in frames], "reference solution")
            add("floor", ("t",), [f.errors.floor[index] for f in frames], "smallest trusted error")
            add("grid_error", ("t",), [f.errors.grid_error(index) for f in frames], "grid's error")
        file.flush()
        return buffer.getvalue()


_SCRIPT = '''\
"""Repeats a run of KdV Lab."""

import kdvcore as kdv

settings = kdv.Settings.preset(
{arguments}
)
grid, equation, u0 = settings.grid, settings.equation, settings.wave.u0
tau, t_end = settings.tau, settings.t_end

results = {{}}
for scheme in settings.schemes:
    try:
        result = kdv.solve(u0, grid, equation, scheme=scheme, tau=tau, t_end=t_end)
    except kdv.BlowUpError as failure:
        print(failure)
    else:
        results[scheme] = result
        print(f"{{scheme}}: u from {{result.u.min():.12g}} to {{result.u.max():.12g}}")
'''


def script(recording: Recording) -> bytes:
    def argument(name: str, value: Any) -> str:
        line = f"    {name}={value!a},"
        return textwrap.fill(line, 100, subsequent_indent=" " * 8) if name == "profile" else line

    arguments = "\n".join(argument(*item) for item in recording.settings.as_dict().items())
    return _SCRIPT.format(arguments=arguments).encode()
