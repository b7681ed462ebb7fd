"""Functions for other Cython modules to ``cimport``. They are declared in cython_api.pxd."""

from libc.float cimport DBL_MAX
from libc.math cimport NAN

from geodesic_core._native.geodesy.core cimport DEGREES, MAX_COLUMNS, CCall, CEllipsoid, new_call
from geodesic_core._native.geodesy.ellipsoid cimport NativeEllipsoid
from geodesic_core._native.ops cimport classic, exact
from geodesic_core._native.runtime.block cimport Routine, run_row
from geodesic_core._native.runtime.columns cimport Column, column_of
from geodesic_core._native.runtime.rows cimport run_detached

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


cdef inline const CEllipsoid* figure(Body handle) noexcept nogil:
    return WGS84 if handle == NULL else <const CEllipsoid*>handle


cdef struct Results:
    double y[7]


cdef inline Results run(
    const Routine* routine, const CEllipsoid* ellipsoid, double radius,
    double x0, double x1, double x2, double x3,
) noexcept nogil:
    cdef CCall call = new_call(ellipsoid, &DEGREES, radius, headings=False)
    cdef Results out
    cdef double x[4]
    x[:] = [x0, x1, x2, x3]
    run_row(routine, &call, x, out.y)
    return out


cdef inline Results on_body(
    const Routine* routine, Body handle, double x0, double x1, double x2, double x3
) noexcept nogil:
    return run(routine, figure(handle), figure(handle).a, x0, x1, x2, x3)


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
    return on_sphere(&classic.SPHERICAL_VINCENTY, radius, lat1, lon1, lat2, lon2)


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


cdef struct View:
    Column column
    Py_ssize_t length


cdef inline View view(const double[:] values) noexcept nogil:
    return View(column_of(values), values.shape[0])


cdef inline View int_view(int[:] values) noexcept nogil:
    return View(Column(<char*>&values[0], values.strides[0]), values.shape[0])


cdef BatchStatus batch(
    const Routine* routine, const CEllipsoid* ellipsoid, double radius, const View* views
) noexcept nogil:
    """Run `routine` over `views`, which has its inputs and then its outputs. Return the status."""
    cdef CCall call = new_call(ellipsoid, &DEGREES, radius, headings=False)
    cdef Column columns[2 * MAX_COLUMNS]
    cdef Py_ssize_t n = views[0].length
    cdef int c
    for c in range(routine.inputs + routine.outputs):
        if views[c].length != n:
            return BATCH_UNEQUAL_LENGTHS
        columns[c] = views[c].column
    if not 0 < radius <= DBL_MAX:
        return BATCH_INVALID_RADIUS
    if not run_detached(routine, &call, n, columns, columns + routine.inputs):
        return BATCH_NO_MEMORY
    return BATCH_OK


cdef inline BatchStatus batch_on_body(
    const Routine* routine, Body handle, const View* views
) noexcept nogil:
    return batch(routine, figure(handle), figure(handle).a, views)


cdef BatchStatus distance_batch(
    const double[:] lat1, const double[:] lon1, const double[:] lat2, const double[:] lon2,
    double[:] distance, Body ellipsoid=NULL
) noexcept nogil:
    cdef View[5] views = [view(lat1), view(lon1), view(lat2), view(lon2), view(distance)]
    return batch_on_body(&exact.DISTANCE, ellipsoid, views)


cdef BatchStatus inverse_batch(
    const double[:] lat1, const double[:] lon1, const double[:] lat2, const double[:] lon2,
    double[:] distance, double[:] azimuth, double[:] back_azimuth, Body ellipsoid=NULL
) noexcept nogil:
    cdef View[7] views = [
        view(lat1), view(lon1), view(lat2), view(lon2),
        view(distance), view(azimuth), view(back_azimuth),
    ]
    return batch_on_body(&exact.INVERSE, ellipsoid, views)


cdef BatchStatus direct_batch(
    const double[:] lat, const double[:] lon, const double[:] azimuth, const double[:] distance,
    double[:] lat2, double[:] lon2, double[:] back_azimuth, Body ellipsoid=NULL
) noexcept nogil:
    cdef View[7] views = [
        view(lat), view(lon), view(azimuth), view(distance),
        view(lat2), view(lon2), view(back_azimuth),
    ]
    return batch_on_body(&exact.DIRECT, ellipsoid, views)


