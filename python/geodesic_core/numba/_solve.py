"""Solves one row, or arrays of them, in compiled code."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import TypingError, extending, types
from numba.core import cgutils

from .._base.ellipsoid import WGS84
from .._ops import exact
from ._bodies import body_of
from ._symbols import call_native

_REAL = types.Integer | types.Float | types.Boolean


def _dimensions(kind: Any) -> int:
    """Return the number of dimensions of the Numba type `kind`, which is 0 for a number."""
    if isinstance(kind, types.Optional) and not _dimensions(kind.type):
        return 0
    if isinstance(kind, types.Array) and isinstance(kind.dtype, _REAL):
        return int(kind.ndim)
    if isinstance(kind, _REAL):
        return 0
    raise TypingError(f"geodesic_core.numba takes real numbers and arrays of them, not {kind}")


@extending.intrinsic
def _as_float(typing_context: Any, x: Any) -> Any:
    return types.float64(types.float64), lambda context, builder, signature, values: values[0]


@extending.intrinsic
def _row(typing_context: Any, which: Any, body: Any, x0: Any, x1: Any, x2: Any, x3: Any) -> Any:
    """Call the native routine `which` on one row, held on the stack, and return three results."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        row = cgutils.alloca_once(builder, ir.DoubleType(), size=4)
        places = [cgutils.gep_inbounds(builder, row, i) for i in range(4)]
        for value, place in zip(arguments[2:], places, strict=True):
            builder.store(value, place)
        call_native(builder, "geodesic_core_row_v2", ir.VoidType(), [*arguments[:2], row])
        return context.make_tuple(builder, signature.return_type, [*map(builder.load, places[:3])])

    real = types.float64
    return types.UniTuple(real, 3)(types.intc, body, real, real, real, real), generate


@extending.intrinsic
def _batch(typing_context: Any, which: Any, body: Any, n: Any, columns: Any) -> Any:
    """Call the native routine `which` on `n` rows of `columns`, and return a ``BatchStatus``.

    A column is a float, or a float64 array that is 1-D or contiguous. A single item is repeated.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        size = cgutils.intp_t
        view = ir.LiteralStructType([cgutils.voidptr_t, size, size])  # View in cython_api.pyx
        views = cgutils.alloca_once(builder, view, size=len(columns))
        for i, value in enumerate(cgutils.unpack_tuple(builder, arguments[3])):
            if isinstance(columns[i], types.Array):
                array = context.make_array(columns[i])(context, builder, value)
                step = builder.extract_value(array.strides, 0) if columns[i].ndim == 1 else size(8)
                single = builder.icmp_signed("==", array.nitems, size(1))
                data, stride = array.data, builder.select(single, size(0), step)
            else:
                data, stride = cgutils.alloca_once_value(builder, value), size(0)
            fields = builder.bitcast(data, cgutils.voidptr_t), stride, arguments[2]
            builder.store(
                cgutils.make_anonymous_struct(builder, fields),
                cgutils.gep_inbounds(builder, views, i),
            )
        return call_native(
            builder, "geodesic_core_batch_v1", cgutils.int32_t, [*arguments[:2], views]
        )

    return types.intc(types.intc, body, types.intp, columns), generate


def _column(x: Any, shape: Any) -> Any:
    """Return the argument `x` as a column that `_batch` takes, for a result of `shape`."""
    raise NotImplementedError("only for compiled code")


@extending.overload(_column)
def _choose_column(x: Any, shape: Any) -> Any:
    def number(x: Any, shape: Any) -> Any:
        return _as_float(x)

    def vector(x: Any, shape: Any) -> Any:
        return np.asarray(x, np.float64)

    def grid(x: Any, shape: Any) -> Any:
        return np.ascontiguousarray(np.broadcast_to(np.asarray(x, np.float64), shape))

    return number if not _dimensions(x) else vector if len(shape) == 1 else grid


def _shape(x: Any) -> Any:
    raise NotImplementedError("only for compiled code")


@extending.overload(_shape)
def _choose_shape(x: Any) -> Any:
    def number(x: Any) -> Any:
        return (1,)

    def array(x: Any) -> Any:
        return x.shape

    return array if _dimensions(x) else number


@extending.register_jitable
def _common_length(*shapes: tuple[int]) -> tuple[int]:
    """Return the broadcast of 1-D `shapes`. np.broadcast_shapes is slower to compile and to run."""
    n = 1
    for (length,) in shapes:
        if length != 1:
            if n not in (1, length):
                raise ValueError("the arrays differ in length")
            n = length
    return (n,)


@extending.register_jitable
def _one_array(shape: Any) -> Any:
    return (np.empty(shape),)


@extending.register_jitable
def _three_arrays(shape: Any) -> Any:
    return np.empty(shape), np.empty(shape), np.empty(shape)


def _solver(which: int, in_python: Any, allocate: Any) -> Any:
    """Return the solver for the entry `which` of ``EXACT`` in cython_api.pyx.

    `in_python` is the package's own function for it, and `allocate` makes its result's arrays.
    """

    def solve(ellipsoid: Any, x0: Any, x1: Any, x2: Any, x3: Any) -> Any:
        """Return a tuple of floats or of new arrays.

        This body runs only under NUMBA_DISABLE_JIT.
        """
        chosen = WGS84 if ellipsoid is None else ellipsoid
        found = in_python(x0, x1, x2, x3, ellipsoid=chosen, errors="coerce")
        return found if isinstance(found, tuple) else (found,)

    @extending.overload(solve, prefer_literal=True)
    def choose(ellipsoid: Any, x0: Any, x1: Any, x2: Any, x3: Any) -> Any:
        dimensions = max(map(_dimensions, (x0, x1, x2, x3)))
        broadcast = _common_length if dimensions == 1 else np.broadcast_shapes

        def numbers(ellipsoid: Any, x0: Any, x1: Any, x2: Any, x3: Any) -> Any:
            return _row(which, body_of(ellipsoid), x0, x1, x2, x3)

        def arrays(ellipsoid: Any, x0: Any, x1: Any, x2: Any, x3: Any) -> Any:
            shape = broadcast(_shape(x0), _shape(x1), _shape(x2), _shape(x3))
            x = _column(x0, shape), _column(x1, shape), _column(x2, shape), _column(x3, shape)
            y = allocate(shape)
            if _batch(which, body_of(ellipsoid), y[0].size, x + y):
                raise MemoryError
            return y

        return arrays if dimensions else numbers

    return solve


distance = _solver(0, exact.distance, _one_array)
inverse = _solver(1, exact.inverse, _three_arrays)
direct = _solver(2, exact.direct, _three_arrays)
