"""Where every argument comes in. Whatever it carries is honoured or refused, never dropped.

A unit is converted, and a mask kept. An array that is real already is not copied.
"""

from __future__ import annotations

import math
from array import array as typed_array
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.arrays import floats
from .._base.masks import is_masked, mask_of, with_numpy_mask
from .._base.nesting import DEEPEST, too_deep, types_by_depth
from .._base.numbers import as_float, is_null, is_plain_number
from .._base.quantities import DEGREE, METRE, RADIAN, RATIO, Unit, magnitude
from .._base.sources import Masked, Nullable
from .._base.types import AnyArray
from .._containers.dispatch import kind_of, unwrap
from .._native.runtime.call import Call
from .._native.runtime.columns import list_as_array

if TYPE_CHECKING:
    from .._containers.protocols import ColumnAdapter

_KINDS = {"c": "complex numbers", "m": "durations", "M": "dates", "V": "records"} | dict.fromkeys(
    "SUT", "text"
)
_NUMBERS = frozenset({float, int, bool, type(None), *(np.dtype(c).type for c in "?bhilqBHILQefd")})
_FLAT = str, bytes, bytearray, memoryview, range, typed_array  # sequences that hold no objects


def angle_unit(call: Call) -> Unit:
    return RADIAN if call.radians else DEGREE


def length_unit(call: Call) -> Unit:
    return METRE if call.metres == 1 else Unit(METRE.dimension, METRE.base, call.metres)


# Every argument that may carry a unit is declared here, the drop-ins' among them.
_UNITS: dict[str, Callable[[Call], Unit]] = {
    **{f"{name}{end}": angle_unit for name in ("lat", "lon") for end in ("", 1, 2, 3, 4)},
    **dict.fromkeys(["lats", "lons", "lats1", "lons1", "lats2", "lons2"], angle_unit),
    **dict.fromkeys(["azimuth", "az", "azi", "azi1"], angle_unit),
    **dict.fromkeys(
        ["distance", "max_distance", "max_spacing", "radius", "start", "stop"], length_unit
    ),
    **dict.fromkeys(["dist", "del_s", "s"], length_unit),
    **dict.fromkeys(["height", "height1", "height2"], lambda call: METRE),
    "fraction": lambda call: RATIO,
}


def with_known_units(names: tuple[str, ...]) -> tuple[str, ...]:
    """Return the argument `names`, or raise LookupError if `_UNITS` lacks one of them.

    Call this at import. The quick paths look up no unit, so a missing name would otherwise fail
    only on input that is long, or that is not plain.
    """
    for name in names:
        if name not in _UNITS:
            raise LookupError(f"the argument {name!r} has no unit; add it to _UNITS in {__name__}")
    return names


def unit_for(name: str, call: Call) -> Unit:
    """Return the unit in which `call` takes the argument called `name`."""
    return _UNITS[name](call)


def as_numbers(call: Call, **values: Any) -> list[float]:
    """Return each of `values` as a float, in the unit that its keyword calls for."""
    return [
        value if type(value) is float else as_float(name, value, unit_for(name, call))
        for name, value in values.items()
    ]


def prepared(name: str, value: Any, call: Call) -> Any:
    """Return `value` with its unit converted: as a float, in its container, or as an array."""
    if type(value) is float or kind_of(value):
        return value
    unit = unit_for(name, call)
    value = magnitude(name, value, unit)
    return value if kind_of(value) else as_array(name, value, unit)


def as_source(name: str, value: Any, library: ColumnAdapter | None, call: Call) -> Any:
    """Return the `prepared` argument `value` in a form that native code reads.

    `library` is its adapter, if it is a column. A column of plain numbers is not copied.
    """
    if type(value) is float:
        return value
    if library:
        if (source := library.source(value)) is not None:
            return source
        if (nulls := library.nulls(value)) is not None:
            return Nullable(as_array(name, value, unit_for(name, call)), nulls)
    array = as_array(name, value, unit_for(name, call))
    return Masked(np.asarray(array), mask_of(array)) if is_masked(array) else array


