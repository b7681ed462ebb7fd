"""The reader of Shapely geometries."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from ...._base.extras import shapely
from ...._base.types import AnyArray, Indices
from ...._native.geometry.io import wkb
from ...._native.geometry.io.values import from_objects
from .packed import HOLE, LINE, POINT, SHELL, Packed, Sequences, joined

GEOS_POINT, GEOS_LINE, GEOS_RING, GEOS_POLYGON, GEOS_MULTIPOINT = range(5)  # type ids
GEOS_MULTIPOLYGON, GEOS_COLLECTION = 6, 7
_ROLE_OF_TYPE = np.array([POINT, LINE, LINE, SHELL], np.int8)
_ROLE_OF_CLASS = {"Point": POINT, "LineString": LINE, "LinearRing": LINE, "Polygon": SHELL}
_FEW_POINTS = 500  # WKB costs little for each part, but much for each point


class ShapelyColumn:
    """A `Column` of Shapely's geometries and None."""

    batch = 1 << 12

    def __init__(self, array: AnyArray) -> None:
        self.array, self.shape, self.size = array, array.shape, array.size

    def packed(self, start: int, stop: int, least: int) -> Iterator[Packed]:
        flat = self.array.reshape(-1) if self.array.ndim < 2 else self.array.flat
        for first in range(start, stop, self.batch):
            some = flat[first : min(first + self.batch, stop)]
            yield pack(some, least, first)
            if len(rows := np.flatnonzero(shapely.is_missing(some))):
                ends, roles = np.full(len(rows), 2, np.int64).cumsum(), np.int8(SHELL)
                nowhere = np.full((ends[-1], 2), np.nan)
                yield Packed(nowhere, ends, roles.repeat(len(rows)), rows.astype(np.int64) + first)

    def pack_one(self, row: int, least: int) -> Sequences | None:
        return pack_one(self.array.item(row), least)

    def fault(self, row: int) -> None:
        return None

    def srids(self) -> AnyArray:
        return np.asarray(shapely.get_srid(self.array))

    def distinct_srids(self) -> list[int]:
        srids = self.srids()
        return np.unique(srids[srids > 0]).tolist() if srids.max(initial=0) > 0 else []

    def to_shapely(self) -> AnyArray:
        return self.array.flatten()

    def bare(self) -> AnyArray:
        return np.asarray(shapely.set_srid(self.array.reshape(-1), 0))

    def snapshot(self) -> ShapelyColumn:
        return ShapelyColumn(self.array.flatten())


def pack(geometries: AnyArray, least: int = POINT, start: int = 0) -> Packed:
    """Every sequence whose role is ``least`` or later. Owners count from ``start``."""
    if len(geometries) == 1 and (one := pack_one(geometries[0], least)):
        return Packed(*one, np.full(len(one[1]), start, np.int64))
    parts, deep = geometries, []
    owners = np.arange(start, start + len(parts), dtype=np.int64)
    for level in range(2):  # a collection, and a multi-part geometry in it
        kinds = shapely.get_type_id(parts)
        if level and (nested := kinds == GEOS_COLLECTION).any():
            # Taking out each further level would copy all those below it.
            deep = np.unique(owners[nested]).tolist()
            kept = ~np.isin(owners, deep)
            parts, owners, kinds = parts[kept], owners[kept], kinds[kept]
        if not (multiple := kinds > GEOS_POLYGON).any():
            break
        members, of = parts_of(parts[multiple])
        parts, places = _replaced(parts, multiple, members, of)
        owners = owners[places]
    batches = [_through_wkb(geometries[row - start], least, row) for row in deep]
    return joined([pack_simple(parts, owners, least), *batches])


def _replaced(
    parts: AnyArray, chosen: AnyArray, members: AnyArray, of: Indices
) -> tuple[AnyArray, Indices]:
    """With the members of each chosen part in its place; and which part each item came from."""
    if chosen.all():
        return members, of
    places = np.concatenate([np.flatnonzero(~chosen), np.flatnonzero(chosen)[of]])
    order = places.argsort(kind="stable")
    return np.concatenate([parts[~chosen], members])[order], places[order]


def pack_one(geometry: Any, least: int) -> Sequences | None:
    """The same for one geometry, much sooner. None if it is missing, or large and in parts."""
    role = _ROLE_OF_CLASS.get(type(geometry).__name__)
    if role is None or (role == SHELL and shapely.get_num_interior_rings(geometry)):
        small = geometry is not None and shapely.get_num_coordinates(geometry) <= _FEW_POINTS
        return _through_wkb(geometry, least)[:3] if small else None
    xy = shapely.get_coordinates(geometry) if role >= least else np.empty((0, 2))
    return (xy, *_one_sequence(len(xy), role))


def pack_simple(parts: AnyArray, owners: Indices, least: int, **dimensions: bool) -> Packed:
    """For points, lines and polygons. ``dimensions`` go to ``shapely.get_coordinates``."""
    kinds = shapely.get_type_id(parts)
    roles = _ROLE_OF_TYPE[kinds]
    wanted = (roles >= least) & (kinds >= 0)
    sequences, of, roles = parts[wanted], owners[wanted], roles[wanted]
    # Taking rings out copies them, so leave polygons without holes whole.
    if (holed := shapely.get_num_interior_rings(sequences) > 0).any():
        rings, polygon = shapely.get_rings(sequences[holed], return_index=True)
        sequences, places = _replaced(sequences, holed, rings, polygon)
        of, roles = of[places], roles[places]
        roles[1:][places[1:] == places[:-1]] = HOLE
    ends = shapely.get_num_coordinates(sequences).cumsum(dtype=np.int64)
    return Packed(shapely.get_coordinates(sequences, **dimensions), ends, roles, of)


def parts_of(geometries: AnyArray) -> tuple[AnyArray, Indices]:
    """The members of multi-part geometries and collections, and which each belongs to."""
    try:
        found: tuple[AnyArray, Indices] = shapely.get_parts(geometries, return_index=True)
    except NotImplementedError:  # Shapely lets a collection hold curves, but not give them up
        for each in geometries:
            _through_wkb(each, POINT)  # which refuses them by name
        raise
    return found


@lru_cache(maxsize=1024)
def _one_sequence(size: int, role: int) -> tuple[Indices, AnyArray]:
    return np.array([size], np.int64), np.array([role], np.int8)


def _through_wkb(geometry: Any, least: int, owner: int = 0) -> Packed:
    values = from_objects([shapely.to_wkb(geometry, output_dimension=2)], bytes)
    packed = Packed(*wkb.pack(values, least, owner, any_depth=True))
    if len(packed.xy) == 2 and (cause := wkb.first_fault(values, any_depth=True)):
        raise ValueError(f"a geometry cannot be read: {cause}")
    # WKB writes a point of NaN as it does an empty one. Only the count tells them apart.
    if least == POINT and len(packed.xy) < shapely.get_num_coordinates(geometry):
        point = Packed(np.full((1, 2), np.nan), *_one_sequence(1, POINT), np.full(1, owner, "i8"))
        return joined([packed, point])
    return packed
