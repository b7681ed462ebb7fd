"""The numbers that go with each geometry of a call, such as its distance or its spacing."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...._base.arrays import broadcast_shape, floats, spread
from ...._base.masks import joint_mask
from ...._base.quantities import Unit
from ...._base.types import AnyArray, Array
from ...._containers.dispatch import check_aligned, kind_of, loaded
from ...._engine.intake import as_array
from ...._engine.validate import check_values
from ...._native.runtime.call import Call
from ...._native.runtime.scan import first_beyond
from .arguments import Geometries


class Lengths(NamedTuple):
    shape: tuple[int, ...]  # the broadcast shape of the lengths and the geometries
    columns: list[Array]  # flat, with NaN for each length that is unusable
    mask: AnyArray | None  # flat, if any argument is masked


def as_lengths(shapes: Geometries, named: Mapping[str, Any], unit: Unit, call: Call) -> Lengths:
    names, values = [*named], [*named.values()]
    if any(map(kind_of, values)):
        values = loaded(values)
        check_aligned((shapes.name, *names), (shapes.given, *values))
    arrays, shape, is_masked = [], shapes.column.shape, shapes.is_masked
    for name, value in zip(names, values, strict=True):
        arrays.append(array := as_array(name, value, unit))
        is_masked |= type(array) is not np.ndarray
        if array.ndim:
            shape = broadcast_shape((shapes.name, *names[: len(arrays)]), (shapes.column, *arrays))
    mask = joint_mask([*arrays, shapes.given], shape) if is_masked else None
    found = Lengths(shape, [], None if mask is None else mask.reshape(-1))
    for array in arrays:
        column = spread(floats(array), shape)
        if first_beyond(column, sys.float_info.max) >= 0:
            if not call.coerce:
                check_values(names, arrays, [False] * len(names), call)
            if found.mask is not None:
                found.mask[np.isinf(column)] = True
            column = np.where(np.isinf(column), np.nan, column)
        found.columns.append(column)
    return found
