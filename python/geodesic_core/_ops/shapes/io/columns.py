"""What every reader offers. Nothing after a reader knows the source of the geometries."""

from __future__ import annotations

from typing import Protocol

from ...._base.types import AnyArray, Indices
from ...._native.geometry.model.packed import Packed


class Column(Protocol):
    """Geometries in an array of any shape. Rows are counted in C order."""

    shape: tuple[int, ...]
    size: int
    is_wkb: bool

    def pack(self, start: int, stop: int, structured: bool = False) -> Packed:
        """Return an unchecked batch of the row `start`, and of as many before `stop` as fit.

        A `structured` batch keeps z, m and the grouping of parts, and can be written again.
        """

    def pack_with_z(self, start: int, stop: int) -> tuple[Packed, AnyArray]:
        """Return a batch as `pack` does, with any z as its first extra, and each row's WKB type."""

    def vertices_a_row(self) -> float:
        """Return an estimate of the mean vertices in a row, by which work is shared out."""

    def addresses(self) -> tuple[Indices, AnyArray] | None:
        """Return the address and the size of each row's geometry, or None if they are not known.

        A size is the number of vertices, or is in proportion to that number.
        """

    def fault(self, row: int) -> str | None:
        """Return why `row` cannot be read, or None if it can."""

    def srids(self) -> AnyArray:
        """Return the SRID of each row, in a flat array. A value below 1 means none."""

    def distinct_srids(self) -> list[int]: ...

    def take(self, rows: Indices) -> Column:
        """Return a flat column of the given `rows`."""

    def bare(self) -> AnyArray:
        """Return a flat array of objects that read as the rows do, but have no SRID."""

    def snapshot(self) -> Column:
        """Return a flat column that later changes to the caller's container do not reach."""
