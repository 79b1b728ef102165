"""The schemes' own `step` functions, compiled by Numba. Needs the `fast` extra.

Only their helpers from `kdvcore.spectral.fourier` are written a second time here. Their formulas on
arrays become plain loops, which the processor takes several elements at a time.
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
from numba.core import cgutils, ir, rewrites, types
from numba.extending import intrinsic, overload, register_jitable
from numba.np.arrayobj import _empty_nd_impl, populate_array
from numba.np.ufunc import array_exprs  # noqa: F401  (Its rewrite must be registered before ours.)

from kdvcore.schemes import BUILT_IN
from kdvcore.solver.loop import Loop, march
from kdvcore.spectral import fourier
from kdvcore.spectral.fourier import Operators

# Sums may be reordered and fused. NaN must keep its meaning, for blow-up is found by it.
OPTIONS: dict[str, Any] = {"fastmath": {"contract", "reassoc", "nsz"}, "error_model": "numpy"}
AXIS_0, AXIS_1 = np.array([0]), np.array([1])


def _scheme_functions() -> set[Callable[..., Any]]:
    modules = [sys.modules[scheme.step.__module__] for scheme in BUILT_IN.values()]
    return {
        function
        for module in modules
        for _, function in inspect.getmembers(module, inspect.isfunction)
        if function.__module__ == module.__name__
    }


SCHEME_FUNCTIONS = _scheme_functions()


@rewrites.register_rewrite("after-inference")
class _WithoutBroadcasting(rewrites.Rewrite):  # type: ignore[misc]
    """Hands the schemes' formulas, once Numba has fused each into a tree, to `_plain_loop`.

    Numba's own loop asks at every element whether each array is broadcast. From three arrays on,
    that keeps it from being vectorized. Rewrites are global, so this one checks whose code it sees.
    """

    def __init__(self, state: Any) -> None:
        state.targetctx.special_ops["kdv_formula"] = _plain_loop

    def match(self, function: Any, block: Any, typemap: Any, calltypes: Any) -> bool:
        if function.func_id.func not in SCHEME_FUNCTIONS:
            return False
        self.block = block
        self.formulas = [
            formula
            for formula in block.find_exprs("arrayexpr")
            if all(_is_row_or_number(typemap[name.name]) for name in formula.list_vars())
        ]
        return bool(self.formulas)

    def apply(self) -> Any:
        for formula in self.formulas:
            formula.op = "kdv_formula"
        return self.block


def _is_row_or_number(kind: Any) -> bool:
    if isinstance(kind, types.Array):
        return (kind.ndim, kind.layout) == (1, "C")
    return isinstance(kind, types.Number)


def _plain_loop(lowerer: Any, formula: Any) -> Any:
    """Emit `for j in range(size): result[j] = formula at j`, for arrays of one size."""
    context, builder = lowerer.context, lowerer.builder
    rows = {
        name: context.make_array(kind)(context, builder, lowerer.loadvar(name))
        for name in sorted({variable.name for variable in formula.list_vars()})
        if isinstance(kind := lowerer.typeof(name), types.Array)
    }
    size, *other_sizes = (row.nitems for row in rows.values())
    for other in other_sizes:
        with cgutils.if_unlikely(builder, builder.icmp_signed("!=", size, other)):
            context.call_conv.return_user_exc(builder, ValueError, ("The arrays differ in size.",))

    def emit(node: Any, j: Any) -> tuple[Any, Any]:
        """The type and the value of a branch of the formula, at element j."""
        if isinstance(node, ir.Const):
            kind = numba.typeof(node.value)
            return kind, context.get_constant(kind, node.value)
        if isinstance(node, ir.Var):
            kind = lowerer.typeof(node.name)
            if node.name in rows:
                return kind.dtype, builder.load(builder.gep(rows[node.name].data, [j]))
            return kind, lowerer.loadvar(node.name)
        operation = context.typing_context.resolve_value_type(node[0])
        kinds, values = zip(*(emit(branch, j) for branch in node[1]), strict=True)
        signature = operation.get_call_type(context.typing_context, kinds, {})
        casts = zip(values, kinds, signature.args, strict=True)
        operands = [context.cast(builder, *cast) for cast in casts]
        return signature.return_type, context.get_function(operation, signature)(builder, operands)

    result = _empty_nd_impl(context, builder, formula.ty, [size])
    with cgutils.for_range(builder, size) as loop:
        kind, value = emit(formula.expr, loop.index)
        value = context.cast(builder, value, kind, formula.ty.dtype)
        builder.store(value, builder.gep(result.data, [loop.index]))
    return result._getvalue()


@intrinsic
def _borrowed(typing: Any, record: Any) -> Any:
    """The tuple, its arrays without their owners. Whoever passed it must keep it alive.

    Counting references takes an atomic instruction each time that a step names a coefficient.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        fields = cgutils.unpack_tuple(builder, arguments[0])
        for i, kind in enumerate(record):
            if isinstance(kind, types.Array):
                array = context.make_array(kind)(context, builder, fields[i])
                array.meminfo = cgutils.get_null_value(array.meminfo.type)
                fields[i] = array._getvalue()
            else:
                context.nrt.incref(builder, kind, fields[i])
        return context.make_tuple(builder, record, fields)

    return record(record), emit


