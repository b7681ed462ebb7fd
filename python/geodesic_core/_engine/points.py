"""Sets of points, for the functions that are not elementwise."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.arrays import broadcast_shape, floats
from .._base.masks import is_masked
from .._base.types import AnyArray, Array
from .._containers.dispatch import check_aligned, loaded
from .._native.runtime.call import Call
from .intake import as_array, unit_for
from .memory import check_fits
from .validate import check_values

POINT = True, False  # whether each of a point's two values is a latitude


def _spread(array: AnyArray, shape: tuple[int, ...]) -> AnyArray:
    if array.shape == shape:
        return array
    data = np.broadcast_to(array, shape)
    if is_masked(array):
        return np.ma.MaskedArray(data, np.broadcast_to(np.ma.getmaskarray(array), shape))
    return data


def as_columns(names: Sequence[str], values: Sequence[Any], call: Call) -> list[AnyArray]:
    """Return `values` as arrays that are broadcast to one shape.

    The first two are a latitude and a longitude, and are checked unless `call` coerces.
    """
    values = loaded(values)
    check_aligned(names, values)
    arrays = [as_array(n, v, unit_for(n, call)) for n, v in zip(names, values, strict=True)]
    shape = broadcast_shape(names, arrays)
    if not call.coerce:
        check_values(names[:2], arrays[:2], POINT, call)
    return [_spread(array, shape) for array in arrays]


def as_points(names: Sequence[str], lat: Any, lon: Any, call: Call) -> tuple[AnyArray, AnyArray]:
    """Return `lat` and `lon` as 1-D arrays, checked unless `call` coerces. One point is allowed."""
    lat, lon = as_columns(names, (lat, lon), call)
    if lat.ndim > 1:
        raise ValueError(f"{names[0]} and {names[1]} must be one-dimensional, not {lat.shape}")
    return lat.reshape(-1), lon.reshape(-1)


def own_copies(lat: AnyArray, lon: AnyArray, bytes_a_point: int) -> tuple[Array, Array]:
    """Copy points as float64, for an object that needs ``bytes_a_point`` of memory for each."""
    check_fits(bytes_a_point * lat.size, f"{lat.size:,} points", "Use fewer.")
    return floats(lat).copy(), floats(lon).copy()
