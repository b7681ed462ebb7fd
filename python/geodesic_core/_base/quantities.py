"""Values that carry a unit: astropy's and pint's. Neither library is imported here."""

from __future__ import annotations

import math
import sys
from typing import Any, NamedTuple

import numpy as np


class Unit(NamedTuple):
    """The unit in which a function takes an argument."""

    dimension: str
    base: str  # the name of a unit, as astropy and pint both spell it
    size: float = 1.0  # as a multiple of `base`


DEGREE, RADIAN = Unit("an angle", "degree"), Unit("an angle", "radian")
METRE, RATIO = Unit("a length", "meter"), Unit("a plain number", "")
_BARE = frozenset({float, int, list, tuple, np.ndarray})


class DimensionError(TypeError, ValueError):
    """A quantity has the wrong dimension. pint raises TypeError for that, astropy ValueError."""


def _is(value: object, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _is_astropy(value: object) -> bool:
    return _is(value, "astropy.units", "Quantity") or _is(value, "astropy.table", "Column")


def _is_pint(value: object) -> bool:
    return _is(value, "pint", "Quantity") or _is(value, "pint.facets.plain", "PlainQuantity")


def unit_of(value: Any) -> Any:
    """Return the unit that `value` carries, or None."""
    if _is_astropy(value):
        return value.unit
    if _is_pint(value) or isinstance(value, np.ndarray):  # other libraries subclass the array
        return getattr(value, "units", None)
    return None


def _pint_factor(given: Any, unit: Unit) -> float:
    # To pint an angle has no dimension, so pint would convert between angles and plain numbers.
    one = 1.0 * given
    roots = {"an angle": {"radian": 1}, "a plain number": {}}.get(unit.dimension)
    if roots is not None and dict(one.to_root_units().to_tuple()[1]) != roots:
        return math.nan
    return float(one.to(unit.base).magnitude)


def magnitude(name: str, value: Any, unit: Unit) -> Any:
    """Return the numbers of a quantity in `unit`, or `value` itself if it is no quantity."""
    if type(value) in _BARE:
        return value
    given, astropy = unit_of(value), _is_astropy(value)
    if given is None:
        return value.value if astropy else value
    if not (astropy or _is_pint(value)):
        raise TypeError(
            f"{name} carries the unit {given}, but only astropy's and pint's are converted; "
            "pass its plain numbers"
        )
    try:
        factor = float(given.to(unit.base)) if astropy else _pint_factor(given, unit)
    except (TypeError, ValueError):
        factor = math.nan
    if math.isnan(factor):
        shown = f"is in {given}" if str(given) else "has no dimension"
        raise DimensionError(f"{name} takes {unit.dimension}, but {shown}")
    numbers = value.value if astropy else value.magnitude
    if factor == unit.size:
        return numbers
    with np.errstate(over="ignore"):
        wide = numbers.astype(float) if hasattr(numbers, "astype") else float(numbers)
        return wide * factor / unit.size
