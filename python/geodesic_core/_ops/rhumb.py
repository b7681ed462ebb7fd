"""The functions of rhumb lines, which `geodesic_core.rhumb` publishes."""

from __future__ import annotations

from typing import Any

from .._base.ellipsoid import WGS84
from .._base.options import EllipsoidLike, resolve
from .._base.results import DirectResult, InverseResult
from .._base.types import Errors, Values
from .._engine.driver import PAIR, START, apply, entry_point
from .._engine.rows import Operation
from .._native.ops import rhumb

_DISTANCE = Operation(rhumb.distance, PAIR)
_INVERSE = Operation(rhumb.inverse, PAIR, InverseResult)
_DIRECT = Operation(rhumb.direct, START, DirectResult, "which takes that rhumb line past a pole")


@entry_point(_DISTANCE)
def distance(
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
    """Return the length of the rhumb line between two points.

    The arguments are those of `geodesic_core.distance`.

    Examples
    --------
    >>> round(geo.rhumb.distance(60, 0, 60, 90, unit="km"), 3)
    5022.0
    """
    # Short, plain input never runs this body: see `entry_point`.
    call = resolve(ellipsoid, unit, radians, errors, workers)
    return apply(_DISTANCE, (lat1, lon1, lat2, lon2), call, out)


@entry_point(_INVERSE)
def inverse(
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
    """Return the length of the rhumb line between two points, its heading, and the reverse.

    The arguments and the result are those of `geodesic_core.inverse`. To or from a pole, the line
    is a meridian.

    Examples
    --------
    >>> geo.rhumb.inverse(60, 0, 60, 90)[1:]
    (90.0, 270.0)
    """
    # Short, plain input never runs this body: see `entry_point`.
    call = resolve(ellipsoid, unit, radians, errors, workers)
    return apply(_INVERSE, (lat1, lon1, lat2, lon2), call, out)


@entry_point(_DIRECT)
def direct(
    lat: Values,
    lon: Values,
    azimuth: Values,
    distance: Values,
    *,
    ellipsoid: EllipsoidLike = WGS84,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Any:
    """Return the point reached by holding a heading for some distance.

    The arguments and the result are those of `geodesic_core.direct`. A distance that would pass a
    pole is invalid. At a pole, or from one, the longitude stays that of the start.

    Examples
    --------
    >>> [round(part, 3) for part in geo.rhumb.direct(60, 0, 90, 5022, unit="km")]
    [60.0, 90.0, 270.0]
    """
    # Short, plain input never runs this body: see `entry_point`.
    call = resolve(ellipsoid, unit, radians, errors, workers)
    return apply(_DIRECT, (lat, lon, azimuth, distance), call, out)
