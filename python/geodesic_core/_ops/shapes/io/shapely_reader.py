"""The reader of Shapely geometries."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...._base.extras import shapely
from ...._base.types import AnyArray, Indices
from ...._native.geometry.io import wkb
from ...._native.geometry.io.accessors import GEOS_POLYGON, ROLES_OF_TYPES, Accessors, as_layout
from ...._native.geometry.io.values import from_objects
from ...._native.geometry.model.packed import HOLE, Packed

_ROLE_OF_TYPE = np.array([*ROLES_OF_TYPES.values()], np.int8)
_WKB_OF_TYPE = np.array([1, 2, 2, 3, 4, 5, 6, 7, 0], np.int8)  # the last is for None, which has -1
# WKB costs little for each call and each part, but much for each vertex.
_FEW_VERTICES, _SMALL_PART = 1000, 12  # in all, and on average


class ShapelyColumn(Accessors):
    """A `Column` of Shapely's geometries and None."""

    __slots__ = ()
    is_wkb = False

    def pack(self, start: int, stop: int, structured: bool = False) -> Packed:
        if not structured:
            return self.pack_flat(start, stop)
        rows = slice(start, self.batch_stop(start, stop))
        packed = _through_wkb(shapely.to_wkb(self.flat[rows]), True, wkb.AS_DENSIFIED)
        # WKB writes a point of NaN as it does an empty one. Only the count tells them apart.
        packed.mark_missing_unless(self.all_counts[rows])
        return packed

    def pack_with_z(self, start: int, stop: int) -> tuple[Packed, AnyArray]:
        geometries = self.flat[start : self.batch_stop(start, stop)]
        if shapely.has_z(geometries).any():
            return (packed := self.pack(start, stop, True)), wkb.outermost_types(packed)
        return self.pack_flat(start, stop), _WKB_OF_TYPE[shapely.get_type_id(geometries)]

    def layout_of(self, geometries: AnyArray, vertices: int) -> Packed:
        if (
            vertices <= _FEW_VERTICES
            or vertices < _SMALL_PART * shapely.get_num_geometries(geometries).sum()
        ):
            packed = _flat_wkb(geometries)
            # Equal counts show that WKB has dropped no point of NaN.
            if packed.point_count == vertices:
                return packed
        parts, owners = geometries, np.arange(len(geometries))
        for level in range(3):  # a collection, a multi-part geometry in it, and the parts of that
            kinds = shapely.get_type_id(parts)
            if kinds.max(initial=0) <= GEOS_POLYGON:
                return _layout_of_parts(parts, kinds, owners, len(geometries))
            if level == 2:
                break
            try:
                parts, of = shapely.get_parts(parts, return_index=True)
            except NotImplementedError:  # a collection may hold curves, which WKB refuses by name
                break
            owners = owners[of]
        return _flat_wkb(geometries)  # each further level would copy all those below it

    def vertices_a_row(self) -> float:
        return self.vertices / (self.size or 1)

    def addresses(self) -> tuple[Indices, AnyArray]:
        return np.fromiter(map(id, self.flat.tolist()), np.int64, self.size), self.all_counts

    def fault(self, row: int) -> None:
        return None

    def srids(self) -> AnyArray:
        return self.all_srids

    def take(self, rows: Indices) -> ShapelyColumn:
        return ShapelyColumn(self.flat[rows], rows.shape, shapely)

    def bare(self) -> AnyArray:
        return np.asarray(shapely.set_srid(self.flat[:], 0))

    def snapshot(self) -> ShapelyColumn:
        return ShapelyColumn(self.flat.copy(), (self.size,), shapely)


def pack_geometry(geometry: Any) -> Packed:
    return ShapelyColumn(np.array([geometry], object), (), shapely).pack(0, 1)


def _through_wkb(written: AnyArray, structured: bool, nesting: int) -> Packed:
    values = from_objects(written.tolist(), bytes, whole=True)
    packed = wkb.pack(values, structured, nesting)
    if (row := packed.first_invalid()) is not None:
        raise ValueError(f"a geometry cannot be read: {wkb.fault_of(values, row, nesting)}")
    return packed


def _flat_wkb(geometries: AnyArray) -> Packed:
    return _through_wkb(shapely.to_wkb(geometries, output_dimension=2), False, wkb.ANY_DEPTH)


def _layout_of_parts(parts: AnyArray, kinds: AnyArray, owners: AnyArray, size: int) -> Packed:
    """Return the layout of `size` geometries, from the points, lines and polygons `parts`.

    `kinds` has the GEOS type of each part, and `owners` the row that it is in.
    """
    rings = 1 + shapely.get_num_interior_rings(parts)
    sizes = shapely.get_num_coordinates(parts).astype(np.int64).repeat(rings)
    roles = np.full(len(sizes), HOLE, np.int8)
    roles[rings.cumsum() - rings] = _ROLE_OF_TYPE[kinds]
    if (holed := rings > 1).any():  # Taking rings out copies them, so leave the others whole.
        sizes[holed.repeat(rings)] = shapely.get_num_coordinates(shapely.get_rings(parts[holed]))
    return as_layout(owners.astype(np.int64).repeat(rings), sizes, roles, size)
