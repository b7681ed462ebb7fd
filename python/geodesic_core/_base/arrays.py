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
    """As contiguous float64, with NaN where masked. It is not copied if it is that already."""
    if type(array) is np.ndarray and array.dtype == np.float64 and array.flags.carray:
        return array
    if is_masked(array):
        array = np.ma.filled(array.astype(float), np.nan)
    return np.require(array, float, ["C", "A", "E"])


def spread(array: AnyArray, shape: tuple[int, ...]) -> AnyArray:
    """The items, broadcast to a shape and flattened. It may be a view, and is not to be changed."""
    if array.shape == shape:
        return array.ravel()
    if array.size == 1:  # which is then not copied for each row
        return np.ndarray(math.prod(shape), array.dtype, np.ascontiguousarray(array), 0, (0,))
    return np.broadcast_to(array, shape).reshape(-1)


def spread_rows(array: Shaped, shape: tuple[int, ...]) -> Indices:
    """For each place in that shape, the flat index of the item that broadcasts to it."""
    return spread(np.arange(array.size, dtype=np.int64).reshape(array.shape), shape)


def broadcast_shape(names: Sequence[str], arrays: Sequence[Shaped]) -> tuple[int, ...]:
    distinct = {array.shape for array in arrays} - {()}
    try:
        return np.broadcast_shapes(*distinct) if len(distinct) > 1 else max(distinct, default=())
    except ValueError:
        shapes = ", ".join(f"{name} {a.shape}" for name, a in zip(names, arrays, strict=True))
        raise ValueError(f"these shapes do not broadcast together: {shapes}") from None


def subscript(row: int, shape: tuple[int, ...]) -> str:
    """How to write the index of an item, from its place in C order: "[2, 0]", or "" if 0-d."""
    return f"[{', '.join(map(str, np.unravel_index(row, shape)))}]" if shape else ""
