"""Polars expressions, as elementwise batches, which the streaming engine can split."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from .._base.arrays import floats
from .._base.masks import mask_of
from . import Job, adapter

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


def _batch(job: Job, template: list[Any], columns: Sequence[Any]) -> Any:
    given = iter(columns)
    parts = job.in_query("Polars", *(next(given) if value is ... else value for value in template))
    return parts[0] if len(parts) == 1 else pl.DataFrame(list(parts)).to_struct()


def _kept_in_place(expression: Any) -> Any:
    """The same values, in an expression that the planner knows may fail.

    It takes an elementwise function to be safe on any row, and would run it before the filters and
    joins that come first in the query. It does not do so with an index that may be out of bounds.
    """
    return pl.concat_arr(expression).arr.get(0, null_on_oob=False)


def lift(job: Job, values: Sequence[Any]) -> Sequence[Any]:
    values = [*map(as_expression, values)]
    template = [... if isinstance(value, pl.Expr) else value for value in values]
    job(*(0.0 if value is ... else value for value in template))  # bad constants fail now
    dtypes = [pl.Int64 if dtype == "int64" else pl.Float64 for dtype in job.dtypes]
    fields = dict(zip(map(str, job.parts), dtypes, strict=True))
    result = pl.map_batches(
        [value for value in values if isinstance(value, pl.Expr)],
        partial(_batch, job, template),
        return_dtype=dtypes[0] if len(dtypes) == 1 else pl.Struct(fields),
        is_elementwise=True,
    )
    parts = [result] if len(dtypes) == 1 else [result.struct.field(name) for name in fields]
    return parts if job.coerces else [*map(_kept_in_place, parts)]
