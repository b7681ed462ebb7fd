"""Distances between all pairs of points."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np

from .._base.arrays import floats
from .._base.ellipsoid import WGS84
from .._base.hints import takes_points
from .._base.masks import is_masked
from .._base.options import EllipsoidLike, resolve
from .._base.quantities import magnitude
from .._base.types import AnyArray, Array, Errors, Values
from .._containers.dispatch import is_dask
from .._engine.driver import PAIR
from .._engine.intake import angle_unit, as_array
from .._engine.memory import check_fits, too_large
from .._engine.output import as_buffers, finished
from .._engine.points import POINT, as_points
from .._engine.threads import each_piece
from .._engine.validate import absent_rows
from .._lazy.dispatch import dask_matrix_adapter
from .._native.ops import exact, matrix
from .._native.runtime.batch import Batch
from .._native.runtime.call import Call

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
    float32, and a memory-mapped file. Dask arrays give a lazy Dask array.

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
        return _matrix(lat1, lon1, lat2, lon2, call, out)
    if out is not None:
        raise TypeError("out cannot be used with lazy arguments")
    convert = partial(as_array, unit=angle_unit(call))
    lazy: Array = dask_matrix_adapter().outer(partial(between, call=call), values, convert)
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
    mask = absent_rows(points, POINT, call, (n,))
    pairs = matrix.Condensed(call, floats(points[0]), floats(points[1]), n)
    each_piece(partial(pairs.fill, result), result.size, call.piece, call.workers)
    if mask is not None:
        mask = np.concatenate([mask[:0], *(mask[i] | mask[i + 1 :] for i in range(n))])
    return finished(result, out, mask)


def between(lat1: Any, lon1: Any, lat2: Any, lon2: Any, call: Call) -> Array:
    """Return `cdist` of points in memory, for options that have been resolved to ``call``."""
    quick = matrix.quick(call, lat1, lon1, lat2, lon2)
    return _matrix(lat1, lon1, lat2, lon2, call, None) if quick is None else quick


def _matrix(lat1: Any, lon1: Any, lat2: Any, lon2: Any, call: Call, out: Any) -> Array:
    """Solve the broadcast of the first points, as a column, with the second, as a row."""
    # Solving finds invalid points at no cost, but too late to leave `out` as it was.
    reading = call.with_coerce(call.coerce or out is None)
    first = as_points(PAIR[:2], lat1, lon1, reading)
    second = as_points(PAIR[2:], lat2, lon2, reading)
    shape = len(first[0]), len(second[0])

    def raise_if_invalid() -> None:
        if not call.coerce:
            as_points(PAIR[:2], lat1, lon1, call)
            as_points(PAIR[2:], lat2, lon2, call)

    def step(start: int, stop: int) -> None:
        if not batch.solve(start, stop):
            raise_if_invalid()

    if 0 in shape:
        raise_if_invalid()
    result, arrays = _result(shape, out), [*(values[:, None] for values in first), *second]
    mask = absent_rows(arrays, POINT * 2, call, shape)
    # The runtime shares no work along a mask, and copies what overlaps `out` at the matrix's size.
    sources = [
        floats(array).copy() if is_masked(array) or np.may_share_memory(array, result) else array
        for array in arrays
    ]
    batch = Batch(exact.distance, call, sources, False)
    batch.write_to((result,), False)
    each_piece(step, result.size, call.piece, call.workers)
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
