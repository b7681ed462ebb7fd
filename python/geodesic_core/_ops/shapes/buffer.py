"""The region within a distance of a geometry. All angles here are in degrees.

It is the union of the geometry and of a round-ended strip along each edge. Shapely makes that union
on the map, so every outline is first made fine enough to be the same there as on the globe.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..._base.options import as_integer
from ..._base.types import AnyArray, Array
from ..._engine.driver import apply
from ..._engine.memory import check_fits
from ..._native.runtime.call import Call
from ..geodesic import DIRECT, DISTANCE, INVERSE
from ..segment import INTERPOLATE
from ..tracks.densify import dense_path
from .antimeridian import (
    Curve,
    Path,
    along_edges,
    cut_line,
    cut_polygon,
    on_the_seam,
    polygons_in,
    short_way,
    with_crossings,
    with_geodesic_crossings,
    world,
)
from .arguments import Geometries, remake
from .densify import dense_sequences, in_degrees
from .read import GEOS_POINT, LINE, SHELL, pack, shapely

# These are shares of the distance. A circle of 64 edges is already 0.12% inside it.
_STRAY = 2e-4  # how far the map may stray from the geodesics, in a union
_STRAY_OF_A_RING = 0.01  # and in one ring alone, where it matters only to how it draws
# These are in equatorial radii.
_LEAST_STRAY = 1e-11  # 64 micrometres, which keeps a tiny distance from asking for endless points
_STRAY_AT_ZERO = 1e-7  # 64 cm, for a distance of 0, of which no share would do
_LONGEST_EDGE = 0.04  # beside which a strip's side is still within 0.02% of a geodesic
_WIDEST_STRIP = 0.7  # beyond this its sides curl, and overlapping circles serve as well
_ALWAYS_SHORTEST = 2.5  # no geodesic this long has a shorter rival, up to a flattening of 0.2
_LEAST_CURVATURE = 0.625  # nor has any such body a smaller radius of curvature

_MOST_HALVINGS = 40  # of an edge that passes over a pole, which is never straight on the map
_VERTICES_AT_ONCE = 30_000  # which stay in the cache


def buffer_of(shapes: Geometries, distance: Any, quad_segs: int, call: Call) -> Any:
    if as_integer("quad_segs", quad_segs) < 1:
        raise ValueError(f"quad_segs must be at least 1, not {quad_segs}")

    def make(geometries: AnyArray, distances: Array) -> AnyArray:
        if not call.radians:
            return _buffers(geometries, distances, quad_segs, in_degrees(call))
        geometries = shapely().transform(geometries, np.degrees)
        found = _buffers(geometries, distances, quad_segs, in_degrees(call))
        return np.asarray(shapely().transform(found, np.radians))

    return remake(make, shapes, "distance", distance, call)


def _buffers(geometries: AnyArray, distances: Array, quad_segs: int, call: Call) -> AnyArray:
    library, found = shapely(), np.full(len(geometries), None)
    check_fits(200 * quad_segs * len(geometries), "these outlines", "Lower quad_segs.")
    wanted = ~library.is_missing(geometries) & ~np.isnan(distances)
    points = np.flatnonzero(
        wanted & (library.get_type_id(geometries) == GEOS_POINT) & ~library.is_empty(geometries)
    )
    lon, lat = library.get_coordinates(geometries[points]).T
    # A circle that stays off the seam, and within a third of the way to a pole, draws as it is.
    arcs = np.degrees(distances[points] / (_LEAST_CURVATURE * call.radius))
    with np.errstate(divide="ignore", invalid="ignore"):
        plain = (arcs > 0) & (arcs < (90 - np.abs(lat)) / 3)
        plain &= np.abs(lon) + arcs / np.cos(np.radians(lat)) < 180
    rows, lat, lon = points[plain], lat[plain], lon[plain]
    step = max(_VERTICES_AT_ONCE // (4 * quad_segs), 1)
    for some in (slice(start, start + step) for start in range(0, len(rows), step)):
        found[rows[some]] = _circles(lat[some], lon[some], distances[rows[some]], quad_segs, call)
    wanted[rows] = False
    for row in np.flatnonzero(wanted):
        found[row] = _buffer(geometries[row : row + 1], float(distances[row]), quad_segs, call)
    return found


def _circles(lat: Array, lon: Array, radii: Array, quad_segs: int, call: Call) -> Any:
    library, azimuths = shapely(), np.linspace(360, 0, 4 * quad_segs + 1) % 360
    rings = apply(DIRECT, (lat[:, None], lon[:, None], azimuths, radii[:, None]), call)
    xy, numbers = np.stack([rings.lon, rings.lat], axis=-1), np.arange(len(lat) + 1)
    return library.from_ragged_array(
        library.GeometryType.POLYGON, xy.reshape(-1, 2), (numbers * len(azimuths), numbers)
    )


def _buffer(geometry: AnyArray, distance: float, quad_segs: int, call: Call) -> Any:
    """Of the one geometry in an array."""
    library, size = shapely(), abs(distance)
    share = _STRAY_OF_A_RING if geometry[0].geom_type == "Point" else _STRAY
    tolerance = max(size * share, (_LEAST_STRAY if size else _STRAY_AT_ZERO) * call.radius)
    inside, lines = _on_the_map(geometry, tolerance, distance > 0, call)
    if distance == 0 or (inside.is_empty and not lines):
        return inside
    meridian = apply(DISTANCE, (-90.0, 0.0, 90.0, 0.0), call)
    if size >= max(meridian, math.pi * call.radius):  # no two points are farther apart
        return world() if distance > 0 or inside.equals(world()) else library.Polygon()
    strips = (_strips(line, size, quad_segs, tolerance, call) for line in lines + _boundary(inside))
    near = library.union_all([strip for some in strips for strip in some])
    if inside.is_empty:
        return polygons_in(near)
    return polygons_in(inside | near if distance > 0 else inside - near)


def _on_the_map(
    geometry: AnyArray, tolerance: float, with_lines: bool, call: Call
) -> tuple[Any, list[Array]]:
    """Its valid area, within the tolerance; and its points, lines and rings that have none."""
    library, packed = shapely(), pack(geometry)
    wrapped = short_way(packed.xy[:, 0])
    packed.xy[:, 0] += on_the_seam(wrapped) - wrapped
    # A geodesic of length s strays s² tan(lat) / 8a from the map's line. Allow half the tolerance,
    # and 5 degrees for an edge's rise. The last degree is so short that 89 will do for it.
    highest = np.maximum.reduceat(np.abs(np.append(packed.xy[:, 1], 0)), [0, *packed.ends])[:-1]
    slopes = np.tan(np.radians(np.minimum(highest + 5, 89)))
    fine = np.sqrt(4 * tolerance * call.radius / np.maximum(slopes, 1))
    spacings = np.where(packed.roles >= SHELL, fine, np.inf)
    dense = dense_sequences(packed, spacings, call, fine.min(initial=np.inf))
    areas, lines, firsts = [], [], np.flatnonzero(packed.roles <= SHELL)
    for first, stop in zip(firsts, [*firsts[1:], len(packed.roles)], strict=False):
        paths = [path for path in map(dense.path, range(first, stop)) if len(path.points)]
        if packed.roles[first] <= LINE:
            lines += [path.points for path in paths if with_lines]
        elif paths:
            rings = [with_geodesic_crossings(path, call) for path in paths]
            areas.append(cut_polygon(rings))
            if with_lines:
                shell = library.MultiLineString(cut_line(rings[0]))
                # A ring of one point is no line to an overlay.
                lines += _lines_in(shell - areas[-1]) if shell.length else [rings[0].points[:1]]
    return polygons_in(library.union_all(areas)) if areas else library.Polygon(), lines


def _lines_in(geometry: Any) -> list[Array]:
    packed = pack(np.array([geometry], object), LINE)
    return [line for line in np.split(packed.xy, packed.ends) if len(line)]


def _boundary(area: Any) -> list[Array]:
    """The boundary on the globe: not the map's frame, unless the area stops there."""
    library = shapely()
    if area.is_empty:
        return []
    west, east = (area.boundary & library.LineString([(x, -90), (x, 90)]) for x in (-180, 180))
    west, east = (library.MultiLineString(_lines_in(side)) for side in (west, east))
    seam = library.transform(west, lambda xy: xy * [-1, 1]) ^ east
    return _lines_in(area.boundary - world().boundary) + _lines_in(seam)