@intrinsic
def _rows(typing: Any, stack: Any, like: Any) -> Any:
    """As many rows as `like` has items, each of which must be contiguous, as a tuple.

    Numba forgets that rows unpacked from an array are contiguous.
    """
    kind = types.Array(stack.dtype, 1, "C")
    result = types.UniTuple(kind, len(like))

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        whole = context.make_array(stack)(context, builder, arguments[0])
        _, length = cgutils.unpack_tuple(builder, whole.shape)
        stride, item = cgutils.unpack_tuple(builder, whole.strides)
        rows = []
        for i in range(len(like)):
            row = context.make_array(kind)(context, builder)
            data = cgutils.pointer_add(builder, whole.data, builder.mul(stride, stride.type(i)))
            populate_array(row, data, [length], [item], item, whole.meminfo)
            context.nrt.incref(builder, kind, row._getvalue())
            rows.append(row._getvalue())
        return context.make_tuple(builder, result, rows)

    return result(stack, like), emit


# FFTPACK's layout r₀ r₁ i₁ r₂ i₂ … is that of the complex modes seen from their second float, once
# r₀ has moved into i₀'s place. Transforming that view saves a copy.


@overload(fourier.to_grid, jit_options=OPTIONS, strict=False)
def _to_grid(pairs: Any, points: Any) -> Callable[..., Any]:
    def to_grid(pairs: Any, points: Any) -> Any:
        modes = np.empty((len(pairs), points // 2 + 1), np.complex128)
        scale = 1 / points  # Here it is free. In the transform it takes a pass of its own.
        for i, (operator, u) in enumerate(pairs):
            for j in range(u.size):
                mode = operator[j] * u[j]
                modes[i, j] = complex(scale * mode.real, scale * mode.imag)
            modes[i, 0] = 1j * modes[i, 0].real
        packed = modes.view(np.float64)[:, 1 : points + 1]
        rocket_fft.r2r_fftpack(packed, packed, AXIS_1, False, False, 1.0, 1)
        return _rows(packed, pairs)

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


for _function in (march, *SCHEME_FUNCTIONS):
    register_jitable(**OPTIONS)(_function)


@cache
def _fingerprint() -> str:
    """Numba's cache watches this file alone, so the other sources go into the loop's name."""
    functions: list[Any] = [march, fourier.energy, *SCHEME_FUNCTIONS]
    sources = sorted({Path(inspect.getfile(function)) for function in functions})
    text = b"".join(path.read_bytes() for path in sources) + rocket_fft.__version__.encode()
    return hashlib.sha256(text).hexdigest()[:12]


def compile_loop(name: str, spare_folder: str = "") -> Loop:
    """`march` for one scheme, from the cache if it is there. It runs without the GIL.

    Where Numba finds no folder that it may write to, the cache goes to `spare_folder`, if any.
    """
    step = BUILT_IN[name].step

    def loop(u: Any, coefficients: Any, count: int, ceiling: float) -> Any:
        return march(step, u, _borrowed(coefficients), count, ceiling)

    loop.__qualname__ = f"{name}_{_fingerprint()}"
    try:
        compiled = numba.njit(loop, nogil=True, cache=True, **OPTIONS)
    except RuntimeError:
        numba.config.CACHE_DIR = spare_folder
        compiled = numba.njit(loop, nogil=True, cache=bool(spare_folder), **OPTIONS)
    coefficients = BUILT_IN[name].prepare(Operators(8, np.arange(5.0), 0.0), 0.1)
    compiled(np.zeros(5, complex), coefficients, 0, 0.0)
    return compiled
