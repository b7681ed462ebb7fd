# The sums over the edges of packed sequences, from which the resolver starts. They take every edge
# as a geodesic, and the resolver corrects the few others. Sums of planar edges need no correction.

from geodesic_core._native.geodesy.core cimport Input, Output
from geodesic_core._native.geodesy.sums cimport accumulate
from geodesic_core._native.geometry.model.edges cimport DRAWN_EDGE, Coordinate
from geodesic_core._native.geometry.model.packed cimport USABLE, Packed
from geodesic_core._native.geometry.model.rings cimport Resolver
from geodesic_core._native.ops.sequences cimport TILE, Totals, sum_edges
from geodesic_core._native.runtime.block cimport BLOCK_ROWS, run_block
from geodesic_core._native.runtime.columns cimport Column
from geodesic_core._native.runtime.scratch cimport check_signals, distance_cost


cdef inline int sum_geodesics(
    Resolver resolver, Packed packed, Py_ssize_t sequence, Py_ssize_t stop, bint area, Totals* sums
) except -1 nogil:
    """Add the edges of each sequence from `sequence` up to `stop` to its item of `sums`, taking
    them as geodesics. Only lengths are summed unless `area` is set."""
    cdef Py_ssize_t start = packed.starts[sequence], last = packed.starts[stop] - 1, n
    while start < last:
        while packed.starts[sequence + 1] <= start:
            sequence += 1
        n = min(last - start, <Py_ssize_t>TILE)
        sum_edges(
            resolver.call, area, Column(<char*>&packed.points[start].lat, sizeof(Coordinate)),
            Column(<char*>&packed.points[start].lon, sizeof(Coordinate)), start, start + n,
            packed.starts + sequence + 1, sums + sequence, sums + sequence,
        )
        check_signals(&resolver.work, n * distance_cost(resolver.call))
        start += n
    return 0


cdef inline int sum_drawn(
    Resolver resolver, Packed packed, Py_ssize_t sequence, Py_ssize_t stop, Totals* sums
) except -1 nogil:
    """Add the planar edges of each sequence from `sequence` up to `stop` to its item of `sums`.

    `under` gets the area between the edges and the meridian of the sequence's first point, which
    keeps the digits of a small ring.
    """
    cdef double rows[6][BLOCK_ROWS]
    cdef Py_ssize_t owners[BLOCK_ROWS]
    cdef double east[BLOCK_ROWS]  # how far each edge's middle is east of its sequence's start
    cdef Input x[3]
    cdef Output y[3]
    cdef const Coordinate* points = packed.points
    cdef Py_ssize_t at = packed.starts[sequence], last = packed.starts[stop] - 1
    cdef double unit = resolver.call.angle.to_radians
    cdef int i, n
    for i in range(3):
        x[i], y[i] = &rows[i][0], &rows[3 + i][0]
    while at < last:
        n = 0
        while at < last and n < BLOCK_ROWS:
            if at + 1 < packed.starts[sequence + 1]:
                rows[0][n], rows[1][n] = points[at].lat, points[at + 1].lat
                rows[2][n], owners[n] = points[at + 1].lon - points[at].lon, sequence
                east[n] = points[at].lon - points[packed.starts[sequence]].lon + rows[2][n] / 2
                n += 1
            else:
                sequence += 1
            at += 1
        run_block(&DRAWN_EDGE, resolver.call, n, x, y)
        for i in range(n):
            accumulate(&sums[owners[i]].length, y[0][i])
            accumulate(&sums[owners[i]].under, y[1][i] * east[i] * unit + y[2][i])
        check_signals(&resolver.work, 200 * n)
    return 0


cdef inline int sum_sequences(
    Resolver resolver, Packed packed, Py_ssize_t sequence, Py_ssize_t stop, bint area, Totals* sums
) except -1 nogil:
    if packed.planar:
        return sum_drawn(resolver, packed, sequence, stop, sums)
    return sum_geodesics(resolver, packed, sequence, stop, area, sums)


cdef inline int sum_wanted(
    Resolver resolver, Packed packed, int least, bint area, Totals* sums
) except -1 nogil:
    """Add to `sums` the edges of each sequence whose geometry is usable, and whose role is `least`
    or later. Neighbours are summed together, so that short sequences fill the vector lanes."""
    cdef Py_ssize_t row, s, first = 0
    for row in range(packed.size):
        for s in range(packed.firsts[row], packed.firsts[row + 1]):
            if packed.sequence_roles[s] < least or packed.statuses[row] != USABLE:
                sum_sequences(resolver, packed, first, s, area, sums)
                first = s + 1
    return sum_sequences(resolver, packed, first, packed.sequence_count, area, sums)
