"""A script for a process of its own: from an HDF5 file on its input, a line of JSON and the arrays.

Its arguments limit the count and the bytes of the arrays. Past them it prints the line alone.
"""

import json
import math
import sys
from contextlib import suppress
from io import BytesIO
from typing import Any

import h5py
import numpy as np

MOST_MEMORY = 2**31


def datasets(file: Any, most: int) -> dict[str, Any]:
    """`visititems` follows no link, to another file or within this one."""
    found = {}

    def note(name: str, item: Any) -> bool | None:
        is_bare_axis = text(item, "NAME").startswith("This is a netCDF dimension")
        if isinstance(item, h5py.Dataset) and not (name.startswith("#") or is_bare_axis):
            found[name] = item
        return len(found) > most or None

    file.visititems(note)
    return found


def text(item: Any, attribute: str) -> str:
    value = item.attrs.get(attribute, "")
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def obstacle(array: Any) -> str:
    if array.external or array.is_virtual:
        return "kept in another file"
    if not array.size or "MATLAB_empty" in array.attrs:
        return "empty"
    is_numeric = array.dtype.kind in "biufc" or array.dtype.names == ("real", "imag")
    return "" if is_numeric and text(array, "MATLAB_class") != "char" else "not numbers"


def values_of(array: Any) -> np.ndarray:
    values, facts = np.asarray(array[()]), array.attrs
    if values.dtype.names:
        values = values["real"] + 1j * values["imag"]
    for gap in ("_FillValue", "missing_value"):
        values = np.where(np.isin(values, facts[gap]), np.nan, values) if gap in facts else values
    if "scale_factor" in facts or "add_offset" in facts:
        scale, offset = np.squeeze(facts.get("scale_factor", 1)), facts.get("add_offset", 0)
        values = values * np.float64(scale) + np.squeeze(offset)
    return values.T if "MATLAB_class" in facts else values


def axes_of(name: str, array: Any) -> list[str]:
    if array.is_scale:
        return [name]
    names = [axis[0].name.lstrip("/") if len(axis) else axis.label for axis in array.dims]
    return names if all(names) else []


def main(most_arrays: int, most_bytes: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # A packed chunk may unpack to any size.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    with h5py.File(BytesIO(sys.stdin.buffer.read())) as file:
        found = datasets(file, most_arrays)
        readable = {name: array for name, array in found.items() if not obstacle(array)}
        size = sum(
            max(a.size, math.prod(a.chunks or ())) * a.dtype.itemsize for a in readable.values()
        )
        arrays = [
            (n, axes_of(n, a) if n in readable else [], obstacle(a)) for n, a in found.items()
        ]
        listing = {"arrays": arrays, "bytes": size, "content": text(file, "content")}
        answer = BytesIO()
        answer.write(json.dumps(listing).encode() + b"\n")
        for array in readable.values() if size <= most_bytes and len(found) <= most_arrays else ():
            np.save(answer, values_of(array), allow_pickle=False)
    sys.stdout.buffer.write(answer.getvalue())


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
