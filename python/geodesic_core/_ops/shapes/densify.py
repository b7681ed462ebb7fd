"""Adds points along the edges of geometries, and makes them valid on the map. In degrees."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._base.types import AnyArray, Array, Indices
from ..._engine.memory import check_fits
from ..._native.geometry.measure import readings, snap_to_poles
from ..._native.runtime.call import Call
from ..sequences import sum_sequences
from ..tracks.legs import dense_path
from .antimeridian import along_edges, cut_line, polygons_in, region, short_way, traced
from .read import HOLE, LINE, SHELL, Geometries, packed_batches, shapely

WRAPS, DRAWN, NORTH = 1, 2, 4  # what `readings` says of a run
_POINT, _RING, _POLYGON, _MULTIPOINT, _COLLECTION = 0, 2, 3, 4, 7  # GEOS's type ids
_DEEPEST = 200


def in_degrees(geometries: Geometries, call: Call) -> tuple[AnyArray, Indices]:
    """The checked geometries, flat and with None for the unusable; and the rows of the invalid."""
    flat, invalid = geometries.array.flatten(), [np.empty(0, np.int64)]
    for runs in packed_batches(geometries, 0, call):
        unusable, coerced = runs.unusable_owners(call)
        flat[unusable] = None
        invalid.append(coerced)
    return scaled(flat, np.degrees) if call.radians else flat, np.concatenate(invalid)


def scaled(geometries: AnyArray, convert: Callable[[Array], Array]) -> AnyArray:
    """With x and y converted."""

    def transform(points: Array) -> Array:
        return np.column_stack([convert(points[:, :2]), points[:, 2:]])

    library, found = shapely(), geometries.copy()
    for has_z in False, True:
        chosen = library.has_z(geometries) == has_z
        found[chosen] = library.transform(geometries[chosen], transform, include_z=has_z)
    return found


def densified(geometries: AnyArray, spacings: Array, call: Call, depth: int = 0) -> AnyArray:
    """Each of some usable geometries, with no edge longer than its spacing."""
    library, found = shapely(), geometries.copy()
    if depth > _DEEPEST:
        raise ValueError(f"collections may be nested {_DEEPEST} deep, but these go deeper")
    kinds = np.where(library.is_empty(geometries), _POINT, library.get_type_id(geometries))
    for has_z in False, True:
        simple = (kinds > _POINT) & (kinds <= _POLYGON) & (library.has_z(geometries) == has_z)
        if simple.any():
            found[simple] = _simple(
                geometries[simple], kinds[simple], has_z, spacings[simple], call
            )
    makers = library.multilinestrings, library.multipolygons, library.geometrycollections
    for kind, make in enumerate(makers, _MULTIPOINT + 1):
        if len(rows := np.flatnonzero(kinds == kind)):
            parts, of = library.get_parts(geometries[rows], return_index=True)
            parts = densified(parts, spacings[rows][of], call, depth + 1)
            if kind != _COLLECTION:  # a part that was cut is several
                parts, again = library.get_parts(parts, return_index=True)
                of = of[again]
            found[rows] = make(parts, indices=of, out=geometries[rows])
    return found


def _simple(
    geometries: AnyArray, kinds: AnyArray, has_z: bool, spacings: Array, call: Call
) -> AnyArray:
    """Lines, rings and polygons."""
    library, polygons = shapely(), kinds == _POLYGON
    rings, of = library.get_rings(geometries[polygons], return_index=True)
    rings, of = rings[~library.is_empty(rings)], of[~library.is_empty(rings)]
    runs = np.concatenate([geometries[~polygons], rings])
    owners = np.concatenate([np.flatnonzero(~polygons), np.flatnonzero(polygons)[of]])
    roles = np.full(len(runs), LINE, np.int8)
    roles[len(runs) - len(of) :] = np.where(np.diff(of, prepend=-1), SHELL, HOLE)
    ends = library.get_num_coordinates(runs).cumsum(dtype=np.int64)
    points = library.get_coordinates(runs, include_z=has_z)
    xy, flags = points[:, :2].copy(), np.empty(len(runs), np.int8)
    snap_to_poles(call, xy)
    points[:, :2] = xy
    readings(sum_sequences(xy[:, 1], xy[:, 0], ends, call, True), xy, roles, flags)
    points, ends = _dense_runs(points, ends, flags, spacings[owners], call)

    run_of = np.arange(len(runs)).repeat(np.diff(ends, prepend=0))
    made = np.empty(len(runs), object)
    closed = (roles != LINE) | (kinds[owners] == _RING)
    for chosen, make in (closed, library.linearrings), (~closed, library.linestrings):
        if chosen.any():
            make(points[chosen[run_of]], indices=run_of[chosen[run_of]], out=made)
    found = geometries.copy()
    found[~polygons] = made[roles == LINE]
    if polygons.any():
        library.polygons(made[roles != LINE], indices=owners[roles != LINE], out=found)

    polar = np.abs(points[:, 1]) == 90
    leaps = (np.abs(np.diff(points[:, 0])) > 180) & (np.diff(run_of) == 0)
    leaps &= ~(polar[1:] & polar[:-1]) & (flags[run_of[1:]] & DRAWN == 0)
    off_the_map = np.abs(points[:, 0]) > 180 + 1e-9
    parts = np.split(points, ends[:-1]) if leaps.any() or off_the_map.any() else []
    for owner in np.unique(owners[np.append(run_of[1:][leaps], run_of[off_the_map])]):
        own = [(parts[run], int(flags[run])) for run in np.flatnonzero(owners == owner)]
        found[owner] = _cut_polygon(own, call) if polygons[owner] else _cut_line(own[0][0], call)
    return found


def _dense_runs(
    points: Array, ends: Indices, flags: AnyArray, spacings: Array, call: Call
) -> tuple[Array, Indices]:
    """Vertices stay as they are, and points between them keep to their longitudes' range."""
    sizes = np.diff(ends, prepend=0)
    drawn, spacing = (flags & DRAWN != 0).repeat(sizes), spacings.repeat(sizes)
    drawn[ends - 1] = False
    drawn[:-1] &= (np.abs(np.diff(points[:, 0])) > 180) & (np.abs(points[1:, 1]) < 90)
    drawn &= np.abs(points[:, 1]) < 90
    # A missing point after each run, and within each drawn edge, keeps those from being filled.
    breaks = np.union1d(ends, np.flatnonzero(drawn) + 1)
    table = np.column_stack([points[:, :2], spacing])
    lon, lat, limits = np.insert(table, breaks, np.nan, axis=0).T.copy()
    lats, lons, stops = dense_path(lat, lon, limits, call)
    cuts = np.diff(stops, prepend=0).astype(np.int64)[~np.isnan(lat)]
    geodesic = np.column_stack([lons, lats])[~np.isnan(lats)]

    steps = np.diff(points, axis=0, append=points[-1:])
    counts = cuts.copy()
    # With that factor, it bounds the length of a drawn edge on any of our ellipsoids.
    widest = np.radians(np.hypot(*steps[drawn, :2].T)) * call.radius * 1.25
    counts[drawn] = np.maximum(np.ceil(widest / spacing[drawn]), 8)
    check_fits(100 * float(counts.sum()), f"{counts.sum():.3g} points", "Raise max_spacing.")
    vertex = np.arange(len(points)).repeat(counts)
    fractions = (np.arange(len(vertex)) - (counts.cumsum() - counts)[vertex]) / counts[vertex]
    dense = points[vertex] + np.where(fractions[:, None] > 0, fractions[:, None] * steps[vertex], 0)
    between = (fractions > 0) & ~drawn[vertex]
    new = np.delete(geodesic, cuts.cumsum() - cuts, axis=0)
    start = points[vertex[between], 0]
    dense[between, 0], dense[between, 1] = start + short_way(new[:, 0] - start), new[:, 1]
    return dense, counts.cumsum()[ends - 1]


