"""The area within a ring of points."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ..._base.ellipsoid import WGS84
from ..._base.hints import takes_points
from ..._base.options import EllipsoidLike, as_flag, resolve_area
from ..._base.types import AnyArray, Array, Errors, Indices, Values
from ..._containers.dispatch import is_expression
from ..._native.ops.sequences import quick_path
from ..._native.runtime.call import Call
from ..sequences import measure_paths, measure_points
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
        Of the two regions that it bounds, the smaller is measured.
    signed : bool
        Whether a clockwise ring has a negative area.
    ellipsoid, unit, radians, errors, workers
        As for `distance`. The area is in the square of ``unit``, which may also be "ha" or "acre".

    Examples
    --------
    >>> round(geo.polygon_area([0, 0, 1, 1], [0, 1, 1, 0], unit="km"), 3)
    12308.778
    """
    call = resolve_area(ellipsoid, unit, radians, errors, workers)
    signed = as_flag("signed", signed)
    if quick := quick_path(call, lat, lon, True):
        return quick[1] if signed else abs(quick[1])
    if is_expression(lat, lon):
        return lazy_totals(partial(_areas, call, signed), (lat, lon), call)
    area = measure_points(lat, lon, call, True)[1]
    return area if signed else abs(area)


def _areas(call: Call, signed: bool, ends: Indices, lat: AnyArray, lon: AnyArray) -> Array:
    areas = measure_paths(lat, lon, ends, call, True)[1]
    return areas if signed else np.abs(areas)
