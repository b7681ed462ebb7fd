"""PyArrow arrays, chunked arrays and scalars."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from .._base.types import AnyArray
from . import check_column

_NUMERIC = "is_floating", "is_integer", "is_decimal", "is_boolean", "is_null"


def _decoded(value: Any) -> Any:
    return value.cast(value.type.value_type) if pa.types.is_dictionary(value.type) else value


def to_numpy(name: str, value: Any) -> Any:
    if isinstance(value, pa.Scalar):
        return to_numpy(name, pa.array([value])).reshape(())
    value = _decoded(value)
    if not any(getattr(pa.types, test)(value.type) for test in _NUMERIC):
        raise TypeError(f"{name} takes real numbers, not Arrow's {value.type}")
    return np.asarray(value if value.type == pa.float32() else value.cast(pa.float64(), safe=False))


def nulls(value: Any) -> AnyArray | None:
    if isinstance(value, pa.Scalar):
        return None if value.is_valid else np.array(True)
    return np.asarray(value.is_null()) if value.null_count else None


def codes(value: Any) -> AnyArray:
    value = _decoded(value)
    whole = value.combine_chunks() if isinstance(value, pa.ChunkedArray) else value
    missing = np.asarray(whole.is_null(nan_is_null=True))
    return np.where(missing, -1, whole.dictionary_encode().indices.fill_null(0))


def wrap(part: AnyArray, nulls: AnyArray | None, like: Sequence[Any], name: str | None) -> Any:
    if part.ndim == 0:
        return pa.scalar(None if nulls else part.item(), pa.from_numpy_dtype(part.dtype))
    if all(isinstance(value, pa.Scalar) for value in like):
        return part
    check_column(part, "PyArrow")
    array = pa.array(part, mask=nulls)
    chunked = any(isinstance(value, pa.ChunkedArray) for value in like)
    return pa.chunked_array([array]) if chunked else array
