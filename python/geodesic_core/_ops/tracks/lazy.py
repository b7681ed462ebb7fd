"""Tracks and rings in the queries of Polars and Dask."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..._base.arrays import floats
from ..._base.types import AnyArray, Array, Indices
from ..._containers.dispatch import columns_of, is_dask_table, is_expression, kind_of, nulls_of
from ..._engine.driver import apply
from ..._engine.intake import as_array, prepared, unit_for
from ..._engine.rows import Operation
from ..._engine.validate import absent_rows, check_values
from ..._lazy.dispatch import dask_tracks_adapter, polars_tracks_adapter
from ..._native.ops import heights
from ..._native.runtime.call import Call
from ..exact import DISTANCE
from .ids import split, warn_if_interleaved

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


def prepared_fix(fix: Sequence[Any], call: Call) -> list[Any]:
    return [prepared(name, value, call) for name, value in zip(FIX, fix, strict=False)]


def _check_order(ids: Any, starts: AnyArray) -> None:
    warn_if_interleaved([*split(ids, len(starts))], starts)


def lazy_legs(eager: Callable[..., Any], fix: Sequence[Any], ids: Any, call: Call, out: Any) -> Any:
    """Return the legs as an expression or a Dask column, or None if the arguments are neither.

    `fix` has latitudes, longitudes and perhaps heights. `eager` takes a fix and ids in memory.
    """
    if is_expression(*fix, ids, *(ids[:_MOST] if isinstance(ids, (list, tuple)) else ())):
        if out is not None:
            raise TypeError("out cannot be used with lazy arguments")
        distance = partial(apply, LEG[len(fix)], call=call)
        return polars_tracks_adapter().legs(
            distance, _check_order, prepared_fix(fix, call), _id_columns(ids)
        )
    if out is None and any(map(is_dask_table, fix)):
        columns = [value for value in fix if kind_of(value) or np.ndim(value)]
        if all(map(is_dask_table, columns + _id_columns(ids))):
            named = dict(zip(FIX, fix, strict=False))
            return dask_tracks_adapter().legs(eager, named, _id_columns(ids))
    return None


def lazy_totals(measure: Callable[..., Array], fix: Sequence[Any], call: Call) -> Any:
    """Return an expression for the number that `measure` gives for each group of `fix`.

    ``measure`` takes the row after each group's last, and then the columns of all the groups.
    """
    function = partial(_totals, measure, call)
    return polars_tracks_adapter().totals(function, prepared_fix(fix, call))


def _totals(
    measure: Callable[..., Array], call: Call, ends: Indices, *fix: Any
) -> tuple[Array, AnyArray | None]:
    """Return `measure` of each group of `fix`, and which groups are null, or None if none is NaN.

    A group is null if one of its points is null or coerced. No group may be empty.
    """
    names = FIX[: len(fix)]
    arrays = [as_array(name, fix[i], unit_for(name, call)) for i, name in enumerate(names)]
    arrays = [np.broadcast_to(floats(array), ends[-1]) for array in arrays]
    found = measure(ends, *arrays)
    if not np.isnan(found).any():
        return found, None
    if not call.coerce:
        check_values(names, arrays, LATITUDES[: len(fix)], call)
    absent = np.zeros(ends[-1], bool)
    for marked in nulls_of(fix), absent_rows(arrays, LATITUDES, call, absent.shape, nullable=True):
        absent |= False if marked is None else marked
    return found, np.logical_or.reduceat(absent, np.append(0, ends[:-1]))
