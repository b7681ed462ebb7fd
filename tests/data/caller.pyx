# A user's extension. It also pins the public signatures, so it must keep compiling unchanged.

from cython.parallel cimport prange

from geodesic_core cimport cython_api as geo


cdef void solve(const double* x, double* y, geo.Body body, double radius) noexcept nogil:
    cdef int iterations, kind
    y[0] = geo.distance(x[0], x[1], x[2], x[3])
    y[1] = geo.distance(x[0], x[1], x[2], x[3], body)
    geo.inverse(x[0], x[1], x[2], x[3], y + 2, y + 3, y + 4, body)
    geo.direct(x[0], x[1], x[3], x[2], y + 5, y + 6, y + 7, body)
    y[8] = geo.spherical_law_of_cosines(x[0], x[1], x[2], x[3], radius)
    y[9] = geo.spherical_haversine(x[0], x[1], x[2], x[3])
    y[10] = geo.spherical_vincenty(x[0], x[1], x[2], x[3], radius)
    geo.vincenty_inverse(
        x[0], x[1], x[2], x[3], y + 11, y + 12, y + 13, &iterations, y + 15, y + 16, &kind, body
    )
    y[14], y[17] = iterations, kind
    geo.vincenty_direct(x[0], x[1], x[3], x[2], y + 18, y + 19, y + 20, body)


def run(const double[:, ::1] rows, double[:, ::1] out, ellipsoid, double radius):
    cdef geo.Body body = geo.body(ellipsoid)
    cdef Py_ssize_t i
    for i in prange(rows.shape[0], nogil=True, num_threads=4):
        solve(&rows[i, 0], &out[i, 0], body, radius)
        out[i, 21] = geo.distance(rows[i, 0], rows[i, 1], rows[i, 2], rows[i, 3], body)
