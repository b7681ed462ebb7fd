"""The box of latitude and longitude round a circle."""

from __future__ import annotations

from typing import Any

from .._base.ellipsoid import WGS84
from .._base.options import EllipsoidLike, resolve
from .._base.results import BoundingBox
from .._base.types import Errors, Values
from .._engine.driver import apply, entry_point
from .._engine.rows import Operation
from .._native.ops import boxes

_BOUNDING_BOX = Operation(
    boxes.bounding_box, ("lat", "lon", "radius"), BoundingBox, "but must be zero or more"
)


@entry_point(_BOUNDING_BOX)
def bounding_box(
    lat: Values,
    lon: Values,
    radius: Values,
    *,
    ellipsoid: EllipsoidLike = WGS84,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Any:
    """Return the limits of latitude and longitude of all that is within a radius of a point.

    No point that `distance` puts within the radius is left out, and no limit is more than 1 cm
    beyond the circle. The options are those of `distance`; ``out`` is a tuple of four buffers.

    Returns
    -------
    BoundingBox
        ``(south, west, north, east)``. Across the antimeridian, ``west`` is greater than ``east``.
        If the circle holds a pole, they are -180 and 180.

    Examples
    --------
    >>> [round(limit, 4) for limit in geo.bounding_box(60, 179, 500, unit="km")]
    [55.5106, 170.0117, 64.4863, -172.0117]
    """
    # Short, plain input never runs this body: see `entry_point`.
    call = resolve(ellipsoid, unit, radians, errors, workers)
    return apply(_BOUNDING_BOX, (lat, lon, radius), call, out)
