from geodesic_core._native.geometry.distance.edge_distance cimport EdgePair
from geodesic_core._native.geometry.distance.operand cimport Operand
from geodesic_core._native.geometry.distance.pairs cimport GeometryDistance


cdef class PairRows:
    cdef Operand first, second
    cdef Py_ssize_t row, stop
    cdef readonly Py_ssize_t work  # done so far, in units of about a nanosecond
    cdef double radius
    cdef double[::1] results

    cdef int measure_rows(self, Py_ssize_t stop, Py_ssize_t until) except -1 nogil


cdef class RowDistances(PairRows):
    cdef GeometryDistance solver
    cdef double[:, ::1] ends

    cdef void report(self, Py_ssize_t row, const EdgePair* pairs, Py_ssize_t n) noexcept nogil
