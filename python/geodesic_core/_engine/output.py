"""The ``out=`` option."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from .._base.masks import with_mask
from .._base.quantities import unit_of
from .._base.types import AnyArray, Array

_CODES = {"float64": "f8", "float32": "f4", "int64": "i8"}


def _as_buffer(name: str, out: Any, shape: tuple[int, ...], dtypes: Sequence[str]) -> AnyArray:
    """Return a view of the caller's buffer ``out``, which must have one of ``dtypes``."""
    wanted = f"{name} must be a writable {' or '.join(dtypes)} buffer of shape {shape}"
    if unit_of(out) is not None:
        raise TypeError(f"{wanted}, but it carries the unit {unit_of(out)}; pass its plain array")
    try:
        array = np.asarray(out if isinstance(out, np.ndarray) else memoryview(out))
    except TypeError:
        raise TypeError(f"{wanted}, not {type(out).__name__}") from None
    if array.dtype == np.uint8:
        raise TypeError(
            f'{wanted}, but its dtype is uint8; for raw bytes, pass memoryview({name}).cast("d")'
        )
    if array.dtype.str[1:] not in map(_CODES.get, dtypes):
        raise TypeError(f"{wanted}, but its dtype is {array.dtype}")
    if array.shape != shape:
        raise ValueError(f"{wanted}, but its shape is {array.shape}")
    if not array.flags.writeable:
        raise ValueError(f"{wanted}, but it is read-only")
    if array.size and any(n > 1 and not step for n, step in zip(shape, array.strides, strict=True)):
        raise ValueError(f"{wanted}, but it is a broadcast view whose entries share memory")
    return array


def as_buffers(out: Any, shape: tuple[int, ...], counts: Sequence[bool]) -> list[AnyArray]:
    """Return views of the caller's buffers, one for each part of the result.

    ``counts`` says of each part whether it is an integer. A result of one part may be a float32.
    """
    floats = ("float64", "float32") if len(counts) == 1 else ("float64",)
    if len(counts) == 1 and not isinstance(out, tuple):
        return [_as_buffer("out", out, shape, floats)]
    if not isinstance(out, tuple) or len(out) != len(counts):
        given = f"one of {len(out)}" if isinstance(out, tuple) else type(out).__name__
        raise TypeError(
            f"out must be a tuple of {len(counts)}, with a buffer for each part of the result, "
            f"not {given}"
        )
    buffers = [
        _as_buffer(f"out[{i}]", out[i], shape, ("float64", "int64") if count else floats)
        for i, count in enumerate(counts)
    ]
    if any(np.shares_memory(a, b) for a, b in combinations(buffers, 2)):
        raise ValueError("the buffers in out must not overlap each other")
    return buffers


def finished(result: Array, out: Any, mask: AnyArray | None) -> Array:
    """Return a `result` of one part, or the caller's `out` that it views, masked by `mask`."""
    given = result if out is None else out[0] if isinstance(out, tuple) else out
    masked: Array = with_mask(given, mask)
    return masked
