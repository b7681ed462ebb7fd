"""From what callers pass to real NumPy arrays, without copying arrays that are real already."""

from __future__ import annotations

import math
import numbers
import sys
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from .._base.types import AnyArray
from .._containers import unwrap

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


def _masked_type() -> Any:
    """numpy.ma is slow to import, and anyone who has a masked array has loaded it."""
    return getattr(sys.modules.get("numpy.ma"), "MaskedArray", ())


def _is_null(value: object) -> bool:
    return (
        value is None
        or value is getattr(sys.modules.get("pandas"), "NA", None)
        or (is_masked(value) and value is np.ma.masked)
    )


def nulls_as_none(objects: AnyArray) -> AnyArray:
    """An array of objects with None for each NaN, and for each of pandas' kinds of null."""
    pandas = sys.modules.get("pandas")  # pandas.NA refuses to be compared
    return np.where(pandas.isna(objects) if pandas else objects != objects, np.array(None), objects)


def _holds_masked(items: Sequence[Any], depth: int = 8) -> bool:
    masked = _masked_type()
    if not masked or depth == 0:  # a list may hold itself
        return False
    kinds = {*map(type, items)}
    if any(issubclass(kind, masked) for kind in kinds):
        return True
    nested = (
        [item for item in items if isinstance(item, (list, tuple))] if kinds & {list, tuple} else []
    )
    return bool(nested) and _holds_masked([*chain.from_iterable(nested)], depth - 1)


def _unmasked(name: str, value: Any) -> Any:
    """Nested sequences with NaN for whatever is masked in them, which NumPy would unmask."""
    if is_masked(value):
        return as_array(name, value).astype(float).filled(math.nan)  # type: ignore[attr-defined]
    if isinstance(value, (list, tuple)) and _holds_masked(value):
        return [_unmasked(name, item) for item in value]
    return value


def as_array(name: str, value: Any) -> AnyArray:
    """An array of a real dtype, masked if ``value`` is."""
    if value is None or isinstance(value, (bytes, bytearray)):
        raise TypeError(f"{name} takes real numbers, not {type(value).__name__}")
    try:
        array = value if is_masked(value) else np.asarray(_unmasked(name, unwrap(name, value)))
    except (ValueError, RecursionError) as error:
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
    return isinstance(value, _masked_type())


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
