"""The lengths and areas of geometries."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base.masks import joint_mask
from ..._base.types import AnyArray, Array
from ..._containers import rewrap
from ..._engine.output import as_buffers, finished
from ..._native.geometry.measure import add_measures, measure_one
from ..._native.runtime.call import Call
from ..sequences import sum_sequences
from .read import LINE, SHELL, Geometries, is_labelled, packed_batches, read_whole, shapely

_FEW = 4  # geometries that are quicker one by one
_SMALL = 500  # points


def measure(geometries: Geometries, area: bool, call: Call, out: Any) -> Any:
    """The area or the length of each geometry, in the kind of container that they came in."""
    array, given = geometries.array, geometries.given
    if out is None and array.ndim == 0 and (one := _of_one(array.item(), area, call)) is not None:
        return one
    target = None if out is None else as_buffers(out, array.shape, [False])[0]
    mask = joint_mask([given], array.shape)
    few = [_of_one(each, area, call) for each in array.flat] if array.size <= _FEW else [None]
    totals = _of_many(geometries, area, call, mask) if None in few else np.array(few, float)
    totals = totals.reshape(array.shape)
    if target is not None:
        target[...] = totals
    elif is_labelled(given):
        return rewrap(totals, [given], None, None)
    elif array.ndim == 0:
        return totals.item()
    return finished(totals, out, mask)


def _of_one(geometry: Any, area: bool, call: Call) -> float | None:
    """None unless it is small and valid."""
    library = shapely()
    if geometry is None:
        return None
    if isinstance(geometry, library.LineString):
        return (
            0.0
            if area
            else measure_one(call, area, library.get_coordinates(geometry), None, None, LINE)
        )
    if isinstance(geometry, library.Polygon) and not library.get_num_interior_rings(geometry):
        return measure_one(call, area, library.get_coordinates(geometry), None, None, SHELL)
    if library.get_num_coordinates(geometry) > _SMALL:
        return None
    return measure_one(call, area, *read_whole(geometry, SHELL if area else LINE))


def _of_many(geometries: Geometries, area: bool, call: Call, mask: AnyArray | None) -> Array:
    totals: Array = np.where(shapely().is_missing(geometries.array), np.nan, 0.0).reshape(-1)
    for packed in packed_batches(geometries, SHELL if area else LINE, call):
        sums = sum_sequences(packed.xy[:, 1], packed.xy[:, 0], packed.ends, call, area)
        add_measures(sums, packed.xy, packed.roles, packed.owners, area, totals)
        if mask is not None:
            mask.flat[packed.unusable_owners(call)[1]] = True
    return totals
