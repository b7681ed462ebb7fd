"""Shapely's polygons: from packed ones, from the results of overlays, and from invalid rings."""

from __future__ import annotations

from functools import reduce
from typing import Any

import numpy as np

from ...._base.extras import shapely
from ...._base.types import AnyArray
from ...._native.geometry.io.accessors import GEOS_POLYGON
from ...._native.geometry.io.wkb_writer import to_wkb
from ...._native.geometry.model.packed import SHELL, Packed

_FEW_VERTICES = 1000  # WKB costs little for each call, but much for each vertex
_NONE = np.empty(0, object)


def as_polygons(packed: Packed) -> AnyArray:
    """Return the geometries of `packed`, each of which is one polygon or more, as Shapely's."""
    if not packed.size:
        return _NONE
    if packed.point_count <= _FEW_VERTICES:
        return np.asarray(shapely.from_wkb(to_wkb(packed)))
    shells = np.flatnonzero(np.append(packed.roles, SHELL) == SHELL)
    offsets = packed.point_offsets, shells
    parts = np.asarray(shapely.from_ragged_array(shapely.GeometryType.POLYGON, packed.xy, offsets))
    if len(parts) == packed.size:
        return parts
    counts = np.diff(shells.searchsorted(packed.sequence_offsets))
    return grouped(parts, np.arange(packed.size).repeat(counts), packed.size)


def grouped(parts: AnyArray, rows: AnyArray, size: int) -> AnyArray:
    """Return a Polygon or a MultiPolygon for each of `size` rows, from the polygons `parts`.

    `rows` has the row of each part, and is sorted. A row with no part gets an empty Polygon.
    """
    found, several = np.full(size, shapely.Polygon()), np.bincount(rows, minlength=size)[rows] > 1
    found[rows] = parts
    if several.any():
        shapely.multipolygons(parts[several], indices=rows[several], out=found)
    return found


def polygon_parts(geometries: Any) -> tuple[AnyArray, AnyArray]:
    """Return the polygons in `geometries`, and the row of each.

    Empty polygons are dropped, as are the lines and the points that an overlay may leave.
    """
    members, rows = shapely.get_parts(geometries, return_index=True)
    parts, of = shapely.get_parts(members, return_index=True)
    kept = (shapely.get_type_id(parts) == GEOS_POLYGON) & ~shapely.is_empty(parts)
    return parts[kept], rows[of[kept]]


def polygons_in(geometry: Any) -> Any:
    """Return the polygons in `geometry` as one Polygon or MultiPolygon."""
    if geometry.geom_type in ("Polygon", "MultiPolygon"):
        return geometry
    return grouped(*polygon_parts(geometry), 1)[0]


def each_merged(geometries: AnyArray) -> AnyArray:
    """Return the union of the parts of each of `geometries`.

    Overlapping polygons become one, and lines get a vertex wherever they meet.
    """
    return np.asarray(shapely.union_all(geometries[:, None], axis=1))


def even_odd_areas(polygons: AnyArray) -> AnyArray:
    """Return the valid area that the ring of each polygon winds round an odd number of times.

    The `polygons` have no holes. GEOS's own repair would fill a ring that is traced twice.
    """
    lines = each_merged(shapely.get_exterior_ring(polygons))
    faces, rows = shapely.get_parts(shapely.polygonize(lines[:, None]), return_index=True)
    points = shapely.point_on_surface(faces)
    shapely.prepare(polygons)
    inside = shapely.intersects_xy(polygons[rows], shapely.get_coordinates(points))
    areas = grouped(faces[inside], rows[inside], len(polygons))
    share_edges = ~shapely.is_valid(areas)
    areas[share_edges] = each_merged(areas[share_edges])
    return areas


def in_odd_number(areas: list[Any]) -> Any:
    """Return the region that lies in an odd number of the valid `areas`."""
    return reduce(lambda a, b: polygons_in(a ^ b), areas)


def with_even_odd_holes(area: Any, holes: Any) -> Any:
    """Return the region that lies in an odd number of `area` and its `holes`.

    Holes that do not overlap each other are taken out in one overlay.
    """
    merged = shapely.union_all(holes)
    overlap = merged.area < shapely.area(holes).sum() * (1 - 1e-9)
    return in_odd_number([area, *holes] if overlap else [area, merged])
