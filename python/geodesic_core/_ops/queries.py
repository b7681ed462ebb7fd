"""The options of a query, on an object that has defaults of its own."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._base.options import resolve
from .._base.types import Array, QueryOptions
from .._native.runtime.call import Call


def with_options(defaults: Mapping[str, Any], options: Mapping[str, Any]) -> Call:
    """Return the `Call` for `defaults`, overridden by a query's `options`.

    `defaults` must have the five options of `resolve`, in its order.
    """
    for name in options.keys() - QueryOptions.__optional_keys__:
        raise TypeError(f"a query takes unit, radians, errors and workers, not {name!r}")
    return resolve(*{**defaults, **options}.values())


def in_angles_of(model: Call, call: Call) -> Call:
    """Return `call` with the unit of angle of `model`."""
    if model.radians == call.radians:
        return call
    return Call(
        call.ellipsoid,
        call.radius,
        call.metres,
        radians=model.radians,
        coerce=call.coerce,
        workers=call.workers,
    )


def converted(lat: Array, lon: Array, given: Call, wanted: Call) -> tuple[Array, Array]:
    """Convert `lat` and `lon` from the unit of angle of the call `given` to that of `wanted`."""
    if given.radians == wanted.radians:
        return lat, lon
    with np.errstate(invalid="ignore", over="ignore"):  # for values that are coerced
        if given.radians:
            return np.degrees(lat), np.degrees(np.arctan2(np.sin(lon), np.cos(lon)))
        return np.radians(lat), np.radians(np.fmod(lon, 360))
