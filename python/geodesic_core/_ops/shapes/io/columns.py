"""Packed geometries: what every reader makes. Nothing after a reader knows their source."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ...._base.types import AnyArray, Array, Indices

POINT, LINE, SHELL, HOLE = range(4)  # the roles of coordinate sequences, as in rings.pxd

Sequences = tuple[Array, Indices, AnyArray]  # the first three fields of `Packed`


class Packed(NamedTuple):
    """Coordinate sequences, end to end: points, lines and rings. Holes follow their shell.

    The sequences of one geometry are in its own order, so results do not depend on the reader.
    """

    xy: Array  # longitude and latitude, then z and m if they were asked for
    ends: Indices  # the row after each sequence's last point
    roles: AnyArray
    owners: Indices  # the index of the geometry that each belongs to

    def owners_of(self, rows: Indices) -> Indices:
        owners: Indices = self.owners[self.ends.searchsorted(rows, "right")]
        return owners


class Column(Protocol):
    """What each reader offers: geometries in an array of any shape. Rows are counted in C order."""

    shape: tuple[int, ...]
    size: int
    batch: int  # geometries at a time

    def packed(self, start: int, stop: int, least: int) -> Iterator[Packed]:
        """Every sequence of those rows whose role is ``least`` or later, in batches.

        A missing geometry has a sequence of NaN, and one that cannot be read has infinities.
        """

    def pack_one(self, row: int, least: int) -> Sequences | None:
        """The same for one row, much sooner; or None, if that needs `packed`."""

    def fault(self, row: int) -> str | None:
        """Why a row cannot be read, if so."""

    def srids(self) -> AnyArray:
        """In the column's shape. Those that are not positive mean none."""

    def distinct_srids(self) -> list[int]: ...

    def to_shapely(self) -> AnyArray:
        """A new flat array, with None for what cannot be read."""

    def bare(self) -> AnyArray:
        """A flat array of objects that read the same, but have no SRID."""

    def snapshot(self) -> Column:
        """A column that later changes to the caller's container do not reach."""


def joined(batches: Sequence[Packed]) -> Packed:
    if len(batches) < 2:
        none = np.empty(0, np.int64)
        return batches[0] if batches else Packed(np.empty((0, 2)), none, none.astype(np.int8), none)
    xy, ends, roles, owners = map(np.concatenate, zip(*batches, strict=True))
    offsets = np.cumsum([0, *(len(batch.xy) for batch in batches[:-1])])
    return Packed(xy, ends + offsets.repeat([len(batch.ends) for batch in batches]), roles, owners)
