cdef double law_of_cosines(
    double r, double lat1, double long1, double lat2, double long2
) noexcept nogil
cdef double haversine(double r, double lat1, double long1, double lat2, double long2) noexcept nogil
cdef double vincenty(double r, double lat1, double long1, double lat2, double long2) noexcept nogil
