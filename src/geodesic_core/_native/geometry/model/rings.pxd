from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.model.containment cimport Extent
from geodesic_core._native.geometry.model.edges cimport Coordinate, Vertex
from geodesic_core._native.geometry.model.packed cimport Packed
from geodesic_core._native.ops.sequences cimport Totals
from geodesic_core._native.runtime.tolerances cimport OVERSHOOT


# A coordinate sequence as it is read on the globe: a ring, a line or a point.
cdef struct Ring:
    const Coordinate* points
    Py_ssize_t size
    bint plain  # every edge is simply the geodesic between its ends
    bint wraps  # an edge goes the short way where the map draws it the long way
    bint north  # the inside is where the way north, past the pole, crosses an even number of edges
    int side  # 1 or -1 for the hemisphere that its vertices favour, or 0
    double drawn_from  # edges that span this much longitude or more run as drawn; at 0, all do
    Totals sums  # the sums over the edges, before any correction: see sums.pxd
    double length, area  # known only if `Resolver.read` was given sums


cdef class Resolver:
    cdef const CCall* call
    cdef Py_ssize_t ring_room, count, room, extent_room, work
    cdef Ring* rings  # the sequences that the last `read` resolved
    cdef Vertex* vertices  # the `count` vertices that `add_vertices` has appended
    cdef Extent* extents  # scratch, for placing holes

    cdef Py_ssize_t read(
        self, Packed packed, Py_ssize_t first, const Totals* sums, bint areas
    ) except -1 nogil
    cdef int add_vertices(self, const Ring* ring) except -1 nogil
    cdef int make_room(self, Py_ssize_t more) except -1 nogil


cdef inline Resolver new_resolver(const CCall* call):
    cdef Resolver resolver = Resolver.__new__(Resolver)
    resolver.call = call
    return resolver


cdef inline double slack(const CCall* call) noexcept nogil:
    """Return OVERSHOOT in the call's unit of angle."""
    return OVERSHOOT / 90 * call.angle.right
