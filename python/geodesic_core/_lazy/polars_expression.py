"""Polars expressions, as elementwise batches, which the streaming engine can split."""

from __future__ import annotations

import re
import threading
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any
from weakref import WeakSet

import numpy as np
import polars as pl

from .._base.arrays import floats
from .._base.masks import mask_of
from .._containers.dispatch import adapter
from .._containers.job import Job
from .template import filled, split

_OLDEST = 1, 32, 3  # the first whose batches can be elementwise

if tuple(map(int, re.findall(r"\d+", pl.__version__)[:3])) < _OLDEST:
    raise ImportError(
        f"Polars expressions need Polars {'.'.join(map(str, _OLDEST))} or later, "
        f"not {pl.__version__}; upgrade it, or pass Series"
    )


def as_expression(value: Any) -> Any:
    """A column or an array as a literal. A single number stays as it is."""
    if isinstance(value, pl.Expr) or not np.ndim(value):
        return value
    if not isinstance(value, pl.Series):
        value = adapter("polars").wrap(floats(value), mask_of(value), (), None)
    return pl.lit(value)


def split_expressions(values: Sequence[Any]) -> tuple[list[Any], list[Any]]:
    return split([*map(as_expression, values)], lambda value: isinstance(value, pl.Expr))


def _solve(job: Job, template: list[Any], columns: Sequence[Any]) -> tuple[Any, ...]:
    return job.in_query("Polars", *filled(template, columns))


def _address(column: Any) -> object:
    """What tells a batch of a column from any other, for as long as it is held."""
    if len(column) > 1 and column.dtype.is_numeric() and column.n_chunks() == 1:
        with suppress(RuntimeError):  # it has nulls
            return column.to_numpy(allow_copy=False).ctypes.data, len(column), column.dtype
    return None


class _Batch:
    """Some rows, and the parts of their result that have not been asked for yet."""

    def __init__(self, columns: Sequence[Any]) -> None:
        self.columns, self.addresses = columns, [*map(_address, columns)]
        self.lock = threading.Lock()
        self.parts: dict[int, Any] | None = None

    def has_the_rows_of(self, other: _Batch) -> bool:
        return all(
            (here is not None and here == there) or a.equals(b, check_dtypes=True)
            for a, b, here, there in zip(
                self.columns, other.columns, self.addresses, other.addresses, strict=True
            )
        )


class _Shared:
    """Solves a batch once for all the parts of a result. Polars asks for each part separately."""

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
        if len(wanted) < 2:
            return _solve(self.job, self.template, columns)[which]
        mine = _Batch(columns)
        with self.lock:
            batch = next((each for each in self.recent if each.has_the_rows_of(mine)), mine)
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
    """The function of the expression for one part."""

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
    # It has the CRS of a column that is not known yet. Polars finds such a type by a trial on
    # made-up rows, which would be bad geometries, so the trial gets a function that ignores them.
    template, inputs = split_expressions(values)
    return pl.dtype_of(pl.map_batches(inputs, partial(_without_rows, job, template)))


def lift(job: Job, values: Sequence[Any]) -> Sequence[Any]:
    template, inputs = split_expressions(values)
    job.check_constants(template)
    kinds = [_dtype(name, job, values) for name in job.dtypes]
    if not job.is_safe_on_any_row:
        # The planner takes an elementwise function to be safe on any row, and would run it before
        # the filters and joins that come first. It does not where an index may be out of bounds.
        inputs.append(pl.lit([0]).list.get(0, null_on_oob=False))
    shared, parts = _Shared(job, template), []
    for which, (name, kind) in enumerate(zip(job.parts, kinds, strict=True)):
        part = pl.map_batches(inputs, _Part(shared, which), return_dtype=kind, is_elementwise=True)
        parts.append(part if name is None else part.alias(name))
    return parts
