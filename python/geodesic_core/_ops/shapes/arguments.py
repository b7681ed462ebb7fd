"""The arguments and the results of the functions that make geometries from geometries."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._base.arrays import broadcast_shape, floats, spread, spread_rows
from ..._base.options import as_integer
from ..._base.types import AnyArray, Array
from ..._containers import check_aligned, loaded
from ..._engine.intake import as_array, length_unit
from ..._engine.validate import absent_rows, check_values
from ..._native.runtime.call import Call
from .buffer import buffers
from .densify import densified, in_degrees, scaled
from .read import Geometries, in_container


def _remade(
    make: Callable[[AnyArray, Array, Call], AnyArray],
    shapes: Geometries,
    name: str,
    value: Any,
    call: Call,
) -> Any:
    """``make`` takes flat geometries in degrees, and a length for each, which may be NaN."""
    (value,) = loaded([value])
    check_aligned((shapes.name, name), (shapes.given, value))
    lengths = as_array(name, value, length_unit(call))
    shape = broadcast_shape((shapes.name, name), (shapes.array, lengths))
    if not call.coerce:
        check_values([name], [lengths], [False], call)
    flat, invalid = in_degrees(shapes, call)
    rows, sizes = spread_rows(shapes.array, shape), spread(floats(lengths), shape)
    inner = Call(call.ellipsoid, call.radius, call.metres, False, False, True, call.workers)
    made = make(flat[rows], np.where(np.isinf(sizes), np.nan, sizes), inner)
    mask = absent_rows([lengths, shapes.given], [False], call, shape)
    if mask is not None:
        mask |= np.isin(rows, invalid).reshape(shape)
    return in_container(
        (scaled(made, np.radians) if call.radians else made).reshape(shape), [shapes], mask
    )


def dense_geometries(shapes: Geometries, max_spacing: Any, call: Call) -> Any:
    def make(geometries: AnyArray, spacings: Array, inner: Call) -> AnyArray:
        if not call.coerce and (spacings <= 0).any():
            raise ValueError(f"max_spacing must be positive, not {spacings[spacings <= 0][0]}")
        made, wanted = np.full(len(geometries), None), spacings > 0
        made[wanted] = densified(geometries[wanted], spacings[wanted], inner)
        return made

    return _remade(make, shapes, "max_spacing", max_spacing, call)


def buffer_of(shapes: Geometries, distance: Any, quad_segs: int, call: Call) -> Any:
    if as_integer("quad_segs", quad_segs) < 1:
        raise ValueError(f"quad_segs must be at least 1, not {quad_segs}")
    return _remade(
        lambda g, d, inner: buffers(g, d, quad_segs, inner), shapes, "distance", distance, call
    )
