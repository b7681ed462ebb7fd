"""The buffer of a geometry that fits no chart, or at a distance on the scale of the globe.

The geometry is first laid on the map, finely enough to be the same there as on the globe. What is
beside its boundary is then added to it or taken from it. All angles here are in degrees.
"""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from typing import Any

import numpy as np

from ...._base.extras import shapely
from ...._base.types import Array
from ...._engine.driver import solve
from ...._native.geometry.buffer.circuits import BOUNDARIES
from ...._native.geometry.buffer.curve_builder import StraightOnTheMap, allowed_stray
from ...._native.geometry.buffer.offset_curves import suits_offsets
from ...._native.geometry.model.packed import LINE, POINT, SHELL, Packed, pack_sequences
from ...._native.runtime.call import Call
from ...exact import DIRECT, DISTANCE
from ..io.shapely_reader import pack_geometry
from .antimeridian import (
    cut_line,
    cut_polygon,
    on_the_seam,
    paths_of,
    short_way,
    with_geodesic_crossings,
    world,
)
from .circles import circles_along
from .closed_curves import refined_by_the_poles
from .offset_polygons import check_points, offset_buffers, without_cracks
from .polygons import grouped, polygon_parts, polygons_in
from .style import ROUND, Style

_STRAY_OF_A_CIRCLE = 0.01  # as a share of its radius. It matters only to how the circle draws.


def wide_buffer(geometry: Packed, distance: float, style: Style, call: Call) -> Any:
    """Return the buffer of the one geometry in `geometry`, as Shapely's polygons."""
    size = abs(distance)
    is_circle = geometry.roles.tolist() == [POINT] and style.cap == ROUND
    stray = max(allowed_stray(call, size), size * _STRAY_OF_A_CIRCLE * is_circle)
    inside, lines, spikes = _on_the_map(geometry, distance, stray, call)
    if distance == 0 or (inside.is_empty and not lines and not spikes):
        return _with_fine_parallels(inside, stray, call)
    meridian = solve(DISTANCE, (-90.0, 0.0, 90.0, 0.0), call)
    if size >= max(meridian, math.pi * call.radius):  # no two points are farther apart
        return world() if distance > 0 or inside.equals(world()) else shapely.Polygon()
    rings, bands = [], []
    for ring in _joined(_boundary(inside)):
        if np.ptp(ring[:, 1]) == 0:  # The ring is a whole parallel, and so are its offsets.
            bands.append(_beside_a_parallel(ring[0, 1], size, call))
        else:
            rings.append(_along_parallels(ring[:: 1 if distance > 0 else -1], stray, call))
    beside = _beside(lines, [], size, stray, is_circle, style, call)
    # A polygon has no caps, though rounding may leave some of a thin one as loose stretches.
    beside += _beside(spikes, rings, size, stray, False, style._replace(cap=ROUND), call)
    union = shapely.union_all
    whole = union([*beside, *bands, inside]) if distance > 0 else inside - union(beside + bands)
    whole = without_cracks(whole, distance, call)
    if lines or spikes or rings or whole.is_empty:
        return _with_fine_parallels(whole, stray, call) if bands else whole
    parts, rows = polygon_parts(whole)  # A band that is a box is read as drawn.
    return grouped(shapely.box(*shapely.bounds(parts).T), rows, 1)[0]


def _beside_a_parallel(lat: float, size: float, call: Call) -> Any:
    poles = np.array([-90.0, 90.0])
    moved = solve(DIRECT, (lat, 0.0, [180.0, 0.0], size), call).lat
    south, north = np.where(solve(DISTANCE, (lat, 0.0, poles, 0.0), call) > size, moved, poles)
    lons = np.linspace(-180, 180, 5)  # so that no edge could be taken for a short way round
    return shapely.Polygon([(lon, south) for lon in lons] + [(lon, north) for lon in lons[::-1]])


