from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.edges cimport Vertex


# The shortest line between the edges that leave two vertices, in equatorial radii.
cdef struct EdgePair:
    const Vertex* a
    const Vertex* b
    Py_ssize_t owner  # for the caller
    double distance  # until it is measured, a lower bound
    bint measured
    double ends[4]  # lat and lon on a, and on b


# One thread's pairs, which are measured together. Zero it, set `call`, and `free_pairs` when done.
cdef struct EdgePairs:
    const CCall* call  # whose radius is 1
    EdgePair* items
    Py_ssize_t count, room
    void* batch  # on the heap, since a thread may have as little as 128 KiB of stack
    Py_ssize_t batch_room


cdef int add_pair(
    EdgePairs* pairs, const EdgePair* pair, const double* near_a, const double* near_b, double chord
) except -1 nogil
cdef int add_contact(EdgePairs* pairs, const Vertex* point, Py_ssize_t owner) except -1 nogil
cdef int measure(EdgePairs* pairs, Py_ssize_t* work) except -1 nogil
cdef const EdgePair* earliest(const EdgePair* pairs, Py_ssize_t n) noexcept nogil
cdef double least_of(const EdgePair* pairs, Py_ssize_t n) noexcept nogil
cdef void free_pairs(EdgePairs* pairs) noexcept nogil


cdef inline EdgePair edge_pair(
    const Vertex* a, const Vertex* b, Py_ssize_t owner, double least
) noexcept nogil:
    cdef EdgePair pair
    pair.a, pair.b, pair.owner, pair.distance, pair.measured = a, b, owner, least, False
    return pair
