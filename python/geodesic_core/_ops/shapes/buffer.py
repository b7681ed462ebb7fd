"""The region within a distance of a geometry. All angles here are in degrees.

It is the union of the geometry and of a round-ended strip along each edge. Shapely makes that union
on the map, so every outline is first made fine enough to be the same there as on the globe.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..._base.types import AnyArray, Array
from ..._engine.driver import apply
from ..._engine.memory import check_fits
from ..._native.runtime.call import Call
from ..geodesic import DIRECT, INVERSE
from ..tracks.legs import dense_path
from .antimeridian import Curve, polygons_in, refined, region, strays, traced, world
from .densify import densified
from .read import shapely

# These are shares of the distance. A circle of 64 edges is already 0.12% inside it.
_STRAY = 2e-4  # how far the map may stray from the geodesics, in a union
_STRAY_OF_A_RING = 0.01  # and in one ring alone, where it matters only to how it draws
# These are in equatorial radii.
_LONGEST_EDGE = 0.04  # beside which a strip's side is still within 0.02% of a geodesic
_WIDEST_STRIP = 0.7  # beyond this its sides curl, and overlapping circles serve as well

_VERTICES_AT_ONCE = 30_000  # which stay in the cache


def buffers(geometries: AnyArray, distances: Array, quad_segs: int, call: Call) -> AnyArray:
    """For usable geometries or None, one distance each. NaN gives None."""
    library, found = shapely(), np.full(len(geometries), None)
    check_fits(200 * quad_segs * len(geometries), "these outlines", "Lower quad_segs.")
    wanted = ~library.is_missing(geometries) & ~np.isnan(distances)
    points = np.flatnonzero(
        wanted & (library.get_type_id(geometries) == 0) & ~library.is_empty(geometries)
    )
    lon, lat = library.get_coordinates(geometries[points]).T
    # A ring that is small, beside its distance from the poles and the seam, needs no care.
    arcs = 1.6 * np.degrees(distances[points] / call.radius)
    with np.errstate(divide="ignore", invalid="ignore"):
        plain = (arcs > 0) & (arcs < (90 - np.abs(lat)) / 3)
        plain &= np.abs(lon) + arcs / np.cos(np.radians(lat)) < 180
    rows, lat, lon = points[plain], lat[plain], lon[plain]
    step = max(_VERTICES_AT_ONCE // (4 * quad_segs), 1)
    for some in (slice(start, start + step) for start in range(0, len(rows), step)):
        found[rows[some]] = _circles(lat[some], lon[some], distances[rows[some]], quad_segs, call)
    wanted[rows] = False
    for row in np.flatnonzero(wanted):
        found[row] = _buffer(geometries[row], float(distances[row]), quad_segs, call)
    return found


def _circles(lat: Array, lon: Array, radii: Array, quad_segs: int, call: Call) -> Any:
    library, azimuths = shapely(), np.linspace(360, 0, 4 * quad_segs + 1) % 360
    rings = apply(DIRECT, (lat[:, None], lon[:, None], azimuths, radii[:, None]), call)
    xy, numbers = np.stack([rings.lon, rings.lat], axis=-1), np.arange(len(lat) + 1)
    return library.from_ragged_array(
        library.GeometryType.POLYGON, xy.reshape(-1, 2), (numbers * len(azimuths), numbers)
    )


def _buffer(geometry: Any, distance: float, quad_segs: int, call: Call) -> Any:
    library = shapely()
    if geometry.is_empty:
        return library.Polygon()
    size = abs(distance)
    tolerance = max(
        size * (_STRAY_OF_A_RING if geometry.geom_type == "Point" else _STRAY), 1e-11 * call.radius
    )
    parts = _simple_parts(library.force_2d(geometry))
    polygons = parts[library.get_type_id(parts) == 3]
    areas = [
        _on_the_map(polygon, tolerance if size else 1e-7 * call.radius, call)
        for polygon in polygons
    ]
    inside = polygons_in(library.union_all(areas))
    if distance == 0 or (distance < 0 and inside.is_empty):
        return inside
    if size >= _half_a_lap(call):
        return world() if distance > 0 or inside.equals(world()) else library.Polygon()
    lines = [*parts[library.get_type_id(parts) != 3]] if distance > 0 else []
    lines += _boundary(inside)
    near = library.union_all(
        [s for line in lines for s in _strips(line, size, quad_segs, tolerance, call)]
    )
    return polygons_in(inside | near if distance > 0 else inside - near)


def _half_a_lap(call: Call) -> float:
    """Up to here, every geodesic from a point is still the shortest."""
    meridian: float = apply(INVERSE, (-90.0, 0.0, 90.0, 0.0), call).distance
    return min(2 * meridian - math.pi * call.radius, math.pi * call.radius)


def _simple_parts(geometry: Any) -> AnyArray:
    library, parts = shapely(), np.array([geometry], object)
    while (library.get_type_id(parts) > 3).any():
        parts = library.get_parts(parts)
    simple: AnyArray = parts[~library.is_empty(parts)]
    return simple


def _on_the_map(polygon: Any, tolerance: float, call: Call) -> Any:
    """Valid, and with edges so short that the map's are within the tolerance of the geodesics."""
    library = shapely()
    steepest = min(np.abs(library.get_coordinates(polygon)[:, 1]).max() + 5, 89)
    spacing = math.sqrt(4 * tolerance * call.radius / max(math.tan(math.radians(steepest)), 1))
    (dense,) = densified(np.array([polygon], object), np.array([spacing]), call)
    return dense if dense.is_valid else polygons_in(library.make_valid(dense))


