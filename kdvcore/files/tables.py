"""Tables and sweeps as CSV and NetCDF, with every digit."""

import csv
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields
from io import BytesIO, StringIO
from itertools import zip_longest
from typing import Any, TypeAlias

import numpy as np

from kdvcore.files.settings_file import write_settings
from kdvcore.problem.settings import Settings
from kdvcore.sweeps.study import Study, StudyPoint
from kdvcore.sweeps.sweep import UNDER_FLOOR, Sweep

SWEEP_VERSION = 1

Variable: TypeAlias = tuple[tuple[str, ...], Any, str]
"""Its dimensions, its values and its meaning."""


def csv_table(columns: Mapping[str, Iterable[Any]]) -> bytes:
    """None becomes an empty cell, as does the rest of a short column."""
    text = StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip_longest(*columns.values()))
    return text.getvalue().encode()


def netcdf_table(settings: Settings, variables: Mapping[str, Variable], **attributes: Any) -> bytes:
    """A variable with a dimension of its own name is that dimension's coordinate."""
    from scipy.io import netcdf_file  # Slow to import, and seldom needed.

    buffer = BytesIO()
    with netcdf_file(buffer, "w", version=2) as file:
        file.settings = write_settings(settings).decode()
        for name, value in attributes.items():  # SciPy would round a plain float to 32 bits.
            setattr(file, name, np.float64(value) if isinstance(value, float) else value)
        for name, (dimensions, values, meaning) in variables.items():
            if dimensions == (name,):
                file.createDimension(name, len(values))
            variable = file.createVariable(name, "d", dimensions)
            variable[:], variable.long_name = values, meaning
        file.flush()
        return buffer.getvalue()


def study_csv(study: Study) -> bytes:
    names = [field.name for field in fields(StudyPoint)]
    return csv_table({name: [getattr(point, name) for point in study.points] for name in names})


def sweep_csv(sweep: Sweep) -> bytes:
    cells = sorted(sweep.cells.copy(), key=lambda cell: (cell.index, cell.scheme))
    values = {name: [sweep.values_at(cell.index)[name] for cell in cells] for name in sweep.axes}
    results = {
        key: [getattr(cell, key) for cell in cells] for key in ("error", "seconds", "outcome")
    }
    return csv_table({"scheme": [cell.scheme for cell in cells], **values, **results})


def sweep_netcdf(sweep: Sweep) -> bytes:
    axes = sweep.axes
    over, kind = tuple(axes), sweep.settings.norm
    variables: dict[str, Variable] = {name: ((name,), v, name) for name, v in axes.items()}
    errors, seconds, outcomes = sweep.errors, sweep.seconds, sweep.outcomes
    for name in sweep.settings.schemes:
        variables |= {
            f"error_{name}": (over, errors[name], f"{kind} error of {name}; NaN if it failed"),
            f"seconds_{name}": (over, seconds[name], f"computing time of {name}"),
            f"under_floor_{name}": (over, outcomes[name] == UNDER_FLOOR, "1 if under the floor"),
        }
    return netcdf_table(sweep.settings, variables, content="sweep", format_version=SWEEP_VERSION)


SWEEP_FILES: dict[str, Callable[[Sweep], bytes]] = {"csv": sweep_csv, "nc": sweep_netcdf}
