"""Adds points along the edges of geometries, and then makes them fit to be drawn on the map."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...._base.extras import shapely
from ...._base.types import AnyArray, Array
from ...._base.warning import warn_caller
from ...._native.geometry.io.accessors import GEOS_COLLECTION, GEOS_LINE, GEOS_RING
from ...._native.geometry.model.densify import LEAVES_THE_MAP, Dense
from ...._native.geometry.model.measure import measure_batch
from ...._native.geometry.model.packed import Packed
from ...._native.runtime.call import Call
from ...._native.runtime.scan import first_below
from ..io.arguments import Geometries
from ..io.batches import Batches
from ..io.shapely_reader import ShapelyColumn
from .antimeridian import in_degrees
from .map_geometries import GeometryMap
from .polygons import as_polygons
from .redraw import check_points, redrawn

_LEAST_POSITIVE = 5e-324


def dense_geometries(shapes: Geometries, max_spacing: Any, call: Call) -> Any:
    if shapes.arrow and shapes.arrow.guesses_z and shapes.column.size:
        warn_caller(
            f"the third ordinate of {shapes.name} has lost its name, as it does in Polars, and is "
            "taken for z; to keep an m, store the column as WKB or with separated coordinates"
        )
    job = GeometryMap(shapes, "max_spacing", max_spacing, call, structured=True)
    if not call.coerce and (row := first_below(job.lengths, _LEAST_POSITIVE)) >= 0:
        raise ValueError(f"max_spacing must be positive, not {job.lengths[row]}")
    is_whole_checked = False

    def check_size(points: float) -> None:
        """Check that a batch of so many `points` fits in memory.

        A large batch may be one of many, so the first call checks the whole result too.
        """
        nonlocal is_whole_checked
        check_points(points)
        if not is_whole_checked:
            is_whole_checked = True
            check_points(_least_points(job, call))

    def work(start: int, packed: Packed) -> None:
        spacings = job.lengths[start : start + packed.size]
        dense = Dense(call, packed, spacings, check_size)
        unfinished = dense.unfinished(packed)
        job.result.put(start, dense, _replacements(unfinished, packed, dense, spacings, call))

    job.batches.each(work)
    if type(column := job.batches.column) is ShapelyColumn:
        _restore_rings(job.result.flat, column.flat[:])
    return job.finished()


def _least_points(job: GeometryMap, call: Call) -> float:
    lengths = np.empty(len(job.lengths))
    batches = Batches(job.batches.column, job.batches.arguments, call)
    batches.each(lambda start, packed: measure_batch(call, packed, False, lengths, start))
    with np.errstate(all="ignore"):
        return float(np.nansum(np.where(job.lengths > 0, lengths / job.lengths, 0)))


def _replacements(
    unfinished: list[tuple[int, int, int, int]],
    given: Packed,
    dense: Dense,
    spacings: Array,
    call: Call,
) -> dict[int, Packed]:
    """Return redrawn components, each keyed by the sequence of `dense` that it replaces.

    Of the `unfinished` components, those that leave the map or are invalid on it are redrawn.
    """
    if not unfinished:
        return {}
    table, found = np.array(unfinished), {}
    needed = table[:, 3] & LEAVES_THE_MAP > 0
    if not needed.all():
        suspects = dense.components(table[~needed, 1].tolist())
        needed[~needed] = ~shapely.is_valid(as_polygons(suspects))
    for row, sequence, source, _ in table[needed].tolist():
        component = given.components([source])
        if call.radians:
            component.convert_angles(False)
        pieces, _ = redrawn(component, spacings[row], in_degrees(call))
        if call.radians:
            pieces.convert_angles(True)
        found[sequence] = pieces
    return found


def _restore_rings(made: AnyArray, given: AnyArray) -> None:
    """Turn the lines in `made` back into LinearRings where `given` had those. WKB has none."""
    if {shapely.LinearRing, shapely.GeometryCollection}.isdisjoint(map(type, given.tolist())):
        return
    kinds = shapely.get_type_id(given)
    # A line that ends on the other side of the map from its start is no ring there.
    is_closed_line = (shapely.get_type_id(made) == GEOS_LINE) & shapely.is_closed(made)
    for row in np.flatnonzero((kinds == GEOS_RING) & is_closed_line).tolist():
        made[row] = _as_ring(made[row])
    for row in _holding_rings(given, np.flatnonzero(kinds == GEOS_COLLECTION)):
        if made[row] is not None:
            members = shapely.get_parts(made[row])
            _restore_rings(members, shapely.get_parts(given[row]))
            whole = shapely.geometrycollections(members)
            made[row] = shapely.set_srid(whole, shapely.get_srid(made[row]))


def _holding_rings(geometries: AnyArray, rows: AnyArray) -> set[int]:
    """Return those `rows` of `geometries`, all collections, that hold a LinearRing at any depth."""
    found, collections = set(), geometries[rows]
    while len(rows):
        members, of = shapely.get_parts(collections, return_index=True)
        kinds = shapely.get_type_id(members)
        found.update(rows[of[kinds == GEOS_RING]].tolist())
        collections, rows = members[kinds == GEOS_COLLECTION], rows[of[kinds == GEOS_COLLECTION]]
    return found


def _as_ring(line: Any) -> Any:
    """Return the closed `line` as a LinearRing.

    It goes through a polygon's WKB, since Shapely makes geometries with m only from WKB or text.
    """
    value = shapely.to_wkb(line, byte_order=1, flavor="iso")
    polygon = b"\1" + (int.from_bytes(value[1:5], "little") + 1).to_bytes(4, "little")
    ring = shapely.from_wkb(polygon + (1).to_bytes(4, "little") + value[5:]).exterior
    return shapely.set_srid(ring, shapely.get_srid(line))
