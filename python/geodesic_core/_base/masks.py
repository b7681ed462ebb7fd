"""Masked arrays: NumPy's, into which those of other libraries are turned."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from .types import AnyArray


def masked_type() -> Any:
    """Return NumPy's class MaskedArray, or () if numpy.ma is not loaded.

    That module is slow to import, and anyone who has a masked array has loaded it.
    """
    return getattr(sys.modules.get("numpy.ma"), "MaskedArray", ())


def is_masked(value: object) -> bool:
    return isinstance(value, masked_type())


def with_numpy_mask(value: Any) -> Any:
    """Convert another library's array to NumPy's, with any mask. Return other values as given."""
    astropy: Any = getattr(sys.modules.get("astropy.utils.masked"), "Masked", ())
    if isinstance(value, astropy):
        return np.ma.MaskedArray(value.unmasked, value.mask)
    if hasattr(value, "__array__") and not isinstance(value, (np.ndarray, np.generic)):
        return np.asanyarray(value)  # a netCDF4 variable gives a masked array
    return value


def mask_of(array: AnyArray) -> AnyArray | None:
    """Return the mask of `array`, or None if it has no array for a mask."""
    mask = np.ma.getmask(array) if is_masked(array) else None
    return mask if isinstance(mask, np.ndarray) else None


def joint_mask(arrays: Sequence[AnyArray], shape: tuple[int, ...]) -> AnyArray | None:
    """Return where in `shape` any of `arrays` is masked, or None if none is a masked array."""
    if not any(map(is_masked, arrays)):
        return None
    joint = np.zeros(shape, bool)
    for mask in map(mask_of, arrays):
        if mask is not None:
            joint |= mask
    return joint


def with_mask(result: Any, mask: AnyArray | None) -> Any:
    """Return `result` masked by `mask`, if there is one.

    A `result` that is a masked array already, as the caller's ``out`` may be, loses its old mask.
    """
    if is_masked(result):
        result.mask = False if mask is None else mask
    elif mask is not None:
        return np.ma.MaskedArray(np.asarray(result), mask.copy())
    return result
