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
from ..._native.geometry.distance.indexed import IndexedShapes
from ..._native.geometry.distance.operand import Operand
from ..._native.geometry.distance.search import ShapeSearch
from ..._native.geometry.model.copies import Copies
from ..._native.geometry.model.packed import MOST_ROWS, Packed
from ..._native.geometry.model.prepared import Prepared
from ..._native.index.points import PointSearch
from ..._native.index.tree import Tree
from ..._native.runtime.call import Call
from ..._native.runtime.tolerances import TOUCH
from ..search import (
    ResumableSearch,
    as_limit,
    check_matches,
    check_radii,
    check_sure_matches,
    find_within,
)
from .io.arguments import Geometries, as_geometries
from .io.batches import Batches
from .io.crs import ellipsoid_for
from .io.edges import warn_of_doubts
from .join_table import Join, Pairs


class _Sides:
    """The two sides of a join: the geometries that ask, and those that are searched.

    If both sides are all points, the search is among points. Only distinct geometries are searched,
    so pairs hold the numbers of those until `with_copies` turns them into rows.
    """

    def __init__(self, asking: Geometries, searched: Geometries, call: Call) -> None:
        self.call, self.tie, self.both = call, TOUCH * call.radius, (asking, searched)
        self.asking, packed = (Batches(x.column, self.both, call).read_all() for x in self.both)
        warn_of_doubts(self.both, call)
        self.copies = Copies(packed)
        self.distinct, self.size = self.copies.distinct, self.asking.size
        self.are_points = _are_points(self.asking) and _are_points(self.distinct)
        if self.are_points:
            self.points, (lon, lat) = self.asking.first_points, self.distinct.first_points.T
            self.tree = Tree(call, lat, lon)
        else:
            self.indexed = IndexedShapes(call, self.distinct)
            self.tree = self.indexed.edges

    def search(self, rows: Indices, limits: Array, k: int) -> Pairs:
        """Return the pairs of each of `rows` with its `k` nearest and their ties, within `limits`.

        A `k` of 0 asks for all within `limits`.
        """
        call, tie = self.call, self.tie

        def among_shapes(start: int, stop: int) -> ResumableSearch:
            operand = Operand(Prepared(call), None, read)
            return ShapeSearch(operand, self.indexed, start, stop, limits, k, call.radius, tie)

        def read(start: int, stop: int) -> Packed:
            return self.asking.take(rows[start : min(stop, start + MOST_ROWS)].tolist())

        def among_points(start: int, stop: int) -> ResumableSearch:
            lon, lat = self.points.take(rows[start:stop], axis=0).T
            near = limits[start:stop]
            near = np.where(near >= 0, np.maximum(near, tie), near)
            return PointSearch(self.tree, call, lat, lon, near, k, stop, tie=tie)

        start_search = among_points if self.are_points else among_shapes
        found = find_within(start_search, len(rows), self.distinct.size, call)
        found.distances[found.distances <= tie] = 0  # points touch as all geometries do
        return Pairs(rows[found.rows], found.columns, found.distances)

    def check_size(self, radii: Array) -> None:
        def points() -> tuple[Array, Array]:
            lon, lat = self.asking.first_points.T
            return lat, lon

        present = len(self.tree) if self.are_points else self.indexed.present
        copies = len(self.copies.rows) - self.distinct.size
        check_sure_matches(self.tree, present + copies, points, radii, self.call)

    def are_equal(self, pairs: Pairs) -> AnyArray:
        """Return whether the geometries of each of `pairs` are equal, by Shapely's ``equals``.

        Only pairs at a distance of 0 are tested.
        """
        equal: AnyArray = pairs.distances == 0
        first_rows = self.copies.rows[self.copies.starts[pairs.others[equal]]]
        a = np.asarray(self.both[0].given)[pairs.rows[equal]]
        b = np.asarray(self.both[1].given)[first_rows]
        same = shapely.equals_exact(a, b)  # This test and the bounds are far quicker than `equals`.
        unsure = np.flatnonzero(~same)
        unsure = unsure[(shapely.bounds(a[unsure]) == shapely.bounds(b[unsure])).all(axis=1)]
        same[unsure] = shapely.equals(a[unsure], b[unsure])
        equal[equal.copy()] = same
        return equal

    def with_copies(self, pairs: Pairs) -> Pairs:
        """Return `pairs` with each distinct geometry replaced by every row that holds it."""
        if self.distinct.size == len(self.copies.rows):
            return pairs
        firsts = self.copies.starts[pairs.others]
        counts = self.copies.starts[pairs.others + 1] - firsts
        check_matches(total := int(counts.sum()))
        places = np.arange(total) + (firsts - (counts.cumsum() - counts)).repeat(counts)
        return Pairs(
            pairs.rows.repeat(counts), self.copies.rows[places], pairs.distances.repeat(counts)
        )


