"""Polars expressions over a whole track, which a query may take group by group."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import polars as pl

from .polars_expression import as_expression, split_expressions
from .template import filled


def _one_for_each(ids: Any, points: Any) -> Any:
    if len(ids) != len(points):
        names = "; for the names of columns, pass pl.col(name)" if ids.dtype == pl.String else ""
        raise ValueError(
            f"ids must have one value for each of {len(points)} points, not {len(ids)}{names}"
        )
    return ids


def _id_column(ids: Any, model: Any) -> Any:
    """Polars would stretch a literal of one value, such as a name in a list, over all the rows."""
    if isinstance(ids, str):
        raise TypeError("ids takes columns, not their names; pass pl.col(name)")
    column = pl.Series(ids)
    return model.map_batches(partial(_one_for_each, column), column.dtype)


def _id_changes(column: Any) -> Any:
    """How many of the ids differ from those before; null where any is missing."""
    if column.dtype == pl.Struct:
        first, *others = map(_id_changes, column.struct.unnest().get_columns())
        return sum(others, first)
    column = column.fill_nan(None) if column.dtype.is_float() else column
    return (column != column.shift(1)).cast(pl.Int32)


def _is_constant(value: Any) -> bool:
    """Older Polars panics at a test of one of these within a group."""
    return bool(value.meta.is_literal(allow_aliasing=True)) and len(pl.select(value)) == 1


def _broadcast(values: Sequence[Any]) -> list[Any]:
    """With each expression as long as the longest, since a literal has no row before it."""
    columns = [v for v in values if isinstance(v, pl.Expr) and not _is_constant(v)]
    if not columns:
        return [*values]
    everywhere = pl.all_horizontal(*(v.is_null() | v.is_not_null() for v in columns))
    return [pl.when(everywhere).then(v) if isinstance(v, pl.Expr) else v for v in values]


def legs(distance: Callable[..., Any], fix: Sequence[Any], ids: Sequence[Any]) -> Any:
    """``distance`` takes a tuple of the values of two fixes."""
    given = [each for each in ids if isinstance(each, pl.Expr)]
    values = _broadcast([*map(as_expression, fix), *given])
    here = values[: len(fix)]
    if not any(isinstance(value, pl.Expr) for value in here):
        raise TypeError("beside an expression for ids, lat or lon must be a column too")
    model = next(value for value in here if isinstance(value, pl.Expr))
    ids = values[len(fix) :] + [_id_column(x, model) for x in ids if not isinstance(x, pl.Expr)]
    lengths = distance((*here, *(v.shift(1) if isinstance(v, pl.Expr) else v for v in here)))
    if ids:
        keys = pl.struct(*(each.name.prefix(f"{i} ") for i, each in enumerate(ids)))
        changes = keys.map_batches(_id_changes, pl.Int32)
        lengths = pl.when(changes == 0).then(lengths).when(changes > 0).then(0.0)
    has_one_before = model.is_null().shift(1).is_not_null()
    return pl.when(has_one_before).then(lengths).otherwise(0.0)


def _total(measure: Callable[..., Any], template: Sequence[Any], columns: Sequence[Any]) -> Any:
    return pl.Series([measure(*filled(template, columns))], dtype=pl.Float64)


def total(measure: Callable[..., Any], points: Sequence[Any]) -> Any:
    template, columns = split_expressions(points)
    function = partial(_total, measure, template)
    return pl.map_batches(columns, function, return_dtype=pl.Float64).first()
