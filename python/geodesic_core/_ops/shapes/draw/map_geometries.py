"""Runs a function that makes a geometry from a geometry and a length, on any arguments."""

from __future__ import annotations

import math
import sys
from typing import Any

import numpy as np

from ...._base.arrays import broadcast_shape, floats, spread, spread_rows
from ...._base.masks import joint_mask
from ...._base.types import Array
from ...._containers.dispatch import check_aligned, kind_of, loaded
from ...._engine.intake import as_array, length_unit
from ...._engine.validate import check_values
from ...._native.geometry.model.packed import POINT
from ...._native.runtime.call import Call
from ...._native.runtime.scan import first_beyond
from ..io.arguments import Geometries
from ..io.batches import Batches
from ..io.results import NewGeometries


class GeometryMap:
    """The geometries and the lengths of a call, broadcast together, and its result.

    The caller fills ``result`` from each of the ``batches`` and its ``lengths``, which are flat and
    have NaN for those that are unusable.
    """

    __slots__ = "batches", "lengths", "result"

    def __init__(
        self, shapes: Geometries, name: str, value: Any, call: Call, structured: bool = False
    ) -> None:
        if kind_of(value):
            (value,) = loaded([value])
            check_aligned((shapes.name, name), (shapes.given, value))
        given = as_array(name, value, length_unit(call))
        column, shape = shapes.column, shapes.column.shape
        if given.ndim:
            shape = broadcast_shape((shapes.name, name), (column, given))
        size = math.prod(shape)
        self.lengths: Array = spread(floats(given), shape)
        mask = None
        if shapes.is_masked or type(given) is not np.ndarray:
            mask = joint_mask([given, shapes.given], shape)
            mask = None if mask is None else mask.reshape(-1)
        if first_beyond(self.lengths, sys.float_info.max) >= 0:
            if not call.coerce:
                check_values([name], [given], [False], call)
            if mask is not None:
                mask |= np.isinf(self.lengths)
            self.lengths = np.where(np.isinf(self.lengths), np.nan, self.lengths)
        if column.size != size:
            column = column.take(spread_rows(column, shape))
        self.batches = Batches(column, (shapes,), call, mask, POINT, structured)
        self.result = NewGeometries((shapes,), shape, size)

    def finished(self) -> Any:
        return self.result.in_container(self.batches.coerced, self.batches.arguments[0].edges)
