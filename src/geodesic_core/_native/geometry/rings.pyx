"""How the rings of a Shapely geometry are read on the globe. docs/shapes.md has the rules.

Edges are first summed as geodesics that go the short way. The few that are to be read otherwise are
then taken out of those sums, and put back as they are drawn.
"""

from libc.math cimport M_PI, NAN, ceil, cos, floor, hypot, isnan, remainder, sin, sqrt

from geodesic_core._native.geodesy.angles cimport minus
from geodesic_core._native.geodesy.inverse cimport solve_inverse
from geodesic_core._native.geodesy.span cimport surface, zone
from geodesic_core._native.geodesy.sums cimport accumulate, value_of
from geodesic_core._native.ops.sequences cimport EDGE, ring_area
from geodesic_core._native.runtime.block cimport run_row

cdef double PANEL = 0.005  # radians of latitude over which three Gauss points are exact to rounding


cdef void replace_edge(
    const CCall* call, Ring* ring, Coordinate a, Coordinate b, double length, double under
) noexcept nogil:
    """`under` is the edge's mean area to the equator a radian, over the squared radius.

    With a `length` of NaN, the geodesic's stays.
    """
    cdef double x[4]
    cdef double y[3]
    cdef double swept = (b.lon - a.lon) * call.angle.to_radians
    x[:] = [a.lat, a.lon, b.lat, b.lon]
    run_row(&EDGE, call, x, y)
    if not isnan(length):
        accumulate(&ring.totals.length, -y[0])
        accumulate(&ring.totals.length, length)
    accumulate(&ring.totals.under, -y[1])
    accumulate(&ring.totals.under, under * swept * call.radius * call.radius)
    ring.totals.swept += swept - y[2]


cdef void run_along_the_pole(const CCall* call, Ring* ring, Coordinate a, Coordinate b) noexcept nogil:
    """All the longitude of such an edge is crossed at the pole, the way that it is drawn."""
    cdef double right = call.angle.right
    cdef int north = (a.lat == right or b.lat == right) - (a.lat == -right or b.lat == -right)
    replace_edge(call, ring, a, b, NAN, north * call.ellipsoid.authalic)


cdef void run_as_drawn(const CCall* call, Ring* ring, Coordinate a, Coordinate b) noexcept nogil:
    """A line that is straight on the map, by Gauss's rule. A parallel needs one panel."""
    cdef double f = call.ellipsoid.f, e2 = f * (2 - f), unit = call.angle.to_radians
    cdef double rise = (b.lat - a.lat) * unit, swept = (b.lon - a.lon) * unit
    cdef double length = 0, under = 0, weight, phi, n
    cdef int panels = max(<int>ceil(fabs(rise) / PANEL), 1), panel, node
    for panel in range(panels):
        for node in range(-1, 2):
            weight = (5.0 if node else 8.0) / 18 / panels
            phi = a.lat * unit + rise * (panel + 0.5 + node * sqrt(0.15)) / panels
            n = 1 / (1 - e2 * sin(phi) ** 2)
            length += weight * sqrt(n) * hypot((1 - e2) * n * rise, cos(phi) * swept)
            under += weight * zone(f, sin(phi))
    replace_edge(call, ring, a, b, length * call.radius, under)


cdef void draw(const CCall* call, Ring* ring) noexcept nogil:
    """Make a ring's jumps and long edges run as they do on the map."""
    cdef Py_ssize_t i
    if not ring.wraps:
        return
    for i in range(ring.size - 1):
        if kind_of(call, ring.points[i], ring.points[i + 1]) >= JUMP:
            run_as_drawn(call, ring, ring.points[i], ring.points[i + 1])
    ring.wraps, ring.drawn = False, True


cdef bint encloses_nothing(const CCall* call, const Ring* ring, double meridian) noexcept nogil:
    """Whether a ring only goes up and down one meridian and its opposite, and not once round."""
    cdef double right = call.angle.right
    cdef Py_ssize_t i
    for i in range(ring.size):
        if fabs(ring.points[i].lat) < right:
            if not fabs(remainder(ring.points[i].lon - meridian, 2 * right)) <= slack(call):
                return False
    return area_of(call, ring) < surface(call) / 4


cdef Ring read_ring(
    const CCall* call, const Coordinate* points, Py_ssize_t size, Totals totals
) noexcept nogil:
    cdef Ring ring = Ring(points, size, totals, False, False)
    cdef Py_ssize_t i, jump = -1
    cdef EdgeKind kind
    if isnan(totals.length.high):
        return ring
    for i in range(size - 1):
        kind = kind_of(call, points[i], points[i + 1])
        if kind == POLAR:
            run_along_the_pole(call, &ring, points[i], points[i + 1])
        elif kind != ORDINARY:
            ring.wraps = True
            jump = i if kind == JUMP else jump
    if jump >= 0 and encloses_nothing(call, &ring, points[jump].lon):
        draw(call, &ring)
    return ring


