"""The edges of polygons, and compensated sums of runs of them."""

from libc.math cimport isnan
from libc.stdint cimport int64_t

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geodesy.inverse cimport solve_inverse
from geodesic_core._native.geodesy.span cimport Geodesic, area_under
from geodesic_core._native.geodesy.sums cimport Sum, accumulate
from geodesic_core._native.runtime.batch cimport kernel, make_routine
from geodesic_core._native.runtime.block cimport Routine
from geodesic_core._native.runtime.simd cimport VECTOR


cdef void edge_row(const CCall* call, const double* x, double* y) noexcept nogil:
    """Gives the length, the area down to the equator, and the longitude crossed in radians."""
    cdef Geodesic line = solve_inverse(call, x[0], x[1], x[2], x[3])
    if isnan(y[0]):
        y[0] = line.length * call.radius
    y[1] = area_under(call.ellipsoid, &line) * call.radius * call.radius
    y[2] = line.lam


def sum_runs(
    const double[::1] values, const int64_t[::1] ends, double[::1] sums, double[::1] errors
):
    """Sum values[0:ends[0]], values[ends[0]:ends[1]] and so on, with each rounding error."""
    cdef Py_ssize_t run, i = 0
    cdef Sum running
    with nogil:
        for run in range(ends.shape[0]):
            running = Sum(0, 0)
            while i < ends[run]:
                accumulate(&running, values[i])
                i += 1
            sums[run], errors[run] = running.high, running.low


cdef Routine EDGE = make_routine(VECTOR.edge, edge_row, latitudes=0b101)
edge = kernel(&EDGE, __name__, "edge")
