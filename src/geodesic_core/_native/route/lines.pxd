from geodesic_core._native.geometry.model.edges cimport Vertex
from geodesic_core._native.geometry.model.loadable cimport Loadable
from geodesic_core._native.geometry.model.prepared cimport Prepared


cdef class Lines(Prepared):
    cdef double* along  # as `measure_along` sets it
    cdef Py_ssize_t along_room


cdef int measure_along(
    Loadable lines, const Vertex* vertices, double** along, Py_ssize_t* room
) except -1 nogil


cdef inline double length_of(
    Loadable lines, const double* along, Py_ssize_t geometry
) noexcept nogil:
    """Return the length of a `geometry` that has vertices, in equatorial radii."""
    return along[lines.starts[geometry + 1] - 1]
