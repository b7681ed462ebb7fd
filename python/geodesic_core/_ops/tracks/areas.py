"""The area within a ring of points."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ..._base.ellipsoid import WGS84
from ..._base.hints import takes_points
from ..._base.masks import with_mask
from ..._base.options import EllipsoidLike, as_flag, resolve_area
from ..._base.types import AnyArray, Array, Errors, Indices, Values
from ..._containers.dispatch import (
    broadcast_by_name,
    is_expression,
    kind_of,
    loaded,
    xarray_adapter,
)
from ..._engine.points import POINT, as_columns
from ..._engine.validate import absent_rows
from ..._native.ops.sequences import quick_path
from ..._native.runtime.call import Call
from ..sequences import measure_paths, ring_areas
from .lazy import lazy_totals


@takes_points
def polygon_area(
    lat: Values,
    lon: Values,
    signed: bool = False,
    *,
    ellipsoid: EllipsoidLike = WGS84,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
) -> Any:
    """Return the area within a ring of geodesic edges: NaN if any vertex is missing.

    Parameters
    ----------
    lat, lon : array_like
        The vertices. The ring may be open or closed, go round a pole, or cross the antimeridian.
        Of the two regions that it bounds, the smaller is measured. Arrays of more dimensions
        broadcast, and hold a ring along the last axis for each place on the others.
    signed : bool
        Whether a clockwise ring has a negative area.
    ellipsoid, unit, radians, errors, workers
        As for `distance`. The area is in the square of ``unit``, which may also be "ha" or "acre".

    Returns
    -------
    float or ndarray
        One area, or an array without the last axis. xarray's other labels are kept.

    Examples
    --------
    >>> round(geo.polygon_area([0, 0, 1, 1], [0, 1, 1, 0], unit="km"), 3)
    12308.778
    >>> geo.polygon_area([[0, 0, 1, 1], [60, 60, 61, 61]], [0, 1, 1, 0], unit="km").round()
    array([12309.,  6123.])
    """
    call = resolve_area(ellipsoid, unit, radians, errors, workers)
    signed = as_flag("signed", signed)
    if quick := quick_path(call, lat, lon, True):
        return quick[1] if signed else abs(quick[1])
    if is_expression(lat, lon):
        return lazy_totals(partial(_areas, call, signed), (lat, lon), call)
    given = broadcast_by_name(loaded((lat, lon)), keeps_last=True)
    columns = np.atleast_1d(*as_columns(("lat", "lon"), given, call.with_coerce(True)))
    areas = ring_areas(columns[0], columns[1], call)
    if np.isnan(areas).any():  # An invalid value always gives NaN.
        as_columns(("lat", "lon"), given, call)
    if not signed:
        np.abs(areas, out=areas)
    if not areas.ndim:
        return areas.item()
    absent = absent_rows(columns, POINT, call, columns[0].shape)
    areas = with_mask(areas, None if absent is None else np.asarray(absent.any(axis=-1)))
    for value in given:
        if kind_of(value) == "xarray" and value.shape[:-1] == areas.shape:
            return xarray_adapter().without_last_axis(value, areas)
    return areas


def _areas(call: Call, signed: bool, ends: Indices, lat: AnyArray, lon: AnyArray) -> Array:
    areas = measure_paths(lat, lon, ends, call, True)[1]
    return areas if signed else np.abs(areas)
