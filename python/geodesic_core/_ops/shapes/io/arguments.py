"""Geometries as arguments: the reader for their container, and the CRS that came with them."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ...._base.extras import shapely
from ...._base.masks import is_masked, mask_of, with_numpy_mask
from ...._base.nesting import check_depth
from ...._base.numbers import nulls_as_none
from ...._base.types import AnyArray, Edges
from ...._containers.dispatch import (
    geoarrow_adapter,
    is_column,
    is_in_arrow,
    kind_of,
    loaded,
    unwrap,
)
from .columns import Column
from .crs import crs_in_metadata, crs_of
from .edges import as_edges
from .shapely_reader import ShapelyColumn
from .wkb_reader import BYTES, WkbColumn, is_geometry, is_missing, of_objects, refuse

if TYPE_CHECKING:
    from ...._containers.protocols import ArrowGeometries


@dataclass(slots=True)
class Geometries:
    """An argument of a function in `shapes`."""

    name: str
    given: Any  # the argument's container, in memory
    column: Column
    systems: Sequence[Any]  # each CRS that came with the argument
    kind: str | None = None  # the container's kind, if results go in one like it
    is_masked: bool = False
    arrow: ArrowGeometries | None = None  # the Arrow column, if the argument is one
    was_unwrapped: bool = False  # whether the caller's own container is Dask's or xarray's
    edges: Edges = None
    has_doubts: bool = False  # on a call's first argument: whether any batch had a doubtful ring

    @property
    def is_wkb(self) -> bool:
        return self.column.is_wkb

    @property
    def has_own_srids(self) -> bool:
        """Return whether ``systems`` are the SRIDs of the rows, and not a container's CRS."""
        return bool(self.systems) and isinstance(self.systems[0], int)


def as_geometries(name: str, given: Any, edges: Any = None) -> Geometries:
    geometries = _in_any_form(name, given)
    if edges is not None:
        geometries.edges = as_edges(edges)
    return geometries


def _in_any_form(name: str, given: Any) -> Geometries:
    geometry: Any = getattr(sys.modules.get("shapely"), "Geometry", ())
    column: Column
    if isinstance(given, geometry):
        flat = np.empty(1, object)
        flat[0] = given
        column = ShapelyColumn(flat, (), shapely)
    elif isinstance(given, BYTES):
        column = of_objects(name, [given], ())
    elif type(given) is np.ndarray:
        column = _of_array(name, given, bool(geometry))
    elif type(given) in (list, tuple) and isinstance(first := _first(given), BYTES):
        column = of_objects(name, given, (len(given),))
    elif type(given) in (list, tuple) and isinstance(first, geometry):
        column = _of_array(name, np.fromiter(given, object, len(given)), True)
    else:
        return _in_container(name, given, bool(geometry))
    return Geometries(name, given, column, column.distinct_srids())


def _in_container(name: str, given: Any, has_shapely: bool) -> Geometries:
    """Read the geometries of a container `given`, which may have labels, a mask or a CRS."""
    (in_memory,) = loaded([given])
    if is_in_arrow(in_memory):
        return _in_arrow(name, in_memory)
    while kind_of(in_memory) in ("xarray", "dask_array", "polars_expression"):
        in_memory = unwrap(name, in_memory)
    column, was_unwrapped = _of_objects(name, in_memory, has_shapely), given is not in_memory
    systems = crs_of(in_memory) or (was_unwrapped and crs_of(given)) or column.distinct_srids()
    # For Shapely's objects, a result goes only in a container that has labels.
    has_labels = kind_of(in_memory) == "pandas" and hasattr(in_memory, "index")
    is_kept = has_labels or (type(column) is WkbColumn and is_column(in_memory))
    return Geometries(
        name,
        in_memory,
        column,
        systems,
        kind=kind_of(in_memory) if is_kept else None,
        is_masked=is_masked(in_memory),
        was_unwrapped=was_unwrapped,
    )


def _in_arrow(name: str, given: Any) -> Geometries:
    arrow = geoarrow_adapter().ArrowColumn(name, given)
    column = WkbColumn(arrow.shape, arrow.values, can_change=False)
    systems = crs_in_metadata(arrow.metadata) or (column.distinct_srids() if arrow.is_wkb else ())
    kind = kind_of(arrow.given) if arrow.shape else None
    return Geometries(name, arrow.given, column, systems, kind=kind, arrow=arrow)


def _first(items: Any) -> Any:
    """Return the first of `items` that is not missing, or None."""
    for item in items:
        if type(item) is bytes or hasattr(type(item), "geom_type") or not is_missing(item):
            return item
    return None


def _with_bytes(nested: Any) -> Any:
    """Return the lists `nested` with each buffer as bytes.

    NumPy would take a bytearray for a row of numbers.
    """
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
    check_depth(name, given)
    if type(given) in (list, tuple) and type(_first(given)) in (list, tuple):
        given = _with_bytes(given)
    if kind_of(given) == "pandas" and given.ndim == 2:
        _check_no_attributes(name, given)
    held = given if kind_of(given) else with_numpy_mask(given)
    array = np.asarray(held) if isinstance(held, np.ndarray) else np.asarray(held, object)
    if (mask := mask_of(held)) is None:
        return _of_array(name, array, has_shapely)
    if array.dtype.kind == "S":
        values = np.where(mask, np.array(None), array.view(f"V{array.itemsize}").astype(object))
        return of_objects(name, values.reshape(-1), array.shape, padded=True)
    return _of_array(name, np.where(mask, np.array(None), array.astype(object)), has_shapely)


def _of_array(name: str, array: AnyArray, has_shapely: bool) -> Column:
    if array.dtype.kind == "S":  # Values are padded with zeros, which only a void view keeps.
        return of_objects(name, array.view(f"V{array.itemsize}").reshape(-1), array.shape, True)
    flat = array.astype(object, copy=False).reshape(-1)  # a view of our own
    if not has_shapely or isinstance(_first(flat), BYTES):
        return of_objects(name, flat, array.shape)
    try:
        return ShapelyColumn(flat, array.shape, shapely)
    except TypeError:
        flat = nulls_as_none(flat)
    if not np.all(fit := shapely.is_valid_input(flat)):
        refuse(name, flat[np.argmin(fit)])
    return ShapelyColumn(flat, array.shape, shapely)
