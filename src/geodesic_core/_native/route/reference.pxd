from geodesic_core._native.geometry.model.prepared cimport Prepared
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.columns cimport Column


cdef class LinearReference:
    cdef readonly Call call  # set to give headings, and not back azimuths
    cdef readonly Py_ssize_t count
    cdef object points, memory
    # `index` and `kept_tangents` are None until they are needed. Several threads may build each,
    # and the first to finish wins, so test them for None only under the object's lock.
    cdef Prepared index
    cdef object kept_tangents
    # These arrays have an item for each vertex. `leaving` and `arriving` are headings.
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
