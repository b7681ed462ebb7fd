"""Tracks and rings in the queries of Polars and Dask."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..._containers.dispatch import columns_of, is_dask_table, kind_of
from ..._engine.driver import Operation, apply
from ..._engine.intake import as_array, prepared, unit_for
from ..._engine.validate import absent_rows
from ..._lazy.dispatch import lazy_adapter
from ..._native.ops import heights
from ..._native.runtime.call import Call
from ..geodesic import DISTANCE

FIX = "lat", "lon", "height"
LATITUDES = True, False, False
# The leg between two fixes, by the number of values in a fix.
LEG = {2: Operation(DISTANCE.kernel, FIX[:2] * 2), 3: Operation(heights.leg, FIX * 2)}
_MOST = 16  # items of a list of ids that are looked at, to tell it from a list of columns


def _id_columns(ids: Any) -> list[Any]:
    if ids is None:
        return []
    if isinstance(ids, np.ndarray) and (ids.ndim == 2 or ids.dtype.names):
        return [ids[name] for name in ids.dtype.names] if ids.dtype.names else [*ids.T]
    if isinstance(ids, (list, tuple)) and any(
        kind_of(x) or getattr(x, "ndim", 0) for x in ids[:_MOST]
    ):
        return [column for each in ids for column in _id_columns(each)]
    return columns_of(ids) or [ids]


def _prepared(fix: Sequence[Any], call: Call) -> list[Any]:
    return [prepared(name, value, call) for name, value in zip(FIX, fix, strict=False)]


def is_expression(*values: Any) -> bool:
    return "polars_expression" in map(kind_of, values)


def lazy_legs(eager: Callable[..., Any], fix: Sequence[Any], ids: Any, call: Call, out: Any) -> Any:
    """The legs as an expression or a Dask column, or None if the arguments are neither.

    ``fix`` has latitudes, longitudes and perhaps heights. ``eager`` takes it and ids, in memory.
    """
    if is_expression(*fix, ids, *(ids[:_MOST] if isinstance(ids, (list, tuple)) else ())):
        if out is not None:
            raise TypeError("out cannot be used with lazy arguments")
        distance = partial(apply, LEG[len(fix)], call=call)
        return lazy_adapter("polars_tracks").legs(distance, _prepared(fix, call), _id_columns(ids))
    if out is None and any(map(is_dask_table, fix)):
        columns = [value for value in fix if kind_of(value) or np.ndim(value)]
        if all(map(is_dask_table, columns + _id_columns(ids))):
            named = dict(zip(FIX, fix, strict=False))
            return lazy_adapter("dask_tracks").legs(eager, named, _id_columns(ids))
    return None


def lazy_total(measure: Callable[..., float], fix: Sequence[Any], call: Call) -> Any:
    """An expression for one number of each group, which ``measure`` finds from its points."""
    return lazy_adapter("polars_tracks").total(
        partial(_or_null, measure, call), _prepared(fix, call)
    )


def _or_null(measure: Callable[..., float], call: Call, *fix: Any) -> float | None:
    found = measure(*fix)
    if found != found:
        arrays = [as_array(n, value, unit_for(n, call)) for n, value in zip(FIX, fix, strict=False)]
        invalid = absent_rows(arrays, LATITUDES, call, np.broadcast(*arrays).shape, nullable=True)
        if invalid is not None or any(kind_of(value) and value.null_count() for value in fix):
            return None
    return found
