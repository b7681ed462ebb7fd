"""Sums over the edges of sequences: paths or rings that lie end to end in one array of points."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from .._base.arrays import floats
from .._base.types import AnyArray, Array, Indices, Values
from .._containers.dispatch import loaded
from .._engine.points import as_points
from .._engine.threads import Pieces, in_pieces
from .._native.ops.sequences import SequenceSums
from .._native.runtime.call import Call


def sum_sequences(
    lat: AnyArray, lon: AnyArray, ends: Indices, call: Call, areas: bool, in_threads: bool = True
) -> SequenceSums:
    """``ends`` has the row after each sequence's last. One with an invalid point sums to NaN."""
    sums = SequenceSums(call, ends, areas)

    def add(tile: int) -> None:
        rows = sums.rows(tile)
        sums.add(tile, floats(lat[rows]), floats(lon[rows]))

    def work(pieces: Pieces) -> Iterator[None]:
        for tile, _ in pieces:
            add(tile)
            yield

    if sums.tiles == 1 or not in_threads:
        for tile in range(sums.tiles):
            add(tile)
    else:
        in_pieces(work, sums.tiles, 1, call.workers)
    return sums


def measure_paths(
    lat: AnyArray, lon: AnyArray, ends: Indices, call: Call, rings: bool
) -> tuple[Array, Array]:
    """The lengths of paths, of which none is empty. For rings, which are closed if need be, also
    their signed areas."""
    closing = np.empty((len(ends), 2), np.int64)  # each one's last point, and its first
    closing[:, 0], closing[0, 1], closing[1:, 1] = ends - 1, 0, ends[:-1]
    sums = sum_sequences(lat, lon, ends, call, rings)
    return sums.of_each(floats(lat[closing]), floats(lon[closing]))


def measure_path(
    lat: AnyArray, lon: AnyArray, call: Call, ring: bool = False
) -> tuple[float, float]:
    """`measure_paths` for just one."""
    if not len(lat):
        return 0.0, 0.0
    length, area = measure_paths(lat, lon, np.array([len(lat)], np.int64), call, ring)
    return length.item(), area.item()


def measure_points(lat: Values, lon: Values, call: Call, ring: bool) -> tuple[float, float]:
    """Check a caller's arguments, and give their `measure_path`."""
    lat, lon = loaded((lat, lon))
    found = measure_path(*as_points(("lat", "lon"), lat, lon, call.with_coerce(True)), call, ring)
    if math.isnan(found[0]):  # only then can a value be invalid
        as_points(("lat", "lon"), lat, lon, call)
    return found
