"""Polars expressions, as elementwise batches, which the streaming engine can split."""

from __future__ import annotations

import pickle
import re
import threading
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any
from weakref import WeakSet

import numpy as np
import polars as pl

from .._base.arrays import floats
from .._base.masks import mask_of
from .._containers.dispatch import polars_adapter
from .._containers.job import Job
from .template import filled, split

_OLDEST = 1, 32, 3  # the first release of Polars whose batches can be elementwise

if tuple(map(int, re.findall(r"\d+", pl.__version__)[:3])) < _OLDEST:
    raise ImportError(
        f"Polars expressions need Polars {'.'.join(map(str, _OLDEST))} or later, "
        f"not {pl.__version__}; upgrade it, or pass Series"
    )

# Releases that lack `is_length_preserving` muddle the rows of some structs within groups.
_HAS_SOUND_STRUCTS = hasattr(pl.col("any").meta, "is_length_preserving")
_AGGREGATES = "first", "last", "mean", "median", "min", "max"


def as_expression(value: Any) -> Any:
    """Return a column or an array as a literal, and an expression or a number as given."""
    if isinstance(value, pl.Expr) or not np.ndim(value):
        return value
    if not isinstance(value, pl.Series):
        value = polars_adapter().wrap(floats(value), mask_of(value), (), None)
    return pl.lit(value)


def split_expressions(values: Sequence[Any]) -> tuple[list[Any], list[Any]]:
    return split([*map(as_expression, values)], lambda value: isinstance(value, pl.Expr))


def _solve(job: Job, template: list[Any], columns: Sequence[Any]) -> tuple[Any, ...]:
    return job.in_query("Polars", *filled(template, columns))


def is_constant(value: Any) -> bool:
    return bool(value.meta.is_literal(allow_aliasing=True)) and len(pl.select(value)) == 1


def fit_in_a_struct(inputs: Sequence[Any]) -> bool:
    """Return whether `as_struct` gives each of the ``inputs`` one field, with its own rows."""
    if any(each.meta.has_multiple_outputs() for each in inputs):
        return False
    varying = [each for each in inputs if not is_constant(each)]
    return bool(varying) and (_HAS_SOUND_STRUCTS or all(x.meta.is_column() for x in varying))


def _is_aggregate_of_a_column(value: Any) -> bool:
    """Return whether ``value`` is the mean, the first value or the like of one plain column."""
    names = value.meta.root_names()
    return len(names) == 1 and any(
        value.meta.eq(getattr(pl.col(names[0]), aggregate)()) for aggregate in _AGGREGATES
    )


def as_struct(inputs: Sequence[Any]) -> Any:
    """Gather the ``inputs`` in one column, under the name of the first.

    Polars makes a struct group by group if a field has one value for each, as a mean has. It is
    five times as quick if that value is first spread over the rows of a column. Polars cannot tell
    the length of every expression without a schema, so only plain columns and their aggregates are
    treated so.
    """
    if (column := next((x for x in inputs if x.meta.is_column()), None)) is not None:
        on_each_row = pl.when(column.is_null() | True)
        inputs = [on_each_row.then(x) if _is_aggregate_of_a_column(x) else x for x in inputs]
    return pl.struct(inputs[0], *(x.name.prefix(f"\t{i} ") for i, x in enumerate(inputs[1:])))


def fields_of(struct: Any) -> list[Any]:
    """Return the columns that `as_struct` gathered in `struct`, under their own names."""
    first, *others = struct.struct.unnest().get_columns()
    return [first, *(each.alias(each.name.partition(" ")[2]) for each in others)]


def _on_fields(function: Callable[..., Any], struct: Any) -> Any:
    return function(fields_of(struct))


def _on_column(function: Callable[..., Any], column: Any) -> Any:
    return function([column])


def _mapped(job: Job, inputs: Sequence[Any], function: Callable[..., Any], dtype: Any) -> Any:
    """Return an elementwise expression that calls `function` on the columns of `inputs`.

    The inputs go in one struct if they can. Polars calls a function of one column once for all
    groups, but a function of several columns once for each group.
    """
    options = {"return_dtype": dtype, "is_elementwise": True}
    if len(inputs) == 1 and not inputs[0].meta.has_multiple_outputs():
        return inputs[0].map_batches(partial(_on_column, function), **options)
    # Geometries may be Shapely's objects, which no struct can hold.
    if not job.geometries and fit_in_a_struct(inputs):
        return as_struct(inputs).map_batches(partial(_on_fields, function), **options)
    return pl.map_batches(inputs, function, **options)


