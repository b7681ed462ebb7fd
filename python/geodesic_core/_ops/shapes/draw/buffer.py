"""The region within a distance of a geometry. All angles here are in degrees.

offset_polygons.py draws most geometries, many at once. Any other is first laid on the map, finely
enough to be the same there as on the globe, and what is beside its boundary is added to it or taken
from it.
"""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from typing import Any

import numpy as np

from ...._base.extras import shapely
from ...._base.types import Array
from ...._engine.driver import apply
from ...._native.geometry.buffer.curve_builder import StraightOnTheMap, allowed_stray
from ...._native.geometry.buffer.offset_curves import suits_offsets
from ...._native.geometry.model.packed import LINE, POINT, SHELL, Packed, pack_sequences
from ...._native.runtime.call import Call
from ...._native.runtime.scan import first_beyond
from ...geodesic import DIRECT, DISTANCE
from ..io.arguments import Geometries
from ..io.shapely_reader import pack_geometry
from .antimeridian import (
    cut_line,
    cut_polygon,
    in_degrees,
    on_the_seam,
    paths_of,
    polygons_in,
    short_way,
    with_geodesic_crossings,
    world,
)
from .closed_curves import refined_by_the_poles
from .map_geometries import GeometryMap
from .offset_polygons import (
    beside_lines,
    check_points,
    combined,
    offset_buffers,
)
from .polygons import as_polygons
from .style import ROUND, Style
from .wide_buffer import strips_along

_STRAY_OF_A_CIRCLE = 0.01  # as a share of its radius. It matters only to how the circle draws.
_STRAY_AT_ZERO = 1e-7  # in equatorial radii: 64 cm, for a distance of 0, of which no share would do
_WIDEST_STYLED = 0.0157  # in equatorial radii: just over 100 km on the Earth
_VERTICES_AT_ONCE = 120_000  # which stay in the cache


def buffer_of(shapes: Geometries, distance: Any, style: Style, call: Call) -> Any:
    shapely.load()  # so that the error does not depend on the rows
    job = GeometryMap(shapes, "distance", distance, call)
    distances = job.lengths if style.is_round else _within_limit(job.lengths, call)
    if ROUND in (style.cap, style.join):
        check_points(4.0 * style.quad_segs * len(distances))
    degrees = in_degrees(call) if call.radians else call

    def work(start: int, packed: Packed) -> None:
        own = distances[start : start + packed.size]
        if call.radians:
            packed.convert_angles(False)
        found, refused = offset_buffers(packed, own, style, degrees)
        for row in refused:
            found[row] = _buffer(packed.take([row]), float(own[row]), style, in_degrees(call))
        job.result.put_objects(
            start, shapely.transform(found, np.radians) if call.radians else found
        )

    # Batches are counted in vertices of the result.
    vertices = 2 * job.batches.column.vertices_a_row() + 4 * min(style.quad_segs, _VERTICES_AT_ONCE)
    job.batches.each(work, math.ceil(_VERTICES_AT_ONCE / vertices))
    return job.finished()


def _within_limit(distances: Array, call: Call) -> Array:
    if (row := first_beyond(distances, limit := _WIDEST_STYLED * call.radius)) < 0:
        return distances
    if not call.coerce:
        asked, most = np.array([distances[row], limit]) * call.metres / 1000
        raise ValueError(
            f"a distance of {asked:g} km needs round caps and joins. The others serve up to "
            f"{most:.3g} km: they are figures of the plane, and the surface curves too much beyond"
        )
    return np.where(np.abs(distances) > limit, np.nan, distances)


def _as_zone(packed: Packed) -> Any:
    """The polygon, if it is a box that goes right round the Earth, between two parallels."""
    if packed.point_count != 5 or packed.roles.tolist() != [SHELL]:
        return None
    (box,) = as_polygons(packed)
    is_zone = box.bounds[::2] == (-180, 180) and box.area > 0 and box.equals(box.envelope)
    return box if is_zone else None


def _wider_zone(zone: Any, distance: float, call: Call) -> Any:
    """The parallels move along the meridians. A pole is no boundary, and stays."""
    lats, poles = np.array(zone.bounds[1::2]), np.array([-90.0, 90.0])
    moved = apply(DIRECT, (lats, 0.0, [180.0, 0.0], distance), call).lat
    targets = poles if distance > 0 else -poles
    moved = np.where(
        apply(DISTANCE, (lats, 0.0, targets, 0.0), call) > abs(distance), moved, targets
    )
    south, north = np.where(lats == poles, poles, moved)
    return shapely.box(-180, south, 180, north) if south < north else shapely.Polygon()


