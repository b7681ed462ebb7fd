from libc.stdint cimport int8_t, int64_t

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.prepared cimport Vertex, Polygon
from geodesic_core._native.geometry.rings cimport Coordinate


cdef struct Trace:
    const CCall* call
    Vertex* vertices  # NULL to count them only
    Polygon* polygons
    Py_ssize_t vertex_count, polygon_count, work


cdef Py_ssize_t trace(
    Trace* to, const Coordinate* points, const int64_t* ends, const int8_t* roles, Py_ssize_t first,
    Py_ssize_t runs, int owner, bint plain,
) except -1 nogil
