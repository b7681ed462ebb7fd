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
    GIVEN,
    MIN_RADIUS,
    STRAIGHT_CURVE,
    STYLED_CURVE,
    WIDE_CURVE,
    CurveBuilder,
    add_vertex,
    chords_for_a_circle,
    has_straight_chords,
    new_builder,
    size_of,
    start_of,
)
from geodesic_core._native.geometry.buffer.drawing cimport (
    BY_CURVES,
    CAP_AT_END,
    CAP_AT_START,
    FLAT_AT_END,
    FLAT_AT_START,
    INWARD,
    LOOPED,
    ONE_SIDED,
    POLAR,
    REFUSED,
    SIMPLE,
    Curve,
    Drawing,
    count_shells,
)
from geodesic_core._native.geometry.buffer.flat_ends cimport (
    Sector,
    end_at,
    inner_sector,
    may_meet_the_cap,
)
from geodesic_core._native.geometry.buffer.seam cimport latitude_at, seam_between
from geodesic_core._native.geometry.buffer.turns cimport (
    AS_MEASURED,
    AS_ON_THE_MAP,
    EITHER_SIDE,
    Line,
    corner_at,
    height_of,
    latitudes_of,
)
from geodesic_core._native.geometry.model.edges cimport Coordinate
from geodesic_core._native.geometry.model.packed cimport Packed, points_in
from geodesic_core._native.geometry.model.rings cimport Resolver, new_resolver
from geodesic_core._native.ops.exact cimport DIRECT
from geodesic_core._native.runtime.block cimport run_row
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.scratch cimport check_signals

# Shapes that must leave no gap overlap by this share of the distance, more than an edge strays.
cdef double OVERLAP = 6e-4
cdef double TAPER = 1e-4  # the share by which a line's curve may narrow on its way round
# In equatorial radii: 2 mm. When its crossings fail, GEOS rounds a buffer to about 0.1 mm.
cdef double LEAST_OVERLAP = 3e-10
# In equatorial radii: 4,460 km. Farther out, the offset of an edge curls too much for its chord.
cdef double WIDEST_OFFSET = 0.7


cdef inline bint is_offset_size(const CCall* call, double size) noexcept nogil:
    return size <= WIDEST_OFFSET * call.radius


def suits_offsets(Call call not None, double size, /):
    """Return whether offset curves can draw a buffer of distance `size` within its tolerance."""
    return is_offset_size(&call.c, size)