def _buffer(geometry: Packed, distance: float, style: Style, call: Call) -> Any:
    """Of one geometry."""
    size = abs(distance)
    if distance and (zone := _as_zone(geometry)):
        return _wider_zone(zone, distance, call)
    is_circle = geometry.roles.tolist() == [POINT] and style.cap == ROUND
    stray = allowed_stray(call, size) if size else _STRAY_AT_ZERO * call.radius
    stray = max(stray, size * _STRAY_OF_A_CIRCLE * is_circle)
    inside, lines = _on_the_map(geometry, distance, stray, call)
    if distance == 0 or (inside.is_empty and not lines):
        return inside
    meridian = apply(DISTANCE, (-90.0, 0.0, 90.0, 0.0), call)
    if size >= max(meridian, math.pi * call.radius):  # no two points are farther apart
        return world() if distance > 0 or inside.equals(world()) else shapely.Polygon()
    rings = [ring[:: 1 if distance > 0 else -1] for ring in _joined(_boundary(inside))]
    if is_circle or (style.is_round and not suits_offsets(call, size)):
        some = (strips_along(line, size, style.quad_segs, stray, call) for line in lines + rings)
        beside = [strip for strips in some for strip in strips]
    else:
        beside = beside_lines(lines, rings, size, stray, style, call) if lines or rings else []
    return combined([inside], beside, distance, call)


def _on_the_map(
    geometry: Packed, distance: float, tolerance: float, call: Call
) -> tuple[Any, list[Array]]:
    """Its valid area, within the tolerance; and its points, lines and rings that have none."""
    xy, roles, with_lines = geometry.xy, geometry.roles, distance > 0
    wrapped = short_way(xy[:, 0])
    xy[:, 0] += on_the_seam(wrapped) - wrapped
    sequences = pack_sequences(np.split(xy, geometry.point_offsets[1:-1]), roles)
    every_path = paths_of(StraightOnTheMap(call, sequences, abs(distance), tolerance, check_points))
    areas, lines = [], []
    for first, stop in itertools.pairwise(sequences.sequence_offsets):
        paths = every_path[first:stop]
        if roles[first] <= LINE:
            points = paths[0].points
            points[:, 0] = short_way(points[:, 0])
            lines += [points] if with_lines else []
        else:
            paths = [refined_by_the_poles(path, tolerance, call) for path in paths]
            rings = [with_geodesic_crossings(path, call) for path in paths]
            areas.append(cut_polygon(rings))
            if with_lines:
                drawn = shapely.MultiLineString([part for ring in rings for part in cut_line(ring)])
                # A ring of one point is no line to an overlay.
                lines += _lines_in(drawn - areas[-1]) if drawn.length else [rings[0].points[:1]]
    return polygons_in(shapely.union_all(areas)) if areas else shapely.Polygon(), lines


def _lines_in(geometry: Any) -> list[Array]:
    packed = pack_geometry(geometry)
    sequences = np.split(packed.xy, packed.point_offsets[1:-1])
    return [xy for xy, role in zip(sequences, packed.roles, strict=False) if role >= LINE]


def _boundary(area: Any) -> list[Array]:
    """Lines with the area on their left: not the map's frame, unless the area stops there."""
    found = []
    if area.is_empty:
        return []
    for ring in _lines_in(shapely.reverse(shapely.normalize(area))):
        on_the_frame = ((np.abs(ring[1:]) >= [180, 90]) & (ring[1:] == ring[:-1])).any(axis=1)
        found += [run for run in np.split(ring, np.flatnonzero(on_the_frame) + 1) if len(run) > 1]
    west, east = (area.boundary & shapely.LineString([(x, -90), (x, 90)]) for x in (-180, 180))
    west, east = (shapely.MultiLineString(_lines_in(side)) for side in (west, east))
    west = shapely.transform(west, lambda xy: xy * [-1, 1])
    for northwards, seam in (1, east - west), (-1, west - east):
        found += [line[(northwards * line[:, 1]).argsort()] for line in _lines_in(seam)]
    return found


def _joined(lines: list[Array]) -> list[Array]:
    """Rings, from lines that follow on from each other on the globe."""

    def place(point: Array) -> tuple[float, float]:
        return point[0] % 360 if abs(point[1]) < 90 else 0, point[1]

    leaving, rings = defaultdict(list), []
    for line in lines:
        leaving[place(line[0])].append(line)
    for start, unused in [*leaving.items()]:
        while unused:
            parts = [unused.pop()]
            while (end := place(parts[-1][-1])) != start and leaving[end]:
                parts.append(leaving[end].pop())
            rings.append(np.concatenate([*parts, parts[0][: int(end == start)]]))
    return rings
