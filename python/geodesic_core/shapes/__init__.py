"""Geodesic lengths and areas of Shapely geometries, whose x is longitude and y latitude.

This module needs Shapely, the ``shapely`` extra.
"""

from __future__ import annotations

from typing import Any

from .._base.options import EllipsoidLike, resolve, resolve_area
from .._base.types import Errors
from .._ops.geometry import OF_THE_CRS, as_geometries, call_for
from .._ops.measures import measure

__all__ = ["area", "length"]


def length(
    geometries: Any,
    *,
    ellipsoid: EllipsoidLike = OF_THE_CRS,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Any:
    """Return the length of lines, and the perimeter of polygons with their holes.

    Parameters
    ----------
    geometries : Geometry, array_like or GeoSeries
        Parts and collections are summed. A point or an empty geometry gives 0, and ``None`` NaN.
        A GeoSeries gives a Series; it must be in longitude and latitude.
    ellipsoid : Ellipsoid or str
        By default that of the geometries' CRS, or WGS84 if they have none.
    unit, radians, errors, workers, out
        As for `geodesic_core.distance`.

    Examples
    --------
    >>> import shapely
    >>> round(geo.shapes.length(shapely.LineString([(0, 0), (1, 0)])), 3)
    111319.491
    """
    shapes = as_geometries("geometries", geometries)
    call = call_for(resolve, [shapes], ellipsoid, unit, radians, errors, workers)
    return measure(shapes, False, call, out)


def area(
    geometries: Any,
    *,
    ellipsoid: EllipsoidLike = OF_THE_CRS,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Any:
    """Return the area of polygons, less their holes, whichever way the rings wind.

    The arguments are those of `length`. Lines have no area. It is in the square of ``unit``, which
    may also be "ha" or "acre".

    Examples
    --------
    >>> import shapely
    >>> geo.shapes.area([shapely.box(0, 0, 1, 1), shapely.Point(0, 0), None], unit="km").round(3)
    array([12308.778,     0.   ,       nan])
    """
    shapes = as_geometries("geometries", geometries)
    call = call_for(resolve_area, [shapes], ellipsoid, unit, radians, errors, workers)
    return measure(shapes, True, call, out)
