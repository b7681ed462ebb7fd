"""Polars Series."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from .._base.sources import Nullable
from .._base.types import AnyArray
from .._native.runtime.arrow import numbers_in_stream
from .dispatch import check_column

HAS_NULLS = True


def source(value: Any) -> Any:
    """Return the numbers of `value` without a copy, or None if it is no column of plain numbers."""
    numbers = numbers_in_stream(value.__arrow_c_stream__()) if value.dtype.is_numeric() else None
    return Nullable(numbers, None) if numbers and numbers.has_nulls else numbers


def to_numpy(name: str, value: Any) -> Any:
    if value.dtype.is_float():
        return value.to_numpy()
    if not (value.dtype.is_numeric() or value.dtype in (pl.Null, pl.Boolean)):
        raise TypeError(
            f"{name} takes real numbers, but the column {value.name!r} is {value.dtype}; "
            + _how_to_get_numbers(value.dtype)
        )
    return value.cast(pl.Float64).to_numpy()


def _how_to_get_numbers(dtype: Any) -> str:
    if isinstance(dtype, (pl.List, pl.Array)):
        return "give each item a row of its own with .explode()"
    if isinstance(dtype, pl.Struct):
        return "pass each field on its own, with .struct.field(name)"
    if isinstance(dtype, (pl.Categorical, pl.Enum)):
        return "convert it with .cast(pl.String).cast(pl.Float64)"
    if dtype == pl.Binary or hasattr(dtype, "ext_name"):
        return "for geometries, use geodesic_core.shapes"
    return "convert it with .cast(pl.Float64)"


def nulls(value: Any) -> AnyArray | None:
    return value.is_null().to_numpy() if value.null_count() else None


def columns(value: Any) -> list[Any] | None:
    if isinstance(value, pl.Series) and value.dtype == pl.Struct:
        value = value.struct.unnest()
    return value.get_columns() if isinstance(value, pl.DataFrame) else None


def codes(value: Any) -> AnyArray | None:
    if value.dtype == pl.Object:
        return None
    missing = (value.fill_nan(None) if value.dtype.is_float() else value).is_null()
    return np.where(missing, -1, value.rle_id().cast(pl.Int64))


def wrap(part: AnyArray, nulls: AnyArray | None, like: Sequence[Any], name: str | None) -> Any:
    check_column(part, "Polars")
    series = pl.Series(name or "", part)
    return series if nulls is None or not nulls.any() else series.set(pl.Series(nulls), None)


def wrap_wkb(values: AnyArray, metadata: bytes | None) -> Any:
    """Return a Series of `values`, which are WKB or None.

    With `metadata`, it has GeoArrow's type, if this release of Polars has extension types.
    """
    series = pl.Series("", values.tolist(), pl.Binary)
    if metadata is None or not hasattr(pl, "Extension"):
        return series
    return series.ext.to(pl.Extension("geoarrow.wkb", pl.Binary, metadata.decode() or None))
