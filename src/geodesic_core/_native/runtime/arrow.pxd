from geodesic_core._native.runtime.layout cimport Chunk, ItemType


cdef class ArrowNumbers:
    cdef Chunk* chunks
    cdef Py_ssize_t chunk_count, room, size
    cdef ItemType type
    cdef list owners
    cdef readonly bint has_nulls
