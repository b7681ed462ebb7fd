"""The five classic routines, in the package's units and ranges."""

from libc.math cimport M_PI, isfinite

from geodesic_core._native.geodesy cimport spherical, vincenty
from geodesic_core._native.geodesy.angles cimport arrival, azimuth, compass, longitude, wrapped
from geodesic_core._native.geodesy.core cimport CCall, VectorKernel
from geodesic_core._native.geodesy.direct cimport bounded
from geodesic_core._native.geodesy.inverse cimport solve_inverse
from geodesic_core._native.geodesy.span cimport Geodesic, longitude_lag
from geodesic_core._native.runtime.batch cimport kernel, make_routine
from geodesic_core._native.runtime.block cimport Routine, Row
from geodesic_core._native.runtime.simd cimport VECTOR

ctypedef double (*Formula)(double, double, double, double, double) noexcept nogil


cdef inline double radians(const CCall* call, double angle) noexcept nogil:
    return wrapped(call.angle, angle) * call.angle.to_radians


cdef inline double on_sphere(Formula formula, const CCall* c, const double* x) noexcept nogil:
    return formula(c.radius, radians(c, x[0]), radians(c, x[1]), radians(c, x[2]), radians(c, x[3]))


cdef void law_of_cosines_row(const CCall* call, const double* x, double* y) noexcept nogil:
    y[0] = on_sphere(spherical.law_of_cosines, call, x)


cdef void haversine_row(const CCall* call, const double* x, double* y) noexcept nogil:
    y[0] = on_sphere(spherical.haversine, call, x)


cdef void spherical_vincenty_row(const CCall* call, const double* x, double* y) noexcept nogil:
    y[0] = on_sphere(spherical.vincenty, call, x)


cdef inline bint trustworthy(const CCall* c, const vincenty.Inverse* found) noexcept nogil:
    return (
        found.kind != vincenty.UNSOLVED
        # The antipodal loop can end on a sine beyond 1.
        and isfinite(found.s + found.faz + found.baz)
        # Near the antipode of a prolate body, the iteration finds geodesics that are not shortest.
        and (c.ellipsoid.f >= 0 or found.sig < M_PI * (1 + 2 * c.ellipsoid.f))
    )


cdef void inverse_row(const CCall* c, const double* x, double* y) noexcept nogil:
    """Write to `y` the distance, azimuth, back azimuth, iterations, sigma, lam and kind of `x`.

    The general solver takes over where Vincenty's iteration cannot be trusted.
    """
    cdef Geodesic line
    cdef vincenty.Inverse found = vincenty.inverse(
        c.radius, 1 / c.ellipsoid.f,
        radians(c, x[0]), radians(c, x[1]), radians(c, x[2]), radians(c, x[3]),
    )
    if trustworthy(c, &found):
        y[0] = found.s
        y[1] = compass(c.angle, found.faz * c.angle.from_radians)
        y[2] = compass(c.angle, found.baz * c.angle.from_radians)
    else:
        line = solve_inverse(c, x[0], x[1], x[2], x[3])
        y[0] = line.length * c.radius
        y[1] = azimuth(c, line.alpha1)
        y[2] = arrival(c, line.alpha2)
        found.sig = line.span.sigma12
        found.lam = line.lam + longitude_lag(c.ellipsoid, &line.span)
        found.kind = vincenty.UNSOLVED
    y[3] = found.it
    y[4] = found.sig * c.angle.from_radians
    y[5] = found.lam * c.angle.from_radians
    y[6] = found.kind


cdef void direct_row(const CCall* c, const double* x, double* y) noexcept nogil:
    cdef vincenty.Direct end = vincenty.direct(
        c.radius, c.ellipsoid.f, radians(c, x[0]), radians(c, x[1]), radians(c, x[2]),
        bounded(c, x[3]),
    )
    y[0] = end.glat2 * c.angle.from_radians
    y[1] = longitude(c, end.glon2 * c.angle.from_radians)
    y[2] = compass(c.angle, end.baz * c.angle.from_radians)


cdef Routine formula(VectorKernel vector, Row row):
    return make_routine(vector, row, mirror=True)


LAW_OF_COSINES = formula(VECTOR.law_of_cosines, law_of_cosines_row)
HAVERSINE = formula(VECTOR.haversine, haversine_row)
SPHERICAL_VINCENTY = formula(VECTOR.spherical_vincenty, spherical_vincenty_row)
VINCENTY_INVERSE = make_routine(VECTOR.vincenty_inverse, inverse_row, mirror=True)
VINCENTY_DIRECT = make_routine(VECTOR.vincenty_direct, direct_row, mirror=True)

law_of_cosines = kernel(&LAW_OF_COSINES, __name__, "law_of_cosines")
haversine = kernel(&HAVERSINE, __name__, "haversine")
spherical_vincenty = kernel(&SPHERICAL_VINCENTY, __name__, "spherical_vincenty")
# A row of Vincenty's inverse or direct solution may take 200 iterations, so pieces are short.
vincenty_inverse = kernel(&VINCENTY_INVERSE, __name__, "vincenty_inverse", 8192)
vincenty_direct = kernel(&VINCENTY_DIRECT, __name__, "vincenty_direct", 8192)
