"""Polars expressions over a whole track, which a query may take group by group."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from .._base.types import AnyArray
from .._containers.dispatch import polars_adapter
from .polars_expression import (
    as_expression,
    as_struct,
    fields_of,
    fit_in_a_struct,
    is_constant,
    split_expressions,
)
from .template import filled


def _one_for_each(ids: Any, points: Any) -> Any:
    if len(ids) != len(points):
        names = "; for the names of columns, pass pl.col(name)" if ids.dtype == pl.String else ""
        raise ValueError(
            f"ids must have one value for each of {len(points)} points, not {len(ids)}{names}"
        )
    return ids


def _id_column(ids: Any, model: Any) -> Any:
    """Return `ids`, which are in memory, as an expression that must be as long as `model`.

    A literal would not do: Polars stretches one value, such as a name in a list, over all the rows.
    """
    if isinstance(ids, str):
        raise TypeError("ids takes columns, not their names; pass pl.col(name)")
    column = pl.Series(ids)
    return model.map_batches(partial(_one_for_each, column), column.dtype)


def _changes(now: Any, before: Any) -> Any:
    if now.dtype == pl.Struct:
        first, *others = map(_changes, now.struct.unnest(), before.struct.unnest())
        return sum(others, first)
    if now.dtype.is_float():
        now, before = now.fill_nan(None), before.fill_nan(None)
    return (now != before).cast(pl.Int32)


def _id_changes(pair: Any) -> Any:
    """Return how many ids differ between the two fields of `pair`, or null if any is missing."""
    return _changes(*pair.struct.unnest())


def _goes_on(check_order: Callable[..., None], pair: Any) -> Any:
    """Return whether each row's ids are known to equal the previous row's; check their order."""
    changes = _id_changes(pair)
    check_order(pair.struct.field("now"), (changes.fill_null(0) > 0).to_numpy())
    return changes == 0


def _broadcast(values: Sequence[Any]) -> list[Any]:
    """Return `values` with each expression as long as the longest, so that it can be shifted.

    Constants are left out of the condition that sets the length: older Polars panics at them within
    a group.
    """
    columns = [v for v in values if isinstance(v, pl.Expr) and not is_constant(v)]
    if not columns or all(v.meta.is_column() for v in values if isinstance(v, pl.Expr)):
        return [*values]
    everywhere = pl.all_horizontal(*(v.is_null() | v.is_not_null() for v in columns))
    return [pl.when(everywhere).then(v) if isinstance(v, pl.Expr) else v for v in values]


def legs(
    distance: Callable[..., Any],
    check_order: Callable[..., None],
    fix: Sequence[Any],
    ids: Sequence[Any],
) -> Any:
    """Return an expression for the length of the leg to each ``fix``.

    ``distance`` takes a tuple of the values of two fixes. ``check_order`` takes a batch of ids,
    and which of them start a track.
    """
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
        pair = pl.struct(now=keys, before=keys.shift(1))
        # Polars may give the second condition only the rows that fail the first.
        goes_on = pair.map_batches(partial(_goes_on, check_order), pl.Boolean, is_elementwise=True)
        changes = pair.map_batches(_id_changes, pl.Int32, is_elementwise=True)
        lengths = pl.when(goes_on).then(lengths).when(changes > 0).then(0.0)
    has_one_before = model.is_null().shift(1).is_not_null()
    return pl.when(has_one_before).then(lengths).otherwise(0.0)


def _of_lists(measure: Callable[..., Any], template: Sequence[Any], groups: Any) -> Any:
    """Return the total that `measure` gives for each of `groups`, a column of lists of structs."""
    sizes = groups.list.len().fill_null(0).to_numpy()
    return _totals(measure, filled(template, fields_of(groups.filter(sizes > 0).explode())), sizes)


def _of_one_group(measure: Callable[..., Any], template: Sequence[Any], columns: Any) -> Any:
    values = filled(template, columns)
    size = np.broadcast_shapes(*map(np.shape, values))
    return _totals(measure, values, np.array(size))


def _totals(measure: Callable[..., Any], values: Sequence[Any], sizes: AnyArray) -> Any:
    totals, nulls = np.zeros(len(sizes)), np.zeros(len(sizes), bool)
    if (has_points := sizes > 0).any():
        totals[has_points], absent = measure(sizes[has_points].cumsum(dtype=np.int64), *values)
        nulls[has_points] = False if absent is None else absent
    return polars_adapter().wrap(totals, nulls, (), None)


def totals(measure: Callable[..., Any], points: Sequence[Any]) -> Any:
    """Return an expression for the total that `measure` gives for each group of `points`.

    Each group is gathered into a list if it can be, so that one call measures them all.
    """
    template, columns = split_expressions(points)
    if not fit_in_a_struct(columns):
        function = partial(_of_one_group, measure, template)
        return pl.map_batches(columns, function, return_dtype=pl.Float64).first()
    function = partial(_of_lists, measure, template)
    found = as_struct(columns).implode().map_batches(function, pl.Float64, is_elementwise=True)
    # Without `get`, the streaming engine would measure a total that stands beside a column again
    # for each batch. Older Polars refuses `first` here.
    return found.get(0)
