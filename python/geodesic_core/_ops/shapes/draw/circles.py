"""Overlapping circles along a line, for the distances that offset curves do not suit.

All angles here are in degrees.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ...._base.types import Array
from ...._engine.driver import solve
from ...._engine.memory import check_fits
from ...._native.runtime.call import Call
from ...exact import DIRECT, DISTANCE
from ...tracks.densify import dense_path
from .antimeridian import world
from .closed_curves import BYTES_A_POINT, left_of_curve, left_of_ring

# Both constants are in equatorial radii.
# Wide circles whose centres are this far apart leave out under 0.04% of the distance.
_SPACING = 0.04
_ALWAYS_SHORTEST = 2.5  # no geodesic this long has a shorter rival, up to a flattening of 0.2


def circles_along(
    line: Array, size: float, quad_segs: int, tolerance: float, call: Call
) -> list[Any]:
    """Return polygons on the map whose union is the region within `size` of `line`.

    `line` may be a single point.
    """
    lat, lon, _ = dense_path(line[:, 1].copy(), line[:, 0].copy(), _SPACING * call.radius, call)
    advice = "Lower quad_segs, or simplify the line."
    check_fits(BYTES_A_POINT * 4 * quad_segs * len(lat), "this outline", advice)
    draw = _far_circle if size > _ALWAYS_SHORTEST * call.radius else _circle
    return [
        draw(*centre, size, quad_segs, tolerance, call) for centre in zip(lat, lon, strict=True)
    ]


def _circle(
    lat: float, lon: float, size: float, quad_segs: int, tolerance: float, call: Call
) -> Any:
    def curve(angle: Array) -> tuple[Array, Array]:
        """Return the points at each ``angle``, which runs counter-clockwise from the east."""
        end = solve(DIRECT, (lat, lon, 90 - angle, size), call)
        return end.lat, end.lon

    return left_of_curve(curve, np.linspace(0, 360, 4 * quad_segs + 1), tolerance, call)


def _far_circle(
    lat: float, lon: float, size: float, quad_segs: int, tolerance: float, call: Call
) -> Any:
    """Return the disc of radius `size` on the map, for a circle that may be near the antipode.

    There, some geodesics of that length are not shortest paths. The ends of the rest are its ring.
    """
    azimuths = np.linspace(360, 0, max(4 * quad_segs, 720), endpoint=False)
    lats, lons, _ = solve(DIRECT, (lat, lon, azimuths, size), call)
    shortest = solve(DISTANCE, (lat, lon, lats, lons), call) > size * (1 - 1e-13)
    points = np.column_stack([lons, lats])[shortest]
    if len(points) < 3:
        return world()
    if shortest.all():
        return _circle(lat, lon, size, quad_segs, tolerance, call)
    return left_of_ring(np.concatenate([points, points[:1]]), tolerance, call)
