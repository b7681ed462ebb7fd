"""Columns of Dask dataframes, partition by partition."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import dask.dataframe as dd
import numpy as np
import pandas as pd

from . import Job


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
