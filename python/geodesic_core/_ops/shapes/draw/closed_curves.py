"""Draws the region to the left of a closed curve on the map. All angles here are in degrees."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...._base.extras import shapely
from ...._base.types import AnyArray, Array
from ...._engine.driver import solve
from ...._engine.memory import check_fits
from ...._native.runtime.call import Call
from ...._native.runtime.tolerances import POLAR_LATITUDE
from ...exact import DISTANCE
from ...segment import INTERPOLATE
from .antimeridian import Curve, Path, along_edges, cut_polygon, short_way, with_crossings
from .polygons import polygon_parts

# A point of an outline takes this much, with the arrays that test it and the overlay that cuts it.
BYTES_A_POINT = 400
# Halving needs a limit, since an edge that passes over a pole is never straight on the map.
_MOST_HALVINGS = 40


def strays(ends: list[Array], tolerance: float, call: Call) -> AnyArray:
    """Return which geodesic edges stray over `tolerance` from their straight lines on the map.

    `ends` has the edges' lat1, lon1, lat2 and lon2.
    """
    lat1, lon1, lat2, lon2 = (column[:, None] for column in ends)
    fractions = np.array([0.25, 0.5, 0.75])
    true = solve(INTERPOLATE, (lat1, lon1, lat2, lon2, fractions), call)
    drawn = lat1 + fractions * (lat2 - lat1), lon1 + fractions * short_way(lon2 - lon1)
    strays: AnyArray = solve(DISTANCE, (*true, *drawn), call).max(axis=1) > tolerance
    return strays


def _traced(curve: Curve, t: Array, tolerance: float, call: Call) -> Path:
    """Return the closed `curve`, whose inside is on its left, as a `Path`.

    The path has a point at each parameter in `t`, and more where an edge strays over `tolerance`.
    """
    found, low, high = [t], t[:-1], t[1:]
    for _ in range(_MOST_HALVINGS):
        if not (stray := strays([*curve(low), *curve(high)], tolerance, call)).any():
            break
        check_fits(BYTES_A_POINT * stray.sum(), "so fine an outline", "Use a larger distance.")
        found.append(middle := (low[stray] + high[stray]) / 2)
        low, high = np.append(low[stray], middle), np.append(middle, high[stray])
    lat, lon = curve(t := np.unique(np.concatenate(found)))
    lat[-1], lon[-1] = lat[0], lon[0]
    steps = short_way(np.diff(lon))
    laps = np.append(0, np.round((steps - np.diff(lon)) / 360).cumsum()).astype(np.int64)
    # The left is north if the curve goes east round the Earth, and outside if it is clockwise on
    # the map.
    north = laps[-1] > 0 if laps[-1] else (steps * (lat[1:] + lat[:-1] - 2 * lat[0])).sum() > 0
    path = Path(np.column_stack([lon, lat]), laps, bool(north))
    return with_crossings(path, curve, t)


def left_of_curve(curve: Curve, t: Array, tolerance: float, call: Call) -> Any:
    return cut_polygon([_traced(curve, t, tolerance, call)])


def left_of_ring(points: Array, tolerance: float, call: Call) -> Any:
    """Return the region left of the geodesics through `points`, whose last is their first."""
    t = np.arange(len(points), dtype=float)
    return left_of_curve(along_edges(points, call), t, tolerance, call)


def round_the_poles(outlines: AnyArray, tolerance: float, call: Call) -> list[Any]:
    """Return polygons on the map for the regions that `outlines` wind round, near the poles.

    The map is too distorted there to node the outlines on it.
    """
    sides = np.where(shapely.bounds(outlines)[:, 1::2].sum(axis=1) > 0, 1, -1)
    return [
        area
        for side in np.unique(sides)
        for area in _round_a_pole(outlines[sides == side], side, tolerance, call)
    ]


def _round_a_pole(outlines: AnyArray, side: int, tolerance: float, call: Call) -> list[Any]:
    """Return polygons on the map for the regions that `outlines` wind round, near one pole.

    They are noded in the plane of an azimuthal projection. `side` is 1 in the north, else -1.
    """

    def to_the_plane(xy: Array) -> Array:
        lon, radius = side * np.radians(xy[:, 0]), 90 - side * xy[:, 1]
        return np.column_stack([radius * np.cos(lon), radius * np.sin(lon)])

    def to_the_map(ring: Any) -> Path:
        """Return `ring`, which is in the plane, as a path on the map.

        Its inside is taken from the plane, since the map may turn a thin ring inside out.
        """
        x, y = shapely.get_coordinates(ring).T
        points = side * np.column_stack([np.degrees(np.arctan2(y, x)), 90 - np.hypot(x, y)])
        path = _traced(along_edges(points, call), np.arange(float(len(x))), tolerance, call)
        return path._replace(north=bool(side > 0 and path.laps[-1]))

    whole = shapely.union_all(shapely.buffer(shapely.transform(outlines, to_the_plane), 0))
    parts, _ = polygon_parts(whole)
    return [cut_polygon([*map(to_the_map, shapely.get_rings(part))]) for part in parts]


def refined_by_the_poles(path: Path, tolerance: float, call: Call) -> Path:
    """Return `path` with its edges near a pole halved until none strays over `tolerance`.

    In the last degree of latitude, no fixed spacing is fine enough.
    """
    points, laps = path.points, path.laps
    for _ in range(_MOST_HALVINGS):
        (lon, lat), heights = points.T, np.abs(points[:, 1])
        edges = np.flatnonzero(np.maximum(heights[:-1], heights[1:]) > POLAR_LATITUDE)
        edges = edges[np.maximum(heights[edges], heights[edges + 1]) < 90]
        if len(edges):
            ends = [lat[edges], lon[edges], lat[edges + 1], lon[edges + 1]]
            edges = edges[strays(ends, tolerance, call)]
        if not len(edges):
            break
        lats, lons = along_edges(points, call)(edges.astype(np.float64) + 0.5)
        between = (lon[edges] + lon[edges + 1]) / 2 + 180 * (laps[edges] + laps[edges + 1])
        laps = np.insert(laps, edges + 1, np.round((between - lons) / 360).astype(np.int64))
        points = np.insert(points, edges + 1, np.column_stack([lons, lats]), 0)
    return Path(points, laps, path.north)
