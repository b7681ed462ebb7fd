"""Scalar calls in the order and the ranges of pyproj's Geod. Each gives None for all else."""

from geodesic_core._native.ops.exact cimport DIRECT, INVERSE
from geodesic_core._native.runtime.batch cimport read_number
from geodesic_core._native.runtime.block cimport Routine, run_row
from geodesic_core._native.runtime.call cimport Call


cdef inline double opposite(double azimuth, double half_turn) noexcept nogil:
    return azimuth - half_turn if azimuth > 0 else azimuth + half_turn


cdef inline bint solve(
    const Routine* routine, Call call, a, b, c, d, bint back, double* y
) noexcept:
    cdef double x[4]
    if not (
        read_number(a, x) and read_number(b, x + 1)
        and read_number(c, x + 2) and read_number(d, x + 3)
    ):
        return False
    run_row(routine, &call.c, x, y)
    if back:
        y[2] = opposite(y[2], 2 * call.c.angle.right)
    return True


def inv(Call call not None, lon1, lat1, lon2, lat2, bint back, /):
    cdef double y[3]
    if solve(&INVERSE, call, lat1, lon1, lat2, lon2, back, y):
        return y[1], y[2], y[0]


def fwd(Call call not None, lon, lat, azimuth, distance, bint back, /):
    cdef double y[3]
    if solve(&DIRECT, call, lat, lon, azimuth, distance, back, y):
        return y[1], y[0], y[2]


def reverse(double[::1] azimuths, double half_turn):
    """Turn azimuths round, in place. A zero of either sign becomes a positive half turn."""
    cdef Py_ssize_t i
    with nogil:
        for i in range(azimuths.shape[0]):
            azimuths[i] = opposite(azimuths[i], half_turn)
