"""Everything that the general solver knows of one geodesic. Invalid input gives NaN."""

from libc.math cimport NAN

from geodesic_core._native.geodesy.angles cimport Angle, azimuth, sincos, wrapped
from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geodesy.direct cimport Destination, travel, travel_arc
from geodesic_core._native.geodesy.inverse cimport solve_inverse
from geodesic_core._native.geodesy.span cimport Geodesic, Scales, area_under, scales
from geodesic_core._native.geodesy.sums cimport Sum, accumulate, rounded
from geodesic_core._native.geodesy.validity cimport usable, usable_point
from geodesic_core._native.runtime.call cimport Call

cdef tuple UNKNOWN = (NAN,) * 10


cdef tuple describe(const CCall* call, const Geodesic* line, double first, double second):
    """Return `first`, `second`, then a12, s12, azi2, m12, M12, M21, S12 and lambda12 of `line`.

    lambda12 is the longitude that the line crosses, with its whole turns.
    """
    cdef Scales scale = scales(call.ellipsoid, &line.span)
    cdef double radius = call.radius, unit = call.angle.from_radians
    return (
        first,
        second,
        line.span.sigma12 * unit,
        line.length * radius,
        azimuth(call, line.alpha2),
        scale.reduced_length * radius + 0.0,
        scale.forward,
        scale.backward,
        area_under(call.ellipsoid, line) * radius * radius,
        line.lam * unit,
    )


def inverse(Call call not None, double lat1, double lon1, double lat2, double lon2):
    """Return the sine and cosine of the first azimuth, then the eight values of `describe`."""
    if not (usable_point(&call.c, lat1, lon1) and usable_point(&call.c, lat2, lon2)):
        return UNKNOWN
    cdef Geodesic line = solve_inverse(&call.c, lat1, lon1, lat2, lon2)
    return describe(&call.c, &line, line.alpha1.sin, line.alpha1.cos)


def direct(
    Call call not None, double lat, double lon, double sine, double cosine, double length,
    bint arc,
):
    """Return the latitude and longitude of the end, then the eight values of `describe`.

    `sine` and `cosine` are those of the first azimuth. `length` is a distance, or with `arc` an
    angle on the auxiliary sphere.
    """
    cdef Destination end
    if not (usable(&call.c, lat, True) and usable(&call.c, sine + cosine + length, False)):
        return UNKNOWN
    if arc:
        end = travel_arc(&call.c, lat, lon, Angle(sine, cosine), length)
    else:
        end = travel(&call.c, lat, lon, Angle(sine, cosine), length)
    return describe(&call.c, &end.line, end.lat, end.lon)


def to_vector(Call call not None, double angle):
    cdef Angle vector = sincos(call.c.angle, angle)
    return vector.sin, vector.cos


def to_azimuth(Call call not None, double sine, double cosine):
    return azimuth(&call.c, Angle(sine, cosine))


def wrap(Call call not None, double angle):
    return wrapped(call.c.angle, angle)


def latitude(Call call not None, lat):
    """Return `lat` as it was given, or NaN if it is invalid."""
    return lat if usable(&call.c, lat, True) else NAN


def added(double high, double low, double term):
    """Add `term` to the compensated sum `high + low`. Return the new sum and its rounding error."""
    cdef Sum running = Sum(high, low)
    accumulate(&running, term)
    running = rounded(running)
    return running.high, running.low


def plain(*values):
    """Return whether all `values` are floats or ints, which can carry no unit and no mask."""
    for value in values:
        if not (isinstance(value, float) or type(value) is int):
            return False
    return True
