from geodesic_core._native.geometry.model.prepared cimport Prepared


cdef class Lines(Prepared):
    cdef double* along  # to each vertex from its geometry's start, in equatorial radii
    cdef Py_ssize_t along_room

    cdef int measure_along(self) except -1 nogil


cdef inline double length_of(Lines lines, Py_ssize_t geometry) noexcept nogil:
    """For one that has vertices."""
    return lines.along[lines.spans[geometry + 1].vertex - 1]