def _boundary(area: Any) -> list[Any]:
    """The boundary on the globe: not the map's frame, unless the area stops there."""
    library = shapely()
    if area.is_empty:
        return []
    west, east = (area.boundary & library.LineString([(x, -90), (x, 90)]) for x in (-180, 180))
    seam = library.transform(west, lambda xy: xy * [-1, 1]) ^ east
    parts = _simple_parts(library.GeometryCollection([area.boundary - world().boundary, seam]))
    return [*parts[library.get_type_id(parts) == 1]]


def _strips(line: Any, size: float, quad_segs: int, tolerance: float, call: Call) -> list[Any]:
    """Polygons on the map whose union is within ``size`` of a line or a point."""
    lon, lat = shapely().get_coordinates(line).T.copy()
    lat, lon, _ = dense_path(lat.clip(-90, 90), lon, _LONGEST_EDGE * call.radius, call)
    if len(lat) == 1 or size > _WIDEST_STRIP * call.radius:
        ends = lat, lon, lat, lon
        headings, turned = np.zeros(len(lat)), np.zeros(len(lat))
    else:
        ends = lat[:-1], lon[:-1], lat[1:], lon[1:]
        _, headings, back = apply(INVERSE, ends, call)
        turned = back + 180
    edges = np.column_stack([*ends, headings, turned])
    half = np.linspace(0, 1, 2 * quad_segs + 1)
    t = np.concatenate([half, 2 + half, [4]])
    check_fits(400 * len(t) * len(edges), "this outline", "Lower quad_segs, or simplify the line.")
    lats, lons = _outline(edges[:, None], size, call)(t)
    lats[:, -1], lons[:, -1] = lats[:, 0], lons[:, 0]
    sides = lats[:, :-1], lons[:, :-1], lats[:, 1:], lons[:, 1:]
    rough = strays(tuple(side.ravel() for side in sides), tolerance, call)  # type: ignore[arg-type]
    careful = (rough.reshape(len(edges), -1) | (np.abs(np.diff(lons)) > 90)).any(axis=1)
    careful |= size > _WIDEST_STRIP * call.radius
    plain = shapely().polygons(np.stack([lons[~careful], lats[~careful]], axis=-1))
    return [
        *plain,
        *(_strip(_outline(edge, size, call), t, tolerance, call) for edge in edges[careful]),
    ]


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


def _strip(curve: Curve, t: Array, tolerance: float, call: Call) -> Any:
    t = refined(curve, t, tolerance, call)
    lat, lon = curve(t)
    lat[-1], lon[-1] = lat[0], lon[0]
    _, lat, lon = traced(curve, t, lat, lon)
    # Its inside is on its left: to the north if it goes east round the Earth, and outside if it
    # packed clockwise on the map.
    laps, clockwise = lon[-1] - lon[0], (np.diff(lon) * (lat[1:] + lat[:-1] - 2 * lat[0])).sum() > 0
    return region(np.column_stack([lon, lat]), bool(laps > 0 if abs(laps) > 180 else clockwise))
