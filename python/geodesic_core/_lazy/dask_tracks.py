"""The legs of tracks in Dask columns, across the joins between their partitions.

A partition needs the last row before it, which may be several partitions back. Dask's running sum
carries exactly that, if what it adds up are `_Link` objects. Dask also knows that a running sum
stays aligned with its table, which it does not know of a shift. And its optimiser may merge
partitions, so nothing here counts them beforehand.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import dask.dataframe as dd
import pandas as pd

from .._containers.dispatch import check_aligned
from .dask_frame import in_shared_partitions
from .template import filled, split


class _Link:
    """A partition, or the gap after one, with the last row that is known to come before it."""

    def __init__(self, place: int, table: Any, before: Any) -> None:
        self.place, self.table, self.before = place, table, before

    def __add__(self, other: _Link) -> _Link:
        early, late = sorted((self, other), key=lambda link: link.place)
        return _Link(late.place, late.table, early.before if late.before is None else late.before)

    def __sizeof__(self) -> int:  # for a cluster's scheduler
        return 0 if self.table is None else int(self.table.memory_usage().sum())


def _table(names: Sequence[str], columns: Sequence[Any]) -> Any:
    check_aligned(names, columns)
    return pd.concat([c.set_axis(columns[0].index) for c in columns], axis=1, keys=names)


def _links(names: Sequence[str], *columns: Any, partition_info: Any = None) -> Any:
    """Return two links: the partition of `columns`, and the gap after it, with its last row.

    The gap comes last, so the running sum sends only the gap on to later partitions.
    """
    table, place = _table(names, columns), 2 * partition_info["number"]
    last = table.iloc[-1:].copy() if len(table) else None
    return pd.Series([_Link(place, table, None), _Link(place + 1, None, last)], dtype=object)


def _legs(eager: Callable[..., Any], template: Sequence[Any], width: int, links: Any) -> Any:
    link = links.iloc[0]
    led = link.before is not None and len(link.table) > 0
    table = (pd.concat([link.before, link.table]) if led else link.table).reset_index(drop=True)
    values = filled(template, (table[name] for name in table.columns))
    return eager(values[:width], values[width:] or None).iloc[int(led) :].set_axis(link.table.index)


def legs(eager: Callable[..., Any], fix: dict[str, Any], ids: Sequence[Any]) -> Any:
    """Return a Dask column of the length of the leg to each point.

    `fix` has latitudes, longitudes and perhaps heights, by name. `eager` measures the legs of one
    partition, from its fixes and its `ids`.
    """
    ids = [
        c for each in ids for c in ([each[n] for n in each.columns] if each.ndim == 2 else [each])
    ]
    values = in_shared_partitions([*fix.values(), *ids])
    template, columns = split(values, lambda value: isinstance(value, dd.Series))
    names = [*fix, *(f"ids[{i}]" for i in range(len(ids)))]
    names = [name for name, value in zip(names, template, strict=True) if value is ...]
    index, function = columns[0]._meta.index, partial(_legs, eager, template, len(fix))
    empty = _table(names, [column._meta.set_axis(index) for column in columns])
    meta = function(pd.Series([_Link(0, empty, None)], dtype=object))
    links = dd.map_partitions(
        partial(_links, names), *columns, meta=meta.astype(object), enforce_metadata=False
    )
    return dd.map_partitions(function, links.cumsum(), meta=meta, token="leg_lengths")
