"""Where tracks start, from a column of ids."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.masks import mask_of
from .._base.numbers import nulls_as_none
from .._base.types import AnyArray
from .._containers import codes_of


def _comparable(ids: Any) -> tuple[AnyArray, AnyArray]:
    """The ids as an array, and which of them are missing."""
    if (codes := codes_of(ids)) is not None:
        return codes, codes < 0
    values = np.asarray(ids)
    # From a list, NumPy would take 1 for "1", and round large integers that stand beside a NaN.
    if values.dtype.kind == "T" or (values.dtype.kind in "Uf" and isinstance(ids, (list, tuple))):
        values = np.array(ids, object)
    if values.dtype == object:
        values = nulls_as_none(values)
        missing = values == np.array(None)
    else:
        missing = values != values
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
