"""A point some fraction of the way along a geodesic: an inverse problem, then a direct one."""

from libc.math cimport NAN, isfinite, isnan

from geodesic_core._native.geodesy.angles cimport longitude
from geodesic_core._native.geodesy.core cimport CCall, Input, Output, column_kernel
from geodesic_core._native.geodesy.direct cimport bounded
from geodesic_core._native.ops.exact cimport DIRECT, PairBatch, push_pair, solve_inverses
from geodesic_core._native.runtime.batch cimport kernel, make_routine
from geodesic_core._native.runtime.block cimport BATCH_ROWS, run_block


cdef void interpolate_tile(
    const CCall* call, int n, const Input* x, Output lat, Output lon
) noexcept nogil:
    """Write to `lat` and `lon` the interpolated points of `n` rows of `x`, at most BATCH_ROWS.

    Consecutive rows on one line share its inverse solution. A missing or invalid row gets NaN.
    """
    cdef PairBatch lines
    cdef double azimuth[BATCH_ROWS]
    cdef double distance[BATCH_ROWS]
    cdef int line_of[BATCH_ROWS]
    cdef CCall with_headings = call[0]
    cdef int c, row
    cdef bint same
    with_headings.headings = True  # an azimuth in [-180, 180] keeps one more bit of precision
    lines.size = 0
    for row in range(n):
        same = row > 0
        for c in range(4):
            same = same and x[c][row] == x[c][row - 1]
        if not same:
            push_pair(&lines, x[0][row], x[1][row], x[2][row], x[3][row])
        line_of[row] = lines.size - 1
    solve_inverses(&lines, &with_headings)

    for row in range(n):
        azimuth[row] = lines.azimuth1[line_of[row]] if isfinite(x[4][row]) else NAN
        distance[row] = bounded(call, lines.distance[line_of[row]] * x[4][row])
    cdef Input inputs[4]
    cdef Output outputs[3]
    inputs[:] = [x[0], x[1], &azimuth[0], &distance[0]]
    outputs[:] = [lat, lon, &lines.azimuth2[0]]  # the last is not needed
    run_block(&DIRECT, call, n, inputs, outputs)

    for row in range(n):
        if (x[4][row] == 0 or x[4][row] == 1) and not isnan(lat[row]):
            c = 2 * <int>x[4][row]
            lat[row] = x[c][row]
            lon[row] = longitude(call, x[c + 1][row])


cdef int interpolate_bulk(
    const CCall* call, int n, const Input* x, const Output* y, int* left
) noexcept nogil:
    cdef Input tile[5]
    cdef int c, row, start = 0, count = 0
    while start < n:
        for c in range(5):
            tile[c] = x[c] + start
        interpolate_tile(call, min(n - start, <int>BATCH_ROWS), tile, y[0] + start, y[1] + start)
        start += BATCH_ROWS
    for row in range(n):
        if isnan(y[0][row]):
            left[count] = row
            count += 1
    return count


cdef void interpolate_row(const CCall* call, const double* x, double* y) noexcept nogil:
    cdef Input row[5]
    row[:] = [x, x + 1, x + 2, x + 3, x + 4]
    interpolate_tile(call, 1, row, y, y + 1)


INTERPOLATE = make_routine(
    column_kernel(interpolate_bulk, inputs=5, outputs=2, latitudes=0b101), interpolate_row
)
interpolate = kernel(&INTERPOLATE, __name__, "interpolate")
