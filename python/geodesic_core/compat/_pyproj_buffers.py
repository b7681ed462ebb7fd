"""pyproj's way with containers: each result has the type of the argument in its place."""

from __future__ import annotations

import array
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.arrays import floats
from .._base.masks import is_masked
from .._base.quantities import Unit, unit_of
from .._base.types import Array
from .._engine.intake import as_array, holds_only_numbers, unit_for
from .._native.runtime.call import Call


class GeodError(RuntimeError):
    """Raised for arguments that do not fit together."""


def _column(name: str, value: Any, unit: Unit) -> Array:
    if isinstance(value, (list, tuple)) and holds_only_numbers(name, value):
        return np.frombuffer(array.array("d", value))
    if isinstance(value, (list, tuple, array.array)) or hasattr(value, "__array__"):
        try:
            return floats(as_array(name, value, unit)).reshape(-1)
        except TypeError:
            if isinstance(value, (list, tuple)) or unit_of(value) is not None:
                raise
            return np.asarray(value, float).reshape(-1)  # pyproj reads arrays of text
    try:
        return np.array([float(value)])
    except (TypeError, ValueError):
        raise TypeError(f"Geod takes numbers and sequences of them, not {value!r:.40}") from None


def read(call: Call, **values: Any) -> list[Array]:
    """Return `values` as flat float64 columns of one length, NaN where masked.

    They may be views.
    """
    columns = [_column(name, value, unit_for(name, call)) for name, value in values.items()]
    if len({len(column) for column in columns}) > 1:
        raise GeodError(f"the arguments differ in length: {[*map(len, columns)]}")
    return columns


def is_scalar(value: Any) -> bool:
    return not isinstance(value, (list, tuple, array.array)) and np.ndim(value) == 0


def like(value: Any, column: Array) -> Any:
    """Return `column` in the kind of container that `value` is, and in its shape if it fits."""
    if isinstance(value, (list, tuple)):
        return column.tolist() if isinstance(value, list) else tuple(column.tolist())
    if isinstance(value, array.array):
        return array.array("d", column.tobytes())
    if is_scalar(value):
        return column.item()
    if math.prod(np.shape(value)) != len(column):
        return column
    shaped = column.reshape(np.shape(value))
    if not is_masked(value):
        return shaped
    return np.ma.MaskedArray(shaped, np.ma.getmask(value) | np.isnan(shaped))


def _writable(value: Any) -> bool:
    if isinstance(value, array.array):
        return value.typecode == "d"
    return (
        isinstance(value, np.ndarray)
        and value.ndim > 0
        and value.dtype == float
        and value.flags.carray
        and unit_of(value) is None
    )


def _view(buffer: Any) -> Array:
    return np.asarray(buffer).reshape(-1)


def write(values: Sequence[Any], columns: Sequence[Array], inplace: bool) -> tuple[Any, ...]:
    """Return each of `columns` in the kind of container of its argument in `values`.

    If `inplace`, a column is stored in that argument itself, where that is writable.
    """
    results = []
    for value, column in zip(values, columns, strict=True):
        if inplace and _writable(value):
            _view(value)[:] = column
            if is_masked(value):
                value[np.isnan(column).reshape(value.shape)] = np.ma.masked
            results.append(value)
        else:
            results.append(like(value, column))
    return tuple(results)


def outputs(given: Sequence[Any], n: int) -> list[Array]:
    """Return views of the first `n` places of the caller's buffers `given`."""
    for buffer in given:
        if not _writable(buffer):
            raise GeodError(
                f"An output must be a writable, contiguous float64 array, not {buffer!r:.40}"
            )
    views = [_view(buffer) for buffer in given]
    if any(len(view) < n for view in views):
        raise GeodError(f"{n} points do not fit in outputs of length {[*map(len, views)]}")
    return [view[:n] for view in views]
