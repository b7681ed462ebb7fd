"""Polars expressions, as elementwise batches, which the streaming engine can split."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from .._base.arrays import floats, real_array
from . import Job


def _batch(job: Job, template: list[Any], columns: Sequence[Any]) -> Any:
    given = iter(columns)
    parts = job(*(next(given) if value is ... else value for value in template))
    return parts[0] if len(parts) == 1 else pl.DataFrame(list(parts)).to_struct()


def lift(job: Job, values: Sequence[Any]) -> Sequence[Any]:
    columns, template = [], []
    for name, value in zip(job.arguments, values, strict=True):
        if not isinstance(value, pl.Expr) and np.ndim(value):
            value = pl.lit(
                value
                if isinstance(value, pl.Series)
                else pl.Series(floats(real_array(name, value)))
            )
        if isinstance(value, pl.Expr):
            columns.append(value)
        template.append(... if isinstance(value, pl.Expr) else value)
    job(*(0.0 if value is ... else value for value in template))  # bad constants fail now
    dtypes = [pl.Int64 if dtype == "int64" else pl.Float64 for dtype in job.dtypes]
    fields = dict(zip(map(str, job.parts), dtypes, strict=True))
    result = pl.map_batches(
        columns,
        partial(_batch, job, template),
        return_dtype=dtypes[0] if len(dtypes) == 1 else pl.Struct(fields),
        is_elementwise=True,
    )
    return [result] if len(dtypes) == 1 else [result.struct.field(name) for name in fields]