def _with_fine_parallels(area: Any, stray: float, call: Call) -> Any:
    """Return `area` with its edges along parallels cut short enough to be read as geodesics."""
    parts, rows = polygon_parts(area)
    for i, part in enumerate(parts):
        shell, *holes = (_along_parallels(ring, stray, call) for ring in _lines_in(part))
        parts[i] = shapely.Polygon(shell, holes)
    return grouped(parts, rows, 1)[0]


def _along_parallels(line: Array, stray: float, call: Call) -> Array:
    """Return `line` with edges along parallels cut until their geodesics stay within `stray`."""
    lon, lat = line.T
    steps = np.where(np.diff(lat) == 0, short_way(np.diff(lon)), 0)
    # A geodesic strays from its parallel by a * step**2 * sin(2 * lat) / 16. Allow half.
    strays = call.radius * np.radians(steps) ** 2 * np.abs(np.sin(np.radians(2 * lat[:-1]))) / 16
    counts = np.maximum(np.ceil(np.sqrt(2 * strays / stray)), 1).astype(np.intp)
    check_points(counts.sum())
    edges = np.arange(len(steps)).repeat(counts)
    points = line[edges]
    points[:, 0] += (steps / counts)[edges] * (np.arange(len(edges)) - edges.searchsorted(edges))
    return np.concatenate([points, line[-1:]])


def _beside(
    lines: list[Array],
    rings: list[Array],
    size: float,
    stray: float,
    is_circle: bool,
    style: Style,
    call: Call,
) -> list[Any]:
    """Return polygons on the map that cover what is within `size` of `lines` and `rings`.

    A line may be a single point. A ring needs covering only on its right.
    """
    if not lines and not rings:
        return []
    if is_circle or not suits_offsets(call, size):
        some = (circles_along(line, size, style.quad_segs, stray, call) for line in lines + rings)
        return [circle for circles in some for circle in circles]
    packed = pack_sequences(lines + rings, [LINE] * len(lines) + [SHELL] * len(rings))
    return [*offset_buffers(packed, np.full(packed.size, size), style, BOUNDARIES, call)[0]]


def _on_the_map(
    geometry: Packed, distance: float, tolerance: float, call: Call
) -> tuple[Any, list[Array], list[Array]]:
    """Lay `geometry` on the map, to within `tolerance`.

    Return its valid area, its points and lines, and the stretches of its rings that bound no area.
    The last two are empty unless `distance` is positive.
    """
    xy, roles, with_lines = geometry.xy, geometry.roles, distance > 0
    wrapped = short_way(xy[:, 0])
    xy[:, 0] += on_the_seam(wrapped) - wrapped
    sequences = pack_sequences(np.split(xy, geometry.point_offsets[1:-1]), roles, geometry)
    every_path = paths_of(StraightOnTheMap(call, sequences, abs(distance), tolerance, check_points))
    areas, lines, suspects = [], [], []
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
                if not drawn.length:  # A ring of one point is no line to an overlay.
                    lines.append(rings[0].points[:1])
                elif not math.isclose(drawn.length, areas[-1].length, rel_tol=1e-12):
                    suspects.append(drawn)  # These rings are more than the boundary of their area.
    inside = polygons_in(shapely.union_all(areas)) if areas else shapely.Polygon()
    spikes = [line for drawn in suspects for line in _lines_in(drawn - inside)]
    return inside, lines, [_along_parallels(line, tolerance, call) for line in spikes]


def _lines_in(geometry: Any) -> list[Array]:
    packed = pack_geometry(geometry)
    sequences = np.split(packed.xy, packed.point_offsets[1:-1])
    return [xy for xy, role in zip(sequences, packed.roles, strict=False) if role >= LINE]


def _boundary(area: Any) -> list[Array]:
    """Return the boundary of `area` on the globe, as lines that have the area on their left.

    The map's frame is left out, except where the area ends at the antimeridian.
    """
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
    """Return the rings made by joining `lines` end to start, where they meet on the globe."""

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
