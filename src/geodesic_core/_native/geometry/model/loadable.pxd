from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.model.packed cimport Packed
from geodesic_core._native.runtime.call cimport Call


cdef class Loadable:
    cdef Call call
    cdef CCall unit  # the call, with lengths in equatorial radii
    cdef readonly Py_ssize_t size  # the number of geometries
    cdef Py_ssize_t* starts  # the first vertex of each geometry, and then the number of vertices
    cdef Py_ssize_t start_room

    cdef int load(self, Packed packed, Py_ssize_t start, Py_ssize_t stop) except -1 nogil
    cdef int resize(self, Py_ssize_t size) except -1 nogil
