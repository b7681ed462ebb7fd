"""Finds the rings that are read as geodesics, but were probably meant as they are drawn."""

from libc.math cimport fabs

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.model.edges cimport Coordinate, rounding
from geodesic_core._native.geometry.model.packed cimport SHELL, USABLE, Packed, after_component
from geodesic_core._native.geometry.model.rings cimport Resolver, Ring, new_resolver, slack
from geodesic_core._native.runtime.call cimport Call

cpdef enum:
    NO_DOUBT, WIDE_RECTANGLE, LOST_EDGE


cdef bint is_wide_rectangle(const Ring* ring) noexcept nogil:
    """Whether it is a rectangle on the map, and counter-clockwise there, as `shapely.box` makes
    one. With xmin > xmax, which means the short way, that gives a clockwise one."""
    cdef const Coordinate* p = ring.points
    if ring.size != 5:
        return False
    cdef int first = p[0].lon != p[1].lon  # the vertex that starts a side along a meridian
    p += first
    if not (p[0].lon == p[1].lon and p[2].lon == p[3].lon):
        return False
    if not (p[1].lat == p[2].lat and p[3].lat == p[0].lat):
        return False
    return (p[1].lat - p[0].lat) * (p[0].lon - p[2].lon) > 0


cdef bint goes_along_a_meridian(
    const CCall* call, const Ring* ring, Py_ssize_t vertex, Py_ssize_t step
) noexcept nogil:
    """From that vertex, forwards or backwards, past any repeats of it."""
    cdef Coordinate start = ring.points[vertex], other
    cdef Py_ssize_t edges = ring.size - 1, i
    for i in range(1, edges):
        other = ring.points[(vertex + step * i + edges) % edges]
        if fabs(other.lon - start.lon) > slack(call):
            return False
        if other.lat != start.lat:
            return True
    return False


cdef bint has_lost_edge(const CCall* call, const Ring* ring) noexcept nogil:
    """One of a whole turn along a parallel, between two along the seam of the map."""
    cdef const Coordinate* p = ring.points
    cdef double right = call.angle.right
    cdef Py_ssize_t i
    for i in range(ring.size - 1):
        if (
            fabs(fabs(p[i + 1].lon - p[i].lon) - 4 * right) <= slack(call)
            and fabs(p[i + 1].lat - p[i].lat) <= slack(call) and fabs(p[i].lat) < right
            and goes_along_a_meridian(call, ring, i, -1)
            and goes_along_a_meridian(call, ring, i + 1, 1)
        ):
            return True
    return False


cdef bint has_long_edge(
    const CCall* call, Packed packed, Py_ssize_t first, Py_ssize_t stop
) noexcept nogil:
    cdef double half = 2 * call.angle.right + rounding(call)
    cdef Py_ssize_t s, i
    for s in range(first, stop):
        for i in range(packed.starts[s] + 1, packed.starts[s + 1]):
            if fabs(packed.points[i].lon - packed.points[i - 1].lon) > half:
                return True
    return False


cdef int doubt_of(Resolver resolver, Packed packed, Py_ssize_t shell) except -1 nogil:
    cdef const Ring* ring
    cdef Py_ssize_t i
    for i in range(resolver.read(packed, shell, NULL, False)):
        ring = resolver.rings + i
        if ring.wraps and has_lost_edge(resolver.call, ring):
            return LOST_EDGE
        if ring.wraps and i == 0 and is_wide_rectangle(ring):
            return WIDE_RECTANGLE
    return NO_DOUBT


def first_doubt(Call call not None, Packed packed not None, /):
    """The first row of checked geometries that has such a polygon, and its kind; or None."""
    cdef Resolver resolver = None
    cdef Py_ssize_t row, s
    cdef int doubt = NO_DOUBT
    with nogil:
        for row in range(packed.size):
            for s in range(packed.firsts[row], packed.firsts[row + 1]):
                if packed.sequence_roles[s] != SHELL or packed.statuses[row] != USABLE:
                    continue
                if has_long_edge(&call.c, packed, s, after_component(packed, s)):
                    if resolver is None:
                        with gil:
                            resolver = new_resolver(&call.c)
                    doubt = doubt_of(resolver, packed, s)
                    if doubt:
                        with gil:
                            return row, doubt
