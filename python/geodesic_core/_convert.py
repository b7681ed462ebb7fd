"""From what callers pass to real NumPy arrays, without copying arrays that are real already."""

from __future__ import annotations

import math
import numbers
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from ._containers import unwrap
from ._types import AnyArray

_KINDS = {"c": "complex numbers", "m": "durations", "M": "dates", "V": "records"} | dict.fromkeys(
    "SUT", "text"
)


def as_float(name: str, value: Any) -> float:
    """One real number."""
    if type(value) is float:
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    # Decimal is a Number but not Complex, and NumPy's durations claim to be integers.
    real = isinstance(value, (numbers.Real, np.bool_)) or (
        isinstance(value, numbers.Number) and not isinstance(value, numbers.Complex)
    )
    if not real or isinstance(value, np.timedelta64):
        raise TypeError(f"{name} takes real numbers, not {type(value).__name__} ({value!r:.40})")
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
    except ValueError:  # a signalling Decimal NaN
        return math.nan


def _is_null(value: object) -> bool:
    pandas, masked = sys.modules.get("pandas"), sys.modules.get("numpy.ma")
    return (
        value is None
        or (pandas is not None and value is pandas.NA)
        or (masked is not None and value is masked.masked)
    )


def as_array(name: str, value: Any) -> AnyArray:
    """An array of a real dtype, masked if ``value`` is."""
    if value is None or isinstance(value, (bytes, bytearray)):
        raise TypeError(f"{name} takes real numbers, not {type(value).__name__}")
    try:
        array = value if is_masked(value) else np.asarray(unwrap(name, value))
    except ValueError as error:
        raise ValueError(f"{name} takes a number or a rectangular array of them: {error}") from None
    if array.dtype.kind in "fiub":
        return array
    if array.dtype.kind != "O":
        raise TypeError(
            f"{name} takes real numbers, not {_KINDS.get(array.dtype.kind, array.dtype)}"
        )
    items = (math.nan if _is_null(item) else as_float(name, item) for item in array.flat)
    floats = np.fromiter(items, np.float64, array.size).reshape(array.shape)
    return np.ma.MaskedArray(floats, np.ma.getmask(array)) if is_masked(array) else floats


def is_masked(value: object) -> bool:
    masked = sys.modules.get(
        "numpy.ma"
    )  # slow to import, and loaded by anyone who has such an array
    return masked is not None and isinstance(value, masked.MaskedArray)


def mask_of(array: AnyArray) -> AnyArray | None:
    """The mask of an array, if it has one."""
    mask = np.ma.getmask(array) if is_masked(array) else None
    return mask if isinstance(mask, np.ndarray) else None


def joint_mask(arrays: Sequence[AnyArray], shape: tuple[int, ...]) -> AnyArray | None:
    """Where any of the arrays is masked, or None if none is a masked array."""
    if not any(map(is_masked, arrays)):
        return None
    joint = np.zeros(shape, bool)
    for mask in map(mask_of, arrays):
        if mask is not None:
            joint |= mask
    return joint
