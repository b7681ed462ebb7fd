# Finds where a geodesic or a circle crosses the antimeridian of a chart, in degrees. A vertex there
# keeps the cut on the true curve, where GEOS would put it on the map's straight line.

from libc.math cimport floor

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.runtime.block cimport Routine, run_row

cdef enum:
    HALVINGS = 52  # Bisection takes one step for each bit of a double's fraction.


cdef inline double seam_between(double a, double b) noexcept nogil:
    """Return the longitude of an antimeridian strictly between `a` and `b`; or else 0."""
    cdef double seam = 180 + 360 * floor((max(a, b) - 180) / 360)
    return seam if min(a, b) < seam < max(a, b) else 0


cdef inline double latitude_at(
    const Routine* routine, const CCall* call, double* x, int varied, double west, double east,
    double lon,
) noexcept nogil:
    """Return the latitude at which a curve has the longitude `lon`.

    `routine` gives the curve's points from the arguments `x`, as x[varied] runs from `west`, where
    the point is west of `lon`, to `east`.
    """
    cdef double point[3]
    cdef int _
    for _ in range(HALVINGS):
        x[varied] = (west + east) / 2
        run_row(routine, call, x, point)
        west, east = (x[varied], east) if point[1] < lon else (west, x[varied])
    return point[0]
