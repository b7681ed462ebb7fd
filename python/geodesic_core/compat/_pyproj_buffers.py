"""pyproj's way with containers: each result has the type of the argument in its place."""

from __future__ import annotations

import array
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.masks import is_masked
from .._base.types import Array


class GeodError(RuntimeError):
    """Raised for arguments that do not fit together."""


def _column(value: Any) -> Array:
    if isinstance(value, (list, tuple)):
        return np.frombuffer(array.array("d", value))
    if isinstance(value, array.array) or hasattr(value, "__array__"):
        return np.require(value, float, ["C", "A", "E"]).reshape(-1)
    try:
        return np.array([float(value)])
    except (TypeError, ValueError):
        raise TypeError(f"Geod takes numbers and sequences of them, not {value!r:.40}") from None


def read(*values: Any) -> list[Array]:
    """Flat float64 columns of one length. They may be views of the arguments."""
    columns = [_column(value) for value in values]
    if len({len(column) for column in columns}) > 1:
        raise GeodError(f"the arguments differ in length: {[*map(len, columns)]}")
    return columns


def is_scalar(value: Any) -> bool:
    return not isinstance(value, (list, tuple, array.array)) and np.ndim(value) == 0


def like(value: Any, column: Array) -> Any:
    """A column as the kind of thing that ``value`` is, and in its shape if it fits."""
    if isinstance(value, (list, tuple)):
        return column.tolist() if isinstance(value, list) else tuple(column.tolist())
    if isinstance(value, array.array):
        return array.array("d", column.tobytes())
    if is_scalar(value):
        return column.item()
    if np.size(value) != len(column):
        return column
    shaped = column.reshape(np.shape(value))
    return np.ma.MaskedArray(shaped, np.ma.getmask(value).copy()) if is_masked(value) else shaped


def _writable(value: Any) -> bool:
    if isinstance(value, array.array):
        return value.typecode == "d"
    return (
        isinstance(value, np.ndarray)
        and value.ndim > 0
        and value.dtype == float
        and value.flags.carray
    )


def write(values: Sequence[Any], columns: Sequence[Array], inplace: bool) -> tuple[Any, ...]:
    """The results, each stored in its argument if that is asked for and possible."""
    results = []
    for value, column in zip(values, columns, strict=True):
        if inplace and _writable(value):
            _column(value)[:] = column
            results.append(value)
        else:
            results.append(like(value, column))
    return tuple(results)


def outputs(given: Sequence[Any], n: int) -> list[Array]:
    """Views of the first n places of the caller's buffers."""
    for buffer in given:
        if not _writable(buffer):
            raise GeodError(
                f"An output must be a writable, contiguous float64 array, not {buffer!r:.40}"
            )
    views = [_column(buffer) for buffer in given]
    if any(len(view) < n for view in views):
        raise GeodError(f"{n} points do not fit in outputs of length {[*map(len, views)]}")
    return [view[:n] for view in views]
