"""The legs of tracks in Dask columns, across the joins between their partitions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import dask
import dask.dataframe as dd
import pandas as pd

from . import check_aligned
from .dask_frame import in_shared_partitions
from .template import filled, split


def _last_row(partition: Any) -> Any:
    return partition.iloc[-1:].copy()


def _number(partition: int) -> Any:
    return pd.Series([partition])


def _legs(
    eager: Callable[..., Any],
    template: Sequence[Any],
    numbered: Any,
    *columns: Any,
    tails: Any,
) -> Any:
    """``tails`` has, for each column, the last row of each partition."""
    check_aligned(
        ["lat", "lon", *(f"ids[{i}]" for i in range(len(columns)))][: len(columns)], columns
    )
    before = next((i for i in reversed(range(numbered.sum())) if len(tails[0][i])), None)
    index, led = columns[0].index, before is not None and len(columns[0]) > 0
    given = (
        (pd.concat([rows[before], column]) if led else column).reset_index(drop=True)
        for column, rows in zip(columns, tails, strict=True)
    )
    lat, lon, *ids = filled(template, given)
    return eager(lat, lon, ids or None).iloc[int(led) :].set_axis(index)


def legs(eager: Callable[..., Any], lat: Any, lon: Any, ids: Sequence[Any]) -> Any:
    ids = [
        c for each in ids for c in ([each[n] for n in each.columns] if each.ndim == 2 else [each])
    ]
    values = in_shared_partitions([lat, lon, *ids])
    template, columns = split(values, lambda value: isinstance(value, dd.Series))
    function = partial(_legs, eager, template)
    empty = [column._meta.set_axis(columns[0]._meta.index) for column in columns]
    meta = function(_number(0), *empty, tails=[()] * len(columns))
    tails = dask.delayed(
        [column.map_partitions(_last_row, meta=column._meta).to_delayed() for column in columns]
    )
    # Dask's own partition_info counts anew when only some partitions are asked for.
    first = columns[0]
    numbered = [*map(dask.delayed(_number, pure=True), range(first.npartitions))]
    numbers = dd.from_delayed(numbered, _number(0), first.divisions, verify_meta=False)
    return dd.map_partitions(
        function, numbers, *columns, tails=tails, meta=meta, token="leg_lengths"
    )
