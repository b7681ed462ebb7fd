"""Makes geometries valid for their offset curves, with the points that `distance` reads in them."""

from __future__ import annotations

import numpy as np

from ...._base.extras import shapely
from ...._base.types import AnyArray
from ...._native.geometry.io.accessors import GEOS_POLYGON
from ...._native.geometry.io.wkb_writer import to_wkb
from ...._native.geometry.model.packed import Packed
from .polygons import each_merged, even_odd_areas, with_even_odd_holes


def repaired(components: Packed, rows: AnyArray, grows: AnyArray) -> AnyArray:
    """Return a valid geometry for each row, from `components`, which are in their charts.

    `rows` has the row of each component. A row that `grows` also keeps its rings as lines, if some
    stretch of them bounds no area. Any other row has its polygons merged, since an edge within
    another polygon is no boundary to shrink from.
    """
    parts = shapely.from_wkb(to_wkb(components))
    lines = np.full(len(parts), None)
    invalid = np.flatnonzero(shapely.get_type_id(parts) == GEOS_POLYGON)
    invalid = invalid[~shapely.is_valid(parts[invalid])]
    areas = _areas_of(parts[invalid])
    lost = shapely.length(areas) < shapely.length(parts[invalid]) * (1 - 1e-9)
    lost = invalid[lost & grows[rows[invalid]]]
    lines[lost] = shapely.boundary(parts[lost])
    parts[invalid] = areas
    members = np.column_stack([parts, lines]).ravel()
    found: AnyArray = shapely.geometrycollections(members, indices=rows.repeat(2))
    may_overlap = ~grows & (np.bincount(rows) > 1)
    found[may_overlap] = each_merged(found[may_overlap])
    return found


def _areas_of(polygons: AnyArray) -> AnyArray:
    rings, rows = shapely.get_rings(polygons, return_index=True)
    insides = even_odd_areas(shapely.polygons(rings))
    starts = rows.searchsorted(np.arange(len(polygons) + 1))
    areas: AnyArray = insides[starts[:-1]]
    for row in np.flatnonzero(np.diff(starts) > 1):
        areas[row] = with_even_odd_holes(areas[row], insides[starts[row] + 1 : starts[row + 1]])
    return areas
