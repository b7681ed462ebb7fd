"""Tells whether a Dask column holds WKB. Bytes and Shapely's geometries have the same dtype."""

from __future__ import annotations

from typing import Any

import dask
import pandas as pd

from .dask_frame import TOKEN


def holds_wkb(column: Any) -> bool:
    """Return whether the Dask `column` holds WKB.

    Unless its dtype or the name of its task tells, partitions are computed until one has a value.
    """
    if isinstance(column.dtype, pd.StringDtype):
        raise TypeError(
            f"the Dask column {column.name!r} is text, not geometries. Dask makes text of bytes "
            "and of other objects, unless its setting 'dataframe.convert-string' is False"
        )
    if column.dtype != object:
        return isinstance(column.dtype, pd.ArrowDtype)
    if column.__dask_keys__()[0][0].startswith(f"{TOKEN}-"):  # one of our own results
        return True
    kinds = (dask.delayed(_first_is_bytes)(part).compute() for part in column.to_delayed())
    return next((kind for kind in kinds if kind is not None), False)


def _first_is_bytes(part: Any) -> bool | None:
    values = part.dropna()
    return isinstance(values.iloc[0], (bytes, bytearray, memoryview)) if len(values) else None
