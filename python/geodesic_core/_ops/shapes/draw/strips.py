"""Round-ended strips along each edge, for the distances that offset curves do not suit.

All angles here are in degrees.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ...._base.extras import shapely
from ...._base.types import Array
from ...._engine.driver import solve
from ...._engine.memory import check_fits
from ...._native.runtime.call import Call
from ...geodesic import DIRECT, DISTANCE, INVERSE
from ...tracks.densify import dense_path
from .antimeridian import Curve, world
from .closed_curves import BYTES_A_POINT, left_of_curve, left_of_ring, strays

# These are in equatorial radii.
_LONGEST_EDGE = 0.04  # beside which a strip's side is still within 0.02% of a geodesic
_WIDEST_STRIP = 0.7  # beyond this its sides curl, and overlapping circles serve as well
_ALWAYS_SHORTEST = 2.5  # no geodesic this long has a shorter rival, up to a flattening of 0.2


def strips_along(
    line: Array, size: float, quad_segs: int, tolerance: float, call: Call
) -> list[Any]:
    """Polygons on the map whose union is within ``size`` of a line or a point."""
    lat, lon, _ = dense_path(
        line[:, 1].copy(), line[:, 0].copy(), _LONGEST_EDGE * call.radius, call
    )
    if size > _ALWAYS_SHORTEST * call.radius:
        return [
            _far_circle(*at, size, quad_segs, tolerance, call) for at in zip(lat, lon, strict=True)
        ]
    ends = lat[:-1], lon[:-1], lat[1:], lon[1:]
    lengths, headings, back = solve(INVERSE, ends, call)
    edges = np.column_stack([*ends, headings, back + 180])[lengths > 0]
    if not len(edges) or size > _WIDEST_STRIP * call.radius:
        edges = np.column_stack([lat, lon, lat, lon, np.zeros((len(lat), 2))])
    half = np.linspace(0, 1, 2 * quad_segs + 1)
    t = np.concatenate([half, 2 + half, [4]])
    check_fits(
        BYTES_A_POINT * len(t) * len(edges),
        "this outline",
        "Lower quad_segs, or simplify the line.",
    )
    lats, lons = _outline(edges[:, None], size, call)(t)
    lats[:, -1], lons[:, -1] = lats[:, 0], lons[:, 0]
    sides = lats[:, :-1], lons[:, :-1], lats[:, 1:], lons[:, 1:]
    rough = strays([side.ravel() for side in sides], tolerance, call).reshape(len(edges), -1)
    # A step of over 90 degrees crosses the seam, or passes close by a pole.
    careful = (rough | (np.abs(np.diff(lons)) > 90)).any(axis=1) | (
        size > _WIDEST_STRIP * call.radius
    )
    plain = shapely.polygons(np.stack([lons[~careful], lats[~careful]], axis=-1))
    curves = (_outline(edge, size, call) for edge in edges[careful])
    return [*plain, *(left_of_curve(curve, t, tolerance, call) for curve in curves)]


def _outline(edge: Array, size: float, call: Call) -> Curve:
    """Counter-clockwise: from 0 round the far end, back along the left, round the near end, and
    along the right to 4. The last axis of ``edge`` has its ends and its two headings."""
    lat1, lon1, lat2, lon2, first, last = np.moveaxis(edge, -1, 0)

    def curve(t: Array) -> tuple[Array, Array]:
        along = np.clip(np.abs(t - 2.5) - 0.5, 0, 1)
        swing = 90 - 180 * (np.clip(t, 0, 1) + np.clip(t - 2, 0, 1))
        lat, lon = np.where(along < 1, lat1, lat2), np.where(along < 1, lon1, lon2)
        heading = np.where(along < 1, first, last)
        if ((along > 0) & (along < 1)).any():
            length = solve(INVERSE, (lat1, lon1, lat2, lon2), call).distance
            on_the_way = solve(DIRECT, (lat1, lon1, first, along * length), call)
            lat, lon, heading = (
                np.where((along > 0) & (along < 1) & (length > 0), a, b)
                for a, b in zip(
                    (*on_the_way[:2], on_the_way[2] + 180), (lat, lon, heading), strict=True
                )
            )
        end = solve(DIRECT, (lat, lon, heading + swing, size), call)
        return end.lat, end.lon

    return curve


def _far_circle(
    lat: float, lon: float, size: float, quad_segs: int, tolerance: float, call: Call
) -> Any:
    """Near the antipode, some geodesics end where a shorter one does. The rest draw the circle."""
    azimuths = np.linspace(360, 0, max(4 * quad_segs, 720), endpoint=False)
    lats, lons, _ = solve(DIRECT, (lat, lon, azimuths, size), call)
    shortest = solve(DISTANCE, (lat, lon, lats, lons), call) > size * (1 - 1e-13)
    points = np.column_stack([lons, lats])[shortest]
    if len(points) < 3:
        return world()
    if shortest.all():
        curve = _outline(np.array([lat, lon, lat, lon, 0, 0]), size, call)
        half = np.linspace(0, 1, 2 * quad_segs + 1)
        return left_of_curve(curve, np.concatenate([half, 2 + half[1:]]), tolerance, call)
    return left_of_ring(np.concatenate([points, points[:1]]), tolerance, call)
