"""Plain real arrays."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from .masks import is_masked
from .types import AnyArray, Array, Indices


class Shaped(Protocol):
    @property
    def shape(self) -> tuple[int, ...]: ...
    @property
    def size(self) -> int: ...


def floats(array: AnyArray) -> Array:
    """Return `array` as contiguous float64, with NaN where masked. Copy it only if need be."""
    if type(array) is np.ndarray and array.dtype == np.float64 and array.flags.carray:
        return array
    if is_masked(array):
        array = np.ma.filled(array.astype(float), np.nan)
    return np.require(array, float, ["C", "A", "E"])


def spread(array: AnyArray, shape: tuple[int, ...]) -> AnyArray:
    """Return `array` broadcast to `shape` and flattened.

    Do not change the result: it may be a view.
    """
    if array.shape == shape:
        return array.ravel()
    if array.size == 1:  # A stride of 0 repeats the item, with no copy for each row.
        return np.ndarray(math.prod(shape), array.dtype, np.ascontiguousarray(array), 0, (0,))
    return np.broadcast_to(array, shape).reshape(-1)


def spread_rows(array: Shaped, shape: tuple[int, ...]) -> Indices:
    """Return the flat index of the item of `array` that broadcasts to each place in `shape`."""
    return spread(np.arange(array.size, dtype=np.int64).reshape(array.shape), shape)


def broadcast_shape(names: Sequence[str], arrays: Sequence[Shaped]) -> tuple[int, ...]:
    distinct = {array.shape for array in arrays} - {()}
    try:
        return np.broadcast_shapes(*distinct) if len(distinct) > 1 else max(distinct, default=())
    except ValueError:
        shapes = ", ".join(f"{name} {a.shape}" for name, a in zip(names, arrays, strict=True))
        raise ValueError(f"these shapes do not broadcast together: {shapes}") from None


def subscript(row: int, shape: tuple[int, ...]) -> str:
    """Return the index of the flat `row` in `shape`, as text: "[2, 0]", or "" if 0-d."""
    return f"[{', '.join(map(str, np.unravel_index(row, shape)))}]" if shape else ""
