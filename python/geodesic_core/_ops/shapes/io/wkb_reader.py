"""The reader of well-known binary (WKB), which needs no Shapely."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NoReturn

import numpy as np

from ...._base.numbers import is_null
from ...._base.types import AnyArray, Indices
from ...._native.geometry.io import wkb
from ...._native.geometry.io.values import Values, from_objects
from ...._native.geometry.model.packed import MOST_ROWS, Packed

BYTES = bytes, bytearray, memoryview
# The size of all rows is estimated from the first `_SAMPLE` rows.
_BYTES_A_VERTEX, _SAMPLE = 16, 64

# A `Source` takes a start row and a stop row, and returns the values of at least the first row. It
# stops at one batch of bytes, unless its third argument asks for all that needs no copy.
Source = Callable[[int, int, bool], Values]


class WkbColumn:
    """A `Column` of WKB. A snapshot copies the bytes only if the source `can_change`."""

    is_wkb = True

    def __init__(self, shape: tuple[int, ...], source: Source, can_change: bool = True) -> None:
        self.shape, self.size = shape, math.prod(shape)
        self._source, self._can_change = source, can_change

    def _values(self, start: int, stop: int) -> Iterator[tuple[int, Values]]:
        while start < stop:
            values = self._source(start, min(start + MOST_ROWS, stop), True)
            yield start, values
            start += values.count

    def pack(self, start: int, stop: int, structured: bool = False) -> Packed:
        return wkb.pack(self._source(start, min(stop, start + MOST_ROWS), False), structured)

    def pack_with_z(self, start: int, stop: int) -> tuple[Packed, AnyArray]:
        return (packed := self.pack(start, stop, True)), wkb.outermost_types(packed)

    def vertices_a_row(self) -> float:
        if not self.size:
            return 0
        values = self._source(0, min(self.size, _SAMPLE), True)
        return values.size / _BYTES_A_VERTEX / values.count

    def addresses(self) -> tuple[Indices, AnyArray] | None:
        found = np.empty((2, self.size), np.int64)
        for start, values in self._values(0, self.size):
            if not values.write_places(found, start):
                return None
        return found[0], found[1]

    def fault(self, row: int) -> str | None:
        return wkb.fault_of(self._source(row, row + 1, False), 0)

    def distinct_srids(self) -> list[int]:
        found: set[int] = set()
        for _, values in self._values(0, self.size):
            if (srids := wkb.srids(values)) is not None:
                found.update(srids[np.append(True, srids[1:] != srids[:-1])].tolist())
        return sorted(found - {0})

    def srids(self) -> Indices:
        found = np.zeros(self.size, np.int64)
        for start, values in self._values(0, self.size):
            if (srids := wkb.srids(values)) is not None:
                found[start : start + values.count] = srids
        return found

    def take(self, rows: Indices) -> WkbColumn:
        wanted, places = np.unique(rows, return_inverse=True)
        found, padded = np.empty(len(wanted), object), False
        for start, values in self._values(0, self.size):
            for i in range(*wanted.searchsorted([start, start + values.count])):
                found[i] = values.as_object(wanted[i] - start)
            padded = values.padded
        return of_objects("geometries", found[places], rows.shape, padded)

    def bare(self) -> AnyArray:
        found = np.empty(self.size, object)
        for start, values in self._values(0, self.size):
            found[start : start + values.count] = wkb.as_bytes(values)
        return found

    def snapshot(self) -> WkbColumn:
        return of_objects("geometries", self.bare(), (self.size,)) if self._can_change else self


def of_objects(
    name: str, flat: Sequence[Any] | AnyArray, shape: tuple[int, ...], padded: bool = False
) -> WkbColumn:
    """Return a column of `flat`, which has bytes and nulls. If `padded`, zeros may follow each."""
    as_list: Any = np.ndarray.tolist if isinstance(flat, np.ndarray) else list
    convert = partial(_as_bytes, name)
    return WkbColumn(
        shape, lambda a, b, whole: from_objects(as_list(flat[a:b]), convert, padded, whole)
    )


def is_geometry(item: Any) -> bool:
    return isinstance(item, BYTES) or hasattr(item, "geom_type")


def is_missing(item: Any) -> bool:
    return is_null(item) or (isinstance(item, float) and math.isnan(item))


def _as_bytes(name: str, item: Any) -> bytes | None:
    if isinstance(item, BYTES):
        return memoryview(item).tobytes()
    return None if is_missing(item) else refuse(name, item)


def refuse(name: str, item: Any) -> NoReturn:
    """Raise TypeError for an `item` that is no geometry, or is not in the form of the others."""
    if is_geometry(item):
        raise TypeError(f"{name} mixes WKB with geometry objects; give all as one or the other")
    remedy = _how_to_convert(item)
    raise TypeError(
        f"{name} takes Shapely geometries, WKB and None, not {type(item).__name__}"
        + (f": {remedy}" if remedy else "")
    )


def _how_to_convert(item: Any) -> str | None:
    if isinstance(item, str):
        return wkb.other_format(item[:8].encode("ascii", "replace"))
    if type(item).__name__ == "LazyFrame":
        return "give the function pl.col(name), inside the frame's select or with_columns"
    mapping = getattr(item, "__geo_interface__", item)
    if isinstance(mapping, dict) and mapping.get("type") == "FeatureCollection":
        return "it is GeoJSON; convert it with geopandas.GeoDataFrame.from_features(...).geometry"
    if isinstance(mapping, dict) and "type" in mapping:
        return "it is GeoJSON; convert each geometry with shapely.geometry.shape"
    if isinstance(item, (dict, np.ndarray)):
        return "if these are GeoArrow's coordinates, read their file with PyArrow or Polars"
    return None
