from libc.stdint cimport int8_t, int64_t

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.prepared cimport Corner, Polygon
from geodesic_core._native.geometry.rings cimport Vertex


cdef struct Trace:
    const CCall* call
    Corner* corners  # NULL to count them only
    Polygon* polygons
    Py_ssize_t corner_count, polygon_count, work


cdef Py_ssize_t trace(
    Trace* to, const Vertex* points, const int64_t* ends, const int8_t* roles, Py_ssize_t first,
    Py_ssize_t runs, int owner, bint plain,
) except -1 nogil
