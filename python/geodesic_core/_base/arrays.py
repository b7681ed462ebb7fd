"""Real NumPy arrays, made without copying arrays that are real already."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from .masks import is_masked, masked_type
from .numbers import as_float, is_null
from .types import AnyArray, Array

_KINDS = {"c": "complex numbers", "m": "durations", "M": "dates", "V": "records"} | dict.fromkeys(
    "SUT", "text"
)


def _holds_masked(items: Sequence[Any], depth: int = 8) -> bool:
    masked = masked_type()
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
        return real_array(name, value).astype(float).filled(math.nan)  # type: ignore[attr-defined]
    if isinstance(value, (list, tuple)) and _holds_masked(value):
        return [_unmasked(name, item) for item in value]
    return value


def real_array(name: str, value: Any) -> AnyArray:
    """An array of a real dtype, masked if ``value`` is."""
    if value is None or isinstance(value, (bytes, bytearray)):
        raise TypeError(f"{name} takes real numbers, not {type(value).__name__}")
    try:
        array = value if is_masked(value) else np.asarray(_unmasked(name, value))
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{name} takes a number or a rectangular array of them: {error}") from None
    if array.dtype.kind in "fiub":
        return array
    if array.dtype.kind != "O":
        raise TypeError(
            f"{name} takes real numbers, not {_KINDS.get(array.dtype.kind, array.dtype)}"
        )
    items = (math.nan if is_null(item) else as_float(name, item) for item in array.flat)
    floats = np.fromiter(items, np.float64, array.size).reshape(array.shape)
    return np.ma.MaskedArray(floats, np.ma.getmask(array)) if is_masked(array) else floats


def floats(array: AnyArray) -> Array:
    """As contiguous float64, with NaN where masked. It is not copied if it is that already."""
    if is_masked(array):
        array = np.ma.filled(array.astype(float), np.nan)
    return np.require(array, float, ["C", "A", "E"])


def broadcast_shape(names: Sequence[str], arrays: Sequence[AnyArray]) -> tuple[int, ...]:
    try:
        return np.broadcast(*arrays).shape
    except ValueError:
        shapes = ", ".join(f"{name} {a.shape}" for name, a in zip(names, arrays, strict=True))
        raise ValueError(f"these shapes do not broadcast together: {shapes}") from None
