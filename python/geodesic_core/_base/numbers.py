"""Single real numbers, and the ways of saying that one is missing."""

from __future__ import annotations

import math
import numbers
import sys
from typing import Any

import numpy as np

from .masks import is_masked, with_numpy_mask
from .quantities import RATIO, Unit, magnitude
from .types import AnyArray


def as_float(name: str, value: Any, unit: Unit = RATIO) -> float:
    """Return `value` as a float: in `unit` if it is a quantity, and NaN if it is masked."""
    if type(value) is float:
        return value
    if type(value) is int and abs(value) < 1e300:
        return float(value)
    if hasattr(value, "__array_ufunc__") or hasattr(value, "__array__"):
        held = value.data if hasattr(value, "dims") else value  # Unwrap xarray.
        value = magnitude(name, held, unit)
        if getattr(value, "ndim", None) == 0:
            value = with_numpy_mask(value.compute() if hasattr(value, "compute") else value)
            value = value[()] if isinstance(value, np.ndarray) else value
            if is_masked(value):
                return math.nan
    # Decimal is a Number but not Complex, and NumPy's durations claim to be integers.
    real = isinstance(value, (numbers.Real, np.bool_)) or (
        isinstance(value, numbers.Number) and not isinstance(value, numbers.Complex)
    )
    if not real or isinstance(value, np.timedelta64):
        raise TypeError(f"{name} takes real numbers, not {type(value).__name__} ({value!r:.40})")
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
    except ValueError:  # a signalling Decimal NaN
        return math.nan


def is_plain_number(value: object) -> bool:
    """Return whether `value` is a float, or an int that a float holds exactly."""
    return isinstance(value, float) or (type(value) is int and abs(value) < 1 << 53)


def is_null(value: object) -> bool:
    return (
        value is None
        or value is getattr(sys.modules.get("pandas"), "NA", None)
        or (is_masked(value) and value is np.ma.masked)
    )


def nulls_as_none(objects: AnyArray) -> AnyArray:
    """Return a copy of `objects` with None for each NaN, and for each of pandas' kinds of null."""
    pandas = sys.modules.get("pandas")  # pandas.NA refuses to be compared
    return np.where(pandas.isna(objects) if pandas else objects != objects, np.array(None), objects)
