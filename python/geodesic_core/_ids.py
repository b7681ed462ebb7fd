"""Where tracks start, from a column of ids."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

from ._convert import mask_of
from ._types import AnyArray


def _comparable(ids: Any) -> tuple[AnyArray, AnyArray]:
    """The ids as an array, and which of them are missing."""
    pandas = sys.modules.get("pandas")
    if pandas and hasattr(ids, "factorize"):  # categories and nullable columns, without boxing
        codes = ids.factorize()[0]
        return codes, codes < 0
    values = np.asarray(ids)
    if values.dtype.kind == "U" and isinstance(ids, (list, tuple)):
        values = np.array(ids, object)  # or NumPy would take 1 for "1", and NaN for "nan"
    if values.dtype != object:
        missing = values != values
    elif pandas:
        missing = pandas.isna(values)
        values = np.where(missing, np.array(None), values)  # pandas.NA refuses to be compared
    else:
        missing = (values != values) | (values == np.array(None))
    mask = mask_of(ids)
    return values, missing if mask is None else missing | mask


def track_breaks(ids: Any, n: int) -> tuple[AnyArray, AnyArray]:
    """For each of the n - 1 legs, whether the id changes, and whether that cannot be known."""
    values, missing = _comparable(ids)
    if values.shape != (n,):
        raise ValueError(
            f"ids must have one value for each of {n} points, not shape {values.shape}"
        )
    return values[1:] != values[:-1], missing[1:] | missing[:-1]