def _trace(points: Array, wraps: bool, call: Call) -> Array:
    """With continuous longitudes, and a point wherever it crosses the antimeridian."""
    lon, lat, t = points[:, 0], points[:, 1], np.arange(len(points), dtype=float)
    if not wraps:  # a step along a pole may be long, but goes the way that it is drawn
        cuts = np.maximum(np.ceil(np.abs(np.diff(lon)) / 180) * (np.abs(lat[1:]) == 90), 1)
        t = np.unique(
            np.concatenate(
                [t, *(np.linspace(i, i + 1, int(cuts[i]) + 2) for i in np.flatnonzero(cuts > 1))]
            )
        )
        points = np.column_stack(
            [np.interp(t, np.arange(len(points)), column) for column in points.T]
        )
        lon, lat, t = points[:, 0], points[:, 1], np.arange(len(points), dtype=float)
    at, lats, lons = traced(along_edges(lat, lon, call), t, lat, lon)
    return np.column_stack([lons, lats, *(np.interp(at, t, z) for z in points.T[2:])])


def _cut_line(points: Array, call: Call) -> Any:
    parts = [*map(shapely().linestrings, cut_line(_trace(points, True, call)))]
    return parts[0] if len(parts) == 1 else shapely().multilinestrings(parts)


def _cut_polygon(rings: list[tuple[Array, int]], call: Call) -> Any:
    """By the even-odd rule."""
    whole, *holes = (
        region(_trace(points, bool(flags & WRAPS), call), bool(flags & NORTH))
        for points, flags in rings
    )
    return polygons_in(whole ^ shapely().union_all(holes)) if holes else whole
