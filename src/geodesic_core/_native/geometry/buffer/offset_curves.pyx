"""The offset curves of packed geometries, in degrees. A buffer is all that they wind round.

A curve goes along a line at the distance to its right, and back along the other side. Each of its
points is one direct problem from a vertex, so there is no projection to err. It may cross itself.
Round a shell, one way is often enough.
"""

cimport cython
from libc.math cimport M_PI, cos, fabs, sqrt
from libc.stdint cimport int8_t

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.buffer.corners cimport (
    BEVEL,
    MITRE,
    ROUND,
    Corner,
    Join,
    add_corner,
    makes_a_loop,
    overlap_of,
    reach_of,
)
from geodesic_core._native.geometry.buffer.curve_builder cimport (
    MIN_RADIUS,
    WIDEST,
    CurveBuilder,
    eastwards,
    is_clear_of_poles,
    is_closed,
    new_builder,
    size_of,
    start_of,
)
from geodesic_core._native.geometry.buffer.drawing cimport (
    BY_CURVES,
    CONVEX,
    INVERTED,
    LOOPED,
    ONE_WAY,
    POLAR,
    REFUSED,
    Curve,
    Drawing,
)
from geodesic_core._native.geometry.buffer.turns cimport (
    Line,
    Loops,
    are_too_many,
    continued,
    corner_at,
    flat_area,
    index_on,
)
from geodesic_core._native.geometry.model.edges cimport Coordinate
from geodesic_core._native.geometry.model.packed cimport HOLE, POINT, SHELL, Packed, points_in
from geodesic_core._native.geometry.model.rings cimport slack
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.scratch cimport check_signals, reserve
from geodesic_core._native.runtime.tolerances cimport POLAR_LATITUDE

cpdef enum:  # which rings may have a curve that goes one way
    NO_SHELLS, GROWING_SHELLS, ALL_SHELLS

# Shapes that must leave no gap overlap by this share of the distance, more than an edge strays.
cdef double OVERLAP = 6e-4
cdef double TAPER = 5e-5  # the share by which a curve may narrow along each side
# These are in equatorial radii. When its crossings fail, GEOS rounds a buffer to about 0.1 mm.
cdef double LEAST_OVERLAP = 3e-10  # 2 mm
cdef double NARROWEST = 1e-8  # 6 cm


cdef bint is_plain(
    const CCall* call, const Coordinate* p, Py_ssize_t n, double distance
) noexcept nogil:
    """Whether a sequence needs none of the rules of rings.pyx, and the distance suits the map."""
    # Where two parts touch across the antimeridian, their rings are no boundary to shrink from.
    cdef double most = 180 + slack(call) if distance > 0 else 180 - 2 * slack(call)
    cdef Py_ssize_t i
    for i in range(n):
        if not (fabs(p[i].lon) <= most and fabs(p[i].lat) < POLAR_LATITUDE):
            return False
        if i and fabs(p[i].lon - p[i - 1].lon) >= 90:
            return False
    return is_offset_size(call, fabs(distance))


cdef inline bint is_offset_size(const CCall* call, double size) noexcept nogil:
    return NARROWEST <= size / call.radius <= WIDEST


def suits_offsets(Call call not None, double size, /):
    """Whether offset curves draw a buffer of this size within its tolerance."""
    return is_offset_size(&call.c, size)


cdef bint is_plain_circle(const CCall* call, Coordinate centre, double radius) noexcept nogil:
    """Whether it stays off the antimeridian, and within a third of the way to a pole."""
    cdef double arc = radius / (MIN_RADIUS * call.radius) * 180 / M_PI
    if not 0 < arc < (90 - fabs(centre.lat)) / 3:
        return False
    return fabs(centre.lon) + arc / cos(centre.lat * M_PI / 180) < 180


