"""NumPy's masked arrays."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from .types import AnyArray


def masked_type() -> Any:
    """numpy.ma is slow to import, and anyone who has a masked array has loaded it."""
    return getattr(sys.modules.get("numpy.ma"), "MaskedArray", ())


def is_masked(value: object) -> bool:
    return isinstance(value, masked_type())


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


def with_mask(result: Any, mask: AnyArray | None) -> Any:
    """The result as the caller should get it. A masked ``out`` loses its old mask."""
    if is_masked(result):
        result.mask = False if mask is None else mask
    elif mask is not None:
        return np.ma.MaskedArray(np.asarray(result), mask)
    return result
