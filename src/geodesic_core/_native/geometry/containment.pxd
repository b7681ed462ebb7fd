from geodesic_core._native.geometry.prepared cimport Vertex, CPrepared, Extent, Polygon


cdef Extent extent_of(const CPrepared* prepared, const Vertex* vertex) noexcept nogil
cdef bint contains(
    const CPrepared* prepared, const Polygon* polygon, double lat, double lon
) noexcept nogil
