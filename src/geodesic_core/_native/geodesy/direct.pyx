"""The general solver of the direct problem, after Karney (2013), section 3."""

from libc.math cimport M_PI, atan2, copysign, cos, fabs, fma, hypot, rint, sin

from geodesic_core._native.geodesy.angles cimport Angle, angle_of, longitude, minus, sincos, wrapped
from geodesic_core._native.geodesy.core cimport CCall, CEllipsoid
from geodesic_core._native.geodesy.span cimport (
    TINY,
    Span,
    excess_length,
    extend,
    leaving,
    longitude_lag,
    reduced_latitude,
    stretch,
)

cdef enum:
    MOST_STEPS = 30  # |f| = 0.2 needs five

# On any line, a Newton step this small leaves an error of f times its square, which is under
# rounding.
cdef double LAST_STEP = 1e-9


cdef Destination arrive(
    const CCall* call, double lat, double lon, Angle alpha, Span span, double sin_arc
) noexcept nogil:
    cdef const CEllipsoid* ellipsoid = call.ellipsoid
    cdef Destination out
    cdef double sin_alpha0 = span.alpha0.sin
    if sin_alpha0 == 0 and span.sigma2.cos == 0:  # stop just short of a pole
        span.sigma2.cos = TINY
    cdef double rate = span.alpha0.cos * span.sigma2.cos
    cdef double east = sin_alpha0 * sin_arc, lag = longitude_lag(ellipsoid, &span)
    cdef double ahead = (
        span.sigma1.cos * span.sigma2.cos
        + sin_alpha0 * sin_alpha0 * span.sigma1.sin * span.sigma2.sin
    )
    if sin_alpha0 == 0:  # over a pole, the sign of this zero is the side that the line passes on
        east = minus(
            Angle(sin_alpha0 * span.sigma2.sin, span.sigma2.cos),
            Angle(sin_alpha0 * span.sigma1.sin, span.sigma1.cos),
        ).sin
    cdef double omega = atan2(east, ahead)
    # omega12 and sigma12 never differ by a half turn, which tells the number of laps.
    cdef double laps = rint((copysign(1, sin_alpha0) * span.sigma12 - omega) / (2 * M_PI))
    cdef double shift = angle_of(call.angle, east, ahead) - lag * call.angle.from_radians

    out.line.span = span
    out.line.alpha1 = alpha
    out.line.alpha2 = Angle(sin_alpha0, rate)
    out.line.length = span.sigma12 + excess_length(ellipsoid, &span)
    out.line.lam = omega + 2 * M_PI * laps - lag
    cdef Angle turn = minus(out.line.alpha2, alpha)
    out.line.turn = atan2(turn.sin, turn.cos)
    out.lon = longitude(call, wrapped(call.angle, lon) + wrapped(call.angle, shift))
    out.lat = lat if span.sigma12 == 0 else angle_of(
        call.angle, span.alpha0.cos * span.sigma2.sin, (1 - ellipsoid.f) * hypot(sin_alpha0, rate)
    )
    return out


cdef Destination travel_arc(
    const CCall* call, double lat, double lon, Angle alpha, double arc
) noexcept nogil:
    """Return the destination from the valid point `lat`, `lon` on the heading `alpha`, after `arc`.

    `arc` is an angle on the auxiliary sphere, in the unit of `call`.
    """
    cdef Span span = leaving(reduced_latitude(call.ellipsoid, call.angle, lat), alpha)
    cdef Angle sigma = sincos(call.angle, arc)
    extend(&span, arc * call.angle.to_radians, sigma)
    return arrive(call, lat, lon, alpha, span, sigma.sin)


cdef Destination travel(
    const CCall* call, double lat, double lon, Angle alpha, double distance
) noexcept nogil:
    """Return the destination from the valid point `lat`, `lon` on the heading `alpha`.

    `distance` must be finite, and is in the unit of `call`.
    """
    cdef const CEllipsoid* ellipsoid = call.ellipsoid
    cdef Span span = leaving(reduced_latitude(ellipsoid, call.angle, lat), alpha)
    distance = bounded(call, distance)
    cdef double radii = distance / call.radius
    cdef double lost = fma(-radii, call.radius, distance) / call.radius
    cdef double sigma = radii, step = 0
    cdef int _
    for _ in range(MOST_STEPS):
        sigma += step
        extend(&span, sigma, Angle(sin(sigma), cos(sigma)))
        step = ((radii - sigma) - excess_length(ellipsoid, &span) + lost) / (
            (1 - ellipsoid.f) * stretch(ellipsoid, span.alpha0.cos * span.sigma2.sin)
        )
        if not fabs(step) > LAST_STEP:
            break
    # The last step is a turn of the sine and cosine, which sigma itself is too coarse to hold.
    cdef Angle arc = minus(Angle(sin(sigma), cos(sigma)), Angle(-sin(step), cos(step)))
    extend(&span, sigma + step, arc)
    return arrive(call, lat, lon, alpha, span, arc.sin)
