"""Puts curves of the globe on the map: cut at the antimeridian, and closed along a pole.

All angles here are in degrees.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._base.types import AnyArray, Array
from ..._engine.driver import apply
from ..._engine.memory import check_fits
from ..._native.runtime.call import Call
from ..geodesic import DISTANCE
from ..segment import INTERPOLATE
from .read import shapely

# The latitudes and the longitudes of a curve, at some values of its parameter.
Curve = Callable[[Array], tuple[Array, Array]]

_MOST_HALVINGS = 40
_ON_THE_SEAM = 1e-9


def short_way(steps: Array) -> Array:
    """Differences of longitude. Half a turn keeps its sign."""
    return np.where(np.abs(steps) > 180, steps - 360 * np.round(steps / 360), steps)


def unwrapped(lon: Array) -> Array:
    """With whole turns added, so that every step goes the short way. Others keep their bits."""
    steps = np.diff(lon, prepend=lon[:1])
    whole: Array = lon + 360 * np.round((short_way(steps) - steps) / 360).cumsum()
    return whole


def along_edges(lat: Array, lon: Array, call: Call) -> Curve:
    """The geodesics through some points, which are at 0, 1, 2 and so on."""

    def curve(t: Array) -> tuple[Array, Array]:
        edge = np.minimum(t.astype(np.intp), len(lat) - 2)
        found = apply(
            INTERPOLATE, (lat[edge], lon[edge], lat[edge + 1], lon[edge + 1], t - edge), call
        )
        return found.lat, found.lon

    return curve


def strays(ends: tuple[Array, Array, Array, Array], tolerance: Any, call: Call) -> AnyArray:
    """Which edges are, as geodesics, farther than that from the straight lines on the map."""
    lat1, lon1, lat2, lon2 = (column[:, None] for column in ends)
    fractions = np.array([0.25, 0.5, 0.75])
    true = apply(INTERPOLATE, (lat1, lon1, lat2, lon2, fractions), call)
    drawn = lat1 + fractions * (lat2 - lat1), lon1 + fractions * short_way(lon2 - lon1)
    gaps: AnyArray = apply(DISTANCE, (*true, *drawn), call).max(axis=1) > tolerance
    return gaps


def refined(curve: Curve, t: Array, tolerance: float, call: Call) -> Array:
    """More values of the parameter, wherever the map strays from the geodesics between them."""
    found, low, high = [t], t[:-1], t[1:]
    for _ in range(_MOST_HALVINGS):
        stray = strays((*curve(low), *curve(high)), tolerance, call)
        if not stray.any():
            break
        check_fits(400 * stray.sum(), "so fine an outline", "Use a larger distance.")
        found.append(middle := (low[stray] + high[stray]) / 2)
        low, high = np.append(low[stray], middle), np.append(middle, high[stray])
    return np.unique(np.concatenate(found))


def traced(curve: Curve, t: Array, lat: Array, lon: Array) -> tuple[Array, Array, Array]:
    """A curve's points, unwrapped, with one more wherever it crosses the antimeridian.

    Gives their parameters, latitudes and longitudes.
    """
    lon = unwrapped(lon)
    seams = 360 * np.round((lon - 180) / 360) + 180
    lon = np.where(np.abs(lon - seams) <= _ON_THE_SEAM, seams, lon)
    west, east = np.minimum(lon[:-1], lon[1:]), np.maximum(lon[:-1], lon[1:])
    seam = 360 * np.floor((east - 180) / 360) + 180
    edges = np.flatnonzero((west < seam) & (seam < east))
    if not len(edges):
        return t, lat, lon
    low, high, start, seam = t[edges], t[edges + 1], lon[edges], seam[edges]
    for _ in range(52):
        middle = (low + high) / 2
        short = np.abs(short_way(curve(middle)[1] - start)) < np.abs(seam - start)
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    at = edges + 1
    return np.insert(t, at, high), np.insert(lat, at, curve(high)[0]), np.insert(lon, at, seam)


def cut_line(coordinates: Array) -> list[Array]:
    """The parts of a traced line, each moved onto the map."""
    lon = coordinates[:, 0]
    middles = (lon[:-1] + lon[1:]) / 2
    turns = np.round(middles / 360)
    # An edge along the seam is on both sides.
    known = np.flatnonzero(np.abs(middles - 360 * turns) < 180)
    if len(known):
        turns = turns[known[np.maximum(known.searchsorted(np.arange(len(turns)), "right") - 1, 0)]]
    starts = [0, *np.flatnonzero(np.diff(turns)) + 1]
    parts = [
        coordinates[a : b + 1].copy()
        for a, b in zip(starts, [*starts[1:], len(turns)], strict=True)
    ]
    for part, start in zip(parts, starts, strict=True):
        part[:, 0] -= 360 * turns[start]
    return parts


def world() -> Any:
    return shapely().box(-180, -90, 180, 90)


def polygons_in(geometry: Any) -> Any:
    """Less the lines and the points that an overlay may leave."""
    library = shapely()
    if geometry.geom_type in ("Polygon", "MultiPolygon"):
        return geometry
    parts = library.get_parts(library.get_parts(geometry))
    parts = parts[(library.get_type_id(parts) == 3) & ~library.is_empty(parts)]
    if len(parts) > 1:
        return library.multipolygons(parts)
    return parts[0] if len(parts) else library.Polygon()


def region(coordinates: Array, north: bool) -> Any:
    """One side of a traced ring, as polygons on the map: that with the north pole, or the other.

    A ring that packed along a pole holds no more of it than the map shows.
    """
    library, lon = shapely(), coordinates[:, 0]
    circles = abs(lon[-1] - lon[0]) > 180
    if circles:  # from its point nearest the pole, so that the way there crosses nothing
        side = 1 if north else -1
        nearest = int((side * coordinates[:-1, 1]).argmax())
        lap = np.zeros(coordinates.shape[1])
        lap[0] = 360 * np.round((lon[-1] - lon[0]) / 360)
        # Three laps, of which the map's own window is then cut out.
        once = np.concatenate([coordinates[nearest:-1], coordinates[:nearest] + lap])
        once[:, 0] -= 360 * np.round(once[:, 0].mean() / 360)
        laps = np.concatenate([once - lap, once, once + lap, once[:1] + 2 * lap])
        closure = laps[[-1, 0]]
        closure[:, 1] = 90 * side
        return polygons_in(_valid(np.concatenate([laps, closure])) & world())
    flat = _valid(coordinates)
    turns = range(int(np.floor((lon.min() + 180) / 360)), int(np.ceil((lon.max() - 180) / 360)) + 1)
    parts = [polygons_in(_moved(flat, -360 * turn) & world()) for turn in turns]
    inside = parts[0] if len(parts) == 1 else polygons_in(library.union_all(parts))
    return polygons_in(world() - inside) if north else inside


def _valid(coordinates: Array) -> Any:
    polygon = shapely().polygons(np.concatenate([coordinates, coordinates[:1]]))
    return polygon if polygon.is_valid else polygons_in(shapely().make_valid(polygon))


def _moved(geometry: Any, east: float) -> Any:
    has_z = bool(geometry.has_z)
    step = np.array([east, 0, 0][: 2 + has_z])
    return shapely().transform(geometry, lambda points: points + step, include_z=has_z)
