"""The exact geodesic between two points."""

from __future__ import annotations

from typing import Any

from .._base.ellipsoid import WGS84
from .._base.options import EllipsoidLike, resolve
from .._base.results import DirectResult, InverseResult
from .._base.types import Errors, Values
from .._engine.driver import PAIR, START, apply, entry_point
from .._engine.rows import Operation
from .._native.ops import exact
from .._native.runtime import simd

DISTANCE = Operation(exact.distance, PAIR)
INVERSE = Operation(exact.inverse, PAIR, InverseResult)
DIRECT = Operation(exact.direct, START, DirectResult)


def simd_level() -> str:
    """Return the instruction set in use: "avx512", "avx2", "sse2", "neon" or "scalar".

    It is the best that the machine has. The environment variable ``GEODESIC_CORE_SIMD`` caps it at
    import.
    """
    return simd.level


@entry_point(DISTANCE)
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
    """Return the length of the shortest path between two points, to within 15 nm.

    Parameters
    ----------
    lat1, lon1, lat2, lon2 : float or array_like
        The points, in degrees. Arrays broadcast. NaN gives NaN in its row alone.
    ellipsoid : Ellipsoid or str
        The figure of the body, or its name.
    unit : {"m", "km", "mi", "nmi", "ft"}
        The unit of every distance, in and out.
    radians : bool
        Whether every angle, in and out, is in radians.
    errors : {"raise", "coerce"}
        Whether an infinity, or a latitude beyond a pole, raises ValueError or gives NaN.
    workers : int
        The number of threads; -1 is every core that the process may use.
    out : buffer, optional
        A writable float64 buffer for the result. It may overlap an input.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> round(geo.distance(29.97, -95.35, 40.77, -73.98), 3)
    2272497.414
    >>> geo.distance(0, 0, 0, [1, 180], unit="km").round(3)
    array([  111.319, 20003.931])
    """
    # Short, plain input never runs this body: see `entry_point`.
    call = resolve(ellipsoid, unit, radians, errors, workers)
    return apply(DISTANCE, (lat1, lon1, lat2, lon2), call, out)


@entry_point(INVERSE)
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
    """Return the distance between two points, and the azimuth from each to the other.

    The arguments are those of `distance`; ``out`` is a tuple of three buffers.

    Returns
    -------
    InverseResult
        ``(distance, azimuth, back_azimuth)``, with azimuths clockwise from north in [0, 360).
        Where several paths are equally short, they describe one of them.

    Examples
    --------
    >>> [round(part, 3) for part in geo.inverse(29.97, -95.35, 40.77, -73.98)]
    [2272497.414, 52.4, 244.922]
    """
    # Short, plain input never runs this body: see `entry_point`.
    call = resolve(ellipsoid, unit, radians, errors, workers)
    return apply(INVERSE, (lat1, lon1, lat2, lon2), call, out)


@entry_point(DIRECT)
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
    """Return the point reached by following a geodesic for some distance.

    Parameters
    ----------
    lat, lon : float or array_like
        The start, in degrees.
    azimuth : float or array_like
        The heading there, clockwise from north.
    distance : float or array_like
        How far to go. It may be negative, or many laps.
    ellipsoid, unit, radians, errors, workers, out
        As for `distance`; ``out`` is a tuple of three buffers.

    Returns
    -------
    DirectResult
        ``(lat, lon, back_azimuth)``, with the longitude in [-180, 180). The back azimuth is the
        reverse of the geodesic's heading at that point.

    Examples
    --------
    >>> end = geo.direct(29.97, -95.35, 20, 50, unit="km")
    >>> round(end.lat, 6), round(end.lon, 6)
    (30.393716, -95.172057)
    """
    # Short, plain input never runs this body: see `entry_point`.
    call = resolve(ellipsoid, unit, radians, errors, workers)
    return apply(DIRECT, (lat, lon, azimuth, distance), call, out)
