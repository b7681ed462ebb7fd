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
from ..._native.geometry.distance.operand import Operand
from ..._native.geometry.distance.search import ShapeSearch
from ..._native.geometry.model.packed import Packed
from ..._native.geometry.model.prepared import Prepared
from ..._native.index.points import PointSearch
from ..._native.index.tree import Tree
from ..._native.runtime.call import Call
from ..._native.runtime.tolerances import TOUCH
from ..search import Search, as_limit, check_radii, find_within
from .io.arguments import Geometries, as_geometries
from .io.batches import Batches
from .io.crs import ellipsoid_for
from .join_table import Join, Pairs


class _Sides:
    """The geometries that ask, and those that are searched. If all are points, it is as points."""

    def __init__(self, asking: Geometries, searched: Geometries, call: Call) -> None:
        self.call, self.shape = call, (asking.column.size, searched.column.size)
        self.tie = TOUCH * call.radius
        self.objects = np.asarray(asking.given), np.asarray(searched.given)
        both = asking, searched
        packed = [Batches(each.column, both, call).read_all() for each in both]
        first, second = map(_as_points, packed)
        self.points = None if first is None or second is None else (first, second)
        if self.points:
            self.tree = Tree(call, self.points[1][:, 1], self.points[1][:, 0])
        else:
            self.prepared = Prepared(call, packed[0]), Prepared(call, packed[1])
            self.prepared[1].build_trees()

    def search(self, rows: Indices, limits: Array, k: int) -> Pairs:
        """For each of those rows, the k nearest and their ties; or all, if k is 0."""

        def start_search(start: int, stop: int) -> Search:
            some, near, call = rows[start:stop], limits[start:stop], self.call
            if not self.points:
                operand = Operand(self.prepared[0], rows, None)
                return ShapeSearch(
                    operand, self.prepared[1], start, stop, limits, k, call.radius, self.tie
                )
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


def _as_points(packed: Packed) -> Array | None:
    """Longitudes and latitudes, or NaN, if no geometry is more than one point."""
    if packed.point_count != packed.sequence_count or packed.point_count > packed.size:
        return None
    counts = np.diff(packed.sequence_offsets)
    if counts.max(initial=0) > 1:
        return None
    xy: Array = packed.xy
    if len(xy) < packed.size:
        xy, known = np.full((packed.size, 2), np.nan), xy
        xy[counts > 0] = known
    xy[~packed.is_usable] = np.nan
    return xy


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
