# The package's functions for other Cython modules:
#
#     from geodesic_core.cython_api cimport distance
#
# Angles are in degrees and lengths in metres. Results are those of the Python functions on scalars
# with errors="coerce": a missing or invalid row gives NaN. Several results come by pointer.

# A Body stands for an ellipsoid for as long as the process lives. NULL, the default, is WGS84.
ctypedef const void* Body

# Returns the Body of `ellipsoid`, which is anything that ellipsoid= takes in Python.
cdef Body body(object ellipsoid) except NULL

cdef double distance(
    double lat1, double lon1, double lat2, double lon2, Body ellipsoid=*
) noexcept nogil

cdef void inverse(
    double lat1, double lon1, double lat2, double lon2,
    double* distance, double* azimuth, double* back_azimuth, Body ellipsoid=*
) noexcept nogil

cdef void direct(
    double lat, double lon, double azimuth, double distance,
    double* lat2, double* lon2, double* back_azimuth, Body ellipsoid=*
) noexcept nogil

# The default radius of the spherical functions is that of geodesic_core.SPHERE.

cdef double spherical_law_of_cosines(
    double lat1, double lon1, double lat2, double lon2, double radius=*
) noexcept nogil

cdef double spherical_haversine(
    double lat1, double lon1, double lat2, double lon2, double radius=*
) noexcept nogil

cdef double spherical_vincenty(
    double lat1, double lon1, double lat2, double lon2, double radius=*
) noexcept nogil

cdef void vincenty_inverse(
    double lat1, double lon1, double lat2, double lon2,
    double* distance, double* azimuth, double* back_azimuth,
    int* iterations, double* sigma, double* lam, int* kind, Body ellipsoid=*
) noexcept nogil

cdef void vincenty_direct(
    double lat, double lon, double azimuth, double distance,
    double* lat2, double* lon2, double* back_azimuth, Body ellipsoid=*
) noexcept nogil


# The batch functions solve many rows at once, over the vector lanes. Results are those of the
# Python functions on arrays with errors="coerce". Views may have any strides, and an output may
# overlap an input. Unless the status is BATCH_OK, nothing has been written.

cdef enum BatchStatus:
    BATCH_OK = 0
    BATCH_UNEQUAL_LENGTHS = 1
    BATCH_INVALID_RADIUS = 2  # the radius is not positive and finite
    BATCH_NO_MEMORY = 3


cdef BatchStatus distance_batch(
    const double[:] lat1, const double[:] lon1, const double[:] lat2, const double[:] lon2,
    double[:] distance, Body ellipsoid=*
) noexcept nogil

cdef BatchStatus inverse_batch(
    const double[:] lat1, const double[:] lon1, const double[:] lat2, const double[:] lon2,
    double[:] distance, double[:] azimuth, double[:] back_azimuth, Body ellipsoid=*
) noexcept nogil

cdef BatchStatus direct_batch(
    const double[:] lat, const double[:] lon, const double[:] azimuth, const double[:] distance,
    double[:] lat2, double[:] lon2, double[:] back_azimuth, Body ellipsoid=*
) noexcept nogil

cdef BatchStatus spherical_law_of_cosines_batch(
    const double[:] lat1, const double[:] lon1, const double[:] lat2, const double[:] lon2,
    double[:] distance, double radius=*
) noexcept nogil

cdef BatchStatus spherical_haversine_batch(
    const double[:] lat1, const double[:] lon1, const double[:] lat2, const double[:] lon2,
    double[:] distance, double radius=*
) noexcept nogil

cdef BatchStatus spherical_vincenty_batch(
    const double[:] lat1, const double[:] lon1, const double[:] lat2, const double[:] lon2,
    double[:] distance, double radius=*
) noexcept nogil

cdef BatchStatus vincenty_inverse_batch(
    const double[:] lat1, const double[:] lon1, const double[:] lat2, const double[:] lon2,
    double[:] distance, double[:] azimuth, double[:] back_azimuth,
    int[:] iterations, double[:] sigma, double[:] lam, int[:] kind, Body ellipsoid=*
) noexcept nogil

cdef BatchStatus vincenty_direct_batch(
    const double[:] lat, const double[:] lon, const double[:] azimuth, const double[:] distance,
    double[:] lat2, double[:] lon2, double[:] back_azimuth, Body ellipsoid=*
) noexcept nogil
