from geodesic_core._native.geometry.model.prepared cimport Prepared
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.columns cimport Column


cdef class LinearReference:
    cdef readonly Call call  # with headings
    cdef readonly Py_ssize_t count
    cdef object points, memory
    cdef Prepared index  # None until it is needed
    cdef public object tangents  # likewise; see ordered.pyx
    # For each vertex. The last two are headings.
    cdef double* along
    cdef double* lat
    cdef double* lon
    cdef double* leaving
    cdef double* arriving

    cdef Prepared prepared(self)
    cdef bint place(
        self, Column at, Py_ssize_t n, const Column* to, Py_ssize_t* legs
    ) noexcept nogil
