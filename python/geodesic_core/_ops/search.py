"""Runs the searches of an index in pieces and threads, and puts their results together."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any, Protocol

import numpy as np

from .._base.masks import with_mask
from .._base.nesting import check_depth
from .._base.numbers import as_float
from .._base.options import as_integer
from .._base.results import NearestResult, WithinResult
from .._base.types import AnyArray, Array
from .._engine.driver import solve
from .._engine.intake import length_unit
from .._engine.memory import fits, too_large
from .._engine.threads import Pieces, in_pieces
from .._native.index.matches import Matches
from .._native.index.tree import Tree
from .._native.runtime.call import Call
from .._native.runtime.scan import first_below, first_beyond
from .exact import DISTANCE

_PIECE = 1 << 16  # queries that are sorted together
_BYTES_A_MATCH = 48  # in a result, and in the pieces from which that is put together
_MATCHES_A_PIECE = 1 << 19


class ResumableSearch(Protocol):
    """A native search for some queries, done in steps so that its thread can be stopped."""

    matches: Matches

    def advance(self) -> bool:
        """Add one step's finds to ``matches``, and return whether there is more to do."""


# A `Start` takes a start row and a stop row, and returns the search for those queries.
Start = Callable[[int, int], ResumableSearch]


def as_ranks(k: Any) -> list[int]:
    if type(k) is int and k > 0:
        return [k]
    check_depth("k", k)
    ranks = [as_integer("k", rank) for rank in np.ravel(k).tolist()]
    if min(ranks, default=0) < 1:
        raise ValueError(f"k must be at least 1, not {k!r}")
    return ranks


def check_lazy_k(k: Any) -> None:
    if type(k) is not int or k != 1:
        raise TypeError("for an expression, k must be 1; for more, pass a collected Series")


def as_limit(max_distance: Any, call: Call) -> float:
    limit = as_float("max_distance", max_distance, length_unit(call))
    if not limit >= 0:
        raise ValueError(f"max_distance must be zero or more, not {limit!r}")
    return limit


def check_radii(radii: Array, call: Call) -> None:
    if not call.coerce and (row := first_below(radii, 0)) >= 0:
        raise ValueError(f"radius must be zero or more, but is {radii[row]} for query {row}")


def check_matches(count: float) -> None:
    if not fits(size := _BYTES_A_MATCH * count):
        advice = "Lower the radius if there is one, drop duplicates, or ask in parts."
        raise too_large(size, f"{count:.3g} matches or more", advice)


def check_sure_matches(
    tree: Tree, size: int, points: Callable[[], tuple[Array, Array]], radii: Array, call: Call
) -> None:
    """Refuse at once if too many queries are sure to match all of the tree's ``size`` rows.

    ``points`` gives a latitude and a longitude on each query, in the tree's unit of angle.
    """
    if fits(_BYTES_A_MATCH * size * len(radii)):
        return
    lat, lon, radius = tree.circle
    # No two points are farther apart than this.
    farthest = math.pi * max(1, 1 - call.flattening) * call.radius
    if first_beyond(radii, min(radius * call.radius, farthest)) >= 0:
        needed = solve(DISTANCE, (*points(), lat, lon), call.with_coerce(True))
        needed = np.minimum(needed + radius * call.radius, farthest)
        check_matches(float(np.count_nonzero(radii >= needed)) * size)


def _piece(queries: int, k: int, call: Call) -> int:
    """Return how many of the `queries`, each for `k` neighbours, a thread takes at a time.

    Every thread gets several pieces, since a query's cost is not known.
    """
    piece = min(_PIECE, max(_MATCHES_A_PIECE // k, 1))
    return piece if call.workers == 1 else min(piece, max(queries // 4, 8))


def find_nearest(
    start_search: Start,
    shape: tuple[int, ...],
    k: Any,
    size: int,
    call: Call,
    mask: AnyArray | None,
) -> NearestResult[Any, Any]:
    """Return the `k` nearest of `size` indexed rows to each of the queries, which have `shape`.

    The searches of `start_search` must keep neighbours up to the highest rank in `k`.
    """
    ranks, n = as_ranks(k), math.prod(shape)
    listed, most = type(k) is not int and np.ndim(k) > 0, max(ranks)
    width = len(ranks) if listed else most
    if not fits(16 * width * n):
        raise too_large(16 * width * n, f"{width:,} neighbours of {n:,} queries", "Lower k.")
    distances, indices = np.empty((n, width)), np.empty((n, width), np.int64)
    # No rank beyond `size` has a neighbour, so one place serves them all.
    held = min(most, size + 1) if listed else most
    places = np.array([min(rank, held) - 1 for rank in ranks], np.intp) if listed else None

    def work(pieces: Pieces) -> Iterator[None]:
        for start, stop in pieces:
            search = start_search(start, stop)
            while search.advance():
                yield
            search.matches.write_nearest(distances, indices, start, places, size)
            yield

    in_pieces(work, n, _piece(n, held, call), call.workers)
    if listed or most != 1:
        shape = *shape, width
        mask = None if mask is None else np.broadcast_to(mask[..., None], shape)
    if shape == ():
        return NearestResult(distances.item(), indices.item())
    if mask is None:
        return NearestResult(distances.reshape(shape), indices.reshape(shape))
    return NearestResult(*(with_mask(a.reshape(shape), mask) for a in (distances, indices)))


def find_within(start_search: Start, n: int, size: int, call: Call) -> WithinResult:
    """Return every match of `n` queries among `size` indexed rows, in the order of the queries."""
    found: dict[int, list[AnyArray]] = {}
    counts: dict[int, int] = {}

    def work(pieces: Pieces) -> Iterator[None]:
        for start, stop in pieces:
            search, more = start_search(start, stop), True
            while more:
                more = search.advance()
                counts[start] = search.matches.count
                check_matches(sum([*counts.values()]))
                yield
            found[start] = [*search.matches.as_within(start)]

    in_pieces(work, n, _piece(n, 16, call), call.workers)
    parts = [found[start] for start in sorted(found)]
    if len(parts) == 1:
        return WithinResult(parts[0][0], parts[0][1], parts[0][2], (n, size))
    rows, columns, distances = (_joined(parts, dtype) for dtype in (np.int64, np.int64, float))
    return WithinResult(rows, columns, distances, (n, size))


def find_counts(
    start_search: Callable[[int, int], Any],
    shape: tuple[int, ...],
    call: Call,
    mask: AnyArray | None,
) -> Any:
    """Return the number of matches of each query, in `shape`.

    `start_search` must return a `PointCount`.
    """
    counts = np.zeros(math.prod(shape), np.int64)

    def work(pieces: Pieces) -> Iterator[None]:
        for start, stop in pieces:
            search = start_search(start, stop)
            search.counts = counts[start:stop]
            while search.advance():
                yield
            yield

    in_pieces(work, len(counts), _piece(len(counts), 1, call), call.workers)
    return with_mask(counts.reshape(shape), mask) if shape else counts.item()


def _joined(parts: list[list[AnyArray]], dtype: type) -> AnyArray:
    """Concatenate the first array of each of `parts`, and remove it there to free its memory."""
    return np.concatenate([np.empty(0, dtype), *(part.pop(0) for part in parts)])
