"""Geometries as arguments: the reader for their container, and the check of their coordinates."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...._base.arrays import subscript
from ...._base.extras import shapely
from ...._base.masks import mask_of, with_numpy_mask
from ...._base.numbers import nulls_as_none
from ...._base.types import Indices
from ...._containers.dispatch import adapter, is_in_arrow, kind_of, loaded, unwrap
from ...._engine.points import POINT as LATITUDE_FIRST
from ...._engine.validate import check_values
from ...._native.geometry.model.measure import snap_to_poles
from ...._native.runtime.call import Call
from ...._native.runtime.scan import largest_valid
from .crs import crs_in_metadata, crs_of
from .packed import Column, Packed
from .shapely_reader import ShapelyColumn
from .wkb_reader import BYTES, WkbColumn, is_geometry, is_missing, of_objects, refuse


class Geometries(NamedTuple):
    """An argument of a function in `shapes`."""

    name: str
    given: Any  # its container, in memory
    column: Column
    systems: Sequence[Any]  # each CRS that came with it
    is_single: bool = False  # whether it is one geometry, in no container
    arrow: Any = None  # its `ArrowColumn`, if it is in Arrow's memory
    was_unwrapped: bool = False  # whether the caller's own container is Dask's or xarray's

    @property
    def is_wkb(self) -> bool:
        return isinstance(self.column, WkbColumn)

    @property
    def has_own_srids(self) -> bool:
        """Whether its systems are the SRIDs of its rows, and not those of a container."""
        return bool(self.systems) and isinstance(self.systems[0], int)


def as_geometries(name: str, given: Any) -> Geometries:
    geometry: Any = getattr(sys.modules.get("shapely"), "Geometry", ())
    if isinstance(given, geometry):
        array = np.empty((), object)
        array[()] = given
        srid = int(shapely.get_srid(array))
        return Geometries(name, given, ShapelyColumn(array), [srid] if srid > 0 else [], True)
    column: Column
    if isinstance(given, BYTES):
        column = of_objects(name, [given], ())
        return Geometries(name, given, column, column.distinct_srids(), True)
    if type(given) in (list, tuple) and isinstance(_first(given), BYTES):
        column = of_objects(name, given, (len(given),))
        return Geometries(name, given, column, column.distinct_srids())
    (in_memory,) = loaded([given])
    if is_in_arrow(in_memory):
        arrow = adapter("geoarrow").ArrowColumn(name, in_memory)
        column = WkbColumn(arrow.shape, arrow.values, can_change=False)
        named = crs_in_metadata(arrow.metadata) if arrow.is_geoarrow else ()
        systems = named or (column.distinct_srids() if arrow.is_wkb else ())
        return Geometries(name, arrow.given, column, systems, arrow=arrow)
    while kind_of(in_memory) in ("xarray", "dask_array", "polars_expression"):
        in_memory = unwrap(name, in_memory)
    column = _of_objects(name, in_memory, has_shapely=bool(geometry))
    was_unwrapped = given is not in_memory
    systems = crs_of(in_memory) or (was_unwrapped and crs_of(given)) or column.distinct_srids()
    return Geometries(name, in_memory, column, systems, was_unwrapped=was_unwrapped)


def _first(items: Any) -> Any:
    """The first that is not missing, if any."""
    for item in items:
        if not is_missing(item):
            return item
    return None


def _with_bytes(nested: Any) -> Any:
    """NumPy would take each bytearray in a list for a row of numbers."""
    if type(nested) in (list, tuple):
        return [*map(_with_bytes, nested)]
    return bytes(nested) if isinstance(nested, BYTES) else nested


def _check_no_attributes(name: str, table: Any) -> None:
    for label, column in table.items():
        if (item := _first(column)) is not None and not is_geometry(item):
            example = f"{name}.geometry" if hasattr(type(table), "to_crs") else f"{name}[label]"
            raise TypeError(
                f"{name} is a table, whose column {label!r} holds {type(item).__name__}; "
                f"select just that of the geometries, as in {example}"
            )


def _of_objects(name: str, given: Any, has_shapely: bool) -> Column:
    if type(given) in (list, tuple) and type(_first(given)) in (list, tuple):
        given = _with_bytes(given)
    if kind_of(given) == "pandas" and given.ndim == 2:
        _check_no_attributes(name, given)
    held = given if kind_of(given) else with_numpy_mask(given)
    if padded := isinstance(held, np.ndarray) and held.dtype.kind == "S":
        array = np.asarray(held).view(f"V{held.itemsize}")  # which keeps a value's final zeros
    else:
        # Shapely makes an array read-only while it works, which other threads must not see.
        array = np.asarray(held, object).view()
    if (mask := mask_of(held)) is not None:
        array = np.where(mask, np.array(None), array.astype(object, copy=False))
    if padded or not has_shapely or isinstance(_first(array.flat), BYTES):
        return of_objects(name, array.reshape(-1), array.shape, padded)
    if not shapely.is_valid_input(array).all():
        array = nulls_as_none(array)
        if not np.all(fit := shapely.is_valid_input(array)):
            refuse(name, array.flat[np.argmin(fit)])
    return ShapelyColumn(array)


def packed_batches(
    geometries: Geometries, least: int, call: Call, start: int = 0, stop: int | None = None
) -> Iterator[Packed]:
    """The column's `packed`, with points beside a pole moved onto it.

    It is checked unless the call coerces.
    """
    column = geometries.column
    for packed in column.packed(start, column.size if stop is None else stop, least):
        if snap_to_poles(call, packed.xy) and not call.coerce:
            _refuse_first_invalid(geometries, least, call)
        yield packed


def _refuse_first_invalid(geometries: Geometries, least: int, call: Call) -> None:
    """This reads from the first row again, since threads meet invalid rows in any order."""
    batches = geometries.column.packed(0, geometries.column.size, least)
    packed = next((each for each in batches if snap_to_poles(call, each.xy)), None)
    if packed is None:  # another thread has changed it
        return
    owners = packed.owners_of(bad := _invalid_rows(packed, call))
    shape, lon, lat = geometries.column.shape, *packed.xy[bad[owners.argmin()], :, None]
    label = geometries.name + subscript(owners.min(), shape) if shape else "the geometry"
    if cause := geometries.column.fault(int(owners.min())):
        raise ValueError(f"{label} cannot be read: {cause}")
    names = f"a latitude (y) of {label}", f"a longitude (x) of {label}"
    check_values(names, (lat[0, ...], lon[0, ...]), LATITUDE_FIRST, call, "x is longitude")


def _invalid_rows(packed: Packed, call: Call) -> Indices:
    limits = largest_valid(call, False), largest_valid(call, True)
    return np.flatnonzero((np.abs(packed.xy) > limits).any(axis=1))


def unusable_owners(packed: Packed, call: Call) -> tuple[Indices, Indices]:
    """Those with a point that is missing or invalid, and those with one that is invalid."""
    invalid = _invalid_rows(packed, call) if call.coerce else np.empty(0, np.int64)
    if not (len(invalid) or np.isnan(packed.xy).any()):
        return invalid, invalid
    missing = np.flatnonzero(np.isnan(packed.xy)) // 2
    return packed.owners_of(np.concatenate([missing, invalid])), packed.owners_of(invalid)
