"""Columns of Dask dataframes, partition by partition."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd

from .._containers.dispatch import check_aligned, kind_of
from .._containers.job import Job
from .template import filled, split

TOKEN = "geodesic"  # the prefix of the names of our tasks


def as_series(value: Any) -> Any:
    return value.to_series() if isinstance(value, dd.Index) else value


def in_shared_partitions(values: Sequence[Any]) -> list[Any]:
    """Return `values` with all Dask columns cut at the same rows, if their indexes are equal."""
    values = [*map(as_series, values)]
    columns = [value for value in values if isinstance(value, dd.Series)]
    if all(column.known_divisions for column in columns):
        # Stretch the first column's divisions, so that no row of another is lost unnoticed.
        low, high = min(c.divisions[0] for c in columns), max(c.divisions[-1] for c in columns)
        divisions = (low, *columns[0].divisions[1:-1], high)
        cuts = {"divisions": divisions, "force": True}
        unlike = [column for column in columns if column.divisions != divisions]
    else:  # With unknown divisions, columns cut unalike are sure to align only as one partition.
        cuts = {"npartitions": 1}
        unlike = columns if len({column.npartitions for column in columns}) > 1 else []
    return [v.repartition(**cuts) if any(v is c for c in unlike) else v for v in values]


def _partition(job: Job, template: Sequence[Any], *lazy: Any) -> Any:
    values = filled(template, lazy)
    check_aligned(job.arguments, values)
    parts = job.in_query("Dask", *values)
    return parts[0] if len(parts) == 1 else pd.concat(parts, axis=1)


def _in_order(job: Job, template: Sequence[Any], order: Sequence[int], *lazy: Any) -> Any:
    return _partition(job, template, *(lazy[place] for place in order))


def _as_operand(value: Any) -> Any:
    """Return a 0-d Dask array as a dataframe's lazy scalar, and any other `value` as given."""
    if isinstance(value, da.Array):
        return dd.from_dask_array(value.astype(float).reshape(1)).max(skipna=False)
    return value


def _anchors(column: Any) -> list[Any]:
    """Return unused operands that keep the planner from running us on rows that a query removed.

    Such rows may be invalid, and would enter any mean that is among our arguments. The planner
    merges a filter with the one before, unless that involves a reduction; this one is of no data,
    so it holds nothing up. It moves a filter before a join if it needs only one side's columns, and
    the index of the joined table belongs to neither.
    """
    anchors = [dd.from_pandas(pd.Series([0]), npartitions=1).sum()]
    # Dask does not document all the attributes used here.
    with suppress(AttributeError, ValueError):
        table = column.expr
        while table.ndim == 1:
            # Follow a column or a table, in preference to a scalar.
            table = max(table.dependencies(), key=lambda operand: operand.ndim)
        renumbered = [j for step in _steps(table, "ResetIndex") for j in _steps(step, "Merge")]
        if renumbered:
            # Dask misplaces a filter that uses the index which `reset_index` made. A reduction of
            # the join's own index serves too, but waits for the whole join.
            anchors += [dd.dask_expr.new_collection(join).index.size for join in renumbered]
        elif _steps(table, "Merge") and table.ndim == 2 and table.npartitions == column.npartitions:
            anchors.append(dd.dask_expr.new_collection(table).index)
    return anchors


def _steps(expression: Any, kind: str) -> list[Any]:
    """Return the steps of the plan of a Dask ``expression`` whose class has the name ``kind``."""
    return [step for step in expression.walk() if type(step).__name__ == kind]


def lift(job: Job, values: Sequence[Any]) -> Sequence[Any]:
    for name, value in zip(job.arguments, values, strict=True):
        if not isinstance(value, dd.Series) and getattr(value, "ndim", 0) > 0:
            raise TypeError(f"beside Dask columns, {name} must be a Dask column or a number")
    values = in_shared_partitions(values)
    template, lazy = split(values, kind_of)
    columns = [value for value in lazy if isinstance(value, dd.Series)]

    # On empty columns, bad types fail now, and the result shows its own type.
    job.check_constants(template)
    index = columns[0]._meta.index
    empty = (v._meta.set_axis(index) if isinstance(v, dd.Series) else 0.0 for v in lazy)
    meta = _partition(job, template, *empty)

    # Dask needs a column first.
    ranks = np.argsort([not isinstance(value, dd.Series) for value in lazy], kind="stable")
    operands = [_as_operand(lazy[i]) for i in ranks]
    operands += _anchors(columns[0])
    function = partial(_in_order, job, template, ranks.argsort().tolist())
    whole = dd.map_partitions(function, *operands, meta=meta, token=TOKEN)
    return [whole] if len(job.parts) == 1 else [whole[name] for name in job.parts]
