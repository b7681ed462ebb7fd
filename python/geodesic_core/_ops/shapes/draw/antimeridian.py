"""Puts paths of the globe on the map: cut at the antimeridian, and closed along a pole.

All angles here are in degrees.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...._base.extras import shapely
from ...._base.types import AnyArray, Array, Indices
from ...._engine.driver import solve
from ...._native.geometry.model.densify import Dense
from ...._native.runtime.call import Call
from ...._native.runtime.tolerances import OVERSHOOT
from ...segment import INTERPOLATE
from .polygons import (
    each_merged,
    even_odd_areas,
    grouped,
    in_odd_number,
    polygon_parts,
    polygons_in,
    with_even_odd_holes,
)

# A `Curve` takes values of its parameter, and returns the latitudes and the longitudes there.
Curve = Callable[[Array], tuple[Array, Array]]

# The search for a crossing makes 9 rounds of 64 sections, which give a double all its bits.
_SECTIONS, _ROUNDS = 64, 9


class Path(NamedTuple):
    """A resolved line or ring, in which no edge but a step along a pole spans half a turn."""

    points: Array  # longitude and latitude, on the map; then any z and m
    laps: Indices  # the net eastward crossings of the antimeridian on the way to each point
    north: bool  # the ring's flag `north`, as rings.pxd defines it

    def seen_from(self, lap: int) -> Array:
        """Return the points with continuous longitudes. Points on `lap` keep theirs exactly."""
        points = self.points.copy()
        points[:, 0] += 360 * (self.laps - lap)
        return points


def paths_of(dense: Dense) -> list[Path]:
    """Return a `Path` for each coordinate sequence of `dense`."""
    points, laps, offsets = dense.coordinates, dense.laps.astype(np.int64), dense.point_offsets
    return [
        Path(points[start:stop], laps[start:stop].cumsum() - laps[start:stop], bool(north))
        for start, stop, north in zip(offsets, offsets[1:], dense.north, strict=False)
    ]


def in_degrees(call: Call) -> Call:
    """Return `call` in degrees and coercing, for drawing coordinates that have been checked."""
    return Call(call.ellipsoid, call.radius, call.metres, coerce=True, workers=call.workers)


def short_way(steps: Array) -> Array:
    """Return the differences of longitude `steps` within [-180, 180].

    Half a turn keeps its sign.
    """
    return np.where(np.abs(steps) > 180, steps - 360 * np.round(steps / 360), steps)


def on_the_seam(lon: Array) -> Array:
    """Return `lon` with each value that is within rounding of the antimeridian moved onto it."""
    return np.where(180 - np.abs(lon) <= OVERSHOOT, np.copysign(180, lon), lon)


def along_edges(points: Array, call: Call) -> Curve:
    """Return the curve of geodesics through `points`, whose parameter is i at point i."""
    lon, lat = points.T[:2]

    def curve(t: Array) -> tuple[Array, Array]:
        edge = np.minimum(t.astype(np.intp), len(lat) - 2)
        ends = lat[edge], lon[edge], lat[edge + 1], lon[edge + 1]
        found: tuple[Array, Array] = solve(INTERPOLATE, (*ends, t - edge), call)
        return found

    return curve


def with_crossings(path: Path, curve: Curve, t: Array) -> Path:
    """Return `path` with a vertex wherever it crosses the antimeridian.

    The path follows `curve`, and `t` has the curve's parameter at each of its points.
    """
    points, laps = path.points.copy(), path.laps
    points[:, 0] = on_the_seam(points[:, 0])
    clear = np.abs(points[:, 0]) < 180
    edges = np.flatnonzero(np.diff(laps).astype(bool) & clear[:-1] & clear[1:])
    edges = edges[np.abs(points[edges, 1]) < 90]  # A step along a pole needs no vertex.
    if not len(edges):
        return path._replace(points=points)
    low, high, start, east = t[edges], t[edges + 1], points[edges, 0], np.diff(laps)[edges]
    each, shares = np.arange(len(edges)), np.linspace(0, 1, _SECTIONS + 1)
    for _ in range(_ROUNDS):  # Each round keeps the first section that ends past the antimeridian.
        cuts = low[:, None] + (high - low)[:, None] * shares
        cuts[:, -1] = high
        lon = curve(cuts[:, 1:-1].ravel())[1].reshape(len(edges), -1)
        before = np.abs(short_way(lon - start[:, None])) < (180 - east * start)[:, None]
        section = np.logical_and.accumulate(before, axis=1).sum(axis=1)
        low, high = cuts[each, section], cuts[each, section + 1]
    extras = (np.interp(high, t, column) for column in points.T[2:])
    added = np.column_stack([180 * east, curve(high)[0], *extras])
    return Path(
        np.insert(points, edges + 1, added, 0), np.insert(laps, edges + 1, laps[edges]), path.north
    )


def with_geodesic_crossings(path: Path, call: Call) -> Path:
    t = np.arange(len(path.points), dtype=float)
    return with_crossings(path, along_edges(path.points, call), t)


def cut_line(path: Path) -> list[Array]:
    """Return the parts of the line `path`, cut at the antimeridian.

    `path` must have a vertex at each crossing. A step along a pole stays within the map.
    """
    (lon, lat), steps = path.points.T[:2], np.diff(path.laps)
    steps[np.minimum(np.abs(lat[:-1]), np.abs(lat[1:])) == 90] = 0
    laps = np.append(0, steps.cumsum())
    middles = (lon[:-1] + lon[1:]) / 720 + (laps[:-1] + laps[1:]) / 2
    sides = np.round(middles)
    # An edge along the seam is on both sides, so it joins the part before it.
    known = np.flatnonzero(np.abs(middles - sides) < 0.5)
    latest = np.maximum(known.searchsorted(np.arange(len(sides)), "right") - 1, 0)
    sides = sides[known[latest]] if len(known) else 0 * sides
    starts = [0, *np.flatnonzero(np.diff(sides)) + 1]
    return [
        Path(path.points[a : b + 1], laps[a : b + 1], False).seen_from(sides[a])
        for a, b in zip(starts, [*starts[1:], len(sides)], strict=True)
    ]


def world() -> Any:
    return shapely.box(-180, -90, 180, 90)


def laid_on_the_map(areas: AnyArray) -> AnyArray:
    """Return the valid `areas` cut at the antimeridian, with longitudes within [-180, 180]."""
    west, _, east, _ = np.nan_to_num(shapely.bounds(areas)).T
    first = np.floor((west + 180) / 360)
    counts = (np.ceil((east + 180) / 360) - first).astype(np.intp)
    rows = np.arange(len(areas)).repeat(counts)
    shifts = 360 * (first[rows] + np.arange(len(rows)) - rows.searchsorted(rows))
    laps = shapely.box(shifts - 180, -90, shifts + 180, 90)
    parts, of = polygon_parts(shapely.intersection(areas[rows], laps))
    xy, part = shapely.get_coordinates(parts, return_index=True)
    xy[:, 0] -= shifts[of][part]  # This shift is exact, so the parts stay valid.
    found = grouped(shapely.set_coordinates(parts, xy), rows[of], len(areas))
    if (meet_themselves := east - west >= 360).any():
        found[meet_themselves] = each_merged(found[meet_themselves])
    return found


def cut_polygon(rings: Sequence[Path]) -> Any:
    """Return the valid area on the map that `rings` bound, by the even-odd rule.

    Each ring must have a vertex wherever it crosses the antimeridian.
    """
    if not any(ring.laps.any() or ring.north for ring in rings):
        shell, *holes = (ring.points[:, :2] for ring in rings)
        if (polygon := shapely.Polygon(shell, holes)).is_valid:
            return polygon
    whole, *holes = map(_inside, rings)
    return with_even_odd_holes(whole, holes) if holes else whole


def _inside(ring: Path) -> Any:
    """Return the inside of `ring` on the map.

    The ring is drawn with continuous longitudes, and each lap of it is laid over the map.
    """
    points, laps = ring.points[:, :2], ring.laps
    winding, side = laps[-1] + round((points[-1, 0] - points[0, 0]) / 360), 1 if ring.north else -1
    # Close the ring beyond a pole, from its vertex nearest to that pole, so as to cross nothing.
    if winding:
        nearest = int((side * points[:-1, 1]).argmax())
        beyond = [[points[nearest, 0], 91 * side]] * 2
        points = np.concatenate([points[nearest:-1], points[: nearest + 1], beyond])
        ends = [laps[nearest] + winding, laps[nearest]]
        laps = np.concatenate([laps[nearest:-1], laps[: nearest + 1] + winding, ends])
    parts = []
    for lap in range(laps.min(), laps.max() + 1):
        flat = shapely.Polygon(Path(points, laps, False).seen_from(lap))
        flat = flat if flat.is_valid else even_odd_areas(np.array([flat]))[0]
        parts.append(polygons_in(flat & world()))
    return in_odd_number([*parts, world()] if ring.north and winding % 2 == 0 else parts)
