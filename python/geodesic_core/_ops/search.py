"""Exact neighbour search: a k-d tree proposes candidates by chord, and the kernels settle them."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .._base.ellipsoid import Ellipsoid
from .._base.extras import require
from .._base.types import AnyArray, Array, Indices
from .._engine.driver import Operation, apply
from .._engine.memory import check_fits
from .._engine.threads import Pieces, in_pieces
from .._native.index import neighbours
from .._native.runtime.call import Call
from .._native.runtime.scan import usable_rows

_CARTESIAN = Operation(neighbours.cartesian, ("lat", "lon"))
_MATCH = np.dtype([("distance", float), ("index", np.int64)])
_ALL = sys.maxsize
_SLACK = 1e-14  # covers the errors of a distance and of a chord, in equatorial radii

_PIECE = 4096  # queries that widen together
_FIRST_WIDTH = 32  # candidates first asked for, within a radius

# The tree cannot be interrupted, and where all points are about equally far, one query visits
# them all. So batches start small, and grow only while they are quick.
_BATCH_SECONDS = 0.02
_BATCH_QUERIES = 512
_BATCH_CANDIDATES = 1 << 16

# Takes the rows of some queries, how many matches each has, and those matches in order.
Sink = Callable[[Indices, Indices, AnyArray], None]


def _band(lat: Array, call: Call) -> Array:
    """Strips of half a degree. Going along them keeps neighbours close in memory and in time."""
    return np.floor(lat * (180 / call.right_angle))


def _cartesian(lat: Array, lon: Array, call: Call) -> Array:
    xyz = np.empty((len(lat), 3))
    apply(_CARTESIAN, (lat, lon), call.with_coerce(True), tuple(xyz.T))
    return xyz


def _runs(starts: Indices, counts: Indices) -> Indices:
    """The concatenated ranges from each start, of each count."""
    ends = counts.cumsum()
    runs: Indices = (starts - ends + counts).repeat(counts) + np.arange(ends[-1])
    return runs


class Tree:
    """The distinct places among some points, so that duplicates cost a search no more than one."""

    def __init__(self, lat: Array, lon: Array, ellipsoid: Ellipsoid, call: Call) -> None:
        spatial = require("scipy.spatial", "index", "PointIndex")
        rows = usable_rows(call, lat, lon)
        self._size = len(lat)
        rows = rows[np.lexsort((lat[rows], lon[rows], _band(lat[rows], call)))]
        lat, lon = lat[rows], lon[rows]
        new = np.ones(len(rows), bool)
        new[1:] = (lat[1:] != lat[:-1]) | (lon[1:] != lon[:-1])
        lat, lon, starts = lat[new], lon[new], np.append(np.flatnonzero(new), len(rows))
        self._places = neighbours.Places(np.column_stack([lat, lon]), starts, rows)
        self._tree = spatial.KDTree(_cartesian(lat, lon, call), leafsize=32, balanced_tree=False)
        self._radii = sorted((1.0, 1 - ellipsoid.f))

    def nearest(
        self, lat: Array, lon: Array, k: int, limit: float, call: Call
    ) -> tuple[Array, Indices]:
        """The k nearest points to each query, with shape (queries, k)."""
        check_fits(16 * k * len(lat), f"{k:,} neighbours of {len(lat):,} points", "Lower k.")
        distances = np.full(len(lat) * k, np.inf)
        indices = np.full(len(lat) * k, self._size, np.int64)

        def keep(rows: Indices, counts: Indices, matches: AnyArray) -> None:
            slots = _runs(rows * k, counts)
            distances[slots], indices[slots] = matches["distance"], matches["index"]

        self._search(lat, lon, np.broadcast_to(limit, len(lat)), k, call, keep)
        return distances.reshape(-1, k), indices.reshape(-1, k)

    def within(
        self, lat: Array, lon: Array, radius: Array, call: Call
    ) -> tuple[Indices, Indices, Array]:
        """The rows, columns and distances of all matches. A NaN or negative radius has none."""
        totals, parts, held = np.zeros(len(lat), np.int64), [], 0

        def keep(rows: Indices, counts: Indices, matches: AnyArray) -> None:
            nonlocal held
            totals[rows] = counts
            parts.append((rows, matches))
            held += len(matches)  # a count lost between threads only delays the check
            _check_matches(held)

        self._search(np.where(radius >= 0, lat, math.nan), lon, radius, _ALL, call, keep)
        starts = totals.cumsum() - totals
        columns, distances = np.empty(totals.sum(), np.int64), np.empty(totals.sum())
        while parts:
            rows, matches = parts.pop()
            slots = _runs(starts[rows], totals[rows])
            columns[slots], distances[slots] = matches["index"], matches["distance"]
        return np.arange(len(lat), dtype=np.int64).repeat(totals), columns, distances

    def _reach(self, distance: Any, call: Call) -> Any:
        """A chord, in equatorial radii, that no pair of points within this distance exceeds.

        A chord is no longer than its path. The ellipsoid is also a sphere stretched by between the
        two radii, which gives the tighter bound at long range.
        """
        least, most = self._radii
        arc = np.minimum(distance, 4 * most * call.radius) / call.radius
        return np.minimum(arc, 2 * most * np.sin(np.minimum(arc / (2 * least), np.pi / 2))) + _SLACK

    def _search(
        self, lat: Array, lon: Array, limits: Array, k: int, call: Call, keep: Sink
    ) -> None:
        """Widen each query's candidates until the next chord is too long to matter.

        With a finite k, `keep` may see a query again, with matches that supersede the earlier ones.
        """
        total = self._tree.n
        order = usable_rows(call, lat, lon)[: None if total else 0]
        along = np.fmod(lon[order], 4 * call.right_angle)
        order = order[np.argsort(_band(lat[order], call) * 1000 + along)]
        xyz, reach = _cartesian(lat[order], lon[order], call), self._reach(limits[order], call)

        def attempt(queries: Indices, width: int) -> Any:
            """Try `width` candidates for each query. Returns those that may need more."""
            if width == total:
                frontier = np.full(len(queries), np.inf)
                found = np.tile(np.arange(total, dtype=np.intp), (len(queries), 1))
            else:
                horizon = reach[queries].max()
                chords, found = self._tree.query(xyz[queries], width, distance_upper_bound=horizon)
                frontier = chords[:, -1]  # no place left out has a shorter chord
            unproven = frontier <= reach[queries]
            rows = order[queries]
            if k == _ALL:  # measuring cannot narrow the search, so wait until it is complete
                rows, found = rows[~unproven], found[~unproven]
            if len(rows):
                table = np.column_stack([lat[rows], lon[rows], limits[rows]])
                counts, bounds, matches = self._places.settle(call, table, found, k, _reserve)
                keep(rows, counts, matches)
                if k != _ALL:
                    unproven = frontier <= self._reach(bounds, call)
            return queries[unproven]

        def work(pieces: Pieces) -> Iterator[None]:
            batch = 8
            for start, stop in pieces:
                pending, width = np.arange(start, stop), _FIRST_WIDTH if k == _ALL else k + 1
                while len(pending):
                    if 8 * width > total:  # the tree would cost more than measuring them all
                        width = total
                    unproven = []
                    while len(pending):
                        size = max(1, min(batch, _BATCH_CANDIDATES // width))
                        began = time.monotonic()
                        unproven.append(attempt(pending[:size], width))
                        quick = time.monotonic() - began < _BATCH_SECONDS
                        pending = pending[size:]
                        batch = min(2 * batch, _BATCH_QUERIES) if quick else 1
                        yield
                    pending, width = np.concatenate(unproven), 4 * width

        in_pieces(work, len(order), _PIECE, call.workers)


def _check_matches(count: int) -> None:
    check_fits(40 * count, "the matches", "Lower the radius or k, or ask in parts.")


def _reserve(count: int) -> AnyArray:
    _check_matches(count)
    return np.empty(count, _MATCH)
