from geodesic_core._native.geometry.prepared cimport Corner, COutlines, Extent, Polygon


cdef Extent extent_of(const COutlines* outlines, const Corner* corner) noexcept nogil
cdef bint holds(
    const COutlines* outlines, const Polygon* polygon, double lat, double lon
) noexcept nogil
