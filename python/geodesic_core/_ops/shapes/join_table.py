"""The table that a join gives, with the columns, index and suffixes of GeoPandas' own joins."""

from __future__ import annotations

import copy
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ..._base.types import AnyArray, Array, Indices


class Pairs(NamedTuple):
    """Matches: `rows` are in the frame whose index and geometry are kept, `others` in the other."""

    rows: Indices
    others: Indices
    distances: Array

    @classmethod
    def joined(cls, parts: Sequence[tuple[AnyArray, ...]]) -> Pairs:
        none = np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0)
        return cls(*map(np.concatenate, zip(none, *parts, strict=True)))

    def where(self, chosen: AnyArray) -> Pairs:
        return Pairs(self.rows[chosen], self.others[chosen], self.distances[chosen])


class Join:
    """Checks the frames and works out the result's labels, before any distance is measured."""

    def __init__(
        self, left: Any, right: Any, how: str, suffixes: tuple[Any, Any], distance_col: Any
    ) -> None:
        frame: Any = getattr(sys.modules.get("geopandas"), "GeoDataFrame", ())
        for name, given in ("left_df", left), ("right_df", right):
            if not isinstance(given, frame):  # GeoPandas raises this class too
                raise ValueError(f"{name} must be a GeoDataFrame, not {type(given).__name__}")
        if how not in ("inner", "left", "right"):
            raise ValueError(f"how must be 'inner', 'left' or 'right', not {how!r}")
        self.left, self.right, self.how, self._distance_col = left, right, how, distance_col
        self._kept = int(how == "right")
        self._frames = [_with_flat_labels(left), _with_flat_labels(right)]
        self._geometry = _geometry_label([left, right][self._kept])
        other, dropped = self._frames[1 - self._kept], _geometry_label([right, left][self._kept])
        self._frames[1 - self._kept] = other.iloc[:, [x != dropped for x in other.columns]]
        self._labels = self._with_suffixes(suffixes)

    def _with_suffixes(self, suffixes: tuple[Any, Any]) -> list[list[Any]]:
        """Return the result's labels for each frame: its index's levels, and then its columns."""
        taken = {*self._frames[0].columns, *self._frames[1].columns}
        labels = [
            [*_level_labels(frame, suffix, taken), *frame.columns]
            for frame, suffix in zip(self._frames, suffixes, strict=True)
        ]
        shared = {*labels[0]} & {*labels[1]}
        if shared and not any(suffixes):
            raise ValueError(f"both frames have {sorted(shared, key=str)}; give lsuffix or rsuffix")
        for side, suffix in enumerate(suffixes):
            renamed = shared - ({self._geometry} if side == self._kept else set())
            if suffix is not None:
                labels[side] = [f"{x}_{suffix}" if x in renamed else x for x in labels[side]]
        return labels

    def frame(self, pairs: Pairs) -> Any:
        pandas, kept, other = sys.modules["pandas"], self._kept, 1 - self._kept
        model, source = self._frames[kept], self._frames[other]
        pairs = _in_order(pairs, len(model), len(source), with_unmatched=self.how != "inner")
        levels = model.index.nlevels
        names = zip(model.index.names, self._labels[kept], strict=False)
        index = model.index.take(pairs.rows).set_names([a if a is None else b for a, b in names])
        of_model = model.take(pairs.rows).set_axis(self._labels[kept][levels:], axis=1)
        source = source.reset_index(allow_duplicates=True)
        of_source = source.set_axis(self._labels[other], axis=1).reindex(pairs.others)
        parts = [part.reset_index(drop=True) for part in (of_model, of_source)]
        joined = pandas.concat(parts[::-1] if kept else parts, axis=1)
        joined.index = index
        joined = type([self.left, self.right][kept])(joined, geometry=self._geometry)
        joined.attrs = _shared_attrs(self.left, self.right)
        if self._distance_col is not None:
            joined[self._distance_col] = pairs.distances
        return joined


def _with_flat_labels(frame: Any) -> Any:
    """Return `frame` as a plain DataFrame, in which labels of several levels are tuples."""
    plain = sys.modules["pandas"].DataFrame(frame)
    return plain.set_axis(frame.columns.to_flat_index(), axis=1)


def _geometry_label(frame: Any) -> Any:
    """Return the flat label of the geometry column of `frame`.

    Among labels of several levels, "geometry" stands for ("geometry", "").
    """
    name = frame.geometry.name
    is_short = frame.columns.nlevels > 1 and not isinstance(name, tuple)
    return (name, *[""] * (frame.columns.nlevels - 1)) if is_short else name


def _shared_attrs(left: Any, right: Any) -> dict[Any, Any]:
    """Return a copy of the ``attrs`` of both frames if they are equal, as pandas' merge does."""
    with suppress(ValueError):  # arrays among them cannot be compared
        if left.attrs == right.attrs:
            return dict(copy.deepcopy(left.attrs))
    return {}


def _level_labels(frame: Any, suffix: Any, taken: set[Any]) -> list[Any]:
    """Return the column label that each level of the index of `frame` gets in the result.

    An unnamed level is called after `suffix`. It is numbered too if there are several levels, or if
    a column is called "index".
    """
    labels, numbered = [*frame.index.names], frame.index.nlevels > 1 or "index" in frame.columns
    for level, name in enumerate(labels):
        if name is None:
            labels[level] = f"index_{suffix}{level if numbered else ''}"
        if labels[level] in (taken if name is None else frame.columns):
            raise ValueError(
                f"the join needs the name {labels[level]!r} for an index, but a column has it; "
                "rename or drop that column"
            )
    return labels


def _in_order(pairs: Pairs, size: int, other_size: int, with_unmatched: bool) -> Pairs:
    """Return `pairs` sorted by row, and then by the other frame's row.

    If `with_unmatched`, each of the `size` rows that has no match gets a pair with -1 and NaN.
    """
    if with_unmatched:
        lone = np.flatnonzero(np.bincount(pairs.rows, minlength=size) == 0)
        pairs = Pairs.joined([pairs, (lone, np.full(len(lone), -1), np.full(len(lone), np.nan))])
    keys = pairs.rows * (other_size + 1) + pairs.others
    return pairs if (keys[1:] > keys[:-1]).all() else pairs.where(keys.argsort(kind="stable"))
