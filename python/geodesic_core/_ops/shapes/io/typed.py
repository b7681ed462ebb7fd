"""Arguments that must be lines, or points. Any other geometry in them is invalid."""

from __future__ import annotations

from typing import Any, NamedTuple

from ...._base.types import Indices
from ...._native.geometry.model.packed import LINE, POINT, Packed
from .columns import Column

_NAMES = (  # by their numbers in WKB
    "",
    "Point",
    "LineString",
    "Polygon",
    "MultiPoint",
    "MultiLineString",
    "MultiPolygon",
    "GeometryCollection",
)


class Wanted(NamedTuple):
    description: str
    types: int  # a bit for each WKB type that is allowed
    role: int  # the role that every coordinate sequence must have
    any_empty: bool = False  # whether an empty geometry may be of any type


def _bits(*names: str) -> int:
    return sum(1 << _NAMES.index(name) for name in names)


LINES = Wanted(
    "a line or several", _bits("LineString", "MultiLineString", "GeometryCollection"), LINE
)
ONE_POINT = Wanted("a single point", _bits("Point"), POINT, any_empty=True)


class TypedColumn:
    """A `Column` whose batches keep their z, and mark the geometries that are not wanted."""

    def __init__(self, column: Column, wanted: Wanted) -> None:
        self._column, self._wanted = column, wanted

    def __getattr__(self, name: str) -> Any:
        return getattr(self._column, name)

    def pack(self, start: int, stop: int, structured: bool = False) -> Packed:
        packed, types = self._column.pack_with_z(start, stop)
        packed.mark_invalid_unless(types, *self._wanted[1:])
        return packed

    def take(self, rows: Indices) -> Any:
        return TypedColumn(self._column.take(rows), self._wanted)

    def wrong_type(self, row: int) -> str | None:
        packed, types = self._column.pack_with_z(row, row + 1)
        if packed.is_invalid[0] or not self.pack(row, row + 1).is_invalid[0]:
            return None
        return f"is a {_NAMES[types[0]]}, but must be {self._wanted.description}"
