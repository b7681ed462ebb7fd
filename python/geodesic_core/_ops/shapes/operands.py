"""The geometry of each row of a call, prepared for distances."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..._base.arrays import spread_rows
from ..._base.types import AnyArray
from ..._native.geometry.distance.operand import Operand
from ..._native.geometry.model.packed import Packed
from ..._native.geometry.model.prepared import Prepared
from ..._native.runtime.call import Call
from .io.arguments import Geometries
from .io.batches import Batches


class Operands:
    """Makes each thread's `Operand` for one of the ``arguments``, broadcast to a shape.

    Its angles are those of ``like``. The rows that are coerced get set in ``mask``, which is flat.
    """

    __slots__ = "_batches", "_like", "_prepared", "_rows"

    def __init__(
        self,
        geometries: Geometries,
        arguments: Sequence[Geometries],
        shape: tuple[int, ...],
        mask: AnyArray | None,
        call: Call,
        like: Call,
    ) -> None:
        column, self._like = geometries.column, like
        self._prepared: Prepared | None = None
        if column.shape == shape or column.size == math.prod(shape):  # each is needed once
            self._batches = Batches(column, arguments, call, mask)
            return
        self._rows = spread_rows(column, shape)
        self._batches = Batches(column, arguments, call)
        packed = self._in_own_angles(self._batches.read_all())
        self._prepared = Prepared(like, packed)
        if mask is not None:
            mask |= packed.is_invalid[self._rows]

    def new(self) -> Operand:
        if self._prepared is None:
            return Operand(Prepared(self._like), None, self._read)
        return Operand(self._prepared, self._rows, None)

    def _read(self, start: int, stop: int) -> Packed:
        return self._in_own_angles(self._batches.read(start, stop))

    def _in_own_angles(self, packed: Packed) -> Packed:
        call = self._batches.call
        if call is not self._like and call.radians != self._like.radians:
            packed.convert_angles(self._like.radians)
        return packed