def _contents(column: Any) -> tuple[Any, ...]:
    """Return a copy of all that a result can depend on in ``column``, for comparison.

    The column itself would not do. It may share the memory of an array that is changed later, and
    Polars takes -0.0 to equal 0.0.
    """
    if column.dtype.is_float() or column.dtype.is_integer():
        nulls = column.is_null().to_numpy().tobytes() if column.null_count() else None
        return column.dtype, column.to_numpy().tobytes(), nulls
    return (pickle.dumps(column),)


class _Batch:
    """The contents of some rows, and the parts of their result that have not been asked for yet."""

    def __init__(self, columns: Sequence[Any]) -> None:
        self.contents, self.lock = [*map(_contents, columns)], threading.Lock()
        self.parts: dict[int, Any] | None = None


class _Shared:
    """Solves a batch once for all the parts of a result.

    Polars asks for each part separately. A struct of them is no help: it runs a Python function
    again for each field that is taken from it.
    """

    def __init__(self, job: Job, template: list[Any]) -> None:
        self.job, self.template = job, template
        self.lock = threading.Lock()
        self.recent: deque[_Batch] = deque(maxlen=2 * pl.thread_pool_size())
        self.askers: WeakSet[_Part] = WeakSet()  # an expression that is dropped asks for nothing

    def __reduce__(self) -> tuple[Any, ...]:
        return _Shared, (self.job, self.template)

    def part(self, which: int, columns: Sequence[Any]) -> Any:
        with self.lock:
            wanted = {asker.which for asker in self.askers}
        if len(wanted) < 2 or any(column.dtype == pl.Object for column in columns):
            return _solve(self.job, self.template, columns)[which]
        mine = _Batch(columns)
        with self.lock:
            batch = next((each for each in self.recent if each.contents == mine.contents), mine)
            if batch is mine:
                self.recent.append(mine)
        with batch.lock:
            if not batch.parts or which not in batch.parts:
                solved = _solve(self.job, self.template, columns)
                batch.parts = {each: solved[each] for each in wanted}
            found = batch.parts.pop(which)
            if not batch.parts:
                with self.lock, suppress(ValueError):
                    self.recent.remove(batch)
        return found


class _Part:
    """The function that Polars calls for one part of a result."""

    def __init__(self, shared: _Shared, which: int) -> None:
        self.shared, self.which = shared, which
        with shared.lock:
            shared.askers.add(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Part, (self.shared, self.which)

    def __call__(self, columns: Sequence[Any]) -> Any:
        return self.shared.part(self.which, columns)


def _without_rows(job: Job, template: list[Any], columns: Sequence[Any]) -> Any:
    return job(*filled(template, [column.clear() for column in columns]))[0].clear(len(columns[0]))


def _dtype(name: str, job: Job, values: Sequence[Any]) -> Any:
    if name != "wkb":
        return pl.Int64 if name == "int64" else pl.Float64
    if not hasattr(pl, "Extension"):
        return pl.Binary
    # A WKB result has the CRS of a column that is not known yet. Polars finds such a type by a
    # trial on made-up rows, which would be bad geometries, so the trial gets a function that
    # ignores them.
    template, inputs = split_expressions(values)
    return pl.dtype_of(pl.map_batches(inputs, partial(_without_rows, job, template)))


def _named(part: Any, name: str) -> Any:
    """Rename an expression without an alias, which Polars refuses in the condition of a join."""
    return part.name.map(lambda _: name)


def lift(job: Job, values: Sequence[Any]) -> Sequence[Any]:
    template, inputs = split_expressions(values)
    job.check_constants(template)
    kinds = [_dtype(name, job, values) for name in job.dtypes]
    shared, parts = _Shared(job, template), []
    for which, (name, kind) in enumerate(zip(job.parts, kinds, strict=True)):
        part = _mapped(job, inputs, _Part(shared, which), kind)
        if not job.is_safe_on_any_row:
            # The planner takes an elementwise function to be safe on any row, and would run it
            # before the filters and joins that come first. It does not move an expression whose
            # index may be out of bounds, so this adds such an index.
            part = pl.when(pl.lit([True]).list.get(0, null_on_oob=False)).then(part).otherwise(None)
        parts.append(part if name is None else _named(part, name))
    return parts
