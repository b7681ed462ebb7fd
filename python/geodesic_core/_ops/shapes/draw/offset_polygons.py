"""Makes buffers from the offset curves of offset_curves.pyx. All angles here are in degrees.

A buffer is all that its curves wind round, which GEOS finds as their buffer of 0. Longitudes run on
past the antimeridian, and the finished buffer is cut there.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ...._base.extras import shapely
from ...._base.types import AnyArray, Array, Indices
from ...._engine.memory import check_fits
from ...._native.geometry.buffer.curve_builder import allowed_stray
from ...._native.geometry.buffer.offset_curves import (
    ALL_SHELLS,
    CONVEX,
    GROWING_SHELLS,
    INVERTED,
    LOOPED,
    NO_SHELLS,
    ONE_WAY,
    POLAR,
    OffsetCurves,
)
from ...._native.runtime.call import Call
from ..io.packed import HOLE, POINT, SHELL, Packed
from ..io.shapely_reader import GEOS_COLLECTION, GEOS_MULTIPOLYGON, pack, pack_one
from .antimeridian import laid_on_the_map, polygons_in
from .closed_curves import left_of_ring
from .style import Style

_ONE_OWNER = np.zeros(1, np.int64)


def check_points(count: float) -> None:
    advice = "Use a larger distance, or lower quad_segs."
    check_fits(200 * count, f"an outline of {count:.3g} points", advice)


def offset_buffer_of_one(geometry: Any, distance: float, style: Style, call: Call) -> Any:
    """What `offset_buffers` gives, much sooner, if one curve is enough. Otherwise None."""
    packed = pack_one(geometry, POINT)
    if packed is None or len(packed[1]) != 1:
        return None
    offsets = OffsetCurves(
        call, *packed, _ONE_OWNER, np.array([distance]), style, ALL_SHELLS, check_points
    )
    if (only := offsets.only_curve()) is None:
        return None
    xy, flags, points = only
    if flags & (POLAR | INVERTED):
        return None
    if packed[2][0] == SHELL and not flags & CONVEX:
        is_unchanged = points == len(packed[0])
        if not (flags & ONE_WAY and is_unchanged and shapely.is_valid(geometry)):
            return None
    polygon = shapely.polygons(xy)
    if flags & CONVEX or (not flags & LOOPED and shapely.is_valid(polygon)):
        return polygon
    return shapely.buffer(polygon, 0) if distance > 0 else None


def offset_buffers(geometries: AnyArray, distances: Array, style: Style, call: Call) -> AnyArray:
    """None for what is invalid, crosses the antimeridian, or is near a pole or very large."""
    found = np.full(len(geometries), None)
    served = np.ones(len(geometries), bool)
    if len(inward := np.flatnonzero(distances < 0)):  # Parts that overlap must be merged first.
        kinds = shapely.get_type_id(geometries[inward])
        served[inward], several = kinds != GEOS_COLLECTION, inward[kinds == GEOS_MULTIPOLYGON]
        served[several] = shapely.is_valid(geometries[several])
    rows = np.flatnonzero(served)
    for one_way in ALL_SHELLS, GROWING_SHELLS:
        if len(rows):
            found[rows] = _buffers(pack(geometries[rows]), distances[rows], style, one_way, call)
            rows = rows[shapely.is_missing(found[rows]) & (distances[rows] < 0)]
    return found


def _cut_at_the_antimeridian(areas: AnyArray) -> AnyArray:
    for row in np.flatnonzero((np.abs(shapely.bounds(areas)[:, ::2]) > 180).any(axis=1)):
        areas[row] = laid_on_the_map(areas[row])
    return areas


def _polygons(xy: Array, ends: Indices, shells: Indices) -> AnyArray:
    """From rings end to end, and which of them each polygon starts with."""
    offsets = (np.append(0, ends), np.append(shells, len(ends)))
    if not len(ends):
        return np.empty(0, object)
    found: AnyArray = shapely.from_ragged_array(shapely.GeometryType.POLYGON, xy, offsets)
    return found


def _buffers(packed: Packed, distances: Array, style: Style, one_way: int, call: Call) -> AnyArray:
    found = np.full(len(distances), None)
    offsets = OffsetCurves(call, *packed, distances, style, one_way, check_points)
    xy, ends, sequences, flags = offsets.curves()
    owners, failed = packed.owners[sequences], offsets.refused
    failed[owners[flags & (POLAR | INVERTED) > 0]] = True

    # A curve that goes one way round a shell holds its area, and if it is convex proves it valid.
    is_held, to_check = np.zeros(len(packed.ends), bool), packed.roles >= SHELL
    is_held[sequences[flags & ONE_WAY > 0]] = True
    to_check[sequences[flags & CONVEX > 0]] = False
    to_check[:-1] |= packed.roles[1:] == HOLE
    areas, shells = _areas(packed, offsets, to_check, failed)
    areas, area_owners = areas[~is_held[shells]], packed.owners[shells[~is_held[shells]]]

    outlines = _polygons(xy, ends, np.arange(len(ends)))
    crossed = (flags & CONVEX == 0) & ~failed[owners]
    unknown = crossed & (flags & LOOPED == 0)
    crossed[unknown] = ~shapely.is_valid(outlines[unknown])
    failed[owners[crossed & is_held[sequences] & (distances[owners] < 0)]] = True
    crossed &= ~failed[owners]
    outlines[crossed] = shapely.buffer(outlines[crossed], 0)
    if np.abs(xy[:, 0]).max(initial=0) > 180:
        outlines[~failed[owners]] = _cut_at_the_antimeridian(outlines[~failed[owners]])

    parts = np.bincount(np.append(owners, area_owners), minlength=len(distances))
    alone = (parts == 1)[owners] & ~failed[owners]
    found[owners[alone]] = outlines[alone]
    if len(others := np.flatnonzero((parts != 1) & ~failed)):
        groups = _grouped(outlines, owners, others), _grouped(areas, area_owners, others)
        for row, near, inside in zip(others, *groups, strict=True):
            found[row] = combined(inside, near, distances[row], call)
    return found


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


def _grouped(items: AnyArray, owners: Indices, wanted: Indices) -> list[AnyArray]:
    order = owners.argsort(kind="stable")
    starts, stops = (owners[order].searchsorted(wanted + after) for after in (0, 1))
    return [items[order[start:stop]] for start, stop in zip(starts, stops, strict=True)]


def _areas(
    packed: Packed, offsets: OffsetCurves, wanted: AnyArray, failed: AnyArray
) -> tuple[AnyArray, Indices]:
    """The wanted rings' polygons, and each one's shell. Owners of invalid ones have failed."""
    if not wanted.any():
        return np.empty(0, object), np.empty(0, np.int64)
    xy, ends = offsets.sequences()
    xy[:, 0], counts = xy[:, 0].clip(-180, 180), np.diff(ends, prepend=0)
    failed[packed.owners[wanted & (counts > 0) & (counts < 4)]] = True
    wanted = wanted & (counts > 0) & ~failed[packed.owners]
    rings = np.flatnonzero(wanted)
    shells = np.flatnonzero(packed.roles[rings] == SHELL)
    areas = _polygons(xy[wanted.repeat(counts)], counts[rings].cumsum(), shells)
    failed[packed.owners[rings[shells]][~shapely.is_valid(areas)]] = True
    return areas, rings[shells]


def beside_lines(
    lines: list[Array], rings: list[Array], size: float, stray: float, style: Style, call: Call
) -> list[Any]:
    """Polygons on the map that are beside lines and points, and to the right of rings, anywhere."""
    both = lines + rings
    roles = np.repeat(np.array([POINT, SHELL], np.int8), [len(lines), len(rings)])
    packed = np.concatenate(both), np.cumsum([*map(len, both)], dtype=np.int64), roles
    owners = np.zeros(len(both), np.int64)
    offsets = OffsetCurves(call, *packed, owners, np.array([size]), style, NO_SHELLS, check_points)
    xy, ends, _, flags = offsets.curves()
    curves, polar = _polygons(xy, ends, np.arange(len(ends))), flags & POLAR > 0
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
