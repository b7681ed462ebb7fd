"""Finds and describes the first invalid value. Kernels only report that there is one."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .._base.masks import joint_mask, mask_of
from .._base.types import AnyArray
from .._native.runtime.call import Call
from .._native.runtime.scan import first_beyond, largest_valid

# Rounding, even to float32, leaves a pole within this share of a right angle.
_JUST_BEYOND = 1e-6
# Half a cell of a grid as coarse as 3 degrees is this share of a right angle.
_HALF_A_CELL = 1.5 / 90
_LEAST_PROJECTED = 10_000  # metres or feet. Less may be a mark for a missing value, such as 9999.


def _first_beyond(array: AnyArray, limit: float) -> tuple[int, ...] | None:
    """Return the index of the first unmasked value that is larger in magnitude than ``limit``."""
    values, mask = np.asarray(array), mask_of(array)
    if mask is None and 0 in values.strides:  # a broadcast axis repeats its first item
        values = values[tuple(slice(None if stride else 1) for stride in values.strides)]
    found = first_beyond(values, limit, mask)
    return None if found < 0 else tuple(map(int, np.unravel_index(found, values.shape)))


def absent_rows(
    arrays: Sequence[AnyArray],
    latitudes: Sequence[bool],
    call: Call,
    shape: tuple[int, ...],
    nullable: bool = False,
) -> AnyArray | None:
    """Return the rows to mask in a result: the masked in `arrays`, and the coerced.

    Coerced rows count only if an array is masked or the result is `nullable`. Return None if the
    result needs no mask.
    """
    mask = joint_mask(arrays, shape)
    if call.coerce and (nullable or mask is not None):
        for array, latitude in zip(arrays, latitudes, strict=False):
            if _first_beyond(array, largest_valid(call, latitude)) is not None:
                mask = np.zeros(shape, bool) if mask is None else mask
                mask |= np.abs(np.asarray(array), dtype=float) > largest_valid(call, latitude)
    return mask


def check_values(
    names: Sequence[str],
    arrays: Sequence[AnyArray],
    latitudes: Sequence[bool],
    call: Call,
    order: str = "Latitude comes first",
) -> None:
    """Raise ValueError for the first invalid row of `arrays`, which broadcast, if there is one.

    `latitudes` says which arrays are latitudes. Each must be followed by its longitude.
    """
    ndim = max(array.ndim for array in arrays)
    faults = [
        ((0,) * (ndim - len(index)) + index, position, index)
        for position, (array, latitude) in enumerate(zip(arrays, latitudes, strict=True))
        if (index := _first_beyond(array, largest_valid(call, latitude))) is not None
    ]
    if not faults:
        return
    row, position, index = min(faults)
    name, value = names[position], float(arrays[position][index])
    label = f"{name}[{', '.join(map(str, index))}]" if index else name
    if math.isinf(value):
        raise ValueError(f"{label} is {value}, but must be finite; NaN marks a missing value")
    right_angle, degrees = call.right_angle, not call.radians
    message = f"{label} is {value!r}, outside " + ("[-90, 90]" if degrees else "[-pi/2, pi/2]")
    lat, lon = arrays[position : position + 2]
    partner = lon[
        tuple(min(i, n - 1) for i, n in zip(row[ndim - lon.ndim :], lon.shape, strict=True))
    ]
    if lat.dtype == np.uint8:
        message += f'. Is it raw bytes? For packed doubles, pass memoryview({name}).cast("d")'
    elif not degrees and abs(value) == float(np.float32(right_angle)):
        message += (
            ". That is a pole rounded to float32; clip latitudes, or convert to radians in float64"
        )
    elif abs(value) <= right_angle * (1 + _JUST_BEYOND):
        message += ". That is a rounding beyond the pole; clip latitudes to that range"
    elif _first_beyond(lat, right_angle * (1 + _HALF_A_CELL)) is None:
        message += (
            f". {order}. For the edge of a grid's cell that passes the pole, clip latitudes to "
            "that range"
        )
    elif abs(value) <= 4 * right_angle and -right_angle <= partner <= right_angle:
        message += f". Are latitude and longitude swapped? {order}"
    elif not degrees and abs(value) <= 90:
        message += ". Is it in degrees? radians=True was given"
    elif abs(value) >= _LEAST_PROJECTED:
        message += (
            ". Is it projected? Convert it to longitude and latitude first, with GeoPandas' "
            "to_crs(4326) or pyproj's Transformer"
        )
    raise ValueError(message)