cdef double area_of(const CCall* call, const Ring* ring) noexcept nogil:
    cdef double under = value_of(ring.totals.under)
    return fabs(ring_area(call, under, ring.totals.swept) if ring.wraps else under)


cdef bint contains_the_north(const CCall* call, const Ring* ring) noexcept nogil:
    """Whether the inside is where the ring crosses the meridian to the north an even number of
    times. An edge at the north pole counts as such a crossing."""
    cdef double whole = surface(call)
    cdef double odd_side = whole * ring.totals.swept / (4 * M_PI) + value_of(ring.totals.under)
    return ring.wraps and fabs(odd_side) > whole / 2


cdef bint passes_north_of(
    const CCall* call, Coordinate a, Coordinate b, Coordinate p, bint drawn
) noexcept nogil:
    cdef double right = call.angle.right, turn = 4 * right, swept = b.lon - a.lon
    cdef EdgeKind kind = kind_of(call, a, b)
    if kind >= JUMP and not drawn:
        swept = remainder(swept, turn)
    if swept < 0:
        a, b, swept = b, a, -swept
    cdef double east = p.lon - a.lon - turn * floor((p.lon - a.lon) / turn)
    if not east < swept:
        return False
    if kind == POLAR:
        return max(a.lat, b.lat) == right
    if drawn or east == 0:
        return a.lat + (b.lat - a.lat) * east / swept > p.lat
    return minus(
        solve_inverse(call, a.lat, a.lon, p.lat, p.lon).alpha1,
        solve_inverse(call, a.lat, a.lon, b.lat, b.lon).alpha1,
    ).sin > 0


cdef bint contains(const CCall* call, const Ring* ring, Coordinate p, bint on_the_map) noexcept nogil:
    cdef bint inside = not on_the_map and contains_the_north(call, ring), drawn
    cdef Py_ssize_t i
    for i in range(ring.size - 1):
        drawn = on_the_map or (
            ring.drawn and kind_of(call, ring.points[i], ring.points[i + 1]) >= JUMP
        )
        inside ^= passes_north_of(call, ring.points[i], ring.points[i + 1], p, drawn)
    return inside


cdef bint contains_vertices(
    const CCall* call, const Ring* shell, const Ring* hole, bint on_the_map
) noexcept nogil:
    """By two of three, since a hole may touch its shell at one."""
    cdef int i, votes = 0
    if hole.size < 4:
        return True
    for i in range(3):
        votes += contains(call, shell, hole.points[i * (hole.size - 1) // 3], on_the_map)
    return votes >= 2


cdef bint contains_the_crossing(const CCall* call, const Ring* shell, const Ring* hole) noexcept nogil:
    """Whether the shell is there too where the hole first crosses the antimeridian."""
    cdef Coordinate a, b
    cdef Py_ssize_t i
    for i in range(hole.size - 1 if hole.wraps else 0):
        a, b = hole.points[i], hole.points[i + 1]
        if kind_of(call, a, b) == LONG:
            return contains(call, shell, Coordinate(2 * call.angle.right, (a.lat + b.lat) / 2), False)
    return True


cdef bint must_be_drawn(const CCall* call, const Ring* rings, Py_ssize_t n) noexcept nogil:
    """Whether going the short way puts outside the shell a hole that the map has inside."""
    cdef double left = area_of(call, rings)
    cdef bint wraps = False
    cdef Py_ssize_t i
    for i in range(n):
        wraps |= rings[i].wraps
    for i in range(1, n if wraps else 0):
        left -= area_of(call, rings + i)
        if not (
            left >= 0
            and contains_vertices(call, rings, rings + i, False)
            and contains_the_crossing(call, rings, rings + i)
        ) and contains_vertices(call, rings, rings + i, True):
            return True
    return False


cdef Py_ssize_t read_rings(
    const CCall* call, const Coordinate* points, const int64_t* ends, const int8_t* roles,
    Py_ssize_t first, Py_ssize_t runs, const Totals* totals, Ring* rings,
) noexcept nogil:
    """Read the run `first`, and the holes that follow it, into `rings`. Returns their number."""
    cdef Py_ssize_t n = 0, start, size, i
    while n == 0 or (first + n < runs and roles[first + n] == HOLE):
        start = ends[first + n - 1] if first + n else 0
        size = ends[first + n] - start
        if roles[first] == SHELL or is_closed(points + start, size):
            rings[n] = read_ring(call, points + start, size, totals[first + n])
        else:
            rings[n] = Ring(points + start, size, totals[first + n], False, False)
        n += 1
    if n > 1 and must_be_drawn(call, rings, n):
        for i in range(n):
            draw(call, rings + i)
    return n


cdef inline bint is_closed(const Coordinate* points, Py_ssize_t size) noexcept nogil:
    cdef const Coordinate* last = points + size - 1
    return size > 3 and points.lon == last.lon and points.lat == last.lat
