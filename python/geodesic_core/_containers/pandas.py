"""pandas: Series, DataFrame, Index and extension arrays."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._base.types import AnyArray

_TEXT = "string", "bytes", "mixed", "mixed-integer"
_LABELLED = pd.Series, pd.DataFrame


def _is_nullable(dtype: Any) -> bool:
    return getattr(dtype, "na_value", None) is pd.NA


def _is_real(dtype: Any) -> bool:
    return isinstance(dtype, np.dtype) and dtype.kind in "fiub"


def plain(values: Sequence[Any], model: Any) -> tuple[Any, ...] | None:
    """The arguments with arrays for Series, if those are aligned and have NumPy's real dtypes."""
    if type(model) is not pd.Series:
        return None
    index, arrays = model.index, [*values]
    for i, value in enumerate(values):
        if type(value) is pd.Series:
            if not (_is_real(value.dtype) and index.equals(value.index)):
                return None
            arrays[i] = value.to_numpy()
    return tuple(arrays)


def to_numpy(name: str, value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        if all(map(_is_real, value.dtypes)):
            return value.to_numpy()
        parts = [to_numpy(name, column) for _, column in value.items()]
        if not all(type(part) is np.ndarray for part in parts):
            raise TypeError(f"{name} is a table whose columns carry units; pass them one by one")
        return np.transpose(parts)
    dtype = value.dtype
    if _is_real(dtype):
        return value.to_numpy()
    if hasattr(dtype, "units"):  # pint-pandas
        return getattr(value, "array", value).quantity
    if dtype.kind in "fiub":
        return value.to_numpy(float, na_value=np.nan)
    array = np.asarray(value)
    text = array.dtype == object and (
        isinstance(value.dtype, pd.StringDtype)
        or (pd.api.types.infer_dtype(array) in _TEXT and any(isinstance(x, str) for x in array))
    )
    if text:
        label = getattr(value, "name", None)
        column = "this column" if label is None else f"the column {label!r}"
        raise TypeError(
            f"{name} takes real numbers, but {column} holds text; convert it with pandas.to_numeric"
        )
    return array


def nulls(value: Any) -> AnyArray | None:
    table = isinstance(value, pd.DataFrame)
    nullable = any(map(_is_nullable, value.dtypes)) if table else _is_nullable(value.dtype)
    return np.asarray(value.isna()) if nullable else None


def _is_arrow(value: Any) -> bool:
    return isinstance(value.dtype, pd.ArrowDtype)


def columns(value: Any) -> list[Any] | None:
    if isinstance(value, pd.MultiIndex):
        return [value.get_level_values(level) for level in range(value.nlevels)]
    if isinstance(value, pd.DataFrame):
        return [column for _, column in value.items()]
    return [value.array.__arrow_array__()] if _is_arrow(value) else None


def codes(value: Any) -> AnyArray:
    return np.asarray(value.factorize()[0])


def _same_labels(a: Any, b: Any) -> bool:
    """An index's own test is quick for ranges, but may be strict about time units and zones."""
    if a.equals(b):
        return True
    if len(a) != len(b) or (isinstance(a, pd.RangeIndex) and isinstance(b, pd.RangeIndex)):
        return False
    if a.nlevels > 1 or b.nlevels > 1:
        levels = (columns(index) or [index] for index in (a, b))
        return a.nlevels == b.nlevels and all(map(_same_labels, *levels))
    if a.dtype.kind == b.dtype.kind == "M" and hasattr(a, "tz") and hasattr(b, "tz"):
        return (a.tz is None) == (b.tz is None) and bool(((a == b) | (a.isna() & b.isna())).all())
    return bool(pd.Index.equals(a, b))


def check_aligned(values: Mapping[str, Any]) -> None:
    labelled = [(n, v) for n, v in values.items() if isinstance(v, _LABELLED)]
    for name, value in labelled[1:]:
        first_name, first = labelled[0]
        table = isinstance(value, pd.DataFrame)
        if table != isinstance(first, pd.DataFrame):
            raise ValueError(
                f"{first_name} and {name} have different indexes, as only "
                f"{name if table else first_name} is a table; select one of its columns"
            )
        if not (
            _same_labels(value.index, first.index)
            and (not table or _same_labels(value.columns, first.columns))
        ):
            # NumPy's arrays would lose a CRS.
            is_numeric = table or (first.dtype.kind in "fiub" and value.dtype.kind in "fiub")
            raise ValueError(
                f"{first_name} and {name} have different indexes; align them, or use "
                f"{'.to_numpy()' if is_numeric else '.array'} "
                "to pair them by position"
            )


def wrap(part: AnyArray, nulls: AnyArray | None, like: Sequence[Any], name: str | None) -> Any:
    model = like[0]
    if not isinstance(model, _LABELLED):
        model = max(like, key=lambda v: 2 * isinstance(v, _LABELLED) + isinstance(v, pd.Index))
    if part.shape != model.shape:
        raise ValueError(
            f"a result of shape {part.shape} does not fit a pandas {type(model).__name__} of shape "
            f"{model.shape}; use .to_numpy() to broadcast"
        )
    if isinstance(model, pd.DataFrame):
        return pd.DataFrame(part, model.index, model.columns, copy=False)
    data: Any = part
    if nulls is not None:
        masked = pd.arrays.FloatingArray if part.dtype == float else pd.arrays.IntegerArray
        data = masked(part, nulls | np.isnan(part))
        if any(isinstance(value.dtype, pd.ArrowDtype) for value in like):
            data = data.astype(f"{part.dtype}[pyarrow]")
    return _column(data, model, name)


def wrap_arrow(array: Any, model: Any) -> Any:
    return _column(pd.arrays.ArrowExtensionArray(array), model, None)


def wrap_columns(arrays: Sequence[Any], model: Any) -> Any:
    """A table with the labels of the model."""
    table = pd.DataFrame(dict(enumerate(arrays)))
    return table.set_axis(model.index).set_axis(model.columns, axis=1)


def _column(data: Any, model: Any, name: str | None) -> Any:
    if isinstance(model, pd.Series):
        return pd.Series(data, model.index, name=name, copy=False)
    return pd.Index(data, name=name) if isinstance(model, pd.Index) else pd.array(data)
