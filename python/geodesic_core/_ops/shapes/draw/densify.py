"""Adds points along the edges of geometries."""

from __future__ import annotations

import struct
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...._base.extras import shapely
from ...._base.types import AnyArray, Array, Indices
from ...._engine.memory import check_fits
from ...._native.geometry.model.measure import snap_to_poles
from ...._native.geometry.model.rings import resolve
from ...._native.runtime.call import Call
from ...._native.runtime.tolerances import FINEST_SPACING, NO_WIDTH
from ...tracks.densify import cut_legs, measure_legs
from ..io.arguments import Geometries
from ..io.packed import LINE, SHELL, Packed
from ..io.shapely_reader import (
    GEOS_COLLECTION,
    GEOS_LINE,
    GEOS_MULTIPOINT,
    GEOS_POINT,
    GEOS_POLYGON,
    GEOS_RING,
    ShapelyColumn,
    pack,
    pack_simple,
)
from ..measure import measure
from .antimeridian import Path, cut_line, cut_polygon, short_way, with_geodesic_crossings
from .map_geometries import map_geometries

_DEEPEST = 200
_FEW_CROSSINGS = 16  # More than this are from edges that overlap, which no spacing will part.


class Dense(NamedTuple):
    """Resolved sequences with points added, end to end, in degrees."""

    points: Array
    laps: Indices  # of the edge from each point
    ends: Indices
    north: Indices

    def path(self, sequence: int) -> Path:
        rows = slice(self.ends[sequence - 1] if sequence else 0, self.ends[sequence])
        laps = self.laps[rows]
        return Path(self.points[rows], laps.cumsum() - laps, bool(self.north[sequence]))


def in_degrees(call: Call) -> Call:
    """The call for all that is drawn on the map. Its coordinates have been checked."""
    return Call(call.ellipsoid, call.radius, call.metres, coerce=True, workers=call.workers)


def dense_sequences(
    packed: Packed, spacings: Array, call: Call, of_edges: Callable[..., Array] | None = None
) -> Dense:
    """With a spacing for each sequence.

    A buffer needs only the edges' shapes. ``of_edges`` gives the spacing from two latitudes and
    a change of longitude. It serves each drawn edge, and those of sequences whose spacing is 0.
    Meridians then get no points.
    """
    xy = packed.xy[:, :2].copy()
    snap_to_poles(call, xy)
    (lon, lat, laps, added, bounds), (ends, north) = resolve(call, xy, packed.ends, packed.roles)
    geodesic, lengths = np.isnan(bounds), np.zeros(len(lon))
    measure_legs(lat, lon, call, lengths[:-1])
    lengths = np.where(geodesic, lengths, bounds * call.radius)
    spacing = spacings.repeat(np.diff(ends, prepend=0))
    swept = np.diff(lon, append=lon[-1:]) + 360 * laps
    if of_edges is not None:
        own = of_edges(lat, np.roll(lat, -1), swept * geodesic)
        spacing = np.where(swept == 0, np.inf, np.where(geodesic & (spacing > 0), spacing, own))
    lats, lons, stops = cut_legs(lat, lon, lengths, spacing, call)
    check_fits(150 * len(lats), f"{len(lats):.3g} points", "Raise max_spacing.")

    # Each point is some fraction of the way along the edge from a vertex.
    stops = stops.astype(np.int64)
    counts = np.diff(stops, prepend=0).astype(np.intp)
    vertex = np.arange(len(lon)).repeat(counts)
    fraction = (np.arange(len(vertex)) - (stops - counts)[vertex]) / counts[vertex]
    points = np.column_stack([lons, lats, np.empty((len(lats), packed.xy.shape[1] - 2))])
    if len(drawn := np.flatnonzero(~geodesic[vertex] & (fraction > 0))):
        points[drawn, 0] = short_way(lon[vertex[drawn]] + fraction[drawn] * swept[vertex[drawn]])
        points[drawn, 1] = _between(lat, vertex[drawn], fraction[drawn])
    points[:, 0] = np.where((fraction == 0) | (swept == 0)[vertex], lon[vertex], points[:, 0])
    for column in range(2, points.shape[1]):
        values, along = np.zeros(len(lon)), (lengths + 1e-9 * call.radius).cumsum() - lengths
        values[added == 0] = packed.xy[:, column]
        values[added > 0] = np.interp(along[added > 0], along[added == 0], packed.xy[:, column])
        points[:, column] = _between(values, vertex, fraction)
    steps = np.diff(points[:, 0], append=points[-1:, 0])
    crossed = np.round(((swept / counts)[vertex] - steps) / 360).astype(np.int64)
    ends = np.append(0, stops)[ends]
    crossed[ends[ends > 0] - 1] = 0
    return Dense(points, crossed, ends, north)


def _between(values: Array, vertex: Indices, fraction: Array) -> Array:
    with np.errstate(invalid="ignore"):  # z and m may be infinite
        steps = np.diff(values, append=values[-1:])
        return np.where(fraction > 0, values[vertex] + fraction * steps[vertex], values[vertex])


