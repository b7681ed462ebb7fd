"""The region within a distance of a geometry. All angles here are in degrees.

offset_polygons.py draws most geometries, many at once. Any other is first laid on the map, finely
enough to be the same there as on the globe, and what is beside its boundary is added to it or taken
from it.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ...._base.extras import shapely
from ...._base.numbers import is_plain_number
from ...._base.types import AnyArray, Array
from ...._engine.driver import apply
from ...._engine.threads import Pieces, in_pieces
from ...._native.geometry.buffer.curve_builder import allowed_stray, spacings
from ...._native.geometry.buffer.offset_curves import suits_offsets
from ...._native.runtime.call import Call
from ...geodesic import DIRECT, DISTANCE
from ..io.arguments import Geometries
from ..io.packed import LINE, SHELL
from ..io.shapely_reader import pack
from .antimeridian import (
    cut_line,
    cut_polygon,
    on_the_seam,
    polygons_in,
    short_way,
    with_geodesic_crossings,
    world,
)
from .closed_curves import refined_by_the_poles
from .densify import dense_sequences, in_degrees
from .map_geometries import map_geometries
from .offset_polygons import (
    beside_lines,
    check_points,
    combined,
    offset_buffer_of_one,
    offset_buffers,
)
from .style import ROUND, Style
from .wide_buffer import strips_along

_STRAY_OF_A_CIRCLE = 0.01  # as a share of its radius. It matters only to how the circle draws.
_STRAY_AT_ZERO = 1e-7  # in equatorial radii: 64 cm, for a distance of 0, of which no share would do
_WIDEST_STYLED = 0.0157  # in equatorial radii: just over 100 km on the Earth
_VERTICES_AT_ONCE = 120_000  # which stay in the cache


def buffer_of(shapes: Geometries, distance: Any, style: Style, call: Call) -> Any:
    is_plain = shapes.is_single and not (shapes.is_wkb or shapes.systems or call.radians)
    if is_plain and is_plain_number(distance):
        fits = style.is_round or abs(distance) <= _WIDEST_STYLED * call.radius
        if fits and (one := offset_buffer_of_one(shapes.given, float(distance), style, call)):
            return one

    def make(geometries: AnyArray, distances: Array) -> AnyArray:
        if not style.is_round:
            distances = _within_limit(distances, call)
        if not call.radians:
            return _buffers(geometries, distances, style, in_degrees(call))
        geometries = shapely.transform(geometries, np.degrees)
        found = _buffers(geometries, distances, style, in_degrees(call))
        return np.asarray(shapely.transform(found, np.radians))

    return map_geometries(make, shapes, "distance", distance, call)


def _within_limit(distances: Array, call: Call) -> Array:
    beyond = np.abs(distances) > (limit := _WIDEST_STYLED * call.radius)
    if beyond.any() and not call.coerce:
        asked, most = np.array([distances[beyond][0], limit]) * call.metres / 1000
        raise ValueError(
            f"a distance of {asked:g} km needs round caps and joins. The others serve up to "
            f"{most:.3g} km: they are figures of the plane, and the surface curves too much beyond"
        )
    return np.where(beyond, np.nan, distances)


def _buffers(geometries: AnyArray, distances: Array, style: Style, call: Call) -> AnyArray:
    found = np.full(len(geometries), None)
    check_points(4.0 * style.quad_segs * len(geometries) if ROUND in style[1:3] else 0)
    known = ~shapely.is_missing(geometries) & ~np.isnan(distances)
    if len(rows := np.flatnonzero(known & (distances <= 0))):
        rows = rows[shapely.get_dimensions(geometries[rows]) < 2]
        found[rows], known[rows] = shapely.Polygon(), False
    wanted = np.flatnonzero(known)
    # Pieces are counted in vertices of the result, since one geometry may have most of them.
    costs = 2 * shapely.get_num_coordinates(geometries[wanted]).astype(np.int64)
    costs += 4 * min(style.quad_segs, _VERTICES_AT_ONCE)
    firsts = costs.cumsum() - costs

    def work(pieces: Pieces) -> Iterator[None]:
        for piece in pieces:
            rows = wanted[slice(*firsts.searchsorted(piece))]
            if len(rows):
                found[rows] = offset_buffers(geometries[rows], distances[rows], style, call)
            yield
            for row in rows[shapely.is_missing(found[rows])]:
                found[row] = _buffer(geometries[row : row + 1], float(distances[row]), style, call)
                yield

    in_pieces(work, int(costs.sum()), _VERTICES_AT_ONCE, call.workers)
    return found


def _is_zone(geometry: Any) -> bool:
    """Whether it is a box that goes right round the Earth, and so lies between two parallels."""
    return bool(
        geometry.geom_type == "Polygon"
        and geometry.bounds[::2] == (-180, 180)
        and shapely.get_num_coordinates(geometry) == 5
        and geometry.area > 0
        and geometry.equals(geometry.envelope)
    )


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


def _buffer(geometry: AnyArray, distance: float, style: Style, call: Call) -> Any:
    """Of the one geometry in an array."""
    size = abs(distance)
    if distance and _is_zone(geometry[0]):
        return _wider_zone(geometry[0], distance, call)
    is_circle = geometry[0].geom_type == "Point" and style.cap == ROUND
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
    geometry: AnyArray, distance: float, tolerance: float, call: Call
) -> tuple[Any, list[Array]]:
    """Its valid area, within the tolerance; and its points, lines and rings that have none."""
    packed, with_lines = pack(geometry), distance > 0
    wrapped = short_way(packed.xy[:, 0])
    packed.xy[:, 0] += on_the_seam(wrapped) - wrapped
    fine = partial(spacings, call, abs(distance), tolerance)
    dense = dense_sequences(packed, np.where(packed.roles >= SHELL, 0, np.inf), call, fine)
    areas, lines, firsts = [], [], np.flatnonzero(packed.roles <= SHELL)
    for first, stop in zip(firsts, [*firsts[1:], len(packed.roles)], strict=False):
        paths = [path for path in map(dense.path, range(first, stop)) if len(path.points)]
        if packed.roles[first] <= LINE:
            lines += [path.points for path in paths if with_lines]
        elif paths:
            paths = [refined_by_the_poles(path, tolerance, call) for path in paths]
            rings = [with_geodesic_crossings(path, call) for path in paths]
            areas.append(cut_polygon(rings))
            if with_lines:
                drawn = shapely.MultiLineString([part for ring in rings for part in cut_line(ring)])
                # A ring of one point is no line to an overlay.
                lines += _lines_in(drawn - areas[-1]) if drawn.length else [rings[0].points[:1]]
    return polygons_in(shapely.union_all(areas)) if areas else shapely.Polygon(), lines


def _lines_in(geometry: Any) -> list[Array]:
    packed = pack(np.array([geometry], object), LINE)
    return [line for line in np.split(packed.xy, packed.ends) if len(line)]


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
