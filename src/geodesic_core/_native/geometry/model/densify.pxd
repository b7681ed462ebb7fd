from libc.stdint cimport int8_t, int32_t

from geodesic_core._native.geometry.model.edges cimport Vertex
from geodesic_core._native.geometry.model.packed cimport Packed
from geodesic_core._native.runtime.call cimport Call


cdef class Dense(Packed):
    cdef Call call
    cdef const double[:] spacings
    cdef int32_t* edge_laps  # the `Vertex.laps` of the edge from each point
    cdef int8_t* norths  # the `Ring.north` of each sequence
    cdef Py_ssize_t lap_room, north_room

    cdef double spacing_for(self, Py_ssize_t row, int role, const Vertex* edge) noexcept nogil
