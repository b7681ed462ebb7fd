"""The offset curves of packed geometries, in degrees. A buffer is all that they wind round.

A curve goes along a circuit at the distance to its right. Each of its points is one direct problem
from a vertex, so there is no projection to err. It may cross itself.
"""

cimport cython
from libc.math cimport M_PI, cos, fabs, sqrt

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.buffer.charts cimport add_geometry
from geodesic_core._native.geometry.buffer.circuits cimport (
    UNCHECKED,
    Style,
    add_circuits,
    holds_round_buffer,
    is_circle,
    set_size,
)
from geodesic_core._native.geometry.buffer.corners cimport (
    BEVEL,
    MITRE,
    ROUND,
    Corner,
    Join,
    add_corner,
    makes_a_loop,
    overlap_of,
    shortcut_for,
)
from geodesic_core._native.geometry.buffer.curve_builder cimport (
    MIN_RADIUS,
    WIDEST,
    CurveBuilder,
    add_vertex,
    new_builder,
    size_of,
    start_of,
)
from geodesic_core._native.geometry.buffer.drawing cimport (
    BY_CURVES,
    CAP_AT_END,
    CAP_AT_START,
    INWARD,
    LOOPED,
    ONE_SIDED,
    OPEN_LINE,
    POLAR,
    REFUSED,
    SIMPLE,
    Curve,
    Drawing,
    count_shells,
)
from geodesic_core._native.geometry.buffer.turns cimport (
    AS_MEASURED,
    AS_ON_THE_MAP,
    EITHER_SIDE,
    Line,
    corner_at,
    height_of,
)
from geodesic_core._native.geometry.model.edges cimport Coordinate
from geodesic_core._native.geometry.model.packed cimport Packed, points_in
from geodesic_core._native.geometry.model.rings cimport Resolver, new_resolver
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.scratch cimport check_signals

# Shapes that must leave no gap overlap by this share of the distance, more than an edge strays.
cdef double OVERLAP = 6e-4
cdef double TAPER = 1e-4  # the share by which a line's curve may narrow on its way round
# In equatorial radii: 2 mm. When its crossings fail, GEOS rounds a buffer to about 0.1 mm.
cdef double LEAST_OVERLAP = 3e-10


cdef inline bint is_offset_size(const CCall* call, double size) noexcept nogil:
    return size <= WIDEST * call.radius


def suits_offsets(Call call not None, double size, /):
    """Whether offset curves draw a buffer of this size within its tolerance."""
    return is_offset_size(&call.c, size)


cdef bint is_plain_circle(const CCall* call, Coordinate centre, double radius) noexcept nogil:
    """Whether it stays within a third of the way to a pole, and off the antimeridian, where a cut
    would add vertices that are not on it."""
    cdef double arc = radius / (MIN_RADIUS * call.radius) * 180 / M_PI
    if not arc < (90 - fabs(centre.lat)) / 3:
        return False
    return fabs(centre.lon) + arc / cos(centre.lat * M_PI / 180) < 180


