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
        """A batch of those rows: the first, and as many more as fit. It is not checked.

        If it is ``structured``, it keeps z, m and the grouping of parts, and can be written again.
        """

    def pack_with_z(self, start: int, stop: int) -> tuple[Packed, AnyArray]:
        """A batch with any z as the first of its extras, and the WKB type of each of its rows."""

    def vertices_a_row(self) -> float:
        """An estimate, by which work is shared out."""

    def addresses(self) -> tuple[Indices, AnyArray] | None:
        """Where each row's geometry is in memory, if that is known; and its number of vertices, or
        a number in proportion to that."""

    def fault(self, row: int) -> str | None:
        """Why a row cannot be read, if so."""

    def srids(self) -> AnyArray:
        """That of each row, flat. Those that are not positive mean none."""

    def distinct_srids(self) -> list[int]: ...

    def take(self, rows: Indices) -> Column:
        """A flat column of those rows."""

    def bare(self) -> AnyArray:
        """A flat array of objects that read as the rows do, but have no SRID."""

    def snapshot(self) -> Column:
        """A flat column that later changes to the caller's container do not reach."""
