"""Runs a function that makes a geometry from a geometry and a length, on any arguments."""

from __future__ import annotations

import math
from typing import Any

from ...._base.arrays import spread_rows
from ...._engine.intake import length_unit
from ...._native.geometry.model.packed import POINT
from ...._native.runtime.call import Call
from ..io.arguments import Geometries
from ..io.batches import Batches
from ..io.lengths import as_lengths
from ..io.results import NewGeometries


class GeometryMap:
    """The geometries and the lengths of a call, broadcast together, and its result.

    The caller fills ``result`` from ``batches`` and ``lengths``. The lengths are flat, and NaN
    where they are unusable.
    """

    __slots__ = "batches", "lengths", "result"

    def __init__(
        self, shapes: Geometries, name: str, value: Any, call: Call, structured: bool = False
    ) -> None:
        shape, (self.lengths,), mask = as_lengths(shapes, {name: value}, length_unit(call), call)
        column, size = shapes.column, math.prod(shape)
        if column.size != size:
            column = column.take(spread_rows(column, shape))
        self.batches = Batches(column, (shapes,), call, mask, POINT, structured)
        self.result = NewGeometries((shapes,), shape, size)

    def finished(self) -> Any:
        return self.result.in_container(self.batches.coerced, self.batches.arguments[0].edges)
