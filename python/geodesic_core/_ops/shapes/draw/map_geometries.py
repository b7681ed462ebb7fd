"""Runs a function that makes a geometry from a geometry and a length, on any arguments."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ...._base.arrays import broadcast_shape, floats, spread, spread_rows
from ...._base.types import AnyArray, Array
from ...._containers.dispatch import check_aligned, loaded
from ...._engine.intake import as_array, length_unit
from ...._engine.validate import absent_rows, check_values
from ...._native.runtime.call import Call
from ..io.arguments import Geometries, packed_batches, unusable_owners
from ..io.packed import POINT
from ..io.results import geometries_like


def map_geometries(
    make: Callable[[AnyArray, Array], AnyArray],
    shapes: Geometries,
    name: str,
    value: Any,
    call: Call,
) -> Any:
    """Make a geometry from each geometry and a length, which broadcast.

    ``make`` takes both flat. It gets None for a geometry, and NaN for a length, that is unusable.
    """
    column, (value,) = shapes.column, loaded([value])
    check_aligned((shapes.name, name), (shapes.given, value))
    lengths = as_array(name, value, length_unit(call))
    shape = broadcast_shape((shapes.name, name), (column, lengths))
    if not call.coerce:
        check_values([name], [lengths], [False], call)
    usable, invalid = np.ones(column.size, bool), np.zeros(column.size, bool)
    for packed in packed_batches(shapes, POINT, call):
        unusable, coerced = unusable_owners(packed, call)
        usable[unusable], invalid[coerced] = False, True
    flat = column.to_shapely()
    flat[~usable] = None
    rows, sizes = spread_rows(column, shape), spread(floats(lengths), shape)
    made = make(flat[rows], np.where(np.isinf(sizes), np.nan, sizes))
    mask = absent_rows([lengths, shapes.given], [False], call, shape)
    if mask is not None:
        mask |= invalid[rows].reshape(shape)
    return geometries_like(made.reshape(shape), [shapes], mask)
