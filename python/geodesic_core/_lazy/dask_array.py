"""Dask arrays, block by block."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import dask
import dask.array as da
import numpy as np

from .._base.arrays import broadcast_shape
from .._containers.dispatch import kind_of
from .._containers.job import Job


def _block(job: Job, *blocks: Any) -> Any:
    parts = tuple(map(np.asanyarray, job(*blocks)))
    return parts if len(parts) > 1 else parts[0]


def _pick(parts: tuple[Any, ...], which: int) -> Any:
    return parts[which]


def as_lazy(value: Any) -> Any:
    """Return `value` as a Dask array. It may be one, an array in memory, or a lazy scalar."""
    if kind_of(value) == "dask_array" and not isinstance(value, da.Array):
        return da.from_delayed(dask.delayed(np.asarray)(value), (), value.dtype)
    return da.asanyarray(value)


def check_shapes(names: Sequence[str], values: Sequence[Any]) -> None:
    shapes = [np.shape(value) for value in values]
    if not any(math.isnan(n) for shape in shapes for n in shape):
        broadcast_shape(names, [np.broadcast_to(0, shape) for shape in shapes])


def lift(job: Job, values: Sequence[Any]) -> Sequence[Any]:
    values = [as_lazy(v) if kind_of(v) or np.ndim(v) else v for v in values]
    # Bad shapes, types and constants fail now.
    check_shapes(job.arguments, values)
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
