"""Pairs the rows of two GeoDataFrames by the distance between their geometries."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..._base.arrays import floats, spread
from ..._base.extras import shapely
from ..._base.options import as_flag, resolve
from ..._base.types import AnyArray, Array, Indices
from ..._containers.dispatch import check_aligned
from ..._engine.intake import as_array, length_unit
from ..._native.geometry.distance.search import ShapeSearch
from ..._native.geometry.model.measure import snap_to_poles
from ..._native.index.points import PointSearch
from ..._native.index.tree import Tree
from ..._native.runtime.call import Call
from ..._native.runtime.tolerances import TOUCH
from ..search import Search, as_limit, check_radii, find_within
from .distance import prepare
from .io.arguments import Geometries, as_geometries
from .io.crs import ellipsoid_for
from .io.shapely_reader import GEOS_POINT
from .join_table import Join, Pairs


class _Sides:
    """The geometries that ask, and those that are searched. If all are points, it is as points."""

    def __init__(self, asking: Geometries, searched: Geometries, call: Call) -> None:
        self.call, self.shape = call, (asking.column.size, searched.column.size)
        self.tie = TOUCH * call.radius
        self.objects = asking.column.to_shapely(), searched.column.to_shapely()
        first = _as_points(self.objects[0], call)
        second = None if first is None else _as_points(self.objects[1], call)
        self.points = None if first is None or second is None else (first, second)
        if self.points:
            self.tree = Tree(call, self.points[1][:, 1], self.points[1][:, 0])
        else:
            self.prepared = prepare(asking, call, call)[0], prepare(searched, call, call)[0]
            self.prepared[1].build_trees()

    def search(self, rows: Indices, limits: Array, k: int) -> Pairs:
        """For each of those rows, the k nearest and their ties; or all, if k is 0."""

        def start_search(start: int, stop: int) -> Search:
            some, near, call = rows[start:stop], limits[start:stop], self.call
            if not self.points:
                return ShapeSearch(*self.prepared, some, near, k, call.radius, tie=self.tie)
            lon, lat = self.points[0].take(some, axis=0).T
            near = np.where(near >= 0, np.maximum(near, self.tie), near)
            return PointSearch(self.tree, call, lat, lon, near, k, stop, tie=self.tie)

        found = find_within(start_search, len(rows), self.shape[1], self.call)
        found.distances[found.distances <= self.tie] = 0  # points touch as all geometries do
        return Pairs(rows[found.rows], found.columns, found.distances)

    def are_equal(self, pairs: Pairs) -> AnyArray:
        """As Shapely's ``equals`` has it, which only geometries at no distance can be."""
        equal: AnyArray = pairs.distances == 0
        a, b = self.objects[0][pairs.rows[equal]], self.objects[1][pairs.others[equal]]
        same = shapely.equals_exact(a, b)  # which is far quicker
        same[~same] = shapely.equals(a[~same], b[~same])
        equal[equal.copy()] = same
        return equal


def _as_points(geometries: AnyArray, call: Call) -> Array | None:
    """Longitudes and latitudes, if each geometry is a valid point or is missing."""
    for some in geometries[:64], geometries:
        if shapely.get_type_id(some).max(initial=0) > GEOS_POINT:
            return None
    xy: Array = shapely.get_coordinates(geometries)
    if len(xy) < len(geometries):
        xy, known = np.full((len(geometries), 2), np.nan), xy
        xy[shapely.get_num_coordinates(geometries) > 0] = known
    return None if snap_to_poles(call, xy) else xy


def _nearest_unequal(sides: _Sides, limits: Array) -> Pairs:
    """A row that finds only its equals asks again, for more neighbours than it has equals."""
    size, k, parts = sides.shape[0], 2, []
    needed = np.full(size, 2)  # neighbours, or 0 once a row is answered
    while needed.any():
        rows = np.flatnonzero((needed > 0) & (needed <= k)).astype(np.int64)
        found = sides.search(rows, limits[rows], k)
        parts.append(unequal := found.where(~sides.are_equal(found)))
        counts = np.bincount(found.rows, minlength=size)[rows]
        needed[rows], k = np.where(counts < k, 0, counts + 1), 2 * k
        needed[unequal.rows] = 0
    pairs, least = Pairs.joined(parts), np.full(size, np.inf)
    np.minimum.at(least, pairs.rows, pairs.distances)
    return pairs.where(pairs.distances <= least[pairs.rows] + sides.tie)


def _geometries(join: Join) -> list[Geometries]:
    sides = ("left_df", join.left), ("right_df", join.right)
    return [as_geometries(f"{name}.geometry", frame.geometry) for name, frame in sides]


def join_nearest(
    join: Join, max_distance: Any, exclusive: bool, ellipsoid: Any, options: tuple[Any, ...]
) -> Any:
    """``options`` are the others of `resolve`. The side whose rows are kept asks."""
    both, exclusive = _geometries(join), as_flag("exclusive", exclusive)
    call = resolve(ellipsoid_for(both, ellipsoid, options[1]), *options)
    limit = math.inf if max_distance is None else as_limit(max_distance, call)
    asking, searched = both[::-1] if join.how == "right" else both
    sides, limits = _Sides(asking, searched, call), np.full(asking.column.size, limit)
    if exclusive:
        return join.frame(_nearest_unequal(sides, limits))
    return join.frame(sides.search(np.arange(len(limits), dtype=np.int64), limits, 1))


def join_within(join: Join, radius: Any, ellipsoid: Any, options: tuple[Any, ...]) -> Any:
    """The left side always asks, since each of its rows may have a radius of its own."""
    left, right = both = _geometries(join)
    call = resolve(ellipsoid_for(both, ellipsoid, options[1]), *options)
    check_aligned(("left_df", "radius"), (left.given, radius))
    given = as_array("radius", radius, length_unit(call))
    if given.shape not in ((), left.column.shape):
        raise ValueError(
            f"radius must be a number, or one for each of the {left.column.size} rows of left_df, "
            f"but its shape is {given.shape}"
        )
    check_radii(radii := spread(floats(given), left.column.shape), call)
    pairs = _Sides(left, right, call).search(np.arange(len(radii), dtype=np.int64), radii, 0)
    swapped = Pairs(pairs.others, pairs.rows, pairs.distances)
    return join.frame(swapped if join.how == "right" else pairs)