def _are_points(packed: Packed) -> bool:
    """Return whether no geometry of `packed` has more than one vertex."""
    if packed.point_count > min(packed.sequence_count, packed.size):
        return False
    return bool(np.diff(packed.sequence_offsets).max(initial=0) <= 1)


def _nearest_unequal(sides: _Sides, limits: Array) -> Pairs:
    """Return the pairs of each row with its nearest unequal geometries, within `limits`.

    A row that finds only its equals asks again, for more neighbours than it has equals.
    """
    size, k, parts = sides.size, 2, []
    needed = np.full(size, 2)  # how many neighbours each row asks for, or 0 once it is answered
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


def _geometries(join: Join, edges: Any) -> list[Geometries]:
    sides = ("left_df", join.left), ("right_df", join.right)
    return [as_geometries(f"{name}.geometry", frame.geometry, edges) for name, frame in sides]


def join_nearest(
    join: Join,
    max_distance: Any,
    exclusive: bool,
    edges: Any,
    ellipsoid: Any,
    options: tuple[Any, ...],
) -> Any:
    """Return the frame of `sjoin_nearest`. The side whose rows are kept does the asking.

    `options` are the arguments of `resolve` after the ellipsoid.
    """
    both, exclusive = _geometries(join, edges), as_flag("exclusive", exclusive)
    call = resolve(ellipsoid_for(both, ellipsoid, options[1]), *options)
    limit = math.inf if max_distance is None else as_limit(max_distance, call)
    asking, searched = both[::-1] if join.how == "right" else both
    sides, limits = _Sides(asking, searched, call), np.full(asking.column.size, limit)
    if exclusive:
        pairs = _nearest_unequal(sides, limits)
    else:
        pairs = sides.search(np.arange(sides.size, dtype=np.int64), limits, 1)
    return join.frame(sides.with_copies(pairs))


def join_within(
    join: Join, radius: Any, edges: Any, ellipsoid: Any, options: tuple[Any, ...]
) -> Any:
    """Return the frame of `sjoin_within`. `options` are as for `join_nearest`.

    The left side always asks, since each of its rows may have a radius of its own.
    """
    left, right = both = _geometries(join, edges)
    call = resolve(ellipsoid_for(both, ellipsoid, options[1]), *options)
    check_aligned(("left_df", "radius"), (left.given, radius))
    given = as_array("radius", radius, length_unit(call))
    if given.shape not in ((), left.column.shape):
        raise ValueError(
            f"radius must be a number, or one for each of the {left.column.size} rows of left_df, "
            f"but its shape is {given.shape}"
        )
    check_radii(radii := spread(floats(given), left.column.shape), call)
    sides = _Sides(left, right, call)
    sides.check_size(radii)
    pairs = sides.with_copies(sides.search(np.arange(sides.size, dtype=np.int64), radii, 0))
    swapped = Pairs(pairs.others, pairs.rows, pairs.distances)
    return join.frame(swapped if join.how == "right" else pairs)
