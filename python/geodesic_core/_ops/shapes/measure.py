"""The lengths and areas of geometries."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._engine.output import as_buffers
from ..._native.geometry.model.measure import measure_batch
from ..._native.geometry.model.packed import LINE, SHELL
from ..._native.runtime.call import Call
from .io.arguments import Geometries
from .io.batches import Batches
from .io.results import mask_for, numbers_like


def lengths_or_areas(geometries: Geometries, area: bool, call: Call, out: Any) -> Any:
    """Return the `area` or else the length of each of `geometries`, in their kind of container."""
    column, arguments = geometries.column, (geometries,)
    target = None if out is None else as_buffers(out, column.shape, [False])[0]
    totals, mask = np.empty(column.size), mask_for(arguments, column.shape, out)
    batches = Batches(column, arguments, call, mask, SHELL if area else LINE)
    batches.each(lambda start, packed: measure_batch(call, packed, area, totals, start))
    return numbers_like(totals, column.shape, arguments, mask, out, target)
