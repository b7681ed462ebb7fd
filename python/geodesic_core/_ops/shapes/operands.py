"""The geometry of each row of a call, prepared for distances."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..._base.arrays import spread_rows
from ..._base.types import AnyArray, Indices
from ..._native.geometry.distance.operand import Operand
from ..._native.geometry.model.loadable import Loadable
from ..._native.geometry.model.packed import Packed
from ..._native.geometry.model.prepared import Prepared
from ..._native.runtime.call import Call
from .io.arguments import Geometries
from .io.batches import Batches
from .io.columns import Column

# Below these sizes, a search for repeats would cost a noticeable part of the whole.
_LARGE, _MANY_VERTICES = 16, 1 << 13  # vertices a row, and in all
# Repeats are held in memory only if that divides the vertices to prepare by at least this.
_LEAST_GAIN = 4


class Operands:
    """Makes each thread's `Operand` for `geometries`, one of `arguments`, broadcast to `shape`.

    An operand has the unit of angle of the call `like`. Coerced rows are set in the flat `mask`.
    """

    __slots__ = "_batches", "_kind", "_like", "_loaded", "_rows"

    def __init__(
        self,
        geometries: Geometries,
        arguments: Sequence[Geometries],
        shape: tuple[int, ...],
        mask: AnyArray | None,
        call: Call,
        like: Call,
        kind: type[Loadable] = Prepared,
    ) -> None:
        column, self._like, self._kind = geometries.column, like, kind
        self._loaded: Loadable | None = None
        repeats = _repeats(column) if column.size > 1 else None
        # Each geometry is needed only once.
        if repeats is None and column.size == math.prod(shape):
            self._batches = Batches(column, arguments, call, mask)
            return
        self._rows = spread_rows(column, shape)
        if repeats is not None:
            column, self._rows = column.take(repeats[0]), repeats[1][self._rows]
        self._batches = Batches(column, arguments, call)
        packed = self._in_own_angles(self._batches.read_all())
        self._loaded = kind(like, packed)
        if mask is not None:
            mask |= packed.is_invalid[self._rows]

    def new(self) -> Operand:
        if self._loaded is None:
            return Operand(self._kind(self._like), None, self._read)
        return Operand(self._loaded, self._rows, None)

    def _read(self, start: int, stop: int) -> Packed:
        return self._in_own_angles(self._batches.read(start, stop))

    def _in_own_angles(self, packed: Packed) -> Packed:
        call = self._batches.call
        if call is not self._like and call.radians != self._like.radians:
            packed.convert_angles(self._like.radians)
        return packed


def _repeats(column: Column) -> tuple[Indices, Indices] | None:
    """Find whether the same large objects fill many rows of `column`, as they do after a merge.

    If so, return the first row of each object, and the number of each row's object; or else None.
    """
    vertices = column.vertices_a_row()
    if vertices < _LARGE or vertices * column.size < _MANY_VERTICES:
        return None
    if (places := column.addresses()) is None:
        return None
    addresses, sizes = places
    _, firsts, of_rows = np.unique(addresses, return_index=True, return_inverse=True)
    if _LEAST_GAIN * sizes[firsts].sum() > sizes.sum() or (sizes[firsts][of_rows] != sizes).any():
        return None
    return firsts.astype(np.int64), of_rows.astype(np.int64)
