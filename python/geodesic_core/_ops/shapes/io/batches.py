"""Packs a column batch by batch, and checks each batch."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...._base.types import AnyArray
from ...._engine.points import POINT as LATITUDE_FIRST
from ...._engine.threads import Pieces, in_pieces
from ...._engine.validate import check_values
from ...._native.geometry.model.doubts import first_doubt
from ...._native.geometry.model.packed import BATCH_VERTICES, MOST_ROWS, POINT, Packed
from ...._native.runtime.call import Call
from ...._native.runtime.scan import largest_valid
from .arguments import Geometries
from .columns import Column
from .edges import label_of
from .typed import TypedColumn

Work = Callable[[int, Packed], object]


@dataclass(slots=True)
class Batches:
    """The rows of a column, which is one of the ``arguments`` or is made from one."""

    column: Column
    arguments: Sequence[Geometries]  # An error names the first invalid row among these.
    call: Call
    coerced: AnyArray | None = None  # a flat mask, in which invalid rows are to be set
    least: int = POINT  # Sequences of an earlier role are not measured, and so are not checked.
    structured: bool = False

    def read(self, start: int, stop: int) -> Packed:
        """Return a checked batch of the row `start`, and of as many before `stop` as fit."""
        packed = self.column.pack(start, stop, self.structured)
        edges = self.arguments[0].edges if self.arguments else "geodesic"
        packed.planar = edges == "planar"
        if packed.check(self.call, self.least):
            if not self.call.coerce:
                _refuse_first_invalid(self.arguments, self.call, self.least)
            if self.coerced is not None:
                self.coerced[start : start + packed.size] |= packed.is_invalid
        is_unsettled = edges is None and not self.arguments[0].has_doubts
        if is_unsettled and packed.may_have_long_edges and first_doubt(self.call, packed):
            self.arguments[0].has_doubts = True
        return packed

    def read_all(self) -> Packed:
        size = self.column.size
        packed = self.read(0, size) if size else Packed()
        while packed.size < size:
            packed.extend(self.read(packed.size, size))
        return packed

    def each(self, work: Work, most_rows: int = MOST_ROWS) -> None:
        """Call ``work(first_row, batch)`` for each batch of the column, in the call's threads."""
        start, size = 0, self.column.size
        if self.call.workers != 1:
            piece = min(most_rows, rows_in_a_batch(self.column))
            in_pieces(partial(self._in_one_thread, work), size, piece, self.call.workers)
            return
        while start < size:
            work(start, packed := self.read(start, min(size, start + most_rows)))
            start += packed.size

    def _in_one_thread(self, work: Work, pieces: Pieces) -> Iterator[None]:
        for start, stop in pieces:
            while start < stop:
                work(start, packed := self.read(start, stop))
                start += packed.size
                yield


def rows_in_a_batch(column: Column) -> int:
    return max(int(BATCH_VERTICES / (column.vertices_a_row() + 1)), 1)


def _refuse_first_invalid(arguments: Sequence[Geometries], call: Call, least: int) -> None:
    """Raise for the first invalid row among `arguments`.

    They are read again from the first row, since threads meet invalid rows in any order.
    """
    first, stop = None, max(each.column.size for each in arguments)
    for each in arguments:
        start = 0
        while start < min(stop, each.column.size):
            packed = each.column.pack(start, min(stop, each.column.size))
            packed.planar = each.edges == "planar"
            if packed.check(call, least):
                row = int(packed.is_invalid.argmax())
                first, stop = (each, start + row, packed.take([row])), start + row
            start += packed.size
    if first:  # There is none only if another thread has changed the input.
        _refuse(*first, call, least)


def _refuse(geometries: Geometries, row: int, packed: Packed, call: Call, least: int) -> None:
    label = label_of(geometries, row)
    if isinstance(geometries.column, TypedColumn) and (fault := geometries.column.wrong_type(row)):
        raise TypeError(f"{label if geometries.column.shape else geometries.name} {fault}")
    if cause := geometries.column.fault(row):
        raise ValueError(f"{label} cannot be read: {cause}")
    xy = packed.xy[(packed.roles >= least).repeat(np.diff(packed.point_offsets))]
    limits = largest_valid(call, False), largest_valid(call, True)
    lon, lat = map(np.asarray, xy[(np.abs(xy) > limits).any(axis=1).argmax()])
    names = f"a latitude (y) of {label}", f"a longitude (x) of {label}"
    check_values(names, (lat, lon), LATITUDE_FIRST, call, "x is longitude")
    raise ValueError(
        f"{label} has a ring or an edge that spans over 360 degrees of longitude, and with "
        'edges="planar" would overlap itself on the globe; clip it to one turn'
    )
