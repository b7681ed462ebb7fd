"""Columns of Dask dataframes, partition by partition."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import dask.dataframe as dd
import numpy as np
import pandas as pd

from . import Job, check_aligned


def _partition(job: Job, *values: Any) -> Any:
    parts = job(*values)
    return parts[0] if len(parts) == 1 else pd.concat(parts, axis=1)


def lift(job: Job, values: Sequence[Any]) -> Sequence[Any]:
    for name, value in zip(job.arguments, values, strict=True):
        if not isinstance(value, dd.Series) and np.ndim(value):
            raise TypeError(f"beside Dask columns, {name} must be a Dask column or a number")
    # On empty columns, bad types fail now, and the result shows its own type.
    index = next(value for value in values if isinstance(value, dd.Series))._meta.index
    job(*(0.0 if isinstance(value, dd.Series) else value for value in values))
    meta = _partition(
        job, *(v._meta.set_axis(index) if isinstance(v, dd.Series) else v for v in values)
    )
    whole = dd.map_partitions(partial(_partition, job), *values, meta=meta)
    return [whole] if len(job.parts) == 1 else [whole[name] for name in job.parts]


def _side_by_side(names: Sequence[str], *columns: Any) -> Any:
    check_aligned(names, columns)
    return pd.concat(columns, axis=1, keys=names)


def paired(names: Sequence[str], *columns: Any) -> list[Any]:
    """The columns in shared partitions, which raise when computed if their indexes differ."""
    meta = pd.concat([column._meta for column in columns], axis=1, keys=names)
    table = dd.map_partitions(partial(_side_by_side, names), *columns, meta=meta)
    return [table[name] for name in names]
