"""Tells whether a Dask column holds WKB. Bytes and Shapely's geometries have the same dtype."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import pandas as pd

from .dask_frame import TOKEN

# Steps of a query that may drop or move a column's values, but make no new ones.
_KEEP_VALUES = {"Projection", "Filter", "Repartition", "Partitions", "Assign", "DropnaFrame"}


def holds_wkb(column: Any) -> bool:
    """This computes nothing if the dtype or the column's source tells. Otherwise it computes
    partitions until it finds a value."""
    if isinstance(column.dtype, pd.StringDtype):
        raise TypeError(
            f"the Dask column {column.name!r} is text, not geometries. Dask makes text of bytes "
            "and of other objects, unless its setting 'dataframe.convert-string' is False"
        )
    if column.dtype != object:
        return isinstance(column.dtype, pd.ArrowDtype)
    with suppress(AttributeError, KeyError):  # these are not all documented
        source, name = _source(column.expr)
        kind = type(source).__name__
        if kind.startswith("ReadParquet") or getattr(source, "token", None) == TOKEN:
            return True
        if kind == "FromPandas":
            table = source.operand("frame")._data
            return _are_bytes(_first_value(table if table.ndim == 1 else table[name]))
    firsts = column.map_partitions(_first_value, meta=column._meta).partitions
    found = (firsts[i].compute() for i in range(column.npartitions))
    return _are_bytes(next(filter(len, found), ()))


def _source(step: Any) -> tuple[Any, Any]:
    """The step that made a column's values, and the column's name there."""
    name = None
    while (kind := type(step).__name__) in _KEEP_VALUES:
        if kind == "Projection" and step.ndim == 1 and step.frame.ndim == 2:
            name = step.operand("columns")
        assigned = dict(zip(step.keys, step.vals, strict=True)) if kind == "Assign" else {}
        step = assigned.get(name, step.frame)
    return step, name


def _first_value(part: Any) -> Any:
    return part.dropna().iloc[:1]


def _are_bytes(values: Any) -> bool:
    return any(isinstance(value, (bytes, bytearray, memoryview)) for value in values)
