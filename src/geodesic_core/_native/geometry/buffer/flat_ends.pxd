# Where a line has a flat end, its buffer lacks the half disc of a round cap. Whatever relies on the
# buffer containing the round buffer must keep clear of that half disc. Angles are in degrees.

from libc.math cimport M_PI, cos, fabs, hypot, remainder, sin

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.buffer.corners cimport Corner
from geodesic_core._native.geometry.buffer.turns cimport Line
from geodesic_core._native.geometry.model.edges cimport Coordinate
from geodesic_core._native.ops.exact cimport INVERSE
from geodesic_core._native.runtime.block cimport run_row


cdef struct Sector:
    Coordinate apex
    double radius
    double middle  # the azimuth of the bisector
    double half_width  # the angle from the bisector to either side


cdef struct FlatEnd:
    Coordinate point
    double outwards  # the azimuth in which the line would go on


cdef inline Sector inner_sector(Corner corner, double size) noexcept nogil:
    """Return the sector between the normals of the two edges of `corner`, on its inside."""
    cdef double middle = corner.normal - corner.turn / 2 + 180 * (corner.turn > 0)
    return Sector(corner.vertex, size, middle, fabs(corner.turn) / 2)


cdef inline FlatEnd end_at(const Line* line, Py_ssize_t i) noexcept nogil:
    """Return the end at point i, where `line` starts, stops or turns back."""
    cdef double inwards = line.legs[i].azimuth if i < line.edges else line.legs[i - 1].back_azimuth
    return FlatEnd(line.points[i], inwards + 180)


cdef inline double angle_from(Sector sector, double azimuth) noexcept nogil:
    """Return how far `azimuth` is outside the `sector`, in radians, up to a right angle."""
    cdef double aside = fabs(remainder(azimuth - sector.middle, 360)) - sector.half_width
    return min(max(aside, 0), 90) * M_PI / 180


cdef inline bint may_meet_the_cap(const CCall* call, Sector sector, FlatEnd end) noexcept nogil:
    """Return whether `sector` may meet the half disc, of the same radius, that is beyond `end`."""
    cdef double x[4]
    cdef double line[3]
    cdef double radius = sector.radius
    cdef double margin = 0.1 * radius  # for dents that are left out nearby, and for the curvature
    x[:] = [sector.apex.lat, sector.apex.lon, end.point.lat, end.point.lon]
    run_row(&INVERSE, call, x, line)
    cdef double distance = line[0], angle = angle_from(sector, line[1])
    if hypot(max(distance * cos(angle) - radius, 0), distance * sin(angle)) > radius + margin:
        return False  # The sector misses the whole disc.
    # `swing` is the turn at the end, from the geodesic that arrives from the apex to `outwards`.
    cdef double swing = end.outwards - (line[2] + 180)
    cdef double behind = distance * cos(swing * M_PI / 180)
    return radius * cos(angle_from(sector, line[1] + swing)) > behind - margin
