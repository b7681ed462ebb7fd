from geodesic_core._native.geodesy.angles cimport Angle
from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geodesy.span cimport Geodesic


cdef struct Destination:
    Geodesic line
    double lat, lon  # in the call's unit and range


cdef inline double bounded(const CCall* call, double distance) noexcept nogil:
    """Return `distance` clamped to 1e200 radii either way, so that sums of arcs cannot overflow.

    One rounding of so long a distance is already many laps, so the clamp loses no accuracy.
    """
    return max(min(distance, 1e200 * call.radius), -1e200 * call.radius)


cdef Destination travel_arc(
    const CCall* call, double lat, double lon, Angle alpha, double arc
) noexcept nogil

cdef Destination travel(
    const CCall* call, double lat, double lon, Angle alpha, double distance
) noexcept nogil
