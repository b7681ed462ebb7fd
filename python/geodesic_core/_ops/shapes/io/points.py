"""Latitudes and longitudes in place of geometries, as queries."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...._base.arrays import floats
from ...._base.masks import joint_mask, mask_of
from ...._base.types import AnyArray, Array
from ...._engine.points import as_columns
from ...._native.geometry.model.packed import MOST_ROWS, Packed, pack_points
from ...._native.runtime.call import Call
from .arguments import Geometries


class PointColumn:
    """Points with just the methods of a `Column` that a query needs. The arrays may be views."""

    def __init__(self, lat: AnyArray, lon: AnyArray) -> None:
        self._arrays, self.shape, self.size = (lat, lon), lat.shape, lat.size

    def pack(self, start: int, stop: int, structured: bool = False) -> Packed:
        rows = slice(start, min(stop, start + MOST_ROWS))
        return pack_points(*(_some(array, rows) for array in self._arrays))

    def vertices_a_row(self) -> float:
        return 1


def _some(array: AnyArray, rows: slice) -> Array:
    values, mask = floats(np.asarray(array).flat[rows]), mask_of(array)
    return values if mask is None else np.where(mask.flat[rows], np.nan, values)


def as_point_queries(lat: Any, lon: Any, radius: Any, call: Call) -> Geometries:
    """Return `lat` and `lon` as point geometries, checked and broadcast with `radius`."""
    lat, lon, _ = as_columns(("lat", "lon", "radius"), (lat, lon, radius), call)
    column: Any = PointColumn(lat, lon)
    if (mask := joint_mask((lat, lon), lat.shape)) is None:
        return Geometries("lat", None, column, (), edges="geodesic")
    masked = np.ma.MaskedArray(np.broadcast_to(False, mask.shape), mask)
    return Geometries("lat", masked, column, (), is_masked=True, edges="geodesic")
