# A stretch of one geodesic, as an arc on the auxiliary sphere, and the integrals along it.
# Lengths are in units of the equatorial radius.

from libc.math cimport M_PI, atan, atanh, fabs, sqrt

from geodesic_core._native.geodesy.angles cimport Angle, direction, plus, sincos
from geodesic_core._native.geodesy.core cimport AngleUnit, CCall, CEllipsoid, Series


cdef extern from *:
    """
    /* Stands for a zero cosine whose direction matters. Its square does not underflow. */
    #define GC_TINY 1e-150
    """
    const double TINY "GC_TINY"


cdef struct Span:
    Angle alpha0
    Angle sigma1, sigma2  # the arcs to the two ends from the northward crossing of the equator
    double sigma12


cdef struct Geodesic:
    Span span
    Angle alpha1, alpha2  # the headings at the two ends
    double length
    double lam  # the signed longitude difference, in radians
    double turn  # alpha2 - alpha1, in radians


cdef struct Scales:
    double reduced_length, forward, backward  # m12, M12, M21


cdef inline Angle reduced_latitude(
    const CEllipsoid* ellipsoid, const AngleUnit* unit, double latitude
) noexcept nogil:
    """Return the reduced latitude beta of the geodetic `latitude`.

    A pole becomes a point just beside it, so that its longitude still gives directions.
    """
    cdef Angle phi = sincos(unit, latitude)
    # Within 1e-13 m of the equator, as for (1e-25, 0) to (0, 179.5), bisection would take too long
    # to find which side to pass on.
    cdef Angle beta = direction((1 - ellipsoid.f) * phi.sin * (fabs(phi.sin) > 1e-20), phi.cos)
    return Angle(beta.sin, max(beta.cos, TINY))


cdef inline Span leaving(Angle beta, Angle alpha) noexcept nogil:
    """Return the span of no length at the reduced latitude `beta`, on the heading `alpha`."""
    cdef double rate = alpha.cos * beta.cos
    cdef double peak = sqrt(beta.sin * beta.sin + rate * rate)
    cdef Angle sigma = Angle(beta.sin / peak, rate / peak) if peak > 0 else Angle(beta.sin, 1)
    return Span(Angle(alpha.sin * beta.cos, peak), sigma, sigma, 0)


cdef inline void extend(Span* span, double sigma12, Angle arc) noexcept nogil:
    """Set the end of `span` at the arc `sigma12` from its start. `arc` has that sine and cosine."""
    span.sigma12 = sigma12
    span.sigma2 = plus(span.sigma1, arc)


cdef inline double integral(const Series* series, const Span* span, bint odd) noexcept nogil:
    """Return the integral of `series` over the arc sigma of `span`.

    `odd` says whether the integrand is odd in z = sin(beta), and not even.
    """
    cdef double peak = span.alpha0.cos, q = peak * peak
    cdef double z1 = peak * span.sigma1.sin, z2 = peak * span.sigma2.sin
    cdef double v = 0, p1 = 0, p2 = 0
    cdef int k
    for k in range(series.terms - 1, -1, -1):
        v = v * q + series.coefficient[k]
        p1 = p1 * (z1 * z1) + v * series.weight[k]
        p2 = p2 * (z2 * z2) + v * series.weight[k]
    if odd:
        return -peak * (span.sigma2.cos * p2 - span.sigma1.cos * p1)
    return (series.constant + q * v) * span.sigma12 - peak * (
        z2 * span.sigma2.cos * p2 - z1 * span.sigma1.cos * p1
    )


cdef inline double excess_length(const CEllipsoid* ellipsoid, const Span* span) noexcept nogil:
    """Return the length of `span` less its arc sigma12."""
    return integral(&ellipsoid.length, span, False)


cdef inline double longitude_lag(const CEllipsoid* ellipsoid, const Span* span) noexcept nogil:
    """Return omega12 - lambda12: how far the longitude of `span` lags that on the sphere."""
    return span.alpha0.sin * integral(&ellipsoid.longitude, span, False)


cdef inline double stretch(const CEllipsoid* ellipsoid, double z) noexcept nogil:
    """Return ds/dsigma divided by the polar radius, at the point where sin(beta) is `z`."""
    return sqrt(1 + ellipsoid.ep2 * z * z)


cdef inline Scales scales(const CEllipsoid* ellipsoid, const Span* span) noexcept nogil:
    cdef Angle one = span.sigma1, two = span.sigma2
    cdef double w1 = stretch(ellipsoid, span.alpha0.cos * one.sin)
    cdef double w2 = stretch(ellipsoid, span.alpha0.cos * two.sin)
    cdef double j = integral(&ellipsoid.spread, span, False), cosines = one.cos * two.cos
    return Scales(
        (1 - ellipsoid.f) * (w2 * (one.cos * two.sin) - w1 * (one.sin * two.cos) - cosines * j),
        cosines + one.sin * (w2 * two.sin - two.cos * j) / w1,
        cosines + two.sin * (w1 * one.sin + one.cos * j) / w2,
    )


cdef inline double area_under(const CEllipsoid* ellipsoid, const Geodesic* line) noexcept nogil:
    """Return S12, the area between `line` and the equator."""
    cdef double correction = line.span.alpha0.sin * integral(&ellipsoid.area, &line.span, True)
    return ellipsoid.authalic * line.turn - correction + 0.0


cdef inline double zone(double f, double sin_phi) noexcept nogil:
    """Return the area from the equator to the parallel at `sin_phi`, per radian of longitude."""
    cdef double e2 = f * (2 - f), e = sqrt(fabs(e2)), x = e * sin_phi
    if e == 0:
        return sin_phi
    cdef double tail = (atanh(x) if f > 0 else atan(x)) / e
    return ((1 - e2) * sin_phi / (1 - e2 * sin_phi * sin_phi) + (1 - e2) * tail) / 2


cdef inline double surface(const CCall* call) noexcept nogil:
    """Return the area of the whole ellipsoid, in the unit of `call`."""
    return 4 * M_PI * call.ellipsoid.authalic * call.radius ** 2
