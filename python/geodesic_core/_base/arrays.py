"""Plain real arrays."""

from __future__ import annotations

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
    """A new flat array of the items, broadcast to a shape."""
    found = np.empty(shape, array.dtype)
    found[...] = array
    return found.reshape(-1)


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
