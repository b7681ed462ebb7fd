"""Distances between geometries, pair by pair."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import starmap
from typing import Any, NamedTuple

import numpy as np

from ..._base.arrays import broadcast_shape, spread_rows
from ..._base.extras import shapely
from ..._base.types import AnyArray, Array, Indices
from ..._containers.dispatch import check_aligned
from ..._engine.output import as_buffers
from ..._engine.threads import Pieces, in_pieces
from ..._native.geometry.distance.pairs import GeometryDistance
from ..._native.geometry.model.prepared import Prepared, prepare_one
from ..._native.runtime.call import Call
from .io.arguments import Geometries, packed_batches, unusable_owners
from .io.packed import POINT, Packed, joined
from .io.results import geometries_like, mask_for, numbers_like

_PAIRS = 1 << 11  # at a time. With more, glibc gives their memory back, and takes it anew.


class _Side(NamedTuple):
    """The first geometries of some pairs, or the second."""

    prepared: Prepared
    coerced: Indices
    rows: Indices


_Part = Callable[[slice], list[_Side]]  # gives both sides of those pairs


def prepare(geometries: Geometries, call: Call, like: Call) -> tuple[Prepared, Indices]:
    """Ready for distances in the angles of ``like``; and the rows of those that were coerced.

    One with a missing or an invalid point is missing as a whole.
    """
    packed = joined([*packed_batches(geometries, POINT, call)])
    return _prepare(packed, geometries.column.size, call, like)


def _prepare(packed: Packed, size: int, call: Call, like: Call) -> tuple[Prepared, Indices]:
    unusable, invalid = unusable_owners(packed, call)
    parts = packed.owners.argsort(kind="stable").astype(np.int64, copy=False)
    if len(unusable):
        parts = parts[~np.isin(packed.owners[parts], unusable)]
    if like.radians != call.radians:
        with np.errstate(over="ignore"):  # for values that are coerced
            packed = packed._replace(xy=(np.radians if like.radians else np.degrees)(packed.xy))
    return Prepared(like, *packed, parts, size), invalid


def prepare_single(geometries: Geometries, call: Call) -> Prepared | None:
    """The same, much sooner, for a geometry that is in no container and has only valid points."""
    packed = geometries.column.pack_one(0, POINT) if geometries.is_single else None
    return prepare_one(call, *packed) if packed else None


def _paired(
    a: Geometries, b: Geometries, columns: int, call: Call, out: Any = None
) -> tuple[Array, AnyArray | None]:
    """The columns of `GeometryDistance.fill` for the broadcast pairs, and the result's mask."""
    check_aligned(("a", "b"), (a.given, b.given))
    size = math.prod(shape := broadcast_shape(("a", "b"), (a.column, b.column)))
    table, coerced = np.empty((columns, size)), np.zeros(size, bool)
    are_alike = a.column.shape == b.column.shape
    part = _row_by_row(a, b, call) if are_alike else _broadcast(a, b, shape, call)

    def work(pieces: Pieces) -> Iterator[None]:
        for some in starmap(slice, pieces):
            first, second = part(some)
            solver, done = GeometryDistance(first.prepared, second.prepared), 0
            while done < len(first.rows):
                done = solver.fill(first.rows, second.rows, table.T[some], done, len(first.rows))
                yield
            for side in first, second:
                if len(side.coerced):
                    coerced[some] |= np.isin(side.rows, side.coerced)

    in_pieces(work, size, _PAIRS if call.workers == 1 else min(_PAIRS, size // 4 + 8), call.workers)
    table[0] *= call.radius
    mask = mask_for([a, b], shape, out)
    if mask is not None:
        mask |= coerced.reshape(shape)
    return table.reshape(columns, *shape), mask


def _broadcast(a: Geometries, b: Geometries, shape: tuple[int, ...], call: Call) -> _Part:
    """A geometry may be in many pairs, so all are prepared at the start."""
    sides = [_Side(*prepare(each, call, call), spread_rows(each.column, shape)) for each in (a, b)]
    return lambda some: [side._replace(rows=side.rows[some]) for side in sides]


def _row_by_row(a: Geometries, b: Geometries, call: Call) -> _Part:
    """Each is prepared when it is needed, by the thread that needs it, and stays in the cache."""

    def side(geometries: Geometries, some: slice) -> _Side:
        packed = joined([*packed_batches(geometries, POINT, call, some.start, some.stop)])
        rows = np.arange(some.stop - some.start, dtype=np.int64)
        packed = packed._replace(owners=packed.owners - some.start)
        return _Side(*_prepare(packed, len(rows), call, call), rows)

    return lambda some: [side(a, some), side(b, some)]


def distances(a: Geometries, b: Geometries, call: Call, out: Any) -> Any:
    are_single = out is None and a.is_single and b.is_single
    if are_single and (first := prepare_single(a, call)) and (second := prepare_single(b, call)):
        return GeometryDistance(first, second).of_firsts() * call.radius
    shape = broadcast_shape(("a", "b"), (a.column, b.column))
    target = None if out is None else as_buffers(out, shape, [False])[0]
    table, mask = _paired(a, b, 1, call, out)
    return numbers_like(table[0, ...], [a, b], mask, out, target)


def shortest_lines(a: Geometries, b: Geometries, call: Call) -> Any:
    table, mask = _paired(a, b, 5, call)
    lines, known = np.full(table.shape[1:], None), ~np.isnan(table[0, ...])
    lines[known] = shapely.linestrings(table[:, known].T[:, [[2, 1], [4, 3]]])
    return geometries_like(lines, [a, b], mask)
