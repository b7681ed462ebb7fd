"""pandas: Series, DataFrame, Index and extension arrays."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._base.sources import Nullable
from .._base.types import AnyArray
from .dispatch import arrow_adapter

HAS_NULLS = False  # pandas has nulls only in its nullable types.

_TEXT = "string", "bytes", "mixed", "mixed-integer"
_LABELLED = pd.Series, pd.DataFrame


def _is_nullable(dtype: Any) -> bool:
    return getattr(dtype, "na_value", None) is pd.NA


def _is_real(dtype: Any) -> bool:
    return isinstance(dtype, np.dtype) and dtype.kind in "fiub"


def source(value: Any) -> Any:
    """Return the numbers of `value` without a copy, or None if it is no column of plain numbers."""
    if value.ndim != 1:
        return None
    if isinstance(dtype := value.dtype, np.dtype):
        return value.to_numpy() if dtype.kind in "fiub" and dtype.isnative else None
    array = getattr(value, "array", value)
    if isinstance(dtype, pd.ArrowDtype):
        numbers = arrow_adapter().source(array.__arrow_array__())
        return numbers if isinstance(numbers, Nullable | None) else Nullable(numbers, None)
    # pandas documents no way to the numbers of its own nullable types but a copy, which takes as
    # long as the geodesics. With a release that lacks `_data`, the caller makes that copy.
    held = getattr(array, "_data", None)
    if _is_nullable(dtype) and isinstance(held, np.ndarray) and _is_real(held.dtype):
        return Nullable(held, array.isna())
    return None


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
    if isinstance(dtype, pd.ArrowDtype):
        arrow_adapter().check_not_periods(name, dtype.pyarrow_dtype)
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
    """Return whether the indexes `a` and `b` have equal labels, in any time unit or zone.

    An index's own test is quick for ranges, but may be strict about units and zones.
    """
    if a is b or a.equals(b):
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
    first_name, first, index = "", None, None
    for name, value in values.items():
        if not isinstance(value, _LABELLED):
            continue
        if first is None:
            first_name, first, index = name, value, value.index
            continue
        table = value.ndim == 2
        if value.ndim != first.ndim:
            raise ValueError(
                f"{first_name} and {name} have different indexes, as only "
                f"{name if table else first_name} is a table; select one of its columns"
            )
        if not (
            _same_labels(value.index, index)
            and (not table or _same_labels(value.columns, first.columns))
        ):
            # For geometries, advise `.array`, since `.to_numpy()` would lose their CRS.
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
        nulls = nulls | np.isnan(part)
        if any(isinstance(value.dtype, pd.ArrowDtype) for value in like):
            data = pd.arrays.ArrowExtensionArray(arrow_adapter().as_arrow(part, nulls))
        else:
            masked = pd.arrays.FloatingArray if part.dtype == float else pd.arrays.IntegerArray
            data = masked(part, nulls)
    return _column(data, model, name)


def wrap_arrow(array: Any, model: Any) -> Any:
    return _column(pd.arrays.ArrowExtensionArray(array), model, None)


def wrap_columns(arrays: Sequence[Any], model: Any) -> Any:
    """Return a DataFrame of the columns `arrays`, with the index and the labels of `model`."""
    table = pd.DataFrame(dict(enumerate(arrays)))
    return table.set_axis(model.index).set_axis(model.columns, axis=1)


def _column(data: Any, model: Any, name: str | None) -> Any:
    if isinstance(model, pd.Series):
        return pd.Series(data, model.index, name=name, copy=False)
    return pd.Index(data, name=name) if isinstance(model, pd.Index) else pd.array(data, copy=False)
