# How a measured line turns, in degrees: its corners, and the loops that they give its offset curve.

from libc.math cimport fabs, floor

from geodesic_core._native.geodesy.angles cimport wrapped
from geodesic_core._native.geodesy.core cimport DEGREES
from geodesic_core._native.geometry.buffer.corners cimport Corner
from geodesic_core._native.geometry.buffer.curve_builder cimport Leg, eastwards
from geodesic_core._native.geometry.model.edges cimport Coordinate
from geodesic_core._native.runtime.tolerances cimport POLAR_LATITUDE, SPIKE_TURN

cdef enum:
    # The crossings of a curve's loops grow as the square of the number that are near each other.
    MOST_LOOPS = 512
    MOST_LOOPS_TOGETHER = 32


cdef struct Line:  # one measured sequence
    const Coordinate* points
    const Leg* legs
    Py_ssize_t edges
    bint closed, one_sided


cdef struct Loops:
    int count
    double together  # the latest count in full, and those farther back for less


cdef inline double flat_area(const Coordinate* p, Py_ssize_t n) noexcept nogil:
    """Twice that of a closed ring on the map, positive if it runs counter-clockwise."""
    cdef double total = 0
    cdef Py_ssize_t i
    for i in range(n - 1):
        total += (p[i].lon - p[i + 1].lon) * (p[i].lat + p[i + 1].lat - 2 * p.lat)
    return total


cdef inline Py_ssize_t index_on(const Line* line, Py_ssize_t i) noexcept nogil:
    """The points of a closed line are counted on into a second lap."""
    return i - line.edges if line.closed and i >= line.edges else i


cdef inline bint are_too_many(
    Loops* loops, bint is_loop, double length, double size
) noexcept nogil:
    """Go along an edge of that length to a corner, and count it."""
    loops.count += is_loop
    loops.together = loops.together * max(1 - length / (4 * size), 0) + is_loop
    return loops.count >= MOST_LOOPS or loops.together >= MOST_LOOPS_TOGETHER


cdef inline Corner corner_at(const Line* line, Py_ssize_t i) noexcept nogil:
    """At a point that has an edge on either side."""
    i = index_on(line, i)
    cdef Py_ssize_t before = (i if i else line.edges) - 1
    cdef const Coordinate* p = line.points
    cdef double back = line.legs[before].back_azimuth, turn = back + 180 - line.legs[i].azimuth
    turn = wrapped(&DEGREES, turn)
    # At a spike, geodesics may turn one way and the map's lines the other. A ring's area is drawn
    # on the map, so that decides which side is the outside.
    if fabs(turn) > SPIKE_TURN and line.one_sided and 0 > turn * (
        eastwards(p[before], p[i]) * (p[i + 1].lat - p[i].lat)
        - eastwards(p[i], p[i + 1]) * (p[i].lat - p[before].lat)
    ) and fabs(p[i].lat) < POLAR_LATITUDE:
        turn += 360 if turn < 0 else -360
    return Corner(
        p[i], back - 90, turn, min(line.legs[before].length, line.legs[i].length),
        fabs(fabs(turn) - 180) < 1e-7,
    )


cdef inline double continued(double lon, double before) noexcept nogil:
    """The same longitude, in the lap that is nearest to the one before."""
    return lon if fabs(lon - before) <= 180 else lon - 360 * floor((lon - before) / 360 + 0.5)
