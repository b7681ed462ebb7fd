"""Shapely's polygons, from packed ones."""

from __future__ import annotations

import numpy as np

from ...._base.extras import shapely
from ...._base.types import AnyArray
from ...._native.geometry.io.wkb_writer import to_wkb
from ...._native.geometry.model.packed import Packed

_FEW_VERTICES = 1000  # WKB costs little for each call, but much for each vertex
_NONE = np.empty(0, object)


def as_polygons(packed: Packed) -> AnyArray:
    """Each geometry must be one polygon."""
    if not packed.size:
        return _NONE
    if packed.point_count <= _FEW_VERTICES:
        return np.asarray(shapely.from_wkb(to_wkb(packed)))
    offsets = packed.point_offsets, packed.sequence_offsets
    return np.asarray(shapely.from_ragged_array(shapely.GeometryType.POLYGON, packed.xy, offsets))
