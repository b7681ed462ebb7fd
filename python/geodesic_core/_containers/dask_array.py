"""Dask arrays, block by block."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import dask
import dask.array as da
import numpy as np

from .._base.arrays import broadcast_shape
from . import Job, adapter, kind_of


def _block(job: Job, *blocks: Any) -> Any:
    parts = tuple(map(np.asanyarray, job(*blocks)))
    return parts if len(parts) > 1 else parts[0]


def _pick(parts: tuple[Any, ...], which: int) -> Any:
    return parts[which]


def _check_shapes(names: Sequence[str], values: Sequence[Any]) -> None:
    shapes = [np.shape(value) for value in values]
    if not any(math.isnan(n) for shape in shapes for n in shape):
        broadcast_shape(names, [np.broadcast_to(0, shape) for shape in shapes])


def lift(job: Job, values: Sequence[Any]) -> Sequence[Any]:
    values = [da.asanyarray(v) if not isinstance(v, da.Array) and np.ndim(v) else v for v in values]
    # Bad shapes, types and constants fail now.
    _check_shapes(job.arguments, values)
    job(*(np.zeros(1, v.dtype) if isinstance(v, da.Array) else v for v in values))
    ndim = max(np.ndim(value) for value in values)
    indexed = [
        item
        for value in values
        for item in (
            value,
            tuple(range(ndim - value.ndim, ndim)) if isinstance(value, da.Array) else None,
        )
    ]
    metas = [np.empty((0,) * ndim, dtype) for dtype in job.dtypes]
    whole = da.blockwise(
        partial(_block, job), tuple(range(ndim)), *indexed, meta=metas[0], token="geodesic"
    )
    if len(metas) == 1:
        return [whole]
    return [whole.map_blocks(_pick, which, meta=meta) for which, meta in enumerate(metas)]


def _points(names: tuple[str, str], lat: Any, lon: Any) -> list[Any]:
    if kind_of(lat) == kind_of(lon) == "dask_frame":
        lat, lon = adapter("dask_frame").paired(names, lat, lon)
    columns = [
        value.to_dask_array()
        if hasattr(value, "to_dask_array")
        else da.atleast_1d(da.asanyarray(value))
        for value in (lat, lon)
    ]
    if any(column.ndim != 1 for column in columns):
        raise ValueError(f"{names[0]} and {names[1]} must be one-dimensional")
    _check_shapes(names, columns)
    known = not any(math.isnan(column.size) for column in columns)
    return list(da.broadcast_arrays(*columns)) if known else columns


def outer(function: Callable[..., Any], lat1: Any, lon1: Any, lat2: Any, lon2: Any) -> Any:
    """A lazy matrix, whose blocks are ``function`` of a block of each set of points."""
    first, second = _points(("lat1", "lon1"), lat1, lon1), _points(("lat2", "lon2"), lat2, lon2)
    function(*(np.zeros(1, column.dtype) for column in first + second))
    # Chunks that suit a column make enormous blocks of a matrix.
    budget = max(1, dask.utils.parse_bytes(dask.config.get("array.chunk-size")) // 8)
    rows, columns = max(first[0].chunks[0]), max(second[0].chunks[0])
    if rows * columns > budget:
        columns = min(columns, max(math.isqrt(budget), budget // rows))
        first = [column.rechunk(min(rows, budget // columns)) for column in first]
        second = [column.rechunk(columns) for column in second]
    indexed = first[0], "i", first[1], "i", second[0], "j", second[1], "j"
    with warnings.catch_warnings():  # that blocks outnumber chunks, as they must
        warnings.simplefilter("ignore", da.PerformanceWarning)
        return da.blockwise(function, "ij", *indexed, meta=np.empty((0, 0)), token="cdist")
