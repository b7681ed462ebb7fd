"""Lengths and areas of many paths or rings that lie end to end in one array of points."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from .._base.arrays import floats
from .._base.types import AnyArray, Array, Indices
from .._engine.threads import Pieces, in_pieces
from .._native.ops import edges, exact
from .._native.runtime.batch import Kernel
from .._native.runtime.call import Call

_TILE = 1 << 14  # fixed, so that sums do not depend on the number of threads


def lengths(lat: AnyArray, lon: AnyArray, counts: Indices, call: Call) -> Array:
    """The length of each open path. ``counts`` are their numbers of points."""
    total: Array = _sums(exact.distance, lat, lon, counts, False, call)[0]
    return total


def perimeters_and_areas(
    lat: AnyArray, lon: AnyArray, counts: Indices, call: Call
) -> tuple[Array, Array]:
    """Of each ring, closed if need be. Areas are positive counter-clockwise."""
    perimeter, under, swept = _sums(edges.edge, lat, lon, counts, True, call)
    area = enclosed_area(under, swept, call.surface)
    return perimeter, np.where((counts < 3) & ~np.isnan(area), 0.0, area)


def enclosed_area(under: AnyArray | float, swept: AnyArray | float, surface: float) -> Array:
    """A ring's area within half the surface, from its edges' areas and radians of longitude."""
    round_a_pole = np.rint(swept / math.tau) % 2
    area = np.copysign(surface / 2, under) * round_a_pole - under
    reduced: Array = area + surface * np.floor(0.5 - area / surface)
    return reduced


def _sums(
    kernel: Kernel, lat: AnyArray, lon: AnyArray, counts: Indices, closed: bool, call: Call
) -> Array:
    """Each of the kernel's results, summed over the edges of each part."""
    ends = counts.cumsum()
    starts, columns = ends - counts, len(kernel.counts)
    totals = np.zeros((columns, len(counts)))
    borders: dict[int, list[Array]] = {}  # the partial sums of parts that may span tiles

    def add_tile(start: int, stop: int) -> None:
        first, last = ends.searchsorted([start, stop - 1], "right").tolist()
        parts = np.arange(first, last + 1)[counts[first : last + 1] > 0]
        # An edge leaves every point. From a part's last it closes the ring, or goes nowhere.
        ending = parts[ends[parts] <= stop]
        target = starts[ending] if closed else ends[ending] - 1
        here, there = [], []
        for array in lat, lon:
            values = floats(array[start : stop + 1])
            here.append(values[: stop - start])
            there.append(np.append(values[1:], 0.0)[: stop - start])
            there[-1][ends[ending] - 1 - start] = floats(array[target])
        results, sums = np.empty((columns, stop - start)), np.empty((2, columns, len(parts)))
        kernel.batch(call, here + there, list(results))
        for c in range(columns):
            edges.sum_runs(
                results[c], np.minimum(ends[parts], stop) - start, sums[0, c], sums[1, c]
            )
        totals[:, parts] = sums[0] + sums[1]
        for i in {0, len(parts) - 1}:
            borders.setdefault(int(parts[i]), []).append(sums[:, :, i].copy())

    def work(pieces: Pieces) -> Iterator[None]:
        for tile, _ in pieces:
            add_tile(tile * _TILE, min((tile + 1) * _TILE, len(lat)))
            yield

    in_pieces(work, -(-len(lat) // _TILE), 1, call.workers)
    for part, partial in borders.items():
        totals[:, part] = [math.fsum(column) for column in np.concatenate(partial).T]
    return totals
