"""The straight line between two points above the ellipsoid."""

from __future__ import annotations

from typing import Any

from .._base.ellipsoid import WGS84
from .._base.options import EllipsoidLike, resolve
from .._base.results import LookAnglesResult
from .._base.types import Errors, Values
from .._engine.driver import apply, entry_point
from .._engine.rows import Operation
from .._native.ops import heights

_NAMES = "lat1", "lon1", "height1", "lat2", "lon2", "height2"
_LOOK_ANGLES = Operation(heights.look_angles, _NAMES, LookAnglesResult)


@entry_point(_LOOK_ANGLES)
def look_angles(
    lat1: Values,
    lon1: Values,
    height1: Values,
    lat2: Values,
    lon2: Values,
    height2: Values,
    *,
    ellipsoid: EllipsoidLike = WGS84,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Any:
    """Return the range, azimuth and elevation at which one point sees another.

    Parameters
    ----------
    lat1, lon1, height1, lat2, lon2, height2 : float or array_like
        The observer and the target. Heights are metres above the ellipsoid, whatever ``unit`` is.
    ellipsoid, unit, radians, errors, workers, out
        As for `distance`.

    Returns
    -------
    LookAnglesResult
        ``(distance, azimuth, elevation)`` of the straight line, which may pass through the Earth.
        The elevation is above the observer's horizontal plane. Straight up or down, the azimuth is
        0. At a pole, it is as from a point just short of the pole on the meridian ``lon1``.

    Examples
    --------
    >>> satellite = geo.look_angles(48.2, 16.4, 190, 0, 19.2, 35_786_000, unit="km")
    >>> [round(part, 2) for part in satellite]
    [38204.67, 176.24, 34.62]
    """
    # Short, plain input never runs this body: see `entry_point`.
    call = resolve(ellipsoid, unit, radians, errors, workers)
    return apply(_LOOK_ANGLES, (lat1, lon1, height1, lat2, lon2, height2), call, out)
