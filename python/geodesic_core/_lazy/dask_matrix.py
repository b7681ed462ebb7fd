"""Lazy matrices, from two sets of points of which Dask holds a part."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import dask
import dask.array as da
import numpy as np

from .._base.arrays import floats
from .._containers.dispatch import check_aligned, kind_of
from .dask_array import as_lazy, check_shapes
from .dispatch import dask_frame_adapter

# A `Convert` takes an argument's name and its value in memory, and returns an array.
Convert = Callable[[str, Any], Any]


def _stacked(names: Sequence[str], convert: Convert, *values: Any) -> Any:
    check_aligned(names, values)
    arrays = [*map(floats, map(convert, names, values))]
    check_shapes(names, arrays)
    return np.stack(np.broadcast_arrays(*arrays), axis=1)


def _from_frames(names: Sequence[str], values: Sequence[Any], convert: Convert) -> Any:
    """Return the points in `values`, some of them Dask columns, as a Dask array of two columns.

    Partitions are checked as they are computed.
    """
    frames, stack = dask_frame_adapter(), partial(_stacked, names, convert)
    values = frames.in_shared_partitions(values)
    is_frame = [kind_of(value) == "dask_frame" for value in values]
    stack(
        *(
            v._meta.reset_index(drop=True) if f else 0.0
            for v, f in zip(values, is_frame, strict=True)
        )
    )
    other = values[is_frame.index(False)] if not all(is_frame) else 0.0
    if np.size(other) != 1:  # An array in memory cannot be cut as the partitions are.
        return da.from_delayed(dask.delayed(stack)(*values), (np.size(other), 2), float)
    pieces = [v.to_delayed() if f else None for v, f in zip(values, is_frame, strict=True)]
    count = max(len(piece or ()) for piece in pieces)
    blocks = (
        dask.delayed(stack, pure=True)(*(piece[i] if piece else other for piece in pieces))
        for i in range(count)
    )
    return da.concatenate([da.from_delayed(block, (math.nan, 2), float) for block in blocks])


def _points(names: Sequence[str], values: Sequence[Any], convert: Convert) -> list[Any]:
    check_aligned(names, values)
    values = [value.data if kind_of(value) == "xarray" else value for value in values]
    if "dask_frame" in map(kind_of, values):
        table = _from_frames(names, values, convert)
        return [table[:, 0], table[:, 1]]
    columns = [
        da.atleast_1d(as_lazy(value if kind_of(value) == "dask_array" else convert(name, value)))
        for name, value in zip(names, values, strict=True)
    ]
    if any(column.ndim != 1 for column in columns):
        raise ValueError(f"{names[0]} and {names[1]} must be one-dimensional")
    check_shapes(names, columns)
    known = not any(math.isnan(column.size) for column in columns)
    return [_spread(column, columns) for column in columns] if known else columns


def _spread(column: Any, columns: Sequence[Any]) -> Any:
    """Return `column` in the length and the chunks of the longest of `columns`.

    A single value is repeated, since broadcasting would lose its mask.
    """
    longest = max(columns, key=lambda each: len(each) != 1)
    if len(column) == len(longest):
        return column.rechunk(longest.chunks)
    return da.blockwise(
        _repeated, "i", column, "j", longest, "i", concatenate=True, meta=column._meta
    )


def _repeated(value: Any, like: Any) -> Any:
    return value.repeat(len(like))


def outer(function: Callable[..., Any], values: Sequence[Any], convert: Convert) -> Any:
    """Return a lazy matrix, each block of which is `function` of a block of each set of points.

    `values` are lat1, lon1, lat2 and lon2.
    """
    first = _points(("lat1", "lon1"), values[:2], convert)
    second = _points(("lat2", "lon2"), values[2:], convert)
    function(*(np.zeros(1, column.dtype) for column in first + second))
    # Chunks that suit a column make enormous blocks of a matrix.
    budget = max(1, dask.utils.parse_bytes(dask.config.get("array.chunk-size")) // 8)
    rows, columns = max(first[0].chunks[0]), max(second[0].chunks[0])
    if rows * columns > budget:
        columns = min(columns, max(math.isqrt(budget), budget // rows))
        first = [column.rechunk(min(rows, budget // columns)) for column in first]
        second = [column.rechunk(columns) for column in second]
    indexed = first[0], "i", first[1], "i", second[0], "j", second[1], "j"
    with warnings.catch_warnings():  # Dask warns that blocks outnumber chunks, as they must.
        warnings.simplefilter("ignore", da.PerformanceWarning)
        return da.blockwise(function, "ij", *indexed, meta=np.empty((0, 0)), token="cdist")
