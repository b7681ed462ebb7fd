"""Geodesic lengths and areas of Shapely geometries, whose x is longitude and y latitude.

This module needs Shapely, the ``shapely`` extra.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.ellipsoid import WGS84
from .._base.masks import joint_mask
from .._base.options import EllipsoidLike, resolve
from .._base.types import Array, Errors
from .._containers import kind_of, rewrap
from .._engine.output import as_buffers, finished
from .._native.runtime.call import Call
from .._ops import geometry as _geometry
from .._ops import rings as _rings

__all__ = ["area", "length"]


def length(
    geometries: Any,
    *,
    ellipsoid: EllipsoidLike = WGS84,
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
        A GeoSeries gives a Series; it must not be in a projected CRS.
    ellipsoid, unit, radians, errors, workers, out
        As for `geodesic_core.distance`.

    Examples
    --------
    >>> import shapely
    >>> round(geo.shapes.length(shapely.LineString([(0, 0), (1, 0)])), 3)
    111319.491
    """
    call = resolve(ellipsoid, unit, radians, errors, workers)

    def measure(paths: _geometry.Paths) -> Array:
        return _rings.lengths(paths.lat, paths.lon, paths.counts, call)

    return _totals(geometries, measure, False, call, out)


def area(
    geometries: Any,
    *,
    ellipsoid: EllipsoidLike = WGS84,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Any:
    """Return the area of polygons, less their holes, whichever way the rings wind.

    The arguments are those of `length`. Lines have no area. It is in the square of ``unit``.

    Examples
    --------
    >>> import shapely
    >>> geo.shapes.area([shapely.box(0, 0, 1, 1), shapely.Point(0, 0), None], unit="km").round(3)
    array([12308.778,     0.   ,       nan])
    """
    call = resolve(ellipsoid, unit, radians, errors, workers)

    def measure(rings: _geometry.Paths) -> Array:
        perimeters, areas = _rings.perimeters_and_areas(rings.lat, rings.lon, rings.counts, call)
        areas, long = np.abs(areas), perimeters > call.radius
        if long.any():  # a cheap first sieve
            areas = np.where(_beyond_a_hemisphere(rings, call), call.surface - areas, areas)
        return np.where(rings.holes, -areas, areas)

    return _totals(geometries, measure, True, call, out)


def _beyond_a_hemisphere(rings: _geometry.Paths, call: Call) -> Any:
    """Which rings enclose the larger of their two regions, as Shapely sees them on its plane.

    An edge that spans over half the map goes the other way round the Earth, so such a ring does not
    say which side it means, and is taken for the smaller.
    """
    half_turn, n = 2 * call.right_angle, len(rings.counts)
    ring = np.arange(n).repeat(rings.counts)
    with np.errstate(invalid="ignore", over="ignore"):  # coerced values
        east = np.where(ring[1:] == ring[:-1], np.diff(rings.lon) / half_turn, 0)
        height = np.sin(rings.lat * (np.pi / half_turn))
        # The signed share of an equal-area map that each ring covers.
        share = np.bincount(ring[1:], east * (height[1:] + height[:-1]), n) / 8
    return (np.abs(share) > 0.5) & (np.bincount(ring[1:], np.abs(east) > 1, n) == 0)


def _check_crs(crs: Any, call: Call) -> None:
    if crs is None:
        return
    if not crs.is_geographic:
        problem = "is not in longitude and latitude"
    elif not np.isclose(crs.axis_info[0].unit_conversion_factor * call.right_angle, np.pi / 2):
        problem = f"has its angles in the unit {crs.axis_info[0].unit_name!r}"
    else:
        return
    raise ValueError(f"the CRS of geometries, {crs.name}, {problem}; use geometries.to_crs(4326)")


def _totals(
    geometries: Any,
    measure: Callable[[_geometry.Paths], Array],
    polygons_only: bool,
    call: Call,
    out: Any,
) -> Any:
    _check_crs(getattr(geometries, "crs", None), call)
    array, missing = _geometry.as_geometries(geometries)
    target = None if out is None else as_buffers(out, array.shape, [False])[0]
    totals: Array = np.where(missing, np.nan, 0.0).reshape(-1)
    for paths in _geometry.paths_of(array, polygons_only, call):
        np.add.at(totals, paths.owners, measure(paths))
    totals = totals.reshape(array.shape)
    if target is not None:
        target[...] = totals
    elif kind_of(geometries) and hasattr(geometries, "index"):
        return rewrap(totals, [geometries], None, None)
    elif array.ndim == 0:
        return totals.item()
    return finished(totals, out, joint_mask([geometries], array.shape))
