"""Distances between all pairs of points."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from .._base.arrays import floats
from .._base.ellipsoid import WGS84
from .._base.hints import takes_points
from .._base.options import EllipsoidLike, resolve
from .._base.quantities import magnitude
from .._base.types import AnyArray, Array, Errors, Values
from .._containers.dispatch import is_dask
from .._engine.driver import PAIR, solve
from .._engine.intake import angle_unit, as_array
from .._engine.memory import check_fits, too_large
from .._engine.output import as_buffers, finished
from .._engine.points import POINT, as_points
from .._engine.rows import Operation
from .._engine.threads import Pieces, in_pieces
from .._engine.validate import absent_rows
from .._lazy.dispatch import lazy_adapter
from .._native.ops import matrix
from .._native.runtime.call import Call

_BUFFER_ROWS = 16384  # which stay in the second-level cache
_REDUCE = Operation(matrix.reduce, ("lat",))
_ADVICE = (
    "PointIndex finds the nearest points, or those within a radius, without the matrix; "
    "out= may be a memory-mapped file."
)


@takes_points
def cdist(
    lat1: Values,
    lon1: Values,
    lat2: Values,
    lon2: Values,
    *,
    ellipsoid: EllipsoidLike = WGS84,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Array:
    """Return the distance from each of n points to each of m others, with shape (n, m).

    Each entry is exactly what `distance` gives. The options are those of `distance`; ``out`` may be
    a memory-mapped file. Dask arrays give a lazy Dask array.

    Examples
    --------
    >>> geo.cdist([0, 0], [0, 1], [0, 0, 90], [0, 2, 0], unit="km").round()
    array([[    0.,   223., 10002.],
           [  111.,   111., 10002.]])
    """
    call, given = resolve(ellipsoid, unit, radians, errors, workers), (lat1, lon1, lat2, lon2)
    if out is None and (quick := matrix.quick(call, *given)) is not None:
        return quick
    lat1, lon1, lat2, lon2 = values = [
        magnitude(*named, angle_unit(call)) for named in zip(PAIR, given, strict=True)
    ]
    if not any(map(is_dask, values)):
        return between(lat1, lon1, lat2, lon2, call, out)
    if out is not None:
        raise TypeError("out cannot be used with lazy arguments")
    convert = partial(as_array, unit=angle_unit(call))
    lazy: Array = lazy_adapter("dask_matrix").outer(partial(between, call=call), values, convert)
    return lazy


@takes_points
def pdist(
    lat: Values,
    lon: Values,
    *,
    ellipsoid: EllipsoidLike = WGS84,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Array:
    """Return the distance between each two of n points, in SciPy's condensed order.

    The result has n (n - 1) / 2 entries, and suits ``squareform`` and ``linkage``. The options are
    those of `cdist`.

    Examples
    --------
    >>> geo.pdist([0, 0, 0], [0, 1, 3], unit="km").round()
    array([111., 334., 223.])
    """
    call = resolve(ellipsoid, unit, radians, errors, workers)
    if out is None and (quick := matrix.quick_condensed(call, lat, lon)) is not None:
        return quick
    points = as_points(("lat", "lon"), lat, lon, call)
    n = len(points[0])
    result = _result((n * (n - 1) // 2,), out)
    table = _table(*points, call)
    mask = absent_rows(points, POINT, call, (n,))
    _fill(table, table, result, call)
    if mask is not None:
        mask = np.concatenate([mask[:0], *(mask[i] | mask[i + 1 :] for i in range(n))])
    return finished(result, out, mask)


def between(lat1: Any, lon1: Any, lat2: Any, lon2: Any, call: Call, out: Any = None) -> Array:
    """`cdist`, with its options resolved."""
    if out is None and (quick := matrix.quick(call, lat1, lon1, lat2, lon2)) is not None:
        return quick
    first = as_points(("lat1", "lon1"), lat1, lon1, call)
    second = as_points(("lat2", "lon2"), lat2, lon2, call)
    shape = len(first[0]), len(second[0])
    result = _result(shape, out)
    mask = absent_rows([*(a[:, None] for a in first), *second], POINT * 2, call, shape)
    _fill(_table(*first, call), _table(*second, call), result, call)
    return finished(result, out, mask)


def _result(shape: tuple[int, ...], out: Any) -> AnyArray:
    if out is not None:
        return as_buffers(out, shape, [False])[0]
    size, what = 8 * math.prod(shape), f"{' x '.join(f'{n:,}' for n in shape)} distances"
    check_fits(size, what, _ADVICE)
    try:
        return np.empty(shape)
    except MemoryError:
        raise too_large(size, what, _ADVICE) from None


def _table(lat: AnyArray, lon: AnyArray, call: Call) -> Array:
    """All that depends on one point. Being a copy, it is safe from an overlapping ``out``."""
    table = np.empty((4, len(lat)))
    table[0], table[1] = floats(lat), floats(lon)
    solve(_REDUCE, (table[0],), call.with_coerce(True), (table[2], table[3]))
    return table


def _fill(first: Array, second: Array, result: AnyArray, call: Call) -> None:
    def work(pieces: Pieces) -> Iterator[None]:
        # It hands out the result's own memory where it can, and otherwise a buffer that it copies.
        parts: Any = np.nditer(
            [result],
            ["external_loop", "buffered", "grow_inner", "ranged", "delay_bufalloc", "zerosize_ok"],
            [["writeonly", "aligned"]],
            [np.float64],
            order="C",
            buffersize=_BUFFER_ROWS,
        )
        for start, stop in pieces:
            parts.iterrange = start, stop
            for part in parts:
                matrix.fill(call, first, second, result.ndim == 1, start, part)
                start += len(part)
            yield

    in_pieces(work, result.size, call.piece, call.workers)
