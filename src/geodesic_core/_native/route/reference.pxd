from geodesic_core._native.geometry.model.prepared cimport Prepared
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.columns cimport Column


cdef class LinearReference:
    cdef readonly Call call  # with headings
    cdef readonly Py_ssize_t count
    cdef object points, memory
    # These two are None until they are needed. Threads may each build one, and the first to finish
    # wins, so only under the object's lock can one tell whether they are there.
    cdef Prepared index
    cdef object kept_tangents
    # For each vertex. The last two are headings.
    cdef double* along
    cdef double* lat
    cdef double* lon
    cdef double* leaving
    cdef double* arriving

    cdef bint is_prepared(self) noexcept
    cdef Prepared prepared(self)
    cdef bint place(
        self, Column at, Py_ssize_t n, const Column* to, Py_ssize_t* legs
    ) noexcept nogil
