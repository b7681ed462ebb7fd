# How a measured line turns, in degrees: its corners, and where they crowd its offset curve.

from libc.math cimport M_PI, cos, fabs, floor, sin, sqrt

from geodesic_core._native.geodesy.angles cimport wrapped
from geodesic_core._native.geodesy.core cimport DEGREES, CCall
from geodesic_core._native.geometry.buffer.corners cimport Corner
from geodesic_core._native.geometry.buffer.curve_builder cimport Leg, eastwards
from geodesic_core._native.geometry.model.edges cimport Coordinate
from geodesic_core._native.runtime.tolerances cimport SPIKE_TURN

# At a spike, geodesics may turn one way and the map's lines the other. These are the rules for
# which side of a spike is its outside.
cdef enum:
    AS_MEASURED  # The geodesics decide.
    AS_ON_THE_MAP  # The map decides, since a ring's area is drawn there.
    EITHER_SIDE  # Both sides are outer. A round join is within the buffer even on the inside.


cdef struct Line:  # one measured sequence
    const Coordinate* points
    const Leg* legs
    Py_ssize_t edges
    bint closed
    int spikes  # AS_MEASURED, AS_ON_THE_MAP or EITHER_SIDE


cdef struct Scale:  # the most that a degree can be long, anywhere on a line
    double east, north


cdef struct Crowd:  # the latest corners that are near each other
    Coordinate first  # the vertex of the crowd's first corner
    double corners, length, weight  # the corners' number, total `room` and total weight


cdef inline double flat_area(const Coordinate* p, Py_ssize_t n) noexcept nogil:
    """Return twice the area on the map of the closed ring of `n` points `p`. The result is positive
    if the ring runs counter-clockwise."""
    cdef double total = 0
    cdef Py_ssize_t i
    for i in range(1, n - 1):
        total += (p[i].lon - p.lon) * (p[i + 1].lat - p[i - 1].lat)
    return total


cdef inline double flat_turn(Coordinate a, Coordinate b, Coordinate c) noexcept nogil:
    """Return a number that is positive if the path through `a`, `b` and `c` turns left on the map,
    and negative if it turns right."""
    return eastwards(a, b) * (c.lat - b.lat) - eastwards(b, c) * (b.lat - a.lat)


cdef inline (double, double) latitudes_of(const Coordinate* p, Py_ssize_t n) noexcept nogil:
    """Return the least and the greatest latitude of the `n` points `p`."""
    cdef double south = 90, north = -90
    cdef Py_ssize_t i
    for i in range(n):
        south, north = min(south, p[i].lat), max(north, p[i].lat)
    return south, north


cdef inline Scale scale_of(const CCall* call, const Line* line) noexcept nogil:
    cdef double south, north, squashed = 1 - call.ellipsoid.f
    cdef double degree = call.radius * max(1 / squashed, squashed * squashed) * M_PI / 180
    south, north = latitudes_of(line.points, line.edges + 1)
    return Scale(degree * cos(max(south, -north, 0.0) * M_PI / 180), degree)


cdef inline bint are_within(Scale scale, Coordinate a, Coordinate b, double most) noexcept nogil:
    """Return whether `a` and `b` are less than `most` apart, if degrees are as long as `scale`."""
    return (scale.east * eastwards(a, b)) ** 2 + (scale.north * (b.lat - a.lat)) ** 2 < most * most


cdef inline double width_of(Scale scale, const Coordinate* p, Py_ssize_t n) noexcept nogil:
    """Return a bound on the length of a parallel between the extreme longitudes of the `n` points
    `p`."""
    cdef double west = p.lon, east = p.lon
    cdef Py_ssize_t i
    for i in range(n):
        west, east = min(west, p[i].lon), max(east, p[i].lon)
    return scale.east * (east - west)


cdef inline double height_of(const CCall* call, const Coordinate* p, Py_ssize_t n) noexcept nogil:
    """Return the length of a meridian between the extreme latitudes of the `n` points `p`, by
    two-point Gaussian quadrature."""
    cdef double south, north, w, total = 0, e2 = call.ellipsoid.f * (2 - call.ellipsoid.f)
    cdef int side
    south, north = latitudes_of(p, n)
    for side in range(-1, 2, 2):
        w = 1 - e2 * sin((south + north + side * (north - south) / sqrt(3)) * M_PI / 360) ** 2
        total += (1 - e2) / (w * sqrt(w))
    return total * (north - south) * M_PI / 360 * call.radius


cdef inline Py_ssize_t index_on(const Line* line, Py_ssize_t i) noexcept nogil:
    """Return the index in `line.points` of point `i`. On a closed line, `i` may count on into a
    second lap."""
    return i - line.edges if line.closed and i >= line.edges else i


cdef inline Corner corner_at(const Line* line, Py_ssize_t i) noexcept nogil:
    """Return the corner at point `i` of `line`, which must have an edge on either side."""
    i = index_on(line, i)
    cdef Py_ssize_t before = (i if i else line.edges) - 1
    cdef const Coordinate* p = line.points
    cdef double back = line.legs[before].back_azimuth, turn = back + 180 - line.legs[i].azimuth
    turn = wrapped(&DEGREES, turn)
    if line.spikes == EITHER_SIDE and turn < -SPIKE_TURN:
        turn += 360
    elif line.spikes == AS_ON_THE_MAP and fabs(turn) > SPIKE_TURN:
        if turn * flat_turn(p[before], p[i], p[i + 1]) < 0:
            turn += 360 if turn < 0 else -360
    return Corner(
        p[i], back - 90, turn, min(line.legs[before].length, line.legs[i].length),
        fabs(fabs(turn) - 180) < 1e-7,
    )


cdef inline double join_crowd(
    Crowd* crowd, Scale scale, Corner corner, double weight, double size
) noexcept nogil:
    """Add `corner` and its `weight` to `crowd`, and return the crowd's total weight.

    The corner starts a new crowd if `crowd` is empty, or if it is too far from the crowd's first
    corner for a buffer of distance `size`. The offset curve's crossings grow as the square of the
    total.
    """
    cdef double reach = 2 * size + 3 * crowd.length / max(crowd.corners, 1.0)
    if crowd.corners == 0 or not are_within(scale, crowd.first, corner.vertex, reach):
        crowd[0] = Crowd(corner.vertex, 0, 0, 0)
    crowd.corners += 1
    crowd.length += corner.room
    crowd.weight += weight
    return crowd.weight


cdef inline double continued(double lon, double before) noexcept nogil:
    """Return `lon`, moved by whole laps to be as near as possible to the longitude `before`."""
    return lon if fabs(lon - before) <= 180 else lon - 360 * floor((lon - before) / 360 + 0.5)
