"""Sums over the edges of sequences: paths or rings that lie end to end in one array of points."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from .._base.arrays import floats
from .._base.types import AnyArray, Array, Indices
from .._engine.memory import check_fits
from .._engine.threads import Pieces, each_piece, in_pieces
from .._native.ops.sequences import TILE_POINTS, SequenceSums
from .._native.runtime.call import Call


def sum_sequences(
    lat: AnyArray, lon: AnyArray, ends: Indices, call: Call, areas: bool, in_threads: bool = True
) -> SequenceSums:
    """Return the sums over the edges of each sequence of points: lengths, and perhaps `areas`.

    `ends` has the row after each sequence's last. A sequence with an invalid point sums to NaN.
    """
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
    """Return the length of each path and, if the paths are `rings`, the signed area of each.

    `ends` has the row after each path's last. No path may be empty. An open ring is closed.
    """
    closing = np.empty((2, len(ends)), np.int64)  # the rows of each path's last and first points
    closing[0], closing[1, 0], closing[1, 1:] = ends - 1, 0, ends[:-1]
    sums = sum_sequences(lat, lon, ends, call, rings)
    return sums.of_each(floats(lat[closing]), floats(lon[closing]))


def measure_path(
    lat: AnyArray, lon: AnyArray, call: Call, ring: bool = False
) -> tuple[float, float]:
    """Return the length of one path and, if it is a `ring`, its signed area. It may be empty."""
    if not len(lat):
        return 0.0, 0.0
    length, area = measure_paths(lat, lon, np.array([len(lat)], np.int64), call, ring)
    return length.item(), area.item()


def ring_areas(lat: AnyArray, lon: AnyArray, call: Call) -> Array:
    """Return the signed area of each ring along the last axis, bit for bit as if it were alone."""
    shape, vertices = lat.shape[:-1], lat.shape[-1]
    count = math.prod(shape)
    check_fits(8 * count, f"{count:,} areas", "Measure fewer rings at a time.")
    areas = np.zeros(count)

    def measure_some(start: int, stop: int) -> None:
        points = slice(start * vertices, stop * vertices)
        ends = np.arange(1, stop - start + 1, dtype=np.int64) * vertices
        areas[start:stop] = measure_paths(lat.flat[points], lon.flat[points], ends, call, True)[1]

    if count == 1 or vertices > TILE_POINTS:  # threads then share the tiles of each ring
        for ring, index in enumerate(np.ndindex(shape)):
            areas[ring] = measure_path(lat[index], lon[index], call, True)[1]
    # A piece is whole rings within one tile: a sum over two would round differently.
    elif lat.size:
        each_piece(measure_some, count, TILE_POINTS // vertices, call.workers)
    return areas.reshape(shape)
