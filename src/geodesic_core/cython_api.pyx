"""Functions for other Cython modules to ``cimport``. They are declared in cython_api.pxd."""

from libc.float cimport DBL_MAX
from libc.math cimport NAN

from geodesic_core._native.geodesy.core cimport DEGREES, CCall, CEllipsoid
from geodesic_core._native.geodesy.ellipsoid cimport NativeEllipsoid
from geodesic_core._native.ops cimport classic, exact
from geodesic_core._native.runtime.block cimport Routine, run_row

from geodesic_core._base import ellipsoid as _ellipsoid
from geodesic_core._base import options as _options

__all__ = []

cdef dict kept_alive = {}  # only ever added to, by one atomic setdefault


cdef Body body(object ellipsoid) except NULL:
    ellipsoid = _options.as_ellipsoid(ellipsoid)
    cdef NativeEllipsoid native = kept_alive.setdefault(ellipsoid, ellipsoid._native)
    return &native.c


cdef const CEllipsoid* WGS84 = <const CEllipsoid*>body(_ellipsoid.WGS84)
cdef const CEllipsoid* SPHERE = <const CEllipsoid*>body(_ellipsoid.SPHERE)
cdef double MEAN_RADIUS = SPHERE.a


cdef struct Results:
    double y[7]


cdef inline Results run(
    const Routine* routine, const CEllipsoid* ellipsoid, double radius,
    double x0, double x1, double x2, double x3,
) noexcept nogil:
    cdef CCall call = CCall(ellipsoid, &DEGREES, radius, False)
    cdef Results out
    cdef double x[4]
    x[:] = [x0, x1, x2, x3]
    run_row(routine, &call, x, out.y)
    return out


cdef inline Results on_body(
    const Routine* routine, Body handle, double x0, double x1, double x2, double x3
) noexcept nogil:
    cdef const CEllipsoid* ellipsoid = WGS84 if handle == NULL else <const CEllipsoid*>handle
    return run(routine, ellipsoid, ellipsoid.a, x0, x1, x2, x3)


cdef inline double on_sphere(
    const Routine* routine, double radius, double x0, double x1, double x2, double x3
) noexcept nogil:
    return run(routine, SPHERE, radius, x0, x1, x2, x3).y[0] if 0 < radius <= DBL_MAX else NAN


cdef inline void unpack(Results out, double* first, double* second, double* third) noexcept nogil:
    first[0], second[0], third[0] = out.y[0], out.y[1], out.y[2]


cdef double distance(
    double lat1, double lon1, double lat2, double lon2, Body ellipsoid=NULL
) noexcept nogil:
    return on_body(&exact.DISTANCE, ellipsoid, lat1, lon1, lat2, lon2).y[0]


cdef void inverse(
    double lat1, double lon1, double lat2, double lon2,
    double* distance, double* azimuth, double* back_azimuth, Body ellipsoid=NULL
) noexcept nogil:
    cdef Results out = on_body(&exact.INVERSE, ellipsoid, lat1, lon1, lat2, lon2)
    unpack(out, distance, azimuth, back_azimuth)


cdef void direct(
    double lat, double lon, double azimuth, double distance,
    double* lat2, double* lon2, double* back_azimuth, Body ellipsoid=NULL
) noexcept nogil:
    unpack(on_body(&exact.DIRECT, ellipsoid, lat, lon, azimuth, distance), lat2, lon2, back_azimuth)


cdef double spherical_law_of_cosines(
    double lat1, double lon1, double lat2, double lon2, double radius=MEAN_RADIUS
) noexcept nogil:
    return on_sphere(&classic.LAW_OF_COSINES, radius, lat1, lon1, lat2, lon2)


cdef double spherical_haversine(
    double lat1, double lon1, double lat2, double lon2, double radius=MEAN_RADIUS
) noexcept nogil:
    return on_sphere(&classic.HAVERSINE, radius, lat1, lon1, lat2, lon2)


cdef double spherical_vincenty(
    double lat1, double lon1, double lat2, double lon2, double radius=MEAN_RADIUS
) noexcept nogil:
    return on_sphere(&classic.GREAT_CIRCLE, radius, lat1, lon1, lat2, lon2)


cdef void vincenty_inverse(
    double lat1, double lon1, double lat2, double lon2,
    double* distance, double* azimuth, double* back_azimuth,
    int* iterations, double* sigma, double* lam, int* kind, Body ellipsoid=NULL
) noexcept nogil:
    cdef Results out = on_body(&classic.VINCENTY_INVERSE, ellipsoid, lat1, lon1, lat2, lon2)
    unpack(out, distance, azimuth, back_azimuth)
    iterations[0], sigma[0], lam[0], kind[0] = <int>out.y[3], out.y[4], out.y[5], <int>out.y[6]


cdef void vincenty_direct(
    double lat, double lon, double azimuth, double distance,
    double* lat2, double* lon2, double* back_azimuth, Body ellipsoid=NULL
) noexcept nogil:
    cdef Results out = on_body(&classic.VINCENTY_DIRECT, ellipsoid, lat, lon, azimuth, distance)
    unpack(out, lat2, lon2, back_azimuth)


cdef void for_numba(int which, double* row) noexcept nogil:
    """Replace four arguments by the results of distance (0), inverse (1) or direct (2)."""
    cdef const Routine* routine = (
        &exact.DISTANCE if which == 0 else &exact.INVERSE if which == 1 else &exact.DIRECT
    )
    unpack(on_body(routine, NULL, row[0], row[1], row[2], row[3]), row, row + 1, row + 2)


_NUMBA_ENTRY = <size_t>&for_numba
