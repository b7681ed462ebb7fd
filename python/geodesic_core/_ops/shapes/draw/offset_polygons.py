"""Makes buffers from the offset curves of offset_curves.pyx. All angles here are in degrees.

A buffer is all that its curves wind round, which GEOS finds as their buffer of 0. Longitudes run on
past the antimeridian, and the finished buffer is cut there.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ...._base.extras import shapely
from ...._base.types import AnyArray, Array
from ...._engine.memory import fits, too_large
from ...._native.geometry.buffer.circuits import REPAIRED
from ...._native.geometry.buffer.curve_builder import allowed_stray
from ...._native.geometry.buffer.offset_curves import draw_curves
from ...._native.geometry.model.packed import Packed
from ...._native.runtime.call import Call
from ..io.batches import Batches
from ..io.shapely_reader import ShapelyColumn
from .antimeridian import laid_on_the_map
from .closed_curves import round_the_poles
from .polygons import as_polygons, grouped, polygon_parts, polygons_in
from .repair import repaired
from .style import Style

# A point of a curve takes this much, with what GEOS needs to find the curve's crossings.
_BYTES_A_POINT = 200


def check_points(count: float) -> None:
    if not fits(size := _BYTES_A_POINT * count):
        advice = "Use a larger distance, or lower quad_segs."
        raise too_large(size, f"an outline of {count:.3g} points", advice)


def offset_buffers(
    packed: Packed, distances: Array, style: Style, stage: int, call: Call
) -> tuple[AnyArray, list[int]]:
    """Return the buffer of each geometry in `packed`, and the rows left out as fitting no chart."""
    drawing = draw_curves(call, packed, distances, style, stage, check_points)
    outlines, tested = drawing.polygons()
    areas = as_polygons(outlines)
    are_valid = shapely.is_valid(areas.take(tested)).tolist() if tested else []
    if some := drawing.crossed(tested, are_valid):
        areas.put(some, shapely.buffer(areas.take(some), 0))
        some, sizes = drawing.shrunk()
        if some:
            areas.put(some, _without_slivers(areas.take(some), sizes, call))
    if some := drawing.off_the_map():
        areas.put(some, laid_on_the_map(areas.take(some)))
    found, several, invalid, refused = drawing.collect(areas, shapely.Polygon)
    for row, charted, polar in several:
        found[row] = _joined(charted, polar, distances[row], call)
    if invalid:
        components, rows = drawing.components(invalid)
        valid = repaired(components, np.array(rows), distances[invalid] > 0)
        packed = Batches(ShapelyColumn(valid, valid.shape, shapely), (), call).read_all()
        found[invalid], again = offset_buffers(packed, distances[invalid], style, REPAIRED, call)
        refused += [invalid[row] for row in again]
    return found, refused


def _joined(areas: list[Any], polar_outlines: list[Any], distance: float, call: Call) -> Any:
    if polar_outlines:
        areas += round_the_poles(np.array(polar_outlines), allowed_stray(call, distance), call)
    else:
        parts, rows = polygon_parts(areas)
        whole = grouped(parts, 0 * rows, 1)[0]
        # Valid parts are disjoint already, which an overlay is slow to find.
        if distance <= 0 or whole.is_valid:
            return whole
    return without_cracks(shapely.union_all(areas), distance, call)


def _are_hairlines(polygons: AnyArray, stray: Any, call: Call) -> AnyArray:
    """Return whether each of `polygons` is on average narrower than the distance `stray`."""
    width = np.degrees(stray / call.radius)
    return np.asarray(2 * shapely.area(polygons) < width * shapely.length(polygons))


def _without_slivers(areas: AnyArray, sizes: list[float], call: Call) -> AnyArray:
    """Remove the hairline parts of `areas`, which have been shrunk by `sizes`, and return them.

    A polygon that is shrunk by just half its width leaves slivers where its edges stray.
    """
    strays = np.array([allowed_stray(call, size) for size in sizes])
    rows = np.flatnonzero(
        _are_hairlines(areas, strays, call) | (shapely.get_num_geometries(areas) > 1)
    )
    if len(rows):
        parts, of = shapely.get_parts(areas[rows], return_index=True)
        kept = ~_are_hairlines(parts, strays[rows[of]], call)
        areas[rows] = grouped(parts[kept], of[kept], len(rows))
    return areas


def without_cracks(overlay: Any, distance: float, call: Call) -> Any:
    """Return the polygons of `overlay` without the hairlines left where edges nearly coincide.

    For a positive `distance` those are holes, which are filled. Otherwise they are parts.
    """
    whole = polygons_in(overlay)
    if whole.is_empty:
        return shapely.Polygon()
    if distance > 0 and whole.geom_type == "Polygon" and not whole.interiors:
        return whole
    rings, part = shapely.get_rings(shapely.get_parts(whole), return_index=True)
    is_hole = np.diff(part, prepend=-1) == 0
    cracks = shapely.polygons(rings[is_hole if distance > 0 else ~is_hole])
    is_crack = _are_hairlines(cracks, allowed_stray(call, abs(distance)), call)
    if not is_crack.any():
        return whole
    cracks = shapely.union_all(cracks[is_crack])
    return polygons_in(whole | cracks if distance > 0 else whole - cracks)