def dense_geometries(shapes: Geometries, max_spacing: Any, call: Call) -> Any:
    if shapes.arrow and shapes.arrow.guesses_z and shapes.column.size:
        warnings.warn(
            f"the third ordinate of {shapes.name} has lost its name, as it does in Polars, and is "
            "taken for z; to keep an m, store the column as WKB or with separated coordinates",
            stacklevel=4,
        )

    def make(geometries: AnyArray, spacings: Array) -> AnyArray:
        if not call.coerce and (spacings <= 0).any():
            raise ValueError(f"max_spacing must be positive, not {spacings[spacings <= 0][0]}")
        made, wanted = np.full(len(geometries), None), spacings > 0
        made[wanted] = _of_any_type(geometries[wanted], spacings[wanted], call)
        return made

    return map_geometries(make, shapes, "max_spacing", max_spacing, call)


def _of_any_type(geometries: AnyArray, spacings: Array, call: Call, depth: int = 0) -> AnyArray:
    found = geometries.copy()
    if depth > _DEEPEST:
        raise ValueError(f"collections may be nested {_DEEPEST} deep, but these go deeper")
    kinds = np.where(shapely.is_empty(geometries), GEOS_POINT, shapely.get_type_id(geometries))
    simple = (kinds > GEOS_POINT) & (kinds <= GEOS_POLYGON)
    dimensions = shapely.has_z(geometries).astype(int)
    if hasattr(shapely, "has_m") and shapely.geos_version >= (3, 12):
        dimensions += 2 * shapely.has_m(geometries)
    for zm in set(dimensions[simple].tolist()):
        rows = simple & (dimensions == zm)
        found[rows] = _of_simple_types(geometries[rows], kinds[rows], zm, spacings[rows], call)[0]
    makers = shapely.multilinestrings, shapely.multipolygons, shapely.geometrycollections
    for kind, make in enumerate(makers, GEOS_MULTIPOINT + 1):
        if len(rows := np.flatnonzero(kinds == kind)):
            parts, of = shapely.get_parts(geometries[rows], return_index=True)
            parts = _of_any_type(parts, spacings[rows][of], call, depth + 1)
            if kind != GEOS_COLLECTION:  # a part that was cut is several
                parts, again = shapely.get_parts(parts, return_index=True)
                of = of[again]
            found[rows] = make(parts, indices=of, out=geometries[rows])
    return found


def _of_simple_types(
    geometries: AnyArray, kinds: AnyArray, zm: int, spacings: Array, call: Call
) -> tuple[AnyArray, AnyArray]:
    """Lines, rings and polygons, and which polygons cross themselves on the map.

    ``zm`` has a bit for z and a bit for m.
    """
    degrees = in_degrees(call)
    dimensions = {"include_z": bool(zm & 1)} | ({"include_m": True} if zm & 2 else {})
    packed = pack_simple(geometries, np.arange(len(geometries)), LINE, **dimensions)
    if call.radians:
        packed.xy[:, :2] = np.degrees(packed.xy[:, :2])
    dense = dense_sequences(packed, spacings[packed.owners], degrees)
    made = np.empty(len(geometries), object)
    firsts = np.flatnonzero(packed.roles <= SHELL)
    owners = packed.owners[firsts]
    made[owners] = _build(dense.points, dense.ends, packed.roles, kinds[owners], zm, call)

    def any_in(rows: AnyArray) -> AnyArray:
        """Which geometries have any of these points."""
        found = np.zeros(len(geometries), bool)
        found[packed.owners[dense.ends.searchsorted(np.flatnonzero(rows), "right")]] = True
        return found

    polar, coarse = (
        any_in(np.abs(dense.points[:, 1]) == 90),
        spacings > FINEST_SPACING * call.radius,
    )
    tangled = (kinds == GEOS_POLYGON) & (polar | coarse)
    if tangled.any():
        tangled &= shapely.get_num_coordinates(made) > shapely.get_num_coordinates(geometries)
        tangled[tangled] = ~shapely.is_valid(made[tangled])
    # What leaves the map, or may double back along a pole, is cut and built again.
    to_cut = any_in(dense.laps) | (tangled & polar)
    to_cut[packed.owners[dense.north > 0]] = True
    stops = np.append(firsts[1:], len(packed.roles))
    for part in np.flatnonzero(to_cut[owners]):
        row, paths = owners[part], map(dense.path, range(firsts[part], stops[part]))
        rings = [with_geodesic_crossings(path, degrees) for path in paths if len(path.points)]
        if kinds[row] != GEOS_POLYGON:
            made[row] = _from_parts(cut_line(rings[0]), False, zm, call)
        elif (
            _has_no_area(geometries[row : row + 1], call) or (whole := cut_polygon(rings)).is_empty
        ):
            made[row], tangled[row] = _from_parts(_closed_parts(rings[0]), True, zm, call), False
        else:
            made[row], crossings = _polygon_in_parts(whole, rings, zm, spacings[row], call)
            tangled[row] = crossings > 0
            coarse[row] &= crossings <= _FEW_CROSSINGS

    # In a sliver, the map's straight lines may cross where the geodesics do not.
    if len(rows := np.flatnonzero(tangled & coarse)):
        rows = rows[to_cut[rows] | shapely.is_valid(geometries[rows])]
    if len(rows):
        finer = np.minimum(spacings[rows], call.radius) / 4
        again, tangled[rows] = _of_simple_types(geometries[rows], kinds[rows], zm, finer, call)
        made[rows] = np.where(tangled[rows], made[rows], again)
    return made, tangled


