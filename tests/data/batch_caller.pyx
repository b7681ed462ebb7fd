# A user's extension that calls the batch functions. It must keep compiling unchanged.

from geodesic_core cimport cython_api as geo

STATUSES = {
    geo.BATCH_OK: "ok",
    geo.BATCH_UNEQUAL_LENGTHS: "unequal lengths",
    geo.BATCH_INVALID_RADIUS: "invalid radius",
    geo.BATCH_NO_MEMORY: "no memory",
}


def one(
    str name, const double[:] a, const double[:] b, const double[:] c, const double[:] d,
    double[:] s, figure=None,
):
    """A function with one result. `figure` is its ellipsoid or its radius."""
    cdef geo.BatchStatus status
    cdef geo.Body body
    if name == "distance":
        body = NULL if figure is None else geo.body(figure)
        with nogil:
            status = geo.distance_batch(a, b, c, d, s, body)
    elif name == "spherical.law_of_cosines":
        status = geo.spherical_law_of_cosines_batch(a, b, c, d, s, figure or 6371008.8)
    elif name == "spherical.vincenty":
        status = geo.spherical_vincenty_batch(a, b, c, d, s, figure or 6371008.8)
    elif figure is None:
        status = geo.spherical_haversine_batch(a, b, c, d, s)
    else:
        status = geo.spherical_haversine_batch(a, b, c, d, s, figure)
    return STATUSES[status]


def three(
    str name, const double[:] a, const double[:] b, const double[:] c, const double[:] d,
    double[:] x, double[:] y, double[:] z, figure=None,
):
    cdef geo.BatchStatus status
    cdef geo.Body body = NULL if figure is None else geo.body(figure)
    cdef int which = ["inverse", "direct", "vincenty.direct"].index(name)
    with nogil:
        if which == 0:
            status = geo.inverse_batch(a, b, c, d, x, y, z, body)
        elif which == 1:
            status = geo.direct_batch(a, b, c, d, x, y, z, body)
        else:
            status = geo.vincenty_direct_batch(a, b, c, d, x, y, z, body)
    return STATUSES[status]


def seven(
    str _name, const double[:] a, const double[:] b, const double[:] c, const double[:] d,
    double[:] s, double[:] azimuth, double[:] back, int[:] iterations,
    double[:] sigma, double[:] lam, int[:] kind, figure=None,
):
    cdef geo.BatchStatus status
    cdef geo.Body body = NULL if figure is None else geo.body(figure)
    with nogil:
        status = geo.vincenty_inverse_batch(
            a, b, c, d, s, azimuth, back, iterations, sigma, lam, kind, body
        )
    return STATUSES[status]
