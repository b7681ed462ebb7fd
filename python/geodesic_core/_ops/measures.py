"""The lengths and areas of geometries."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.masks import joint_mask
from .._base.types import Array
from .._containers import kind_of, rewrap
from .._engine.output import as_buffers, finished
from .._native.ops.shapes import add_measures
from .._native.runtime.call import Call
from .geometry import LINE, SHELL, Geometries, runs_of, shapely
from .runs import sum_runs


def measure(geometries: Geometries, area: bool, call: Call, out: Any) -> Any:
    """The area or the length of each geometry, in the kind of container that they came in."""
    array, given = geometries.array, geometries.given
    target = None if out is None else as_buffers(out, array.shape, [False])[0]
    totals: Array = np.where(shapely().is_missing(array), np.nan, 0.0).reshape(-1)
    mask = joint_mask([given], array.shape)
    for runs in runs_of(geometries, SHELL if area else LINE, call):
        sums = sum_runs(runs.xy[:, 1], runs.xy[:, 0], runs.ends, call, area)
        add_measures(sums, runs.xy, runs.roles, runs.owners, area, totals)
        if mask is not None:
            mask.flat[runs.invalid_owners(call)] = True
    totals = totals.reshape(array.shape)
    if target is not None:
        target[...] = totals
    elif kind_of(given) and hasattr(given, "index"):
        return rewrap(totals, [given], None, None)
    elif array.ndim == 0:
        return totals.item()
    return finished(totals, out, mask)