@cython.final
cdef class OffsetCurves:
    """The state of `draw_curves`."""

    cdef Call call
    cdef Packed packed
    cdef Drawing drawing
    cdef CurveBuilder fine, drawn
    cdef Join join, cap
    cdef double mitre_limit
    cdef const int8_t* roles
    cdef const double[:] distances
    cdef int one_way

    cdef int run(self, check_size) except -1:
        cdef Py_ssize_t s
        cdef double size
        cdef const CCall* call = &self.call.c
        cdef CurveBuilder given = new_builder(call, check_size), refined = None
        self.fine, self.drawn = new_builder(call, check_size), new_builder(call, check_size)
        cdef bint all_round = self.cap.style == self.join.style == ROUND
        if not all_round:
            refined = new_builder(call, check_size)
        with nogil:
            self.read(given)
            given.measure()
            for s in range(given.sequences):
                self.fine.add_fine(given, s, fabs(self.distance_of(s)), False)
            self.fine.solve()
            if self.one_way != NO_SHELLS:
                self.orient()
            self.fine.measure()
            s = 0
            while s < given.sequences:
                s += self.draw(s)
            self.drawn.solve()
            self.close_curves()
            if not all_round:  # the straight sides of caps and joins may be long
                self.drawn.measure()
                for s in range(self.drawn.sequences):
                    size = fabs(self.distance_of(self.drawing.facts[s].sequence))
                    refined.add_fine(self.drawn, s, size, True)
                refined.solve()
        self.drawing.sequences = self.fine
        self.drawing.curves = self.drawn if all_round else refined
        return 0

    cdef inline double distance_of(self, Py_ssize_t s) noexcept nogil:
        return self.distances[self.drawing.owners[s]]

    cdef bint is_alone(self, Py_ssize_t s) noexcept nogil:
        """Whether a sequence is all of its geometry."""
        cdef Py_ssize_t row = self.drawing.owners[s]
        return self.packed.firsts[row + 1] - self.packed.firsts[row] == 1

    cdef bint is_circle(self, Py_ssize_t s) noexcept nogil:
        """Only the vertices of a point's buffer need be at the distance."""
        return self.roles[s] == POINT and self.cap.style == ROUND and self.is_alone(s)

    cdef bint suits_curves(self, Py_ssize_t s) noexcept nogil:
        cdef const Coordinate* points = self.packed.points + self.packed.starts[s]
        cdef double distance = self.distance_of(s)
        if distance < 0 and self.roles[s] < SHELL:
            return False
        if self.is_circle(s):
            return is_plain_circle(&self.call.c, points[0], distance)
        return is_plain(&self.call.c, points, points_in(self.packed, s), distance)

    cdef int read(self, CurveBuilder given) except -1 nogil:
        """The sequences of a geometry that gets no curves are left empty."""
        cdef Py_ssize_t row, s, i
        for s in range(0 if self.one_way == NO_SHELLS else self.packed.sequence_count):
            row = self.drawing.owners[s]
            if self.drawing.outcomes[row] == BY_CURVES and not self.suits_curves(s):
                self.drawing.outcomes[row] = REFUSED
        for s in range(self.packed.sequence_count):
            if self.drawing.outcomes[self.drawing.owners[s]] == BY_CURVES:
                given.expect(points_in(self.packed, s))
                for i in range(self.packed.starts[s], self.packed.starts[s + 1]):
                    given.add(self.packed.points[i], 0, 0)
            given.close_sequence()
        return 0

    cdef void orient(self) noexcept nogil:
        """Turn each ring so that the side that its area grows or shrinks to is on its right."""
        cdef Py_ssize_t s, n, i
        cdef Coordinate* p
        cdef bint counter_clockwise
        for s in range(self.fine.sequences):
            p, n = self.fine.points + start_of(self.fine, s), size_of(self.fine, s)
            counter_clockwise = (self.roles[s] == SHELL) == (self.distance_of(s) > 0)
            if self.roles[s] >= SHELL and (flat_area(p, n) > 0) != counter_clockwise:
                for i in range(n // 2):
                    p[i], p[n - 1 - i] = p[n - 1 - i], p[i]

    cdef Line line_of(self, Py_ssize_t s) noexcept nogil:
        cdef Py_ssize_t start = start_of(self.fine, s), n = size_of(self.fine, s)
        cdef const Coordinate* points = self.fine.points + start
        cdef bint is_ring = self.roles[s] >= SHELL
        # A line that only goes there and back has two ends.
        cdef bint closed = is_closed(points, n) and (is_ring or n > 3)
        return Line(points, self.fine.legs + start, n - 1, closed, closed and is_ring)

    cdef Py_ssize_t draw(self, Py_ssize_t s) except -1 nogil:
        """Returns how many sequences that has dealt with: a shell may fill its holes."""
        cdef Line line = self.line_of(s)
        cdef double distance = self.distance_of(s)
        cdef Py_ssize_t rings = 0
        if line.edges < 0:
            return 1
        self.join.size = self.cap.size = fabs(distance)
        # However sharp its corner, a mitre stays within the reach of an offset.
        cdef double reach = 0.9 * WIDEST * self.call.c.radius
        self.join.mitre_limit = min(self.mitre_limit, reach / fabs(distance))
        if line.edges == 0:
            if distance > 0:
                self.draw_point(s, line.points[0])
            return 1
        if self.roles[s] == SHELL and self.one_way != NO_SHELLS and line.closed:
            if distance > 0:
                rings = self.rings_if_filled(s)
            elif self.one_way == ALL_SHELLS:
                rings = self.is_alone(s)
        if rings and self.draw_one_way(s, &line, distance > 0):
            return rings
        self.draw_in_pieces(s, &line)
        return 1

    cdef Py_ssize_t rings_if_filled(self, Py_ssize_t shell) noexcept nogil:
        """A hole is filled if it is shorter than a circle of that radius, with room to spare."""
        cdef Py_ssize_t s = shell + 1, i
        cdef double length
        while s < self.packed.sequence_count and self.roles[s] == HOLE:
            length = 0
            for i in range(start_of(self.fine, s), self.fine.ends[s]):
                length += self.fine.legs[i].length
            if length > (2 if self.join.style == BEVEL else 6) * self.join.size:
                return 0
            s += 1
        return s - shell

    cdef int end_curve(self, Py_ssize_t s, int flags) except -1 nogil:
        """Its last point is left for `close_curves`."""
        cdef Py_ssize_t n = self.drawn.sequences
        reserve(&self.drawing.facts, &self.drawing.fact_room, n + 1, sizeof(Curve))
        self.drawing.facts[n] = Curve(s, flags)
        self.drawn.expect(1)
        self.drawn.add(Coordinate(0, 0), 0, 0)
        self.drawn.close_sequence()
        return check_signals(&self.drawn.work, 100)

    cdef void close_curves(self) noexcept nogil:
        cdef Py_ssize_t c, n
        cdef Curve* curve
        cdef Coordinate* p
        for c in range(self.drawn.sequences):
            p, n = self.drawn.points + start_of(self.drawn, c), size_of(self.drawn, c)
            p[n - 1] = p[0]
            curve = self.drawing.facts + c
            if curve.flags & ONE_WAY and self.distance_of(curve.sequence) < 0:
                curve.flags |= INVERTED if flat_area(p, n) >= 0 else 0

    cdef int draw_point(self, Py_ssize_t s, Coordinate point) except -1 nogil:
        cdef double sides = 4 * self.cap.quad_segs, first = 0, radius = self.cap.size
        cdef Py_ssize_t i
        if self.cap.style == BEVEL:
            return 0
        if self.cap.style == MITRE:
            sides, first, radius = 4, 45, radius * sqrt(2)
        self.drawn.expect(sides)
        for i in range(<Py_ssize_t>sides):
            self.drawn.add(point, first + (360 - 360 * i / sides if i else 0), radius)
        cdef bint clear = self.one_way != NO_SHELLS and self.is_circle(s)
        clear = clear or is_clear_of_poles(&self.call.c, point, point, radius)
        return self.end_curve(s, CONVEX if clear else POLAR)

    cdef bint is_polar(self, const Line* line, Py_ssize_t edge, double turn) noexcept nogil:
        """For an edge, and the corner that it starts at."""
        cdef const Coordinate* p = line.points + index_on(line, edge)
        cdef double reach = reach_of(&self.join, fabs(turn))
        if not line.closed and (edge == 0 or edge == line.edges - 1):
            reach = max(reach, reach_of(&self.cap, 180))
        return not is_clear_of_poles(&self.call.c, p[0], p[1], reach)

    cdef int draw_one_way(self, Py_ssize_t s, const Line* line, bint grows) except -1 nogil:
        """Returns whether it could."""
        cdef double turned = 0, to_the_right = 0, cut, cut_before = 0, size = self.join.size
        cdef Loops loops = Loops(0, 0)
        cdef int flags = ONE_WAY | (0 if grows else INVERTED)
        cdef Corner corner
        cdef Py_ssize_t i
        for i in range(line.edges + 1):
            corner = corner_at(line, i)
            cut = overlap_of(corner.turn, size)
            # If the cuts at the two ends of every edge pass each other, the curve is inside out.
            if i and cut + cut_before < line.legs[i - 1].length:
                flags &= ~INVERTED
            if i:
                turned, to_the_right = turned + corner.turn, to_the_right + max(-corner.turn, 0)
                if are_too_many(&loops, cut >= corner.room, line.legs[i - 1].length, size):
                    return False
                flags |= POLAR if self.is_polar(line, i, corner.turn) else 0
            cut_before = cut
        # A vast ring turns by less than a full turn, and one that crosses itself by more or less.
        if fabs(turned - (360 if grows else -360)) >= 180:
            return False
        for i in range(line.edges):
            add_corner(self.drawn, &self.join, corner_at(line, i))
        self.end_curve(s, flags | (LOOPED if loops.count else CONVEX if to_the_right < 1 else 0))
        return True

    cdef int draw_in_pieces(self, Py_ssize_t s, const Line* line) except -1 nogil:
        """Each piece shares an edge with the next, so that every corner is within one. A closed
        line therefore ends with its first edge again."""
        cdef Py_ssize_t first = 0, i, edges = line.edges + line.closed
        cdef bint polar = self.is_polar(line, 0, 0), next_polar
        cdef bint is_loop, is_full = False
        cdef double east = 0, size = self.join.size
        cdef Corner corner
        cdef Loops loops = Loops(0, 0)
        for i in range(1, edges):
            corner = corner_at(line, i)
            next_polar = self.is_polar(line, i, corner.turn)
            if i > first + 1 and (is_full or fabs(east) > 90 or next_polar != polar):
                self.draw_piece(s, line, first, i, POLAR * polar | LOOPED * (loops.count > 0))
                first, loops, east, polar = i - 1, Loops(0, 0), 0, self.is_polar(line, i - 1, 0)
            polar |= next_polar
            is_loop = makes_a_loop(
                corner.turn if line.one_sided else -fabs(corner.turn), corner.room, size
            )
            is_full = are_too_many(&loops, is_loop, line.legs[index_on(line, i - 1)].length, size)
            east += eastwards(line.points[index_on(line, i - 1)], corner.vertex)
        return self.draw_piece(s, line, first, edges, POLAR * polar | LOOPED * (loops.count > 0))

    cdef int draw_piece(
        self, Py_ssize_t s, const Line* line, Py_ssize_t first, Py_ssize_t last, int flags
    ) except -1 nogil:
        """From one point to a later one, and back on the other side."""
        cdef Join join = self.join
        cdef Corner corner
        cdef double lon = line.points[index_on(line, first)].lon, size = join.size
        # Where a line retraces itself, its offsets would all but coincide, and GEOS can then lose
        # a hole. So the curve narrows a little at each corner.
        cdef double step = TAPER * size / (last - first) if last - first > 2 else 0
        cdef Py_ssize_t i
        for i in range(first + 1, last):
            corner, join.size = corner_at(line, i), join.size - step
            lon = corner.vertex.lon = continued(corner.vertex.lon, lon)
            add_corner(self.drawn, &join, corner)
        size = join.size
        if line.one_sided:  # the way back need only overlap the area
            join.style, join.size, step = BEVEL, self.overlap(), 0
        corner.vertex = line.points[index_on(line, last)]
        lon = corner.vertex.lon = continued(corner.vertex.lon, lon)
        corner.normal = line.legs[index_on(line, last - 1)].back_azimuth - 90
        self.add_end(corner, not line.closed and last == line.edges, size, join.size)
        for i in range(last - 1, first, -1):
            corner, join.size = corner_at(line, i), join.size - step
            corner.normal, corner.turn = corner.normal - corner.turn + 180, -corner.turn
            lon = corner.vertex.lon = continued(corner.vertex.lon, lon)
            add_corner(self.drawn, &join, corner)
        corner.vertex = line.points[index_on(line, first)]
        corner.normal = line.legs[index_on(line, first)].azimuth - 90
        self.add_end(corner, not line.closed and first == 0, join.size, self.join.size)
        return self.end_curve(s, flags | CONVEX * (line.edges == 1 and not line.closed))

    cdef double overlap(self) noexcept nogil:
        cdef double size = self.join.size
        return max(OVERLAP * size, min(LEAST_OVERLAP * self.call.c.radius, size / 2))

    cdef int add_end(self, Corner end, bint is_cap, double before, double after) except -1 nogil:
        """Where a line goes on in another piece, the end is flat but for a slight point."""
        if is_cap:
            end.turn, end.reverses = 180, False
            return add_corner(self.drawn, &self.cap, end)
        # The end also narrows, so that the two pieces' sides cross cleanly.
        before -= min(OVERLAP * self.join.size, before / 5)
        after -= min(OVERLAP * self.join.size, after / 5)
        self.drawn.expect(3)
        self.drawn.add(end.vertex, end.normal, before)
        self.drawn.add(end.vertex, end.normal - 90, self.overlap())
        return self.drawn.add(end.vertex, end.normal - 180, after)


def draw_curves(
    Call call not None, Packed packed not None, const double[:] distances, style, int one_way,
    check_size,
):
    """The `Drawing` of checked geometries, each at its distance.

    `style` has quad_segs, the cap, the join and the mitre's limit. With `one_way` at NO_SHELLS, any
    sequences are taken, and a ring must have the side to draw on its right. Otherwise geometries
    that are not plain get no curves, and are refused.
    """
    cdef OffsetCurves self = OffsetCurves.__new__(OffsetCurves)
    self.call, self.packed, self.roles = call, packed, packed.sequence_roles
    self.distances, self.one_way = distances, one_way
    self.drawing = Drawing.__new__(Drawing)
    self.drawing.begin(packed, distances)
    self.join.quad_segs, self.cap.style, self.join.style, self.mitre_limit = style
    self.cap.quad_segs, self.cap.mitre_limit = self.join.quad_segs, 1
    self.run(check_size)
    return self.drawing
