"""Densifies one line or polygon that leaves the map, or that would be invalid on it.

All angles here are in degrees.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ...._base.extras import shapely
from ...._base.types import Array
from ...._engine.driver import solve
from ...._engine.memory import check_fits
from ...._native.geometry.model.densify import AT_A_POLE, COARSE, LEAVES_THE_MAP, Dense
from ...._native.geometry.model.measure import measure_batch
from ...._native.geometry.model.packed import LINE, SHELL, Packed, pack_sequences
from ...._native.runtime.call import Call
from ...._native.runtime.tolerances import FINEST_SPACING, NO_WIDTH, OVERSHOOT
from ...segment import INTERSECTION
from ..io.shapely_reader import pack_geometry
from .antimeridian import Path, cut_line, cut_polygon, paths_of, with_geodesic_crossings
from .polygons import as_polygons

_BYTES_A_POINT = 80  # packed, as WKB and in Shapely, all at once
# More crossings than this in an invalid polygon come from overlaps, which no spacing will part.
_FEW_CROSSINGS = 16


def check_points(points: float) -> None:
    check_fits(_BYTES_A_POINT * points, f"{points:.3g} points", "Raise max_spacing.")


def _dense(packed: Packed, spacing: float, call: Call) -> Dense:
    return Dense(call, packed, np.full(packed.size, spacing), check_points)


def redrawn(given: Packed, spacing: float, call: Call) -> tuple[Packed, bool]:
    """Return the component `given` densified and cut to fit the map, and whether it is tangled.

    A tangled polygon is one whose edges still cross on the map.
    """
    dense = _dense(given, spacing, call)
    flags = sum(flags for *_, flags in dense.unfinished(given))
    made: Packed = dense
    tangled = bool(flags & (AT_A_POLE | COARSE)) and not as_polygons(dense)[0].is_valid
    # A component that leaves the map, or may double back along a pole, is cut and built again.
    if flags & LEAVES_THE_MAP or (tangled and flags & AT_A_POLE):
        rings = [with_geodesic_crossings(path, call) for path in paths_of(dense)]
        if given.roles[0] == LINE:
            parts = cut_line(rings[0])
            return pack_sequences(parts, [LINE] * len(parts)), False
        if _has_no_area(given, call) or (whole := cut_polygon(rings)).is_empty:
            parts = _closed_parts(rings[0])
            return pack_sequences(parts, [SHELL] * len(parts)), False
        made, crossings = _polygon_in_parts(whole, rings, given, spacing, call)
        tangled = crossings > 0
        may_untangle = crossings <= _FEW_CROSSINGS or _is_valid_uncut(given, call)
    else:
        may_untangle = tangled and as_polygons(given)[0].is_valid

    # In a sliver, the map's straight lines may cross where the geodesics do not.
    may_untangle = tangled and may_untangle and spacing > FINEST_SPACING * call.radius
    if may_untangle and not _geodesics_cross(dense, call):
        finer, tangled = redrawn(given, min(spacing, call.radius) / 4, call)
        made = made if tangled else finer
    return made, tangled


def _geodesics_cross(polygon: Dense, call: Call) -> bool:
    """Return whether two edges that cross or overlap on the map also meet as geodesics.

    No spacing, however fine, would then make the ``polygon`` valid.
    """
    rings = (with_geodesic_crossings(path, call) for path in paths_of(polygon))
    parts = [part[:, :2] for ring in rings for part in cut_line(ring)]
    ends = np.concatenate([np.stack([part[:-1], part[1:]], axis=1) for part in parts])
    ends = ends[(np.abs(ends[:, :, 1]) < 90).any(axis=1)]  # all steps along a pole meet
    edges = shapely.linestrings(ends)
    first, second = shapely.STRtree(edges).query(edges, "intersects")
    pairs = np.column_stack([first, second])[first < second]
    pairs = pairs[~shapely.touches(*edges[pairs.T])]
    coordinates = ends[pairs][..., ::-1].reshape(-1, 8).T  # four points, latitude first
    return not np.isnan(solve(INTERSECTION, tuple(coordinates), call).lat).all()


def _is_valid_uncut(polygon: Packed, call: Call) -> bool:
    """Return whether `polygon` is valid on its own vertices, with continuous longitudes."""
    shell, *holes = paths_of(_dense(polygon, np.inf, call))
    if any(ring.laps[-1] for ring in (shell, *holes)):
        return False
    outer, inner = shell.seen_from(0), []
    for hole in holes:
        lap = np.floor((hole.points[0, 0] - outer[:, 0].min()) / 360)
        inner.append(hole.seen_from(int(lap))[:, :2])
    return bool(shapely.Polygon(outer[:, :2], inner).is_valid)


def _has_no_area(polygon: Packed, call: Call) -> bool:
    measures = np.empty(2)
    measure_batch(call, polygon, True, measures, 0)
    measure_batch(call, polygon, False, measures, 1)
    area, perimeter = measures
    return bool(area <= NO_WIDTH * call.radius * perimeter)


def _closed_parts(ring: Path) -> list[Array]:
    """Cut `ring`, which has no area, at the antimeridian, and return each part as a closed ring."""
    parts = cut_line(ring)
    if len(parts) > 1 and parts[0][0, 0] == parts[-1][-1, 0]:
        parts[0] = np.concatenate([parts.pop(), parts[0][1:]])
    closes = (np.abs(part[0, :2] - part[-1, :2]).max() < OVERSHOOT for part in parts)
    return [
        np.concatenate([part, part[[0, 0]] if closed else part[::-1]])
        for part, closed in zip(parts, closes, strict=True)
    ]


def _polygon_in_parts(
    whole: Any, rings: list[Path], given: Packed, spacing: float, call: Call
) -> tuple[Packed, int]:
    """Return `whole` packed and densified, and how many vertices it has where `rings` cross.

    `whole` is the overlay of `rings`, which are those of the polygon `given`.
    """
    overlay, known = pack_geometry(whole), np.concatenate([ring.points for ring in rings])
    points = overlay.xy
    off_the_frame = (np.abs(points) < [180, 90]).all(axis=1)
    crossings = int(np.isin(points[off_the_frame, 1], known[:, 1], invert=True).sum())
    if known.shape[1] > 2:  # An overlay drops z and m. A new corner takes the nearest vertex's.
        known = np.concatenate([known, known[np.abs(known[:, 0]) == 180] * [-1, 1, 1, 1]])
        nearest = shapely.STRtree(shapely.points(known[:, :2])).nearest(shapely.points(points))
        points = np.column_stack([points, known[nearest, 2:]])
    parts = pack_sequences(np.split(points, overlay.point_offsets[1:-1]), overlay.roles, given)
    parts.check(call, LINE)
    return _dense(parts, spacing, call), crossings  # the edges along the cut need points too