def as_array(name: str, value: Any, unit: Unit) -> AnyArray:
    """Return `value` as an array of a real dtype, in `unit`, and masked if `value` is."""
    if is_plain_number(value):
        return np.array(value, float)
    if type(value) in (list, tuple) and (numbers := list_as_array(value)) is not None:
        return numbers
    if type(value) is not np.ndarray and type(value := unwrap(name, value)) is not np.ndarray:
        if value is None:
            raise TypeError(f"{name} takes real numbers, not NoneType")
        if isinstance(value, (bytes, bytearray)):
            raise TypeError(
                f"{name} takes real numbers, not {type(value).__name__}; "
                f'if they are packed doubles, pass memoryview({name}).cast("d")'
            )
        value = _as_numpy(name, value, unit)
    array: AnyArray = value
    if array.dtype.kind in "fiub":
        # NumPy exports no buffer of long doubles whose dtype names an order of bytes.
        return array.astype(float) if array.itemsize > 8 and array.dtype.byteorder != "=" else array
    if array.dtype.kind != "O":
        raise _not_real(name, array.dtype)
    if is_masked(array):
        data = np.where(np.ma.getmaskarray(array), np.array(None), np.ma.getdata(array))
        return np.ma.MaskedArray(_from_objects(name, data, unit), np.ma.getmask(array))
    return _from_objects(name, array, unit)


def _foreign_dtype(name: str, dtype: Any) -> TypeError:
    return TypeError(f"{name} has the dtype {dtype}, which NumPy lacks; convert it to float32")


def _not_real(name: str, dtype: np.dtype[Any]) -> TypeError:
    if dtype.kind == "V" and not issubclass(dtype.type, np.void):  # such as JAX's bfloat16
        return _foreign_dtype(name, dtype)
    return TypeError(f"{name} takes real numbers, not {_KINDS.get(dtype.kind, dtype)}")


def holds_only_numbers(name: str, items: Sequence[Any]) -> bool:
    """Return whether the nested lists `items` hold nothing that could carry a unit or a mask."""
    return all(types - _NUMBERS <= {list, tuple} for types in types_by_depth(name, items))


def _as_numpy(name: str, value: Any, unit: Unit, depth: int = 0) -> AnyArray:
    while (inner := unwrap(name, magnitude(name, value, unit))) is not value:
        value = inner
    try:
        value = with_numpy_mask(value)
    except TypeError:
        if str(dtype := getattr(value, "dtype", "")) != "torch.bfloat16":
            raise
        raise _foreign_dtype(name, dtype) from None
    except RuntimeError:
        if not getattr(value, "requires_grad", False):
            raise
        raise TypeError(
            f"{name} is a tensor that requires a gradient, and the result could not carry one. "
            'To use a distance in a loss, see "Fitting and learning" in the manual'
        ) from None
    if is_masked(value):
        masked: AnyArray = value
        return masked
    if _has_items(value) and not holds_only_numbers(name, value):
        if depth == DEEPEST:
            raise too_deep(name)
        value = [_item(name, item, unit, depth + 1) for item in value]
    try:
        return np.asarray(value)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{name} takes a number or a rectangular array of them: {error}") from None


def _has_items(value: object) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, _FLAT)


def _item(name: str, item: Any, unit: Unit, depth: int) -> Any:
    """Return the `item` of a list in `unit`, with NaN where masked. NumPy would drop its mask."""
    if type(item) in _NUMBERS:
        return item
    array = _as_numpy(name, item, unit, depth)
    if is_masked(array):
        array = floats(as_array(name, array, unit)).reshape(array.shape)
    return array[()]


def _from_objects(name: str, objects: AnyArray, unit: Unit) -> AnyArray:
    items = objects.ravel().tolist()
    if {*map(type, items)} <= _NUMBERS:
        with suppress(OverflowError):
            return objects.astype(float)
    numbers = (math.nan if is_null(item) else as_float(name, item, unit) for item in items)
    return np.fromiter(numbers, np.float64, objects.size).reshape(objects.shape)
