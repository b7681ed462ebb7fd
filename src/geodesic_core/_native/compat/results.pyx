"""The dictionaries that GeographicLib's methods return. Invalid input gives NaN.

As in GeographicLib, a number that is returned unchanged keeps its type, and the keys have the same
order.
"""

from libc.math cimport NAN, isfinite, rint

from geodesic_core._native.geodesy.angles cimport Angle, azimuth, sincos, wrapped
from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geodesy.direct cimport Destination, travel, travel_arc
from geodesic_core._native.geodesy.inverse cimport solve_inverse
from geodesic_core._native.geodesy.span cimport Geodesic, Scales, area_under, scales
from geodesic_core._native.geodesy.validity cimport usable, usable_point
from geodesic_core._native.runtime.call cimport Call

cpdef enum:  # the bit of each output in GeographicLib's masks
    LATITUDE = 1 << 7
    LONGITUDE = 1 << 8
    AZIMUTH = 1 << 9
    DISTANCE = 1 << 10
    DISTANCE_IN = 1 << 11
    REDUCED_LENGTH = 1 << 12
    SCALE = 1 << 13
    AREA = 1 << 14
    UNROLL = 1 << 15


cdef inline double unrolled(double lon, double estimate) noexcept:
    """Return `lon`, moved by the whole turns that bring it nearest to the `estimate`."""
    return lon + 360 * rint((estimate - lon) / 360) if isfinite(estimate - lon) else NAN


cdef inline object latitude_or_nan(const CCall* call, lat):
    return lat if usable(call, lat, True) else NAN


cdef int add_extras(
    dict result, const CCall* call, const Geodesic* line, Py_ssize_t mask, Py_ssize_t known
) except -1:
    """Add to `result` the reduced length, the scales and the area of `line`, if `mask` has them.

    An output whose bit is not in `known` is NaN, and `line` is not read for it.
    """
    cdef Scales scale
    if mask & known & (REDUCED_LENGTH | SCALE):
        scale = scales(call.ellipsoid, &line.span)
    if mask & REDUCED_LENGTH:
        result["m12"] = scale.reduced_length * call.radius + 0.0 if known & REDUCED_LENGTH else NAN
    if mask & SCALE:
        result["M12"] = scale.forward if known & SCALE else NAN
        result["M21"] = scale.backward if known & SCALE else NAN
    if mask & AREA:
        result["S12"] = (
            area_under(call.ellipsoid, line) * call.radius * call.radius if known & AREA else NAN
        )
    return 0


def inverse(Call options not None, lat1, lon1, lat2, lon2, Py_ssize_t mask, /):
    """Return the dictionary of the shortest geodesic between two points.

    `mask` chooses the outputs.
    """
    cdef const CCall* call = &options.c
    cdef Geodesic line
    cdef double start = lon1, end = lon2, unit = call.angle.from_radians
    cdef bint has_longitudes = isfinite(start) and isfinite(end)
    cdef bint is_valid = usable_point(call, lat1, start) and usable_point(call, lat2, end)
    if is_valid:
        line = solve_inverse(call, lat1, start, lat2, end)
    elif has_longitudes:  # The longitudes can be unrolled even if a latitude is invalid.
        line = solve_inverse(call, 0, start, 0, end)
    if mask & UNROLL:
        end = unrolled(end, start + line.lam * unit) if has_longitudes else NAN
    else:
        lon1, end = wrapped(call.angle, start), wrapped(call.angle, end)
    cdef dict result = {
        "lat1": latitude_or_nan(call, lat1),
        "lon1": lon1,
        "lat2": latitude_or_nan(call, lat2),
        "lon2": end,
        "a12": line.span.sigma12 * unit if is_valid else NAN,
    }
    if mask & DISTANCE:
        result["s12"] = line.length * call.radius if is_valid else NAN
    if mask & AZIMUTH:
        result["azi1"] = azimuth(call, line.alpha1) if is_valid else NAN
        result["azi2"] = azimuth(call, line.alpha2) if is_valid else NAN
    add_extras(result, call, &line, mask, mask if is_valid else 0)
    return result


cdef dict position_result(
    const CCall* call, lat1, lon1, azi1, Angle heading, length, bint arc, Py_ssize_t mask,
    Py_ssize_t caps,
):
    """Return the dictionary of the geodesic that leaves `lat1`, `lon1` on `heading`.

    `length` is a distance, or with `arc` an angle on the auxiliary sphere. `mask` chooses the
    outputs, and one whose bit is not in `caps` is NaN.
    """
    cdef Destination end
    cdef double start = lon1, size = length, unit = call.angle.from_radians
    cdef bint is_valid = usable(call, lat1, True) and isfinite(heading.sin + heading.cos + size)
    is_valid = is_valid and (arc or caps & DISTANCE_IN != 0)
    cdef Py_ssize_t known = caps if is_valid else 0
    if is_valid and arc:
        end = travel_arc(call, lat1, start, heading, size)
    elif is_valid:
        end = travel(call, lat1, start, heading, size)
    if is_valid and mask & UNROLL:
        end.lon = unrolled(end.lon, start + end.line.lam * unit)
    if not mask & UNROLL:
        lon1 = wrapped(call.angle, start)
    cdef dict result = {"lat1": lat1, "lon1": lon1, "azi1": azi1, "a12" if arc else "s12": length}
    if not arc:
        result["a12"] = end.line.span.sigma12 * unit if is_valid else NAN
    elif mask & DISTANCE:
        result["s12"] = end.line.length * call.radius if known & DISTANCE else NAN
    if mask & LATITUDE:
        result["lat2"] = end.lat if known & LATITUDE else NAN
    if mask & LONGITUDE:
        result["lon2"] = end.lon if known & LONGITUDE else NAN
    if mask & AZIMUTH:
        result["azi2"] = azimuth(call, end.line.alpha2) if known & AZIMUTH else NAN
    add_extras(result, call, &end.line, mask, known)
    return result


def direct(Call call not None, lat1, lon1, double azi1, length, bint arc, Py_ssize_t mask, /):
    """Return the dictionary of the geodesic that leaves `lat1`, `lon1` on the azimuth `azi1`.

    `length` is a distance, or with `arc` an angle on the auxiliary sphere.
    """
    azi1, lat1 = wrapped(call.c.angle, azi1), latitude_or_nan(&call.c, lat1)
    cdef Angle heading = sincos(call.c.angle, azi1)
    return position_result(&call.c, lat1, lon1, azi1, heading, length, arc, mask, ~0)


def position(Call call not None, line, length, bint arc, Py_ssize_t mask, /):
    """Return the dictionary of the point at `length` along `line`, as `direct` does.

    `line` has the public attributes of a GeodesicLine.
    """
    cdef Angle heading = Angle(line.salp1, line.calp1)
    return position_result(
        &call.c, line.lat1, line.lon1, line.azi1, heading, length, arc, mask, line.caps
    )
