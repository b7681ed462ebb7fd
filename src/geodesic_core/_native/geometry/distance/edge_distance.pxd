from libc.math cimport INFINITY

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.model.edges cimport LONE_POINT, Vertex

cdef enum:  # the bits of `EdgePair.wanted` after the four for its ends
    CROSSING = 1 << 4  # the edges may cross
    NOT_CONVEX = 1 << 5  # shifted left by an end: that end may have two feet on a drawn edge


# The shortest line between the edges that leave two vertices, in equatorial radii.
cdef struct EdgePair:
    const Vertex* a
    const Vertex* b
    Py_ssize_t owner  # the caller's label, such as the geometry that b belongs to
    Py_ssize_t group  # Of consecutive pairs with one group, only the nearest need be measured.
    double least  # a lower bound on the distance
    double most  # A distance beyond this is of no use, and may be left too large.
    double end_bounds[4]  # each end's distance to the other edge, or a lower bound on it
    int wanted  # a bit for each end that is yet to be measured: those of a, and those of b
    bint measured
    double distance
    double ends[4]  # lat and lon on a, and on b


# One thread's pairs, which are measured together. Zero it, set `call`, and `free_pairs` when done.
cdef struct EdgePairs:
    const CCall* call  # with lengths in equatorial radii
    bint any_touch_serves  # whether one pair that touches is enough for its group and owner
    EdgePair* items
    Py_ssize_t count, room
    Py_ssize_t group  # of the pairs that are added next
    void* batch  # on the heap, since a thread may have as little as 128 KiB of stack
    Py_ssize_t batch_room


cdef bint are_apart(
    const CCall* call, const EdgePair* pair, const double* axis, double chord
) noexcept nogil
cdef int add_pair(
    EdgePairs* pairs, const EdgePair* pair, const double* near_a, const double* near_b, double chord
) except -1 nogil
cdef int add_contact(EdgePairs* pairs, const Vertex* point, Py_ssize_t owner) except -1 nogil
cdef int measure_edge_pairs(EdgePairs* pairs, Py_ssize_t first, Py_ssize_t* work) except -1 nogil
cdef const EdgePair* earliest(const EdgePair* pairs, Py_ssize_t n) noexcept nogil
cdef double least_of(const EdgePair* pairs, Py_ssize_t n) noexcept nogil
cdef void free_pairs(EdgePairs* pairs) noexcept nogil


cdef inline EdgePair edge_pair(
    const Vertex* a, const Vertex* b, Py_ssize_t owner, double least
) noexcept nogil:
    """Return a pair that is yet to be measured. If one edge is a point, only that end is wanted."""
    cdef EdgePair pair
    pair.a, pair.b, pair.owner, pair.least, pair.measured = a, b, owner, least, False
    pair.distance = pair.most = INFINITY
    pair.wanted = 0b0001 if a.kind == LONE_POINT else 0b0100 if b.kind == LONE_POINT else 0b1111
    return pair


cdef inline bint has_end(const EdgePair* pair, int end) noexcept nogil:
    return pair.wanted >> end & 1


cdef inline double dot(const double* a, const double* b) noexcept nogil:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


cdef inline void offer(
    EdgePair* pair, double distance, const double* point, double lat, double lon, bint point_on_b
) noexcept nogil:
    """Keep the line from `point` to `lat` and `lon` on the other edge, if it is the pair's
    shortest."""
    cdef int own = 2 * point_on_b
    if distance < pair.distance:
        pair.distance = distance
        pair.ends[own], pair.ends[own + 1] = point[0], point[1]
        pair.ends[2 - own], pair.ends[3 - own] = lat, lon