@cython.final
cdef class OffsetCurves:
    """The state of one call of `draw_curves`."""

    cdef Call call
    cdef Packed packed
    cdef Drawing drawing
    cdef CurveBuilder drawn
    cdef Style style
    cdef int stage

    cdef int run(self, check_size) except -1:
        """Fill `drawing`: put the geometries in charts, make their edges fine, choose the circuits,
        and draw the curve of each. `check_size` is as for `new_builder`."""
        cdef const CCall* call = &self.call.c
        cdef Resolver resolver = new_resolver(call)
        cdef CurveBuilder given = new_builder(call, check_size)
        cdef CurveBuilder fine = new_builder(call, check_size)
        cdef CurveBuilder circuits = new_builder(call, check_size)
        cdef Py_ssize_t i
        cdef bint are_straight = True
        self.drawing.sequences, self.drawn = fine, new_builder(call, check_size)
        with nogil:
            for i in range(self.packed.size):
                self.read(given, resolver, i)
            given.measure_legs()
            for i in range(given.sequences):
                fine.add_fine(given, i, self.size_for(i), GIVEN)
            fine.measure_legs()
            add_circuits(circuits, self.drawing, self.style, self.stage)
            circuits.measure_legs()
            for i in range(circuits.sequences):
                self.draw(circuits, i)
                are_straight &= self.drawing.facts[i].kind == STRAIGHT_CURVE
            self.drawn.solve()
            self.close_curves()
        self.drawing.curves = self.drawn if are_straight else self.refined(check_size)
        return 0

    cdef CurveBuilder refined(self, check_size):
        """Return the drawn curves, with edges that are short enough to be straight on the map."""
        cdef CurveBuilder fine = new_builder(&self.call.c, check_size)
        cdef const Curve* facts = self.drawing.facts
        cdef Py_ssize_t i
        with nogil:
            self.drawn.measure_legs()
            for i in range(self.drawn.sequences):
                fine.add_fine(self.drawn, i, self.size_for(facts[i].sequence), facts[i].kind)
            fine.solve()
        return fine

    cdef inline double size_for(self, Py_ssize_t sequence) noexcept nogil:
        return fabs(self.drawing.distances[self.drawing.owners[sequence]])

    cdef int read(self, CurveBuilder given, Resolver resolver, Py_ssize_t row) except -1 nogil:
        """Add the sequences of geometry `row` to `given`, or mark the row as REFUSED. The sequences
        of a geometry that gets no curves are added empty."""
        cdef Py_ssize_t first = self.packed.firsts[row], stop = self.packed.firsts[row + 1], s, i
        cdef Py_ssize_t count = given.count
        cdef double distance = self.drawing.distances[row]
        cdef bint is_wanted = self.drawing.outcomes[row] == BY_CURVES and first < stop
        is_wanted = is_wanted and (distance > 0 or count_shells(self.packed, row) > 0)
        if is_wanted and self.stage == UNCHECKED:
            if add_geometry(given, resolver, self.packed, row, distance):
                if is_circle(self.drawing, &self.style, self.stage, first):
                    if chords_for_a_circle(&self.call.c, given.points[count].lat, distance, 1):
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
        """Add the curve of circuit `c` to `drawn`, and complete its facts. The curve's last point
        is a placeholder, which `close_curves` sets."""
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
        if edges and self.has_a_gap(&circuit, facts):
            facts.held = 0
        self.style.join.shortcut = facts.held * shortcut_for(self.style.join.quad_segs)
        facts.kind = self.kind_of(&circuit, facts)
        if is_circle(self.drawing, &self.style, self.stage, facts.sequence):
            self.draw_circle(circuit.points[0])
        elif edges == 0:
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
        """Set the last point of each curve to its first, which must have been solved."""
        cdef Py_ssize_t c
        for c in range(self.drawn.sequences):
            self.drawn.points[self.drawn.ends[c] - 1] = self.drawn.points[start_of(self.drawn, c)]

    cdef int kind_of(self, const Line* circuit, const Curve* facts) noexcept nogil:
        """Return the kind of the curve of `circuit`, which tells `add_fine` how to cut its edges.
        """
        cdef double south, north
        if is_circle(self.drawing, &self.style, self.stage, facts.sequence):
            return STRAIGHT_CURVE
        south, north = latitudes_of(circuit.points, circuit.edges + 1)
        if not has_straight_chords(&self.call.c, max(north, -south), self.style.join.size):
            if self.style.join.size and not facts.flags & POLAR:
                return WIDE_CURVE
        if self.style.cap.style == self.style.join.style == ROUND:
            return STRAIGHT_CURVE
        return STYLED_CURVE

    cdef bint has_a_gap(self, const Line* circuit, const Curve* facts) noexcept nogil:
        """Return whether the circuit's buffer leaves out some point right beside it.

        That is so behind a one-sided piece, and beyond a mitre where the line goes straight back.
        """
        cdef Py_ssize_t i
        for i in range(circuit.edges if self.style.join.style == MITRE else 0):
            if corner_at(circuit, i).reverses and not (facts.far_end and i in (0, facts.far_end)):
                return True
        return facts.flags & ONE_SIDED != 0

    cdef int draw_circle(self, Coordinate centre) except -1 nogil:
        """Draw the circle about `centre`. Every vertex is at the distance, even one that is added
        where the antimeridian will cut the circle."""
        cdef const CCall* call = &self.drawn.call
        cdef double radius = self.style.cap.size, azimuth = 360, before
        cdef double chords = chords_for_a_circle(
            call, centre.lat, radius, 4 * self.style.cap.quad_segs
        )
        cdef double top = fabs(centre.lat) + radius / (MIN_RADIUS * call.radius) * 180 / M_PI
        cdef double width = (top - fabs(centre.lat)) / max(cos(top * M_PI / 180), 1e-9)
        cdef bint may_cross = top >= 90 or fabs(centre.lon) + width >= 180
        cdef Py_ssize_t i
        self.drawn.expect(chords + 2)
        for i in range(1, <Py_ssize_t>chords + 1):
            self.drawn.add(centre, azimuth if i > 1 else 0, radius)
            before, azimuth = azimuth, 360 - 360 * i / chords
            if may_cross:
                self.add_crossing(centre, radius, before, azimuth)
        return 0

    cdef int add_crossing(
        self, Coordinate centre, double radius, double start, double stop
    ) except -1 nogil:
        """Add the point, if any, where the circle of `radius` about `centre` meets the antimeridian
        between the azimuths `start` and `stop`."""
        cdef const CCall* call = &self.drawn.call
        cdef double x[4]
        cdef double first[3]
        cdef double last[3]
        x[:] = [centre.lat, 0, start, radius]
        run_row(&DIRECT, call, x, first)
        x[2] = stop
        run_row(&DIRECT, call, x, last)
        cdef double seam = seam_between(centre.lon + first[1], centre.lon + last[1])
        if not seam:
            return 0
        if last[1] < first[1]:
            start, stop = stop, start
        cdef double lat = latitude_at(&DIRECT, call, x, 2, start, stop, seam - centre.lon)
        self.drawn.expect(2)
        return self.drawn.add(Coordinate(seam, lat), 0, 0)

    cdef int draw_point(self, Coordinate point) except -1 nogil:
        """Draw the round or square cap of a `point` that `is_circle` does not cover."""
        cdef double sides = 4 * self.style.cap.quad_segs, first = 0, radius = self.style.cap.size
        cdef Py_ssize_t i
        if self.style.cap.style == MITRE:
            sides, first, radius = 4, 45, radius * sqrt(2)
        self.drawn.expect(sides)
        for i in range(<Py_ssize_t>sides):
            self.drawn.add(point, first + (360 - 360 * i / sides if i else 0), radius)
        return 0

    cdef int draw_ring(self, const Line* ring, const Curve* facts) except -1 nogil:
        """Draw the curve of `ring`. Return LOOPED if the curve has a loop, SIMPLE if it is sure not
        to cross itself, and otherwise 0."""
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
        """Draw the curve of `circuit`, which is a piece of a line there and back. Return LOOPED if
        the curve has a loop, SIMPLE if it is sure not to cross itself, and otherwise 0."""
        cdef Join join = self.style.join
        cdef Corner corner
        cdef double held_at_start = 0 if facts.flags & FLAT_AT_START else facts.held
        cdef double held_at_end = 0 if facts.flags & FLAT_AT_END else facts.held, before
        cdef bint loops = False
        # Where a line retraces itself, its offsets would all but coincide, and GEOS can then lose
        # a hole. So the curve narrows a little at each corner.
        cdef double step = TAPER * join.size / circuit.edges if circuit.edges > 4 else 0
        cdef Py_ssize_t i
        for i in range(1, circuit.edges + 1):
            corner, before = corner_at(circuit, i), join.size
            if i == circuit.edges:
                self.add_end(
                    corner, facts.flags & CAP_AT_START, held_at_start, before, self.style.join.size,
                )
            elif i == facts.far_end:
                if facts.flags & ONE_SIDED:  # the way back need only overlap the area
                    join.style, join.size, step = BEVEL, self.overlap(), 0
                self.add_end(corner, facts.flags & CAP_AT_END, held_at_end, before, join.size)
            else:
                join.size -= step
                if makes_a_loop(&join, corner.turn, corner.room):
                    loops, join.shortcut = True, self.shortcut_at(corner, circuit, facts)
                add_corner(self.drawn, &join, corner)
        return LOOPED if loops else SIMPLE * (circuit.edges == 2)

    cdef double shortcut_at(
        self, Corner corner, const Line* circuit, const Curve* facts
    ) noexcept nogil:
        """Return the shortcut for an inner corner of a piece. Beside a flat end there is none,
        because only that end's missing cap might have covered the corner's sector."""
        cdef const CCall* call = &self.drawn.call
        cdef Sector sector = inner_sector(corner, self.style.join.size)
        if facts.flags & FLAT_AT_START and may_meet_the_cap(call, sector, end_at(circuit, 0)):
            return 0
        if facts.flags & FLAT_AT_END:
            if may_meet_the_cap(call, sector, end_at(circuit, facts.far_end)):
                return 0
        return self.style.join.shortcut

    cdef double overlap(self) noexcept nogil:
        """Return the length by which shapes that must leave no gap overlap."""
        cdef double size = self.style.join.size
        return max(OVERLAP * size, min(LEAST_OVERLAP * self.call.c.radius, size / 2))

    cdef int add_end(
        self, Corner end, bint is_cap, double held, double before, double after
    ) except -1 nogil:
        """Add the points at `end`, where a piece turns back. They are a cap if `is_cap`.

        Otherwise the line goes on in another piece, and the end narrows, so that the sides of the
        two pieces cross cleanly. It is round as far out as the share of the distance that is
        `held`. If none is, it is flat but for a slight point. `before` and `after` are the curve's
        distances from the line as it arrives and as it leaves.
        """
        cdef Join cap = self.style.cap
        end.turn, end.reverses = 180, False
        if is_cap:
            return add_corner(self.drawn, &cap, end)
        before -= min(OVERLAP * cap.size, before / 5)
        after -= min(OVERLAP * cap.size, after / 5)
        cap.style, cap.size = ROUND, held * (1 - OVERLAP) * cap.size
        if held == 1:
            return add_corner(self.drawn, &cap, end)
        self.drawn.expect(2)
        self.drawn.add(end.vertex, end.normal, before)
        if cap.size > 2 * self.overlap():
            add_corner(self.drawn, &cap, end)
        else:
            self.drawn.add(end.vertex, end.normal - 90, self.overlap())
        self.drawn.expect(1)
        return self.drawn.add(end.vertex, end.normal - 180, after)


def draw_curves(
    Call call not None, Packed packed not None, const double[:] distances, style, int stage,
    check_size,
):
    """Return the `Drawing` of the checked geometries `packed`. `distances` has one for each row.

    `style` has quad_segs, the cap, the join and the mitre's limit. For `stage`, see circuits.pxd.
    `check_size` is called with a large number of points, and raises if they would not fit.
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