def _has_no_area(polygon: AnyArray, call: Call) -> bool:
    """Whether the one polygon in an array is less than a few micrometres wide."""
    given = Geometries("geometries", polygon, ShapelyColumn(polygon), [])
    area, perimeter = (measure(given, kind, call, None)[0] for kind in (True, False))
    return bool(area <= NO_WIDTH * call.radius * perimeter)


def _closed_parts(ring: Path) -> list[Array]:
    """A ring that goes out and back the same way, as one such ring on each side of the cut."""
    parts = cut_line(ring)
    if len(parts) > 1 and parts[0][0, 0] == parts[-1][-1, 0]:
        parts[0] = np.concatenate([parts.pop(), parts[0][1:]])
    closes = (np.abs(part[0, :2] - part[-1, :2]).max() < 1e-9 for part in parts)
    return [
        np.concatenate([part, part[[0, 0]] if closed else part[::-1]])
        for part, closed in zip(parts, closes, strict=True)
    ]


def _from_parts(parts: list[Array], polygons: bool, zm: int, call: Call) -> Any:
    roles = np.full(len(parts), SHELL if polygons else LINE)
    kinds = np.full(len(parts), GEOS_POLYGON if polygons else GEOS_LINE)
    made = _build(np.concatenate(parts), np.cumsum([*map(len, parts)]), roles, kinds, zm, call)
    join = shapely.multipolygons if polygons else shapely.multilinestrings
    return made[0] if len(made) == 1 else join(made)


def _polygon_in_parts(
    whole: Any, rings: list[Path], zm: int, spacing: float, call: Call
) -> tuple[Any, int]:
    """From the overlay of its rings. Also gives how many crossings that found."""
    packed = pack(np.array([whole], object))
    known = np.concatenate([ring.points for ring in rings])
    off_the_frame = (np.abs(packed.xy) < [180, 90]).all(axis=1)
    crossings = int(np.isin(packed.xy[off_the_frame, 1], known[:, 1], invert=True).sum())
    if zm:  # An overlay drops these. A corner of the map takes those of the nearest vertex.
        other_side = known[np.abs(known[:, 0]) == 180] * [-1, *[1] * (known.shape[1] - 1)]
        known = np.concatenate([known, other_side])
        nearest = shapely.STRtree(shapely.points(known[:, :2])).nearest(shapely.points(packed.xy))
        packed = packed._replace(xy=np.column_stack([packed.xy, known[nearest, 2:]]))
    # The edges along the cut are new, and need points too.
    dense = dense_sequences(packed, np.full(len(packed.ends), spacing), in_degrees(call))
    kinds = np.full((packed.roles == SHELL).sum(), GEOS_POLYGON)
    parts = _build(dense.points, dense.ends, packed.roles, kinds, zm, call)
    return parts[0] if len(parts) == 1 else shapely.multipolygons(parts), crossings


def _build(
    points: Array, ends: Indices, roles: AnyArray, kinds: AnyArray, zm: int, call: Call
) -> AnyArray:
    """A geometry of each kind, from each line or each shell with its holes."""
    sizes, part = np.diff(ends, prepend=0), (roles <= SHELL).cumsum() - 1
    if call.radians:
        points = np.column_stack([np.radians(points[:, :2]), points[:, 2:]])
    if zm & 2:  # Shapely makes geometries with m only from text or WKB
        rings: list[list[bytes]] = [[] for _ in kinds]
        for of, ring in zip(part, np.split(points.astype("<f8"), ends[:-1]), strict=True):
            rings[of].append(struct.pack("<I", len(ring)) + ring.tobytes())
        return np.array([*map(_with_m, rings, kinds, [zm] * len(kinds))], object)
    made, sequences = np.empty(len(kinds), object), np.full(len(ends), None)
    sequence, closed = np.arange(len(ends)).repeat(sizes), kinds[part] >= GEOS_RING
    for chosen, make in (closed, shapely.linearrings), (~closed, shapely.linestrings):
        if chosen.any():
            make(points[chosen[sequence]], indices=sequence[chosen[sequence]], out=sequences)
    made[part[roles == LINE]] = sequences[roles == LINE]
    if (rings_of := (roles != LINE) & (sizes > 0)).any():
        shapely.polygons(sequences[rings_of], indices=part[rings_of], out=made)
    return made


def _with_m(sequences: list[bytes], kind: int, zm: int) -> Any:
    if kind < GEOS_RING:
        return shapely.from_wkb(struct.pack("<BI", 1, 1000 * zm + 2) + sequences[0])
    header = struct.pack("<BII", 1, 1000 * zm + 3, len(sequences))
    polygon = shapely.from_wkb(header + b"".join(sequences))
    return polygon.exterior if kind == GEOS_RING else polygon