def _strips(line: Array, size: float, quad_segs: int, tolerance: float, call: Call) -> list[Any]:
    """Polygons on the map whose union is within ``size`` of a line or a point."""
    lat, lon, _ = dense_path(
        line[:, 1].copy(), line[:, 0].copy(), _LONGEST_EDGE * call.radius, call
    )
    if size > _ALWAYS_SHORTEST * call.radius:
        return [
            _far_circle(*at, size, quad_segs, tolerance, call) for at in zip(lat, lon, strict=True)
        ]
    ends = lat[:-1], lon[:-1], lat[1:], lon[1:]
    lengths, headings, back = apply(INVERSE, ends, call)
    edges = np.column_stack([*ends, headings, back + 180])[lengths > 0]
    if not len(edges) or size > _WIDEST_STRIP * call.radius:
        edges = np.column_stack([lat, lon, lat, lon, np.zeros((len(lat), 2))])
    half = np.linspace(0, 1, 2 * quad_segs + 1)
    t = np.concatenate([half, 2 + half, [4]])
    check_fits(400 * len(t) * len(edges), "this outline", "Lower quad_segs, or simplify the line.")
    lats, lons = _outline(edges[:, None], size, call)(t)
    lats[:, -1], lons[:, -1] = lats[:, 0], lons[:, 0]
    sides = lats[:, :-1], lons[:, :-1], lats[:, 1:], lons[:, 1:]
    rough = _strays([side.ravel() for side in sides], tolerance, call).reshape(len(edges), -1)
    # A step of over 90 degrees crosses the seam, or passes close by a pole.
    careful = (rough | (np.abs(np.diff(lons)) > 90)).any(axis=1) | (
        size > _WIDEST_STRIP * call.radius
    )
    plain = shapely().polygons(np.stack([lons[~careful], lats[~careful]], axis=-1))
    curves = (_outline(edge, size, call) for edge in edges[careful])
    return [*plain, *(_left_of(curve, t, tolerance, call) for curve in curves)]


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
            length = apply(INVERSE, (lat1, lon1, lat2, lon2), call).distance
            on_the_way = apply(DIRECT, (lat1, lon1, first, along * length), call)
            lat, lon, heading = (
                np.where((along > 0) & (along < 1) & (length > 0), a, b)
                for a, b in zip(
                    (*on_the_way[:2], on_the_way[2] + 180), (lat, lon, heading), strict=True
                )
            )
        end = apply(DIRECT, (lat, lon, heading + swing, size), call)
        return end.lat, end.lon

    return curve


