from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.prepared cimport Vertex


# The shortest line between what leaves two vertices, in equatorial radii.
cdef struct EdgePair:
    const Vertex* a
    const Vertex* b
    Py_ssize_t owner  # for the caller
    double distance  # until it is measured, a lower bound
    bint measured
    double ends[4]  # lat and lon on a, and on b


cdef double chord_at_least(const CCall* call, const EdgePair* pair, const double* axis) noexcept nogil
cdef int measure(const CCall* call, EdgePair* pairs, Py_ssize_t n, Py_ssize_t* work) except -1 nogil
