"""The region within a distance of a geometry.

offset_polygons.py draws every geometry that fits a chart, many at once.
wide_buffer.py draws the rest, one by one.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...._base.extras import shapely
from ...._base.types import Array
from ...._native.geometry.buffer.circuits import UNCHECKED
from ...._native.geometry.model.packed import Packed
from ...._native.runtime.call import Call
from ...._native.runtime.scan import first_beyond
from ..io.arguments import Geometries
from .antimeridian import in_degrees
from .map_geometries import GeometryMap
from .offset_polygons import check_points, offset_buffers
from .style import ROUND, Style
from .wide_buffer import wide_buffer

_WIDEST_STYLED = 0.0157  # in equatorial radii: just over 100 km on the Earth
_VERTICES_AT_ONCE = 120_000  # few enough to stay in the cache


def buffer_of(shapes: Geometries, distance: Any, style: Style, call: Call) -> Any:
    shapely.load()  # A missing Shapely fails here, whatever the rows hold.
    job = GeometryMap(shapes, "distance", distance, call)
    distances = job.lengths if style.is_round else _within_limit(job.lengths, call)
    if ROUND in (style.cap, style.join):
        check_points(4.0 * style.quad_segs * len(distances))
    degrees = in_degrees(call) if call.radians else call

    def work(start: int, packed: Packed) -> None:
        own = distances[start : start + packed.size]
        if call.radians:
            packed.convert_angles(False)
        found, refused = offset_buffers(packed, own, style, UNCHECKED, degrees)
        for row in refused:
            found[row] = wide_buffer(packed.take([row]), float(own[row]), style, in_degrees(call))
        job.result.put_objects(
            start, shapely.transform(found, np.radians) if call.radians else found
        )

    # Batches are counted in vertices of the result.
    vertices = 2 * job.batches.column.vertices_a_row() + 4 * min(style.quad_segs, _VERTICES_AT_ONCE)
    job.batches.each(work, math.ceil(_VERTICES_AT_ONCE / vertices))
    return job.finished()


def _within_limit(distances: Array, call: Call) -> Array:
    if (row := first_beyond(distances, limit := _WIDEST_STYLED * call.radius)) < 0:
        return distances
    if not call.coerce:
        asked, most = np.array([distances[row], limit]) * call.metres / 1000
        raise ValueError(
            f"a distance of {asked:g} km needs round caps and joins. The others serve up to "
            f"{most:.3g} km: they are figures of the plane, and the surface curves too much beyond"
        )
    return np.where(np.abs(distances) > limit, np.nan, distances)