@cython.final
cdef class OffsetCurves:
    """The state of `draw_curves`."""

    cdef Call call
    cdef Packed packed
    cdef Drawing drawing
    cdef CurveBuilder drawn
    cdef Style style
    cdef int stage

    cdef int run(self, check_size) except -1:
        cdef const CCall* call = &self.call.c
        cdef Resolver resolver = new_resolver(call)
        cdef CurveBuilder given = new_builder(call, check_size)
        cdef CurveBuilder fine = new_builder(call, check_size)
        cdef CurveBuilder circuits = new_builder(call, check_size), refined = None
        cdef Py_ssize_t i
        cdef double size
        cdef bint all_round = self.style.cap.style == self.style.join.style == ROUND
        self.drawing.sequences, self.drawn = fine, new_builder(call, check_size)
        if not all_round:
            refined = new_builder(call, check_size)
        with nogil:
            for i in range(self.packed.size):
                self.read(given, resolver, i)
            given.measure()
            for i in range(given.sequences):
                fine.add_fine(given, i, self.size_for(i), False)
            fine.measure()
            add_circuits(circuits, self.drawing, self.style, self.stage)
            circuits.measure()
            for i in range(circuits.sequences):
                self.draw(circuits, i)
            self.drawn.solve()
            self.close_curves()
            if not all_round:  # the straight sides of caps and joins may be long
                self.drawn.measure()
                for i in range(self.drawn.sequences):
                    size = self.size_for(self.drawing.facts[i].sequence)
                    refined.add_fine(self.drawn, i, size, True)
                refined.solve()
        self.drawing.curves = self.drawn if all_round else refined
        return 0

    cdef inline double size_for(self, Py_ssize_t sequence) noexcept nogil:
        return fabs(self.drawing.distances[self.drawing.owners[sequence]])

    cdef int read(self, CurveBuilder given, Resolver resolver, Py_ssize_t row) except -1 nogil:
        """The sequences of a geometry that gets no curves are left empty."""
        cdef Py_ssize_t first = self.packed.firsts[row], stop = self.packed.firsts[row + 1], s, i
        cdef Py_ssize_t count = given.count
        cdef double distance = self.drawing.distances[row]
        cdef bint is_wanted = self.drawing.outcomes[row] == BY_CURVES and first < stop
        is_wanted = is_wanted and (distance > 0 or count_shells(self.packed, row) > 0)
        if is_wanted and self.stage == UNCHECKED:
            if add_geometry(given, resolver, self.packed, row, distance):
                if is_circle(self.drawing, &self.style, self.stage, first):
                    if is_plain_circle(&self.call.c, given.points[count], distance):
                        return 0
                elif is_offset_size(&self.call.c, fabs(distance)):
                    return 0
            given.count, given.sequences, is_wanted = count, first, False
            self.drawing.outcomes[row] = REFUSED
        for s in range(first, stop):
            if is_wanted:
                given.expect(points_in(self.packed, s))
                for i in range(self.packed.starts[s], self.packed.starts[s + 1]):
                    add_vertex(given, self.packed.points[i])
            given.close_sequence()
        return 0

    cdef int draw(self, CurveBuilder circuits, Py_ssize_t c) except -1 nogil:
        """The curve's last point is left for `close_curves`."""
        cdef Curve* facts = self.drawing.facts + c
        cdef Py_ssize_t start = start_of(circuits, c), edges = size_of(circuits, c) - 1
        cdef Line circuit = Line(
            circuits.points + start, circuits.legs + start, edges, True, AS_MEASURED
        )
        set_size(&self.style, &self.call.c, self.size_for(facts.sequence))
        if self.style.join.style == ROUND:
            circuit.spikes = EITHER_SIDE
        elif (facts.far_end == 0 or facts.flags & ONE_SIDED) and not facts.flags & POLAR:
            circuit.spikes = AS_ON_THE_MAP
        if edges and self.is_covered_twice(&circuit, facts):
            self.style.join.shortcut = shortcut_for(self.style.join.quad_segs)
        if edges == 0:
            self.draw_point(circuit.points[0])
        elif facts.far_end:
            facts.flags |= self.draw_piece(&circuit, facts)
        else:
            facts.flags |= self.draw_ring(&circuit, facts)
        self.drawn.expect(1)
        self.drawn.add(Coordinate(0, 0), 0, 0)
        self.drawn.close_sequence()
        return check_signals(&self.drawn.work, 100)

    cdef void close_curves(self) noexcept nogil:
        cdef Py_ssize_t c
        for c in range(self.drawn.sequences):
            self.drawn.points[self.drawn.ends[c] - 1] = self.drawn.points[start_of(self.drawn, c)]

    cdef bint is_covered_twice(self, const Line* circuit, const Curve* facts) noexcept nogil:
        """Whether the sectors of its inner corners are. A mitre that reverses leaves a gap."""
        cdef Py_ssize_t i
        if facts.flags & ONE_SIDED:
            return False
        for i in range(circuit.edges if self.style.join.style == MITRE else 0):
            if corner_at(circuit, i).reverses and not (facts.far_end and i in (0, facts.far_end)):
                return False
        return holds_round_buffer(&self.style, facts.flags & OPEN_LINE)

    cdef int draw_point(self, Coordinate point) except -1 nogil:
        cdef double sides = 4 * self.style.cap.quad_segs, first = 0, radius = self.style.cap.size
        cdef Py_ssize_t i
        if self.style.cap.style == MITRE:
            sides, first, radius = 4, 45, radius * sqrt(2)
        self.drawn.expect(sides)
        for i in range(<Py_ssize_t>sides):
            self.drawn.add(point, first + (360 - 360 * i / sides if i else 0), radius)
        return 0

    cdef int draw_ring(self, const Line* ring, const Curve* facts) except -1 nogil:
        """Returns what that shows of the curve."""
        cdef Join join = self.style.join
        cdef double left = 0, right = 0, cut, cut_before = 0, half_height
        cdef bint loops = False, cuts_pass = False
        cdef Corner corner
        cdef Py_ssize_t i
        if join.size == 0:
            self.drawn.expect(ring.edges)
            for i in range(ring.edges):
                self.drawn.add(ring.points[i], 0, 0)
            return SIMPLE
        if facts.flags & INWARD:
            # The curve would wind round a point that the cuts of all its corners reach. So keep
            # their reach under half the height of the ring.
            half_height = height_of(&self.call.c, ring.points, ring.edges) / 2
            join.most_cut = sqrt(max(half_height ** 2 - join.size ** 2, 0.0))
        for i in range(ring.edges + 1):
            corner = corner_at(ring, i)
            cut = overlap_of(corner.turn, join.size)
            if i:
                cuts_pass |= cut + cut_before >= ring.legs[i - 1].length
            if i < ring.edges:
                left, right = left + max(corner.turn, 0), right + max(-corner.turn, 0)
                loops |= makes_a_loop(&join, corner.turn, corner.room)
                add_corner(self.drawn, &join, corner)
            cut_before = cut
        if loops:
            return LOOPED
        return SIMPLE * (min(left, right) < 1 and left + right < 540 and not cuts_pass)

    cdef int draw_piece(self, const Line* circuit, const Curve* facts) except -1 nogil:
        """Returns what that shows of the curve."""
        cdef Join join = self.style.join
        cdef Corner corner
        cdef double before
        cdef bint loops = False
        # Where a line retraces itself, its offsets would all but coincide, and GEOS can then lose
        # a hole. So the curve narrows a little at each corner.
        cdef double step = TAPER * join.size / circuit.edges if circuit.edges > 4 else 0
        cdef Py_ssize_t i
        for i in range(1, circuit.edges + 1):
            corner, before = corner_at(circuit, i), join.size
            if i == circuit.edges:
                self.add_end(corner, facts.flags & CAP_AT_START, before, self.style.join.size)
            elif i == facts.far_end:
                if facts.flags & ONE_SIDED:  # the way back need only overlap the area
                    join.style, join.size, step = BEVEL, self.overlap(), 0
                self.add_end(corner, facts.flags & CAP_AT_END, before, join.size)
            else:
                join.size -= step
                loops |= makes_a_loop(&join, corner.turn, corner.room)
                add_corner(self.drawn, &join, corner)
        return LOOPED if loops else SIMPLE * (circuit.edges == 2)

    cdef double overlap(self) noexcept nogil:
        cdef double size = self.style.join.size
        return max(OVERLAP * size, min(LEAST_OVERLAP * self.call.c.radius, size / 2))

    cdef int add_end(self, Corner end, bint is_cap, double before, double after) except -1 nogil:
        """Where a line goes on in another piece, the end narrows, so that their sides cross
        cleanly. It is round if the buffer holds that, and otherwise flat but for a slight point."""
        cdef Join cap = self.style.cap
        end.turn, end.reverses = 180, False
        if is_cap:
            return add_corner(self.drawn, &cap, end)
        if self.style.join.shortcut:
            cap.style, cap.size = ROUND, (1 - OVERLAP) * cap.size
            return add_corner(self.drawn, &cap, end)
        before -= min(OVERLAP * cap.size, before / 5)
        after -= min(OVERLAP * cap.size, after / 5)
        self.drawn.expect(3)
        self.drawn.add(end.vertex, end.normal, before)
        self.drawn.add(end.vertex, end.normal - 90, self.overlap())
        return self.drawn.add(end.vertex, end.normal - 180, after)


def draw_curves(
    Call call not None, Packed packed not None, const double[:] distances, style, int stage,
    check_size,
):
    """The `Drawing` of checked geometries, each at its distance.

    `style` has quad_segs, the cap, the join and the mitre's limit. For `stage`, see circuits.pxd.
    """
    cdef OffsetCurves self = OffsetCurves.__new__(OffsetCurves)
    cdef Style* own = &self.style
    self.call, self.packed, self.stage = call, packed, stage
    self.drawing = Drawing.__new__(Drawing)
    self.drawing.begin(packed, distances)
    own.join.quad_segs, own.cap.style, own.join.style, own.mitre_limit = style
    own.cap.quad_segs, own.cap.mitre_limit = own.join.quad_segs, 1
    self.run(check_size)
    return self.drawing
