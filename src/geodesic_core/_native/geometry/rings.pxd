from libc.math cimport fabs
from libc.stdint cimport int8_t, int64_t

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.ops.sequences cimport Totals

# What a run of points is. Holes follow their shell.
cdef enum Role:
    POINT, LINE, SHELL, HOLE

cdef enum EdgeKind:
    ORDINARY
    POLAR  # it has an end at a pole
    JUMP  # it spans a whole turn of longitude
    LONG  # it spans more than half a turn


cdef struct Coordinate:  # as Shapely lays it out
    double lon, lat


cdef struct Ring:
    const Coordinate* points
    Py_ssize_t size
    Totals totals  # of its edges as they are read
    bint wraps  # it has jumps or long edges, and they go the short way
    bint drawn  # it has them, and they run as on the map


cdef inline double slack(const CCall* call) noexcept nogil:
    """1e-9 degrees: what rounding leaves in real files, at the poles and the antimeridian."""
    return 1e-9 / 90 * call.angle.right


cdef inline EdgeKind kind_of(const CCall* call, Coordinate a, Coordinate b) noexcept nogil:
    cdef double right = call.angle.right, span = fabs(b.lon - a.lon)
    if fabs(a.lat) == right or fabs(b.lat) == right:
        return POLAR
    if not span > 2 * right:
        return ORDINARY
    return JUMP if fabs(span - 4 * right) <= slack(call) else LONG


cdef Py_ssize_t read_rings(
    const CCall* call, const Coordinate* points, const int64_t* ends, const int8_t* roles,
    Py_ssize_t first, Py_ssize_t runs, const Totals* totals, Ring* rings,
) noexcept nogil
cdef double area_of(const CCall* call, const Ring* ring) noexcept nogil
cdef bint contains_the_north(const CCall* call, const Ring* ring) noexcept nogil
