"""Distances between geometries, pair by pair."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..._base.arrays import broadcast_shape, spread_rows
from ..._base.masks import joint_mask
from ..._base.types import AnyArray, Array, Indices
from ..._containers import check_aligned
from ..._engine.output import as_buffers
from ..._engine.threads import Pieces, in_pieces
from ..._native.geometry.distance import GeometryDistance
from ..._native.geometry.prepared import Prepared
from ..._native.runtime.call import Call
from .arguments import Geometries, geometries_like, numbers_like, packed_batches, unusable_owners
from .read import HOLE, POINT, joined, shapely


def prepare(geometries: Geometries, call: Call, like: Call) -> tuple[Prepared, Indices]:
    """Ready for distances in the angles of ``like``; and the rows of those that were coerced.

    One with a missing or an invalid point is missing as a whole.
    """
    packed = joined([*packed_batches(geometries, POINT, call)])
    unusable, invalid = unusable_owners(packed, call)
    wanted = packed.roles != HOLE
    if len(unusable):
        wanted &= ~np.isin(packed.owners, unusable)
    parts = wanted.nonzero()[0].astype(np.int64)
    parts = parts[packed.owners[parts].argsort(kind="stable")]
    if like.radians != call.radians:
        with np.errstate(over="ignore"):  # for values that are coerced
            packed = packed._replace(xy=(np.radians if like.radians else np.degrees)(packed.xy))
    return Prepared(like, *packed, parts, geometries.array.size), invalid


def measure_pairs(
    first: Prepared, second: Prepared, rows: Sequence[Indices], columns: int, call: Call
) -> Array:
    """The columns of `GeometryDistance.fill`, for those rows of each."""
    table = np.empty((columns, len(rows[0])))

    def work(pieces: Pieces) -> Iterator[None]:
        solver = GeometryDistance(first, second)
        for start, stop in pieces:
            while start < stop:
                start = solver.fill(rows[0], rows[1], table.T, start, stop)
                yield

    in_pieces(work, table.shape[1], min(4096, max(table.shape[1] // 4, 8)), call.workers)
    table[0] *= call.radius
    return table


def _paired(
    a: Geometries, b: Geometries, columns: int, call: Call
) -> tuple[Array, AnyArray | None]:
    """The table of the broadcast pairs, and the mask of the result."""
    check_aligned(("a", "b"), (a.given, b.given))
    shape = broadcast_shape(("a", "b"), (a.array, b.array))
    (first, invalid_a), (second, invalid_b) = prepare(a, call, call), prepare(b, call, call)
    rows = spread_rows(a.array, shape), spread_rows(b.array, shape)
    mask = joint_mask([a.given, b.given], shape)
    if mask is not None:
        mask |= (np.isin(rows[0], invalid_a) | np.isin(rows[1], invalid_b)).reshape(shape)
    return measure_pairs(first, second, rows, columns, call).reshape(columns, *shape), mask


def distances(a: Geometries, b: Geometries, call: Call, out: Any) -> Any:
    shape = broadcast_shape(("a", "b"), (a.array, b.array))
    target = None if out is None else as_buffers(out, shape, [False])[0]
    table, mask = _paired(a, b, 1, call)
    return numbers_like(table[0, ...], [a, b], mask, out, target)


def shortest_lines(a: Geometries, b: Geometries, call: Call) -> Any:
    table, mask = _paired(a, b, 5, call)
    lines, known = np.full(table.shape[1:], None), ~np.isnan(table[0, ...])
    lines[known] = shapely().linestrings(table[:, known].T[:, [[2, 1], [4, 3]]])
    return geometries_like(lines, [a, b], mask)
