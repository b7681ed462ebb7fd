"""Where tracks start, from one or several columns of ids."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._base.masks import mask_of, with_numpy_mask
from ..._base.numbers import nulls_as_none
from ..._base.types import AnyArray
from ..._containers.dispatch import codes_of, columns_of, kind_of, loaded, unwrap

_SAMPLE = 5  # how many starts of tracks have their ids looked for among the other starts


def _is_column(value: Any) -> bool:
    return isinstance(value, list) or getattr(value, "ndim", 0) > 0 or kind_of(value) is not None


def split(ids: Any, n: int) -> Iterator[Any]:
    """Yield each single column of `ids`, which are for `n` points.

    `ids` may be one column, a table, structs, a 2-D array, or a list of columns or of rows.
    """
    (ids,) = loaded([ids])
    while kind_of(ids) in ("xarray", "dask_array"):
        ids = unwrap("ids", ids)
    columns = columns_of(ids)
    if columns is None and kind_of(ids) is None:
        ids = with_numpy_mask(ids)
        if isinstance(ids, np.ndarray):
            names = ids.dtype.names
            columns = (
                [ids[name] for name in names] if names else [*ids.T] if ids.ndim == 2 else None
            )
        elif isinstance(ids, (list, tuple)) and ids:
            if all(_is_column(item) and len(item) == n for item in ids):
                columns = [*ids]
            elif all(isinstance(item, (list, tuple)) for item in ids):
                columns = [*map(list, zip(*ids, strict=True))] if len(ids) == n else [*ids]
    if columns is None:
        yield ids
    else:
        for column in columns:
            yield from split(column, n)


def _comparable(ids: Any) -> tuple[AnyArray, AnyArray]:
    """Return the column `ids` as an array that can be compared, and which of them are missing."""
    if (codes := codes_of(ids)) is not None:
        return codes, codes < 0
    listed = isinstance(ids, (list, tuple))
    if listed and "numpy.ma" in sys.modules:
        ids = [None if item is np.ma.masked else item for item in ids]
    values = np.asarray(ids)
    # From a list, NumPy would take 1 for "1", and round large integers that stand beside a NaN.
    if values.dtype.kind == "T" or (values.dtype.kind in "Uf" and listed):
        values = np.array(ids, object)
    if values.dtype == object:
        values = nulls_as_none(values)
        missing = values == np.array(None)
    else:
        missing = values != values
    mask = mask_of(ids)
    return values, missing if mask is None else missing | mask


def track_breaks(columns: list[Any], n: int) -> tuple[AnyArray, AnyArray]:
    """Return two masks of the n - 1 legs: where an id changes, and where one is missing."""
    changes, unknown = np.zeros((2, max(n - 1, 0)), bool)
    for column in columns:
        values, missing = _comparable(column)
        if values.shape != (n,):
            raise ValueError(
                f"ids must have one value for each of {n} points, not shape {values.shape}"
            )
        changes |= values[1:] != values[:-1]
        unknown |= missing[1:] | missing[:-1]
    return changes, unknown


def warn_if_interleaved(columns: list[Any], starts: AnyArray, stacklevel: int = 1) -> None:
    """Warn if most rows start a track, and most of their ids start another too.

    ``starts`` marks the rows whose ids are known to differ from those before them.
    """
    if 2 * np.count_nonzero(starts) <= len(starts):
        return
    # The codes of a Polars column only count its runs.
    ids = [c.hash().to_numpy() if kind_of(c) == "polars" else _comparable(c)[0] for c in columns]
    rows = np.flatnonzero(starts)
    sample = rows[np.linspace(0, len(rows) - 1, _SAMPLE).astype(int)]
    begins = np.append(True, starts[1:])
    recurring = 0
    for row in sample:
        same = np.logical_and.reduce([begins, *(each == each[row : row + 1] for each in ids)])
        recurring += bool(np.count_nonzero(same) > 1)
    if 2 * recurring > _SAMPLE:
        warnings.warn(
            "the tracks look interleaved: most rows start a new one, and so get a leg of 0, yet "
            "their ids recur. Sort by id and time first; or in Polars, leave out ids and use "
            '.over(id). To silence this: warnings.filterwarnings("ignore", "the tracks look")',
            stacklevel=stacklevel + 1,
        )
