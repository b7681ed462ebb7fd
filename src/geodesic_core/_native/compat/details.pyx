"""Everything that the general solver knows of one geodesic. Invalid input gives NaN."""

from libc.math cimport NAN, fabs, isfinite

from geodesic_core._native.geodesy.angles cimport Angle, azimuth, sincos, wrapped
from geodesic_core._native.geodesy.core cimport Context
from geodesic_core._native.geodesy.direct cimport Destination, travel, travel_arc
from geodesic_core._native.geodesy.figure cimport Settings
from geodesic_core._native.geodesy.inverse cimport solve_inverse
from geodesic_core._native.geodesy.span cimport Geodesic, Scales, area_under, scales

cdef tuple UNKNOWN = (NAN,) * 10


cdef tuple describe(const Context* context, const Geodesic* line, double first, double second):
    """The two numbers given, then a12, s12, azi2, m12, M12, M21, S12 and the longitude crossed."""
    cdef Scales scale = scales(context.figure, &line.span)
    cdef double radius = context.radius, unit = context.angle.from_radians
    return (
        first,
        second,
        line.span.sigma12 * unit,
        line.length * radius,
        azimuth(context, line.alpha2),
        scale.reduced_length * radius + 0.0,
        scale.forward,
        scale.backward,
        area_under(context.figure, line) * radius * radius,
        line.lam * unit,
    )


def inverse(Settings settings not None, double lat1, double lon1, double lat2, double lon2):
    """The sine and cosine of the first azimuth, and then the line's description."""
    cdef double right = settings.context.angle.right
    if not (fabs(lat1) <= right and fabs(lat2) <= right and isfinite(lon1) and isfinite(lon2)):
        return UNKNOWN
    cdef Geodesic line = solve_inverse(&settings.context, lat1, lon1, lat2, lon2)
    return describe(&settings.context, &line, line.alpha1.sin, line.alpha1.cos)


def direct(
    Settings settings not None, double lat, double lon, double sine, double cosine, double length,
    bint arc,
):
    """The end's latitude and longitude, and then the line's description.

    `length` is a distance, or with `arc` an angle on the auxiliary sphere.
    """
    cdef const Context* context = &settings.context
    cdef Destination end
    if not (fabs(lat) <= context.angle.right and isfinite(sine + cosine + length)):
        return UNKNOWN
    if arc:
        end = travel_arc(context, lat, lon, Angle(sine, cosine), length)
    else:
        end = travel(context, lat, lon, Angle(sine, cosine), length)
    return describe(context, &end.line, end.lat, end.lon)


def to_vector(Settings settings not None, double angle):
    cdef Angle vector = sincos(settings.context.angle, angle)
    return vector.sin, vector.cos


def to_azimuth(Settings settings not None, double sine, double cosine):
    return azimuth(&settings.context, Angle(sine, cosine))


def wrap(Settings settings not None, double angle):
    return wrapped(settings.context.angle, angle)
