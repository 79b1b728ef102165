"""The schemes' own `step` functions, compiled by Numba. Needs the `fast` extra.

Only their helpers from `kdvcore.spectral.fourier` are written a second time here.
"""

import hashlib
import inspect
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
import rocket_fft
from numba.extending import overload, register_jitable

from kdvcore.schemes import BUILT_IN
from kdvcore.solver.loop import Loop, march
from kdvcore.spectral import fourier
from kdvcore.spectral.fourier import Operators

# Sums may be reordered and fused. NaN must keep its meaning, for blow-up is found by it.
OPTIONS: dict[str, Any] = {"fastmath": {"contract", "reassoc", "nsz"}, "error_model": "numpy"}
AXIS_0, AXIS_1 = np.array([0]), np.array([1])


def _rows(stack: Any, like: Any) -> Any:
    """The rows as a tuple: Numba forgets that rows unpacked from an array are contiguous."""


@overload(_rows, strict=False)
def _compiled_rows(stack: Any, like: Any) -> Callable[..., Any]:
    if len(like) == 1:
        return lambda stack, like: (stack[0],)
    return lambda stack, like: (stack[0],) + _rows(stack[1:], like[1:])  # noqa: RUF005


# FFTPACK's layout r₀ r₁ i₁ r₂ i₂ … is that of the complex modes seen from their second float, once
# r₀ has moved into i₀'s place. Transforming that view saves a copy.


@overload(fourier.to_grid, jit_options=OPTIONS, strict=False)
def _to_grid(pairs: Any, points: Any) -> Callable[..., Any]:
    def to_grid(pairs: Any, points: Any) -> Any:
        modes = np.empty((len(pairs), points // 2 + 1), np.complex128)
        for i, (operator, u) in enumerate(pairs):
            for j in range(u.size):
                modes[i, j] = operator[j] * u[j]
            modes[i, 0] = 1j * modes[i, 0].real
        values = np.empty((len(pairs), points))
        packed = modes.view(np.float64)[:, 1 : points + 1]
        rocket_fft.r2r_fftpack(packed, values, AXIS_1, False, False, 1 / points, 1)
        return _rows(values, pairs)

    return to_grid


@overload(fourier.to_modes, jit_options=OPTIONS, strict=False)
def _to_modes(values: Any) -> Callable[..., Any]:
    def to_modes(values: Any) -> Any:
        points = values[0].size
        modes = np.empty((len(values), points // 2 + 1), np.complex128)
        parts = modes.view(np.float64)
        for i, row in enumerate(values):
            parts[i, -1] = 0
            for j in range(points):
                parts[i, j + 1] = row[j]
        packed = parts[:, 1 : points + 1]
        rocket_fft.r2r_fftpack(packed, packed, AXIS_1, True, True, 1.0, 1)
        for i in range(len(values)):
            modes[i, 0] = modes[i, 0].imag
        return _rows(modes, values)

    return to_modes


@overload(fourier.square, jit_options=OPTIONS, strict=False)
def _square(u: Any, points: Any) -> Callable[..., Any]:
    def square(u: Any, points: Any) -> Any:
        values, modes, scale = np.empty(points), np.empty_like(u), 1 / points**2
        rocket_fft.c2r(u, values, AXIS_0, False, 1.0, 1)
        for j in range(points):
            values[j] *= scale * values[j]
        rocket_fft.r2c(values, modes, AXIS_0, True, 1.0, 1)
        return modes

    return square


@overload(fourier.energy, jit_options=OPTIONS, strict=False)
def _energy(u: Any) -> Callable[..., Any]:
    def energy(u: Any) -> Any:
        total = 0.0
        for j in range(u.size):
            total += u[j].real ** 2 + u[j].imag ** 2
        return total

    return energy


def _scheme_functions() -> set[Callable[..., Any]]:
    modules = [sys.modules[scheme.step.__module__] for scheme in BUILT_IN.values()]
    return {
        function
        for module in modules
        for _, function in inspect.getmembers(module, inspect.isfunction)
        if function.__module__ == module.__name__
    }


for _function in (march, *_scheme_functions()):
    register_jitable(**OPTIONS)(_function)


@cache
def _fingerprint() -> str:
    """Numba's cache watches this file alone, so the other sources go into the loop's name."""
    functions: list[Any] = [march, fourier.energy, *_scheme_functions()]
    sources = sorted({Path(inspect.getfile(function)) for function in functions})
    text = b"".join(path.read_bytes() for path in sources) + rocket_fft.__version__.encode()
    return hashlib.sha256(text).hexdigest()[:12]


def compile_loop(name: str, spare_folder: str = "") -> Loop:
    """`march` for one scheme, from the cache if it is there. It runs without the GIL.

    Where Numba finds no folder that it may write to, the cache goes to `spare_folder`, if any.
    """
    step = BUILT_IN[name].step

    def loop(u: Any, coefficients: Any, count: int, ceiling: float) -> Any:
        return march(step, u, coefficients, count, ceiling)

    loop.__qualname__ = f"{name}_{_fingerprint()}"
    try:
        compiled = numba.njit(loop, nogil=True, cache=True, **OPTIONS)
    except RuntimeError:
        numba.config.CACHE_DIR = spare_folder
        compiled = numba.njit(loop, nogil=True, cache=bool(spare_folder), **OPTIONS)
    coefficients = BUILT_IN[name].prepare(Operators(8, np.arange(5.0), 0.0), 0.1)
    compiled(np.zeros(5, complex), coefficients, 0, 0.0)
    return compiled
