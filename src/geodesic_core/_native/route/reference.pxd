from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.model.edges cimport Vertex
from geodesic_core._native.geometry.model.prepared cimport SubEdge
from geodesic_core._native.geometry.model.rings cimport Resolver
from geodesic_core._native.index.tree cimport Tree
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.columns cimport Column


cdef class RouteEdges:
    cdef CCall unit  # the route's call, with lengths in equatorial radii
    cdef Resolver resolver  # which owns the vertices
    cdef Vertex* vertices
    cdef SubEdge* sub_edges
    cdef Tree tree  # of the sub-edges


cdef class LinearReference:
    cdef readonly Call call  # set to give headings, and not back azimuths
    cdef readonly Py_ssize_t count
    cdef object points, memory
    # `kept_edges` and `kept_tangents` are None until they are needed. Several threads may build
    # each, and the first to finish wins, so test them for None only under the object's lock.
    cdef RouteEdges kept_edges
    cdef object kept_tangents
    # These arrays have an item for each vertex. `leaving` and `arriving` are headings.
    cdef double* along
    cdef double* lat
    cdef double* lon
    cdef double* leaving
    cdef double* arriving

    cdef bint has_edges(self) noexcept
    cdef RouteEdges edges(self)
    cdef bint place(
        self, Column at, Py_ssize_t n, const Column* to, Py_ssize_t* legs
    ) noexcept nogil
