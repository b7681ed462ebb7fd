"""Three great-circle formulas, in radians, mirroring their Fortran listings name for name."""

from libc.math cimport acos, asin, atan2, cos, sin, sqrt


cdef double law_of_cosines(
    double r, double lat1, double long1, double lat2, double long2
) noexcept nogil:
    cdef double clat1 = cos(lat1), clat2 = cos(lat2), slat1 = sin(lat1), slat2 = sin(lat2)
    cdef double dlon = long1 - long2
    cdef double cdlon = cos(dlon)
    # Repair: from a point to itself, or to its antipode, the cosine can round past 1.
    return r * acos(max(min(slat1 * slat2 + clat1 * clat2 * cdlon, 1.0), -1.0))


cdef double haversine(
    double r, double lat1, double long1, double lat2, double long2
) noexcept nogil:
    cdef double dlat = lat1 - lat2
    cdef double clat1 = cos(lat1), clat2 = cos(lat2)
    cdef double dlon = long1 - long2
    cdef double a = sin(dlat / 2.0) ** 2 + clat1 * clat2 * sin(dlon / 2.0) ** 2
    return r * 2.0 * asin(min(1.0, sqrt(a)))


cdef double vincenty(double r, double lat1, double long1, double lat2, double long2) noexcept nogil:
    cdef double c1 = cos(lat1), s1 = sin(lat1), c2 = cos(lat2), s2 = sin(lat2)
    cdef double dlon = long1 - long2
    cdef double clon = cos(dlon), slon = sin(dlon)
    return r * atan2(
        sqrt((c2 * slon) ** 2 + (c1 * s2 - s1 * c2 * clon) ** 2), s1 * s2 + c1 * c2 * clon
    )
