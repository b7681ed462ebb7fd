"""Tracks and rings in the queries of Polars and Dask."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..._containers import adapter, is_dask_table, kind_of
from ..._engine.driver import Operation, apply
from ..._engine.intake import angle_unit, as_array, prepared
from ..._engine.points import POINT
from ..._engine.validate import absent_rows
from ..._native.runtime.call import Call
from ..geodesic import DISTANCE

_LEG = Operation(DISTANCE.kernel, ("lat", "lon") * 2)


def _listed(ids: Any) -> list[Any]:
    if ids is None:
        return []
    return [*ids] if isinstance(ids, (list, tuple)) and any(map(kind_of, ids[:1])) else [ids]


def is_expression(*values: Any) -> bool:
    return "polars_expression" in map(kind_of, values)


def lazy_legs(eager: Callable[..., Any], lat: Any, lon: Any, ids: Any, call: Call, out: Any) -> Any:
    """The legs as an expression or a Dask column, or None if the arguments are neither.

    ``eager`` takes the same three in memory.
    """
    groups = _listed(ids)
    if is_expression(lat, lon, *groups):
        if out is not None:
            raise TypeError("out cannot be used with lazy arguments")
        points = prepared("lat", lat, call), prepared("lon", lon, call)
        return adapter("polars_tracks").legs(partial(apply, _LEG, call=call), points, groups)
    columns = [value for value in (lat, lon) if kind_of(value) or np.ndim(value)]
    if out is None and columns and all(map(is_dask_table, columns + groups)):
        return adapter("dask_tracks").legs(eager, lat, lon, groups)
    return None


def lazy_total(measure: Callable[..., float], lat: Any, lon: Any, call: Call) -> Any:
    """An expression for one number of each group, which ``measure`` finds from its points."""
    points = prepared("lat", lat, call), prepared("lon", lon, call)
    return adapter("polars_tracks").total(partial(_or_null, measure, call), points)


def _or_null(measure: Callable[..., float], call: Call, *points: Any) -> float | None:
    found = measure(*points)
    if found != found:
        arrays = [as_array("lat", value, angle_unit(call)) for value in points]
        invalid = absent_rows(arrays, POINT, call, np.broadcast(*arrays).shape, nullable=True)
        if invalid is not None or any(kind_of(value) and value.null_count() for value in points):
            return None
    return found
