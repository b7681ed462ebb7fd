"""Makes buffers from the offset curves of offset_curves.pyx. All angles here are in degrees.

A buffer is all that its curves wind round, which GEOS finds as their buffer of 0. Longitudes run on
past the antimeridian, and the finished buffer is cut there.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ...._base.extras import shapely
from ...._base.types import AnyArray, Array
from ...._engine.memory import fits, too_large
from ...._native.geometry.buffer.curve_builder import allowed_stray
from ...._native.geometry.buffer.offset_curves import (
    ALL_SHELLS,
    GROWING_SHELLS,
    NO_SHELLS,
    draw_curves,
)
from ...._native.geometry.model.packed import POINT, SHELL, Packed, pack_sequences
from ...._native.runtime.call import Call
from .antimeridian import laid_on_the_map, polygons_in
from .closed_curves import left_of_ring
from .polygons import as_polygons
from .style import Style

_BYTES_A_POINT = 200  # of a curve, with what GEOS needs to find its crossings


def check_points(count: float) -> None:
    if not fits(size := _BYTES_A_POINT * count):
        advice = "Use a larger distance, or lower quad_segs."
        raise too_large(size, f"an outline of {count:.3g} points", advice)


def offset_buffers(
    packed: Packed, distances: Array, style: Style, call: Call
) -> tuple[AnyArray, list[int]]:
    """Also gives the rows that it leaves: those that are invalid, cross the antimeridian, or are
    near a pole or very large."""
    found, refused = _buffers(packed, distances, style, ALL_SHELLS, call)
    if refused and (rows := [row for row in refused if distances[row] < 0]):
        found[rows], again = _buffers(
            packed.take(rows), distances[rows], style, GROWING_SHELLS, call
        )
        refused = [row for row in refused if distances[row] >= 0] + [rows[i] for i in again]
    return found, refused


def _buffers(
    packed: Packed, distances: Array, style: Style, one_way: int, call: Call
) -> tuple[AnyArray, list[int]]:
    drawing = draw_curves(call, packed, distances, style, one_way, check_points)
    if rows := drawing.shrinking_in_parts():
        drawing.refuse(np.array(rows)[~_have_separate_parts(packed.take(rows))])
    packed, tested = drawing.polygons()
    polygons = as_polygons(packed)
    are_valid = shapely.is_valid(polygons.take(tested)).tolist() if tested else []
    if curves := drawing.crossed(tested, are_valid):
        polygons.put(curves, shapely.buffer(polygons.take(curves), 0))
    if curves := drawing.off_the_map():
        polygons.put(curves, _cut_at_the_antimeridian(polygons.take(curves)))
    found, several, refused = drawing.collect(polygons, shapely.Polygon)
    for row, inside, beside in several:
        found[row] = combined(inside, beside, distances[row], call)
    return found, refused


def _have_separate_parts(packed: Packed) -> AnyArray:
    """Whether the polygons of each geometry make a valid whole."""
    shells = np.flatnonzero(packed.roles == SHELL)
    owners = packed.sequence_offsets.searchsorted(shells, "right") - 1
    parts = as_polygons(packed.components(shells.tolist()))
    return np.asarray(shapely.is_valid(shapely.multipolygons(parts, indices=owners)))


def _cut_at_the_antimeridian(areas: AnyArray) -> AnyArray:
    for row in np.flatnonzero((np.abs(shapely.bounds(areas)[:, ::2]) > 180).any(axis=1)):
        areas[row] = laid_on_the_map(areas[row])
    return areas


def combined(areas: Any, beside: Any, distance: float, call: Call) -> Any:
    """Areas, grown or shrunk by the polygons that are beside their boundaries."""
    union = shapely.union_all
    whole = polygons_in(union([*beside, *areas]) if distance > 0 else union(areas) - union(beside))
    if whole.is_empty:
        return shapely.Polygon()
    # Where edges nearly coincide, an overlay may leave a crack as a hole or a part of its own.
    rings, part = shapely.get_rings(shapely.get_parts(whole), return_index=True)
    is_hole, width = np.diff(part, prepend=-1) == 0, allowed_stray(call, abs(distance)) / 2
    suspects = np.flatnonzero(is_hole if distance > 0 else ~is_hole)
    cracks = shapely.polygons(rings[suspects])
    is_crack = shapely.area(cracks) < np.degrees(width / call.radius) * shapely.length(cracks)
    if not is_crack.any():
        return whole
    cracks = union(cracks[is_crack])
    return polygons_in(whole | cracks if distance > 0 else whole - cracks)


def beside_lines(
    lines: list[Array], rings: list[Array], size: float, stray: float, style: Style, call: Call
) -> list[Any]:
    """Polygons on the map that are beside lines and points, and to the right of rings, anywhere."""
    packed = pack_sequences(lines + rings, [POINT] * len(lines) + [SHELL] * len(rings))
    drawing = draw_curves(call, packed, np.full(packed.size, size), style, NO_SHELLS, check_points)
    curves, polar = as_polygons(drawing.outlines()), drawing.is_polar
    found = [*_cut_at_the_antimeridian(shapely.buffer(curves[~polar], 0))]
    north = shapely.bounds(curves)[:, 1::2].sum(axis=1) > 0
    for pole, some in (90, curves[polar & north]), (-90, curves[polar & ~north]):
        found += _round_a_pole(some, pole, stray, call) if len(some) else []
    return found


def _round_a_pole(curves: AnyArray, pole: int, stray: float, call: Call) -> list[Any]:
    """Finds what they wind round in the plane of an azimuthal projection, seen from outside."""
    side = np.sign(pole)

    def to_the_plane(xy: Array) -> Array:
        lon, radius = side * np.radians(xy[:, 0]), 90 - side * xy[:, 1]
        return np.column_stack([radius * np.cos(lon), radius * np.sin(lon)])

    def left_of(ring: Any) -> Any:
        x, y = shapely.get_coordinates(ring)[::-1].T  # `normalize` has the inside on the right
        points = np.column_stack([np.degrees(np.arctan2(y, x)), 90 - np.hypot(x, y)])
        return left_of_ring(side * points, stray, call)

    whole = shapely.union_all(shapely.buffer(shapely.transform(curves, to_the_plane), 0))
    parts = shapely.get_parts(shapely.normalize(polygons_in(whole)))
    return [
        polygons_in(shapely.intersection_all([*map(left_of, shapely.get_rings(part))]))
        for part in parts[~shapely.is_empty(parts)]
    ]
