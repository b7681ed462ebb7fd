"""The lengths and areas of geometries."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._base.types import AnyArray, Array
from ..._engine.output import as_buffers
from ..._engine.threads import Pieces, in_pieces
from ..._native.geometry.model.measure import add_measures, measure_one
from ..._native.runtime.call import Call
from ..sequences import sum_sequences
from .io.arguments import Geometries, packed_batches, unusable_owners
from .io.packed import LINE, SHELL, Column
from .io.results import mask_for, numbers_like

_FEW = 4  # geometries that are quicker one by one


def measure(geometries: Geometries, area: bool, call: Call, out: Any) -> Any:
    """The area or the length of each geometry, in the kind of container that they came in."""
    column = geometries.column
    if out is None and column.shape == () and (one := _of_one(column, 0, area, call)) is not None:
        return one
    target = None if out is None else as_buffers(out, column.shape, [False])[0]
    mask, rows = mask_for([geometries], column.shape, out), range(column.size)
    few = [_of_one(column, row, area, call) for row in rows] if len(rows) <= _FEW else [None]
    totals = _of_many(geometries, area, call, mask) if None in few else np.array(few, float)
    return numbers_like(totals.reshape(column.shape), [geometries], mask, out, target)


def _of_one(column: Column, row: int, area: bool, call: Call) -> float | None:
    """None unless it is small and valid."""
    packed = column.pack_one(row, SHELL if area else LINE)
    return measure_one(call, area, *packed) if packed else None


def _of_many(geometries: Geometries, area: bool, call: Call, mask: AnyArray | None) -> Array:
    """Threads share out the geometries if there are many, and otherwise their edges."""
    column = geometries.column
    totals, many = np.zeros(column.size), column.size >= column.batch // 2

    def work(pieces: Pieces) -> Iterator[None]:
        for piece in pieces:
            for packed in packed_batches(geometries, SHELL if area else LINE, call, *piece):
                lon, lat = packed.xy.T
                sums = sum_sequences(lat, lon, packed.ends, call, area, in_threads=not many)
                add_measures(sums, packed.xy, packed.roles, packed.owners, area, totals)
                if mask is not None and call.coerce:
                    mask.flat[unusable_owners(packed, call)[1]] = True
                yield

    in_pieces(work, column.size, column.batch, call.workers if many else 1)
    return totals