def _far_circle(
    lat: float, lon: float, size: float, quad_segs: int, tolerance: float, call: Call
) -> Any:
    """Near the antipode, some geodesics end where a shorter one does. The rest draw the circle."""
    azimuths = np.linspace(360, 0, max(4 * quad_segs, 720), endpoint=False)
    lats, lons, _ = apply(DIRECT, (lat, lon, azimuths, size), call)
    shortest = apply(DISTANCE, (lat, lon, lats, lons), call) > size * (1 - 1e-13)
    points = np.column_stack([lons, lats])[shortest]
    if len(points) < 3:
        return world()
    if shortest.all():
        curve = _outline(np.array([lat, lon, lat, lon, 0, 0]), size, call)
        half = np.linspace(0, 1, 2 * quad_segs + 1)
        return _left_of(curve, np.concatenate([half, 2 + half[1:]]), tolerance, call)
    curve = along_edges(np.concatenate([points, points[:1]]), call)
    return _left_of(curve, np.arange(len(points) + 1.0), tolerance, call)


def _strays(ends: list[Array], tolerance: float, call: Call) -> AnyArray:
    """Which edges are, as geodesics, farther than that from the straight lines on the map."""
    lat1, lon1, lat2, lon2 = (column[:, None] for column in ends)
    fractions = np.array([0.25, 0.5, 0.75])
    true = apply(INTERPOLATE, (lat1, lon1, lat2, lon2, fractions), call)
    drawn = lat1 + fractions * (lat2 - lat1), lon1 + fractions * short_way(lon2 - lon1)
    strays: AnyArray = apply(DISTANCE, (*true, *drawn), call).max(axis=1) > tolerance
    return strays


def _left_of(curve: Curve, t: Array, tolerance: float, call: Call) -> Any:
    """What a closed curve has on its left, with points added wherever the map strays from it."""
    found, low, high = [t], t[:-1], t[1:]
    for _ in range(_MOST_HALVINGS):
        if not (stray := _strays([*curve(low), *curve(high)], tolerance, call)).any():
            break
        check_fits(400 * stray.sum(), "so fine an outline", "Use a larger distance.")
        found.append(middle := (low[stray] + high[stray]) / 2)
        low, high = np.append(low[stray], middle), np.append(middle, high[stray])
    lat, lon = curve(t := np.unique(np.concatenate(found)))
    lat[-1], lon[-1] = lat[0], lon[0]
    steps = short_way(np.diff(lon))
    laps = np.append(0, np.round((steps - np.diff(lon)) / 360).cumsum()).astype(np.int64)
    # Its left is north if it goes east round the Earth, and outside if it is clockwise on the map.
    north = laps[-1] > 0 if laps[-1] else (steps * (lat[1:] + lat[:-1] - 2 * lat[0])).sum() > 0
    path = Path(np.column_stack([lon, lat]), laps, bool(north))
    return cut_polygon([with_crossings(path, curve, t)])
