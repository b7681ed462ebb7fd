"""PyArrow arrays, chunked arrays and scalars."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from .._base.sources import Nullable
from .._base.types import AnyArray
from .._native.runtime.arrow import numbers_in_array, numbers_in_stream
from .dispatch import check_column

HAS_NULLS = True

_NUMERIC = "is_floating", "is_integer", "is_decimal", "is_boolean", "is_null"
_FLOAT64 = pa.float64()


def _plain(array: Any) -> Any:
    """Return the chunk `array` without its encoding, in a type that all Arrow's functions take."""
    if isinstance(array, pa.ExtensionArray):
        return _plain(array.storage)
    if pa.types.is_dictionary(array.type):
        return _plain(array.dictionary).take(array.indices)
    if pa.types.is_run_end_encoded(array.type):
        rows = np.arange(array.offset, array.offset + len(array))
        return _plain(array.values).take(np.asarray(array.run_ends).searchsorted(rows, "right"))
    views = {"string_view": pa.large_string(), "binary_view": pa.large_binary()}
    wide = views.get(str(array.type))
    return array if wide is None else pa.array(array.to_pylist(), wide)


def _decoded(value: Any) -> Any:
    if not pa.types.is_primitive(value.type):
        value.validate(full=True)  # since Arrow's functions trust offsets and indices
    if not isinstance(value, pa.ChunkedArray):
        return _plain(value)
    return pa.chunked_array([*map(_plain, value.chunks or [pa.nulls(0, value.type)])])


def _holds_periods(kind: Any) -> bool:
    """Return whether an Arrow type is that of pandas' periods, which it stores as integers."""
    if isinstance(kind, (pa.DictionaryType, pa.RunEndEncodedType)):
        return _holds_periods(kind.value_type)
    return isinstance(kind, pa.BaseExtensionType) and kind.extension_name == "pandas.period"


def check_not_periods(name: str, kind: Any) -> None:
    if _holds_periods(kind):
        raise TypeError(f"{name} takes real numbers, not periods of time")


def source(value: Any) -> Any:
    """Return the numbers of `value` without a copy, or None if it is no column of plain numbers."""
    if _holds_periods(value.type):
        return None
    if isinstance(value, pa.Array):
        numbers = numbers_in_array(*value.__arrow_c_array__())
    elif isinstance(value, pa.ChunkedArray):
        numbers = numbers_in_stream(value.__arrow_c_stream__())
    else:
        return None
    return Nullable(numbers, None) if numbers and numbers.has_nulls else numbers


def to_numpy(name: str, value: Any) -> Any:
    check_not_periods(name, value.type)
    if isinstance(value, pa.Scalar):
        return to_numpy(name, pa.array([value])).reshape(())
    value = _decoded(value)
    if not any(getattr(pa.types, test)(value.type) for test in _NUMERIC):
        raise TypeError(f"{name} takes real numbers, not Arrow's {value.type}")
    return np.asarray(value if value.type == pa.float32() else value.cast(_FLOAT64, safe=False))


def nulls(value: Any) -> AnyArray | None:
    if isinstance(value, pa.Scalar):
        return None if value.is_valid else np.array(True)
    value = _decoded(value)
    return np.asarray(value.is_null()) if value.null_count else None


def columns(value: Any) -> list[Any] | None:
    if isinstance(value, (pa.Table, pa.RecordBatch)):
        return list(value.columns)
    value = _decoded(value)
    return value.flatten() if pa.types.is_struct(value.type) else None


def codes(value: Any) -> AnyArray:
    value = _decoded(value)
    whole = value.combine_chunks() if isinstance(value, pa.ChunkedArray) else value
    if pa.types.is_nested(whole.type):
        raise TypeError(f"ids cannot be of Arrow's type {whole.type}")
    missing = np.asarray(whole.is_null(nan_is_null=True))
    return np.where(missing, -1, whole.dictionary_encode().indices.fill_null(0))


def as_arrow(part: AnyArray, nulls: AnyArray | None) -> Any:
    """Return the 1-D `part` as an Arrow array, without a copy, and null where `nulls` is set.

    The bits are packed here because PyArrow's own conversion of a mask is slow.
    """
    if nulls is None:
        return pa.array(part)
    buffers = np.packbits(~nulls, bitorder="little"), np.ascontiguousarray(part)
    kind = pa.from_numpy_dtype(part.dtype)
    return pa.Array.from_buffers(kind, len(part), [*map(pa.py_buffer, buffers)])


def wrap(part: AnyArray, nulls: AnyArray | None, like: Sequence[Any], name: str | None) -> Any:
    if part.ndim == 0:
        return pa.scalar(None if nulls else part.item(), pa.from_numpy_dtype(part.dtype))
    if isinstance(like[0], pa.Scalar) and all(isinstance(value, pa.Scalar) for value in like):
        return part
    check_column(part, "PyArrow")
    array = as_arrow(part, nulls)
    return pa.chunked_array([array]) if pa.ChunkedArray in map(type, like) else array
