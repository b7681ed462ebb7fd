from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geodesy.span cimport Geodesic


cdef Geodesic solve_inverse(
    const CCall* call, double lat1, double lon1, double lat2, double lon2
) noexcept nogil
