"""Points on the geodesic segment between two others."""

from __future__ import annotations

from typing import Any

from .._base.ellipsoid import WGS84
from .._base.options import EllipsoidLike, resolve
from .._base.results import ClosestPointResult, IntersectionResult, Position
from .._base.types import Errors, Values
from .._engine.driver import PAIR, apply, entry_point
from .._engine.rows import Operation
from .._native.ops.closest import closest_point as closest_point_kernel
from .._native.ops.crossing import intersection as intersection_kernel
from .._native.ops.interpolate import interpolate as interpolate_kernel

INTERPOLATE = Operation(interpolate_kernel, (*PAIR, "fraction"), Position)
CLOSEST_POINT = Operation(closest_point_kernel, ("lat", "lon", *PAIR), ClosestPointResult)
INTERSECTION = Operation(
    intersection_kernel, (*PAIR, "lat3", "lon3", "lat4", "lon4"), IntersectionResult
)


@entry_point(INTERPOLATE)
def interpolate(
    lat1: Values,
    lon1: Values,
    lat2: Values,
    lon2: Values,
    fraction: Values,
    *,
    ellipsoid: EllipsoidLike = WGS84,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Any:
    """Return the point some fraction of the way from one point to another.

    0 and 1 give the ends themselves, and fractions outside them extrapolate. All arguments
    broadcast. Fractions that vary along the last axis share the solution of their line. The options
    are those of `distance`.

    Returns
    -------
    Position
        ``(lat, lon)``.

    Examples
    --------
    >>> geo.interpolate(0, 170, 0, -170, [0, 0.25, 1, 1.5]).lon.round(9)
    array([ 170.,  175., -170., -160.])
    """
    # Short, plain input never runs this body: see `entry_point`.
    call = resolve(ellipsoid, unit, radians, errors, workers)
    return apply(INTERPOLATE, (lat1, lon1, lat2, lon2, fraction), call, out)


@entry_point(CLOSEST_POINT)
def closest_point(
    lat: Values,
    lon: Values,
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
) -> Any:
    """Return the point of a segment that is nearest to another point.

    Parameters
    ----------
    lat, lon : float or array_like
        The point.
    lat1, lon1, lat2, lon2 : float or array_like
        The ends of the segment, which is the shortest path between them.
    ellipsoid, unit, radians, errors, workers, out
        As for `distance`.

    Returns
    -------
    ClosestPointResult
        ``(distance, lat, lon, fraction)``. The distance is within 1 µm of the true minimum, and the
        fraction is as `interpolate` takes it.

    Examples
    --------
    >>> [round(part, 3) for part in geo.closest_point(1, 2, 0, 0, 0, 8, unit="km")]
    [110.574, 0.0, 2.0, 0.25]
    """
    # Short, plain input never runs this body: see `entry_point`.
    call = resolve(ellipsoid, unit, radians, errors, workers)
    return apply(CLOSEST_POINT, (lat, lon, lat1, lon1, lat2, lon2), call, out)


@entry_point(INTERSECTION)
def intersection(
    lat1: Values,
    lon1: Values,
    lat2: Values,
    lon2: Values,
    lat3: Values,
    lon3: Values,
    lat4: Values,
    lon4: Values,
    *,
    ellipsoid: EllipsoidLike = WGS84,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Any:
    """Return where the segment from point 1 to point 2 crosses that from point 3 to point 4.

    Ends that touch count, and segments that overlap give the first shared point along the first.
    The options are those of `distance`.

    Returns
    -------
    IntersectionResult
        ``(lat, lon, fraction1, fraction2)``, all NaN where they do not meet. The point is within
        50 nm of both, and the fractions are as `interpolate` takes them.

    Examples
    --------
    >>> [round(part, 6) + 0 for part in geo.intersection(0, 0, 0, 8, -1, 2, 1, 2)]
    [0.0, 2.0, 0.25, 0.5]
    """
    # Short, plain input never runs this body: see `entry_point`.
    call = resolve(ellipsoid, unit, radians, errors, workers)
    return apply(INTERSECTION, (lat1, lon1, lat2, lon2, lat3, lon3, lat4, lon4), call, out)