cdef BatchStatus spherical_law_of_cosines_batch(
    const double[:] lat1, const double[:] lon1, const double[:] lat2, const double[:] lon2,
    double[:] distance, double radius=MEAN_RADIUS
) noexcept nogil:
    cdef View[5] views = [view(lat1), view(lon1), view(lat2), view(lon2), view(distance)]
    return batch(&classic.LAW_OF_COSINES, SPHERE, radius, views)


cdef BatchStatus spherical_haversine_batch(
    const double[:] lat1, const double[:] lon1, const double[:] lat2, const double[:] lon2,
    double[:] distance, double radius=MEAN_RADIUS
) noexcept nogil:
    cdef View[5] views = [view(lat1), view(lon1), view(lat2), view(lon2), view(distance)]
    return batch(&classic.HAVERSINE, SPHERE, radius, views)


cdef BatchStatus spherical_vincenty_batch(
    const double[:] lat1, const double[:] lon1, const double[:] lat2, const double[:] lon2,
    double[:] distance, double radius=MEAN_RADIUS
) noexcept nogil:
    cdef View[5] views = [view(lat1), view(lon1), view(lat2), view(lon2), view(distance)]
    return batch(&classic.SPHERICAL_VINCENTY, SPHERE, radius, views)


cdef BatchStatus vincenty_inverse_batch(
    const double[:] lat1, const double[:] lon1, const double[:] lat2, const double[:] lon2,
    double[:] distance, double[:] azimuth, double[:] back_azimuth,
    int[:] iterations, double[:] sigma, double[:] lam, int[:] kind, Body ellipsoid=NULL
) noexcept nogil:
    cdef View[11] views = [
        view(lat1), view(lon1), view(lat2), view(lon2),
        view(distance), view(azimuth), view(back_azimuth),
        int_view(iterations), view(sigma), view(lam), int_view(kind),
    ]
    return batch_on_body(&classic.VINCENTY_INVERSE, ellipsoid, views)


cdef BatchStatus vincenty_direct_batch(
    const double[:] lat, const double[:] lon, const double[:] azimuth, const double[:] distance,
    double[:] lat2, double[:] lon2, double[:] back_azimuth, Body ellipsoid=NULL
) noexcept nogil:
    cdef View[7] views = [
        view(lat), view(lon), view(azimuth), view(distance),
        view(lat2), view(lon2), view(back_azimuth),
    ]
    return batch_on_body(&classic.VINCENTY_DIRECT, ellipsoid, views)


# geodesic_core.numba calls the functions below by the names in _NUMBA_SYMBOLS. Numba's caches on
# users' disks hold those names, so a name keeps its signature for good.

cdef const Routine* EXACT[3]
EXACT[:] = [&exact.DISTANCE, &exact.INVERSE, &exact.DIRECT]


cdef void numba_row(int which, Body handle, double* row) noexcept nogil:
    """Run the routine `EXACT[which]` on the four arguments in `row`, and put its results there."""
    cdef Results out = on_body(EXACT[which], handle, row[0], row[1], row[2], row[3])
    unpack(out, row, row + 1, row + 2)


cdef void numba_wgs84_row(int which, double* row) noexcept nogil:
    numba_row(which, NULL, row)


cdef extern from * nogil:
    """
    #ifdef __linux__
    #include <sys/mman.h>
    #endif
    /* NumPy asks for huge pages for large arrays, and Numba does not. Faulting in small ones would
     * add a fifth to the time. */
    static void prefer_huge_pages(char *data, size_t bytes) {
    #ifdef MADV_HUGEPAGE
        const size_t skipped = -(size_t)data % 4096;
        if (bytes >= 4 << 20) madvise(data + skipped, bytes - skipped, MADV_HUGEPAGE);
    #endif
    }
    """
    void prefer_huge_pages(char* data, size_t bytes)


cdef int numba_batch(int which, Body handle, const View* views) noexcept nogil:
    """Run the routine `EXACT[which]` over `views`, whose outputs are new, contiguous arrays."""
    cdef int c
    for c in range(EXACT[which].inputs, EXACT[which].inputs + EXACT[which].outputs):
        prefer_huge_pages(views[c].column.data, views[c].length * sizeof(double))
    return batch_on_body(EXACT[which], handle, views)


_NUMBA_SYMBOLS = {
    "geodesic_core_body_v1": <size_t>&body,
    "geodesic_core_row_v1": <size_t>&numba_wgs84_row,
    "geodesic_core_row_v2": <size_t>&numba_row,
    "geodesic_core_batch_v1": <size_t>&numba_batch,
}
