"""Distances between geometries, pair by pair."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..._base.arrays import broadcast_shape
from ..._base.types import AnyArray, Array
from ..._containers.dispatch import check_aligned
from ..._engine.output import as_buffers
from ..._engine.threads import Pieces, in_pieces
from ..._native.geometry.distance.frechet import Coordinates, RowFrechet
from ..._native.geometry.distance.hausdorff import RowHausdorff
from ..._native.geometry.distance.rows import PairRows, RowDistances
from ..._native.geometry.model.loadable import Loadable
from ..._native.geometry.model.packed import MOST_ROWS, pack_segments
from ..._native.geometry.model.prepared import Prepared
from ..._native.runtime.call import Call
from .io.arguments import Geometries
from .io.results import NewGeometries, mask_for, numbers_like
from .operands import Operands

_PIECE = 1 << 14  # pairs that a thread takes at a time


class Measure(NamedTuple):
    """A measure of pairs of geometries: its native class, and how each side is prepared."""

    rows: Callable[..., PairRows]
    first: type[Loadable] = Prepared
    second: type[Loadable] = Prepared


DISTANCE = Measure(RowDistances)
HAUSDORFF = Measure(RowHausdorff)
FRECHET = Measure(RowFrechet, Coordinates, Coordinates)


def measure_pairs(measure: Measure, a: Geometries, b: Geometries, call: Call, out: Any) -> Any:
    shape = _shape_of_pairs(a, b)
    target = None if out is None else as_buffers(out, shape, [False])[0]
    mask = mask_for((a, b), shape, out)
    found = _flat_measures(measure, a, b, shape, mask, call)
    return numbers_like(found, shape, (a, b), mask, out, target)


def shortest_lines(a: Geometries, b: Geometries, call: Call) -> Any:
    size = math.prod(shape := _shape_of_pairs(a, b))
    mask, ends = mask_for((a, b), shape, None), np.empty((size, 4))
    _flat_measures(Measure(partial(RowDistances, ends=ends)), a, b, shape, mask, call)
    lines = NewGeometries((a, b), shape, size)
    for start in range(0, size, MOST_ROWS):
        lines.put(start, pack_segments(ends[start : start + MOST_ROWS]))
    # A shortest line is a geodesic, whatever the edges that it joins.
    return lines.in_container(mask, a.edges and "geodesic")


def _shape_of_pairs(a: Geometries, b: Geometries) -> tuple[int, ...]:
    if a.kind and b.kind:
        check_aligned((a.name, b.name), (a.given, b.given))
    if a.column.shape == b.column.shape:
        return a.column.shape
    return broadcast_shape((a.name, b.name), (a.column, b.column))


def _flat_measures(
    measure: Measure,
    a: Geometries,
    b: Geometries,
    shape: tuple[int, ...],
    mask: AnyArray | None,
    call: Call,
) -> Array:
    """Return `measure` of each pair of `a` and `b`, broadcast to `shape`, as a flat array."""
    first = Operands(a, (a, b), shape, mask, call, call, measure.first)
    second = Operands(b, (a, b), shape, mask, call, call, measure.second)
    found = np.empty(size := math.prod(shape))

    def work(pieces: Pieces) -> Iterator[None]:
        operands = first.new(), second.new()
        for start, stop in pieces:
            rows = measure.rows(*operands, start, stop, call.radius, found)
            while rows.advance():
                yield
            yield

    # The cost of a pair is not known, so every thread gets several pieces.
    in_pieces(
        work, size, size + 1 if call.workers == 1 else min(_PIECE, size // 4 + 8), call.workers
    )
    return found
