"""The questions that a route answers, in the units of one call."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..._base.arrays import floats
from ..._base.results import AtResult, LocateResult, Position
from ..._base.types import Array, Indices
from ..._containers.dispatch import is_dask, loaded
from ..._engine.driver import apply, solve
from ..._engine.intake import with_known_units
from ..._engine.points import as_points
from ..._engine.rows import Operation
from ..._native.route.locate import Locate
from ..._native.route.ordered import FEW, place_in_order
from ..._native.route.reference import At, LinearReference
from ..._native.runtime.call import Call
from ..._native.runtime.scan import largest_valid
from ..._native.runtime.tolerances import AT_A_VERTEX
from ..exact import DISTANCE

_LEAST_ALLOWANCE = 1e-7  # in equatorial radii: 64 cm
# How many legs the points of a widened search may test in all, and how many more for each point.
_LEG_TESTS, _LEG_TESTS_A_POINT = 1 << 20, 128
# A route's operations are made for each long call, so their names are checked here, at import.
_AT_ARGUMENTS = with_known_units(("distance",))
_LOCATE_ARGUMENTS = with_known_units(("lat", "lon", "distance"))


def position_at(route: LinearReference, distance: Any, call: Call, out: Any = None) -> Any:
    kernel = At(route)  # making the operation takes longer than one row does
    return kernel.quick(call, (distance,), AtResult, out) or apply(
        Operation(kernel, _AT_ARGUMENTS, AtResult), (distance,), call, out
    )


def located(route: LinearReference, values: tuple[Any, ...], call: Call, out: Any = None) -> Any:
    """Return the `LocateResult` on `route` of the latitudes and longitudes in `values`.

    A third value, if there is one, says how far along the route each point is to be placed.
    """
    kernel = Locate(route, len(values) == 3)
    return kernel.quick(call, values, LocateResult, out) or apply(
        Operation(kernel, _LOCATE_ARGUMENTS[: len(values)], LocateResult),
        values,
        call,
        out,
    )


def part_between(route: LinearReference, start: float, stop: float, call: Call) -> Position[Array]:
    ends, (along, lat, lon) = position_at(route, [start, stop], call), route.table[:3]
    if np.isnan(ends.lat).any():
        return Position(ends.lat, ends.lon)
    low, high = np.clip(sorted([start, stop]), 0, route.length)
    margin = AT_A_VERTEX * call.radius  # a vertex this near to an end is that end
    inner = slice(*along.searchsorted([low + margin, high - margin]))
    step, half_turn = 1 if start <= stop else -1, 2 * call.right_angle
    lat, lon = lat[inner][::step], lon[inner][::step]
    lon = np.where(lon == half_turn, -half_turn, lon)
    return Position(np.insert(ends.lat, 1, lat), np.insert(ends.lon, 1, lon))


def _in_order(along: Array) -> bool:
    return along.ndim == 1 and bool((along[1:] >= along[:-1]).all())


def located_in_order(route: LinearReference, lat: Any, lon: Any, call: Call, out: Any) -> Any:
    found = None if out is not None else Locate(route).quick(call, (lat, lon), LocateResult)
    if found and (type(found.along) is float or _in_order(found.along)):
        return found
    given = loaded((lat, lon))
    columns = as_points(("lat", "lon"), given[0], given[1], call)
    values = tuple(c if is_dask(value) else value for value, c in zip(given, columns, strict=True))
    # The search works on one copy, in case another thread changes the input meanwhile.
    lats, lons = (floats(column).copy() for column in columns)
    usable = (np.abs(lats) <= largest_valid(call, True)) & np.isfinite(lons)
    points = lats[usable], lons[usable]
    nearest = located(route, points, call)
    if _in_order(nearest.along):
        plain = out is None and usable.all() and type(lat) is type(lon) is np.ndarray and lat.ndim
        return nearest if plain else located(route, values, call, out)
    along = np.full(len(lats), np.nan)
    along[usable] = _with_plain_bits(_along_in_order(route, points, nearest, call), nearest, call)
    return located(route, (*values, along), call, out)


def _along_in_order(
    route: LinearReference, points: tuple[Array, Array], nearest: Any, call: Call
) -> Array:
    """Return distances along `route` for `points` that never decrease, with least total offset.

    A point's excess is how much farther it is from its place than from its `nearest` projection.
    Most tracks follow their route, so at first each point looks only a little beyond that
    projection. If this leaves any point with more excess, the search is made again, and widened.
    """
    (lat, lon), least = points, np.abs(nearest.offset)
    if route.tangents is None:
        route.tangents = _tangents(route, call)
    tangents = route.tangents

    def place(allowed: Array, known_excess: float) -> tuple[Array, Array]:
        """Return the best placement within each point's `allowed` excess, and each one's excess."""
        radii = (least + allowed) / call.radius
        along = place_in_order(route, tangents, lat, lon, radii, known_excess / call.radius)
        at = position_at(route, along, call)
        return along, solve(DISTANCE, (lat, lon, at.lat, at.lon), call) - least

    steps = np.append(0, solve(DISTANCE, (lat[:-1], lon[:-1], lat[1:], lon[1:]), call))
    usual = steps + max(3 * (np.median(steps) + np.median(least)), _LEAST_ALLOWANCE * call.radius)
    along, excess = place(usual, math.inf)
    if len(lat) > FEW and (excess <= usual).all():
        return along

    # Looking far costs a test of every leg, so in a long sequence only some points may do it.
    quota = max(FEW, (_LEG_TESTS + _LEG_TESTS_A_POINT * len(lat)) // route.count)
    allowed, total = usual.copy(), excess.sum() + _LEAST_ALLOWANCE * call.radius
    # In the best placement, no one point has more excess than all have in any other.
    allowed[_sample(np.arange(len(lat)), quota)] += total
    along, excess = place(allowed, total)
    # A point that had to stay farther off than it looked may have a nearer projection.
    if len(rows := _sample(np.flatnonzero(excess > allowed), quota)):
        allowed[rows] += excess[rows]
        along, _ = place(allowed, total)
    return along


def _sample(rows: Indices, most: int) -> Indices:
    """Return at most `most` of `rows`, evenly spaced."""
    return rows[:: max(math.ceil(len(rows) / most), 1)]


def _with_plain_bits(along: Array, nearest: Any, call: Call) -> Array:
    """Return `along`, with each place that is within rounding of `nearest` made exactly that.

    Points that stay with an earlier point move with it. They then match an unordered search.
    """
    starts = np.flatnonzero(np.diff(along, prepend=-1))
    own = np.abs(along - nearest.along)[starts] <= 10 * AT_A_VERTEX * call.radius
    values = np.maximum.accumulate(np.where(own, nearest.along[starts], along[starts]))
    return np.asarray(values.repeat(np.diff(starts, append=len(along))))


def _tangents(route: LinearReference, call: Call) -> Array:
    """Return the 3-D unit vectors in which `route` arrives at each vertex, and leaves it."""
    angles = route.table[1:] if call.radians else np.radians(route.table[1:])
    sin, cos = np.sin(angles), np.cos(angles)
    north = np.stack([-sin[0] * cos[1], -sin[0] * sin[1], cos[0]], axis=-1)
    east = np.stack([-sin[1], cos[1], 0 * cos[1]], axis=-1)
    tangents: Array = np.stack(
        [north * cos[i, :, None] + east * sin[i, :, None] for i in (3, 2)], 1
    )
    tangents[0, 0] = tangents[-1, 1] = 0
    return tangents
