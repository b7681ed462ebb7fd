"""Polars Series."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from .._base.types import AnyArray
from .dispatch import check_column


def plain(values: Sequence[Any], model: Any) -> tuple[Any, ...] | None:
    """The arguments with arrays for Series, if those hold floats and no nulls."""
    arrays = [*values]
    for i, value in enumerate(values):
        if type(value) is type(model):
            if value.null_count() or not value.dtype.is_float():
                return None
            arrays[i] = value.to_numpy()
    return tuple(arrays)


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
    if nulls is None or not nulls.any():
        return pl.Series(name or "", part)
    if arrow := sys.modules.get("pyarrow"):  # which adds nulls without a copy of the values
        return pl.Series(name or "", arrow.array(part, mask=nulls))
    return pl.Series(name or "", part).scatter(np.flatnonzero(nulls), None)


def wrap_wkb(values: AnyArray, metadata: bytes | None) -> Any:
    """Bytes and None. With metadata, their type is GeoArrow's, if this Polars has extensions."""
    series = pl.Series("", values.tolist(), pl.Binary)
    if metadata is None or not hasattr(pl, "Extension"):
        return series
    return series.ext.to(pl.Extension("geoarrow.wkb", pl.Binary, metadata.decode() or None))
