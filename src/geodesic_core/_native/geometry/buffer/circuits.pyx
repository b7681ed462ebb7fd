"""Decides which curves a geometry needs, in degrees. Each is the offset to the right of a circuit.

A circuit is a closed path: a ring, a point, or a piece of a line there and back. It leaves out the
dents that the buffer fills, and a ring that nothing can be inside gets none. A dent is a bay of
the line that is too narrow to show in the buffer. A cap of the style BEVEL is a flat one.
"""

from libc.math cimport INFINITY, M_PI, cos, fabs

from geodesic_core._native.geodesy.angles cimport wrapped
from geodesic_core._native.geodesy.core cimport DEGREES
from geodesic_core._native.geometry.buffer.corners cimport (
    BEVEL,
    MITRE,
    ROUND,
    Corner,
    makes_a_loop,
    reach_of,
)
from geodesic_core._native.geometry.buffer.curve_builder cimport (
    MIN_RADIUS,
    STRAIGHT_CURVE,
    WIDEST,
    Leg,
    add_vertex,
    eastwards,
    has_straight_chords,
    is_clear_of_poles,
    is_closed,
    size_of,
    start_of,
)
from geodesic_core._native.geometry.buffer.dents cimport Dents, add_side, is_hook
from geodesic_core._native.geometry.buffer.drawing cimport (
    BY_CURVES,
    CAP_AT_END,
    CAP_AT_START,
    FLAT_AT_END,
    FLAT_AT_START,
    INWARD,
    ONE_SIDED,
    POLAR,
    REFUSED,
    SIMPLE,
    STARTS_OUTLINE,
    Curve,
    count_shells,
)
from geodesic_core._native.geometry.buffer.flat_ends cimport (
    Sector,
    end_at,
    inner_sector,
    may_meet_the_cap,
)
from geodesic_core._native.geometry.buffer.turns cimport (
    AS_MEASURED,
    Crowd,
    Line,
    Scale,
    corner_at,
    flat_area,
    height_of,
    index_on,
    join_crowd,
    scale_of,
    width_of,
)
from geodesic_core._native.geometry.model.edges cimport Coordinate
from geodesic_core._native.geometry.model.packed cimport HOLE, POINT, SHELL, after_component
from geodesic_core._native.runtime.scratch cimport check_signals, reserve
from geodesic_core._native.runtime.tolerances cimport DENT_WIDTH, SHARP_TURN, SPIKE_TURN

# These limits bound GEOS's work on one curve. Where a corner's edges are too short for their
# offsets to be cut at their crossing, the curve makes a loop, and such a corner has a weight of 1.
# A crowd is a run of corners so near each other that their loops may cross.
cdef enum:
    SHARP_WEIGHT = 4  # the weight of a corner that adds a long arc as well as a loop
    CROWDED_PIECE = 32  # the weight of a crowd at which a piece of a line ends
    LONGEST_PIECE = 8192  # the number of corners at which a piece of a line ends
    # A ring is refused at a crowd of this weight. The limit is higher than a line's, because a
    # ring cannot be cut into pieces without an overlay.
    CROWDED_RING = 128

# Bevels that cover this share of the distance are as good as round, so dents may be left out.
cdef double NEARLY_ROUND = 0.999
# A ring may hold a disc only if it is this high and this wide, in radii of that disc.
cdef double LEAST_HEIGHT = 2.001


cdef void set_size(Style* style, const CCall* call, double size) noexcept nogil:
    """Set the caps and joins of `style` for a buffer whose absolute distance is `size`."""
    style.join.size = style.cap.size = size
    style.join.most_cut, style.join.shortcut = INFINITY, 0
    style.join.mitre_limit = style.mitre_limit
    if size:  # However sharp its corner, a mitre stays within the reach of an offset.
        style.join.mitre_limit = min(style.mitre_limit, 0.9 * WIDEST * call.radius / size)


cdef double held_share(const Style* style, const Line* line) noexcept nogil:
    """Return the share of the distance within which the joins of `line` leave nothing out."""
    cdef double sharpest = 0
    cdef Py_ssize_t i
    if style.join.style == ROUND or (style.join.style == MITRE and style.mitre_limit >= 1):
        return 1
    for i in range(not line.closed, line.edges):
        sharpest = max(sharpest, fabs(corner_at(line, i).turn))
    return cos(sharpest * M_PI / 360) if sharpest < SPIKE_TURN else 0


cdef bint is_circle(Drawing drawing, const Style* style, int stage, Py_ssize_t s) noexcept nogil:
    """Return whether sequence `s` is a user's lone point with a round cap.

    The buffer of such a point is drawn as a circle, of which only the vertices need be at the
    distance.
    """
    cdef Py_ssize_t row = drawing.owners[s]
    if stage != UNCHECKED or drawing.packed.firsts[row + 1] - drawing.packed.firsts[row] != 1:
        return False
    return drawing.packed.sequence_roles[s] == POINT and style.cap.style == ROUND


cdef struct Plan:
    const CCall* call
    Style style
    int stage
    double distance  # the signed buffer distance of the current geometry


cdef int add_circuits(
    CurveBuilder circuits, Drawing drawing, Style style, int stage
) except -1 nogil:
    """Add the circuits of every geometry in `drawing` to `circuits`, and the facts of each
    circuit's curve to `drawing.facts`. The legs of `drawing.sequences` must have been measured."""
    cdef Plan plan = Plan(&circuits.call, style, stage, 0)
    cdef Py_ssize_t s, row, planned = -1
    cdef bint is_one_area = False
    cdef Line line
    for s in range(drawing.sequences.sequences):
        row = drawing.owners[s]
        if drawing.outcomes[row] != BY_CURVES or size_of(drawing.sequences, s) == 0:
            continue
        if row != planned:
            planned, plan.distance = row, drawing.distances[row]
            set_size(&plan.style, plan.call, fabs(plan.distance))
            is_one_area = plan.distance <= 0 and count_shells(drawing.packed, row) > 1
        line = line_of(drawing, s)
        if drawing.packed.sequence_roles[s] == HOLE:
            continue
        if drawing.packed.sequence_roles[s] == SHELL and stage != BOUNDARIES:
            add_polygon(&plan, circuits, drawing, s)
            drawing.unproven[s] |= is_one_area
            drawing.unproven[s] &= stage == UNCHECKED
        elif plan.distance <= 0:  # The buffer of a point or a line is then empty.
            continue
        elif line.edges == 0:
            add_point(&plan, circuits, drawing, s)
        elif line.closed and stage == UNCHECKED:
            add_both_sides(&plan, circuits, drawing, s)
        else:
            add_pieces(&plan, circuits, drawing, s)
        check_signals(&circuits.work, 100 + 50 * line.edges)
    return 0


cdef Line line_of(Drawing drawing, Py_ssize_t s) noexcept nogil:
    """Return sequence `s` of `drawing` as a `Line`, without copying it."""
    cdef Py_ssize_t start = start_of(drawing.sequences, s), n = size_of(drawing.sequences, s)
    cdef const Coordinate* points = drawing.sequences.points + start
    # A line that only goes there and back has two ends.
    cdef bint closed = is_closed(points, n) and (drawing.packed.sequence_roles[s] >= SHELL or n > 3)
    return Line(points, drawing.sequences.legs + start, n - 1, closed, AS_MEASURED)


cdef int end_circuit(CurveBuilder circuits, Drawing drawing, Curve facts) except -1 nogil:
    """End the circuit that is being added to `circuits`, and record the `facts` of its curve."""
    reserve(&drawing.facts, &drawing.fact_room, circuits.sequences + 1, sizeof(Curve))
    drawing.facts[circuits.sequences] = facts
    return circuits.close_sequence()


cdef bint is_polar(
    const Plan* plan, const Line* line, Py_ssize_t edge, double turn
) noexcept nogil:
    """Return whether the buffer of edge number `edge` of `line` is too near a pole for a chart.

    That includes the join at the edge's start, where the line turns by `turn`, and any cap.
    """
    cdef Py_ssize_t i = index_on(line, edge)
    cdef double reach = reach_of(&plan.style.join, fabs(turn))
    if not line.closed and (edge == 0 or edge == line.edges - 1):
        reach = max(reach, reach_of(&plan.style.cap, 180))
    return not is_clear_of_poles(
        plan.call, line.points[i], line.points[i + 1], line.legs[i].length, plan.style.join.size,
        reach,
    )


cdef Dents dents_of(const Plan* plan, const Line* line, double held) noexcept nogil:
    """Return the rules for which vertices of `line` to leave out. `held` is its `held_share`."""
    cdef const Join* join = &plan.style.join
    cdef Dents dents = Dents(scale_of(plan.call, line), 0, 0, False)
    if join.style == MITRE:
        dents.mitre_size = join.size
    elif held >= NEARLY_ROUND:
        dents.width = DENT_WIDTH * join.size * min(16 / join.quad_segs, 1.0)
    return dents


cdef inline bint loops_on_a_side(const Plan* plan, Corner corner) noexcept nogil:
    """Return whether the offset curve on the inner side of `corner` makes a loop."""
    return makes_a_loop(&plan.style.join, -fabs(corner.turn), corner.room)


# Points.

cdef int add_point(
    const Plan* plan, CurveBuilder circuits, Drawing drawing, Py_ssize_t s
) except -1 nogil:
    """Add the circuit of sequence `s`, which is one point. A flat cap gives a point none."""
    cdef Coordinate point = line_of(drawing, s).points[0]
    cdef double size = plan.style.cap.size
    cdef double reach = reach_of(&plan.style.cap, 180)
    if plan.style.cap.style == BEVEL:
        return 0
    cdef bint clear = is_circle(drawing, &plan.style, plan.stage, s)
    clear = clear or is_clear_of_poles(plan.call, point, point, 0, size, reach)
    circuits.expect(1)
    add_vertex(circuits, point)
    cdef int flags = STARTS_OUTLINE | (SIMPLE if clear else POLAR)
    return end_circuit(circuits, drawing, Curve(s, 0, flags, 1, STRAIGHT_CURVE))


# Rings.

cdef int add_polygon(
    const Plan* plan, CurveBuilder circuits, Drawing drawing, Py_ssize_t shell
) except -1 nogil:
    """Add the circuits of the polygon that starts at sequence `shell`, and note in
    `drawing.unproven` whether GEOS must test that the polygon is valid."""
    cdef Py_ssize_t s, stop = after_component(drawing.packed, shell)
    cdef bint shrinks = plan.distance < 0, is_convex = survey(plan, drawing, shell)
    cdef bint is_left = add_ring(plan, circuits, drawing, shell, STARTS_OUTLINE | INWARD * shrinks)
    for s in range(shell + 1, stop if is_left else 0):
        survey(plan, drawing, s)
        add_ring(plan, circuits, drawing, s, INWARD * (plan.distance > 0))
    cdef bint is_sure = is_convex if is_left else shrinks
    drawing.unproven[shell] = stop > shell + 1 or plan.distance == 0 or not is_sure
    return 0


cdef int add_both_sides(
    const Plan* plan, CurveBuilder circuits, Drawing drawing, Py_ssize_t s
) except -1 nogil:
    """Add a circuit for the outside of the closed line `s`, and one for its inside.

    A closed line that does not cross itself is a polygon with a hole as large as its shell.
    """
    drawing.unproven[s] = not survey(plan, drawing, s)
    add_ring(plan, circuits, drawing, s, STARTS_OUTLINE)
    return add_ring(plan, circuits, drawing, s, INWARD)


cdef int weight_in_a_ring(const Plan* plan, Corner corner) noexcept nogil:
    """Return how much `corner` counts towards CROWDED_RING, beyond which pieces are quicker.

    A round join counts only if it stays, and if its arc needs extra points for GEOS to node.
    """
    cdef double size = plan.style.join.size
    if plan.style.join.style != ROUND:
        return loops_on_a_side(plan, corner)
    if 2 * corner.room < DENT_WIDTH * size or not loops_on_a_side(plan, corner):
        return 0
    return 0 if has_straight_chords(plan.call, fabs(corner.vertex.lat), size) else SHARP_WEIGHT


cdef bint survey(const Plan* plan, Drawing drawing, Py_ssize_t s) noexcept nogil:
    """Return whether the ring that is sequence `s` is convex. Also mark its geometry as REFUSED if
    the ring is too near a pole, or its corners are too crowded, for one curve in a chart."""
    cdef Line line = line_of(drawing, s)
    cdef Scale scale = Scale(0, 0)
    cdef bint is_unfit = False
    cdef int weight
    cdef Crowd crowd = Crowd(line.points[0], 0, 0, 0)
    cdef double left = 0, right = 0, size = plan.style.join.size
    cdef Corner corner
    cdef Py_ssize_t i
    for i in range(line.edges):
        corner = corner_at(&line, i)
        left, right = left + max(corner.turn, 0), right + max(-corner.turn, 0)
        is_unfit |= is_polar(plan, &line, i, corner.turn)
        weight = weight_in_a_ring(plan, corner)
        if weight:
            scale = scale if crowd.corners else scale_of(plan.call, &line)
            is_unfit |= join_crowd(&crowd, scale, corner, weight, size) >= CROWDED_RING
    if is_unfit:
        drawing.outcomes[drawing.owners[s]] = REFUSED
    return min(left, right) < 1 and fabs(left + right - 360) < 180


cdef bint is_too_short(const Plan* plan, const Line* line) noexcept nogil:
    """Return whether the ring `line` is too short to go round a circle whose radius is the buffer's
    distance."""
    cdef double size = plan.style.join.size, arc = size / (MIN_RADIUS * plan.call.radius), total = 0
    cdef Py_ssize_t i
    for i in range(line.edges):
        total += line.legs[i].length
    return total < 2 * M_PI * size * (1 - arc * arc / 6)


cdef bint is_too_thin(
    const Plan* plan, Scale scale, const Coordinate* points, Py_ssize_t n
) noexcept nogil:
    """Return whether the ring of `n` `points` is too narrow or too low to hold a circle whose
    radius is the buffer's distance."""
    cdef double least = LEAST_HEIGHT * plan.style.join.size
    return width_of(scale, points, n) < least or height_of(plan.call, points, n) < least


cdef int add_ring(
    const Plan* plan, CurveBuilder circuits, Drawing drawing, Py_ssize_t s, int flags
) except -1 nogil:
    """Add the circuit of the ring that is sequence `s`, and return whether the ring gets one.

    The curve has the given `flags`. It runs inside the ring if they include INWARD, and otherwise
    outside. A ring gets none if it is degenerate, or too small for an inward curve.
    """
    cdef Line line = line_of(drawing, s)
    cdef Py_ssize_t start = circuits.count
    if line.edges < 2 or (flags & INWARD and is_too_short(plan, &line)):
        return False
    cdef double held = held_share(&plan.style, &line)
    cdef Dents dents = dents_of(plan, &line, held)
    cdef bint is_clockwise = flat_area(line.points, line.edges + 1) < 0
    cdef Py_ssize_t step = 1 if plan.distance == 0 or is_clockwise == (flags & INWARD != 0) else -1
    # A circuit's first point is never left out, so start at point 1 if point 0 is a hook.
    cdef Py_ssize_t first = is_hook(&line, line.edges, step, dents.mitre_size)
    circuits.expect(1)
    add_vertex(circuits, line.points[first])
    if step > 0:
        add_side(circuits, &line, first, first + line.edges, &dents)
    else:
        add_side(circuits, &line, first + line.edges, first, &dents)
    cdef Py_ssize_t n = circuits.count - start
    if n < 3 or (flags & INWARD and is_too_thin(plan, dents.scale, circuits.points + start, n)):
        circuits.count = start
        return False
    end_circuit(circuits, drawing, Curve(s, 0, flags, held, STRAIGHT_CURVE))
    return True


# Lines.

cdef inline bint has_flat_caps(const Plan* plan, const Line* line) noexcept nogil:
    return plan.style.cap.style == BEVEL and not line.closed


cdef bint may_meet_a_cap(const Plan* plan, const Line* line, Sector sector) noexcept nogil:
    """Return whether `sector` may meet what a flat cap leaves out, at either end of `line`."""
    if may_meet_the_cap(plan.call, sector, end_at(line, 0)):
        return True
    return may_meet_the_cap(plan.call, sector, end_at(line, line.edges))


cdef bint must_end_flat(const Plan* plan, const Line* line, Py_ssize_t i) noexcept nogil:
    """Return whether the disc about point i of a flat-capped line may stick out of its buffer."""
    cdef Sector disc = Sector(line.points[i], plan.style.join.size, 0, 180)
    return i in (0, line.edges) or may_meet_a_cap(plan, line, disc)


cdef void pin_corners_by_the_ends(const Plan* plan, Drawing drawing, Py_ssize_t s) noexcept nogil:
    """Pin the corners of the open line `s` whose removal could show beside a flat cap."""
    cdef Line line = line_of(drawing, s)
    cdef Leg* legs = drawing.sequences.legs + start_of(drawing.sequences, s)
    cdef Sector sector
    cdef Py_ssize_t i
    for i in range(1, line.edges):
        sector = inner_sector(corner_at(&line, i), plan.style.join.size)
        legs[i].is_pinned = may_meet_a_cap(plan, &line, sector)


cdef inline int weight_in_a_piece(
    const Plan* plan, Corner corner, bint must_stay, double dent_width
) noexcept nogil:
    """Return how much `corner` counts towards CROWDED_PIECE.

    A corner that is not sharp counts only if its offset loops and it stays in the circuit. It is
    taken to stay if it `must_stay`, or if its edges are too long for a dent of `dent_width`.
    """
    if fabs(corner.turn) > SHARP_TURN:
        return SHARP_WEIGHT
    return (must_stay or 2 * corner.room >= dent_width) and loops_on_a_side(plan, corner)


# In degrees of longitude, east or west of a piece's start. A line may go right round the globe, so
# a piece ends beyond this, well before it could meet itself where its chart would not show that.
cdef double WIDEST_PIECE = 90
# In degrees. A point that turns no more than this is taken for one that was added to keep a long
# edge straight on the map. It adds no crossings, so it does not count towards LONGEST_PIECE.
cdef double LEAST_TURN = 0.01


cdef int add_pieces(
    const Plan* plan, CurveBuilder circuits, Drawing drawing, Py_ssize_t s
) except -1 nogil:
    """Cut the line that is sequence `s` into pieces, and add a circuit for each piece.

    The line's buffer is the union of the pieces' buffers. Each piece shares its last edge with the
    next, so that every corner lies within a piece and gets its join there. A closed line therefore
    ends with its first edge again. Only the line's own ends get its caps, as `add_piece` sees to. A
    ring that is too crowded for one circuit comes here as a closed line.

    A piece ends when it is full: its corners are too crowded or too many for GEOS to node quickly,
    or it spans too much longitude. It also ends where the line enters or leaves the region that is
    too near a pole for a chart, because polar pieces are noded in another plane.

    At the top of the loop, the open piece runs from point `first` to point `i`, and the corners
    between those two have been counted. Either the piece goes on through the corner at `i`, or it
    ends at `i` and that corner is the first of a new piece, which starts at `i - 1`.
    """
    cdef Line line = line_of(drawing, s)
    cdef double held = held_share(&plan.style, &line)
    cdef Dents dents = dents_of(plan, &line, held)
    cdef Py_ssize_t last = line.edges + line.closed, i  # the last piece ends at point `last`
    # These describe the open piece.
    cdef Py_ssize_t first = 0
    cdef Py_ssize_t corners = 0  # how many of its points turn by more than LEAST_TURN
    cdef double east = 0  # the change of longitude from its start to its latest corner
    cdef Crowd crowd = Crowd(line.points[0], 0, 0, 0)  # its latest corners that are near each other
    cdef bint polar = is_polar(plan, &line, 0, 0)  # whether any of its edges is polar
    cdef bint is_full = False
    # These describe the corner at point i, and the edge that leaves it.
    cdef Corner corner
    cdef bint is_edge_polar, must_stay
    cdef double corner_weight, crowd_weight
    if dents.width and has_flat_caps(plan, &line):
        pin_corners_by_the_ends(plan, drawing, s)
    for i in range(1, last):
        corner = corner_at(&line, i)
        is_edge_polar = is_polar(plan, &line, i, corner.turn)
        # The first piece may not end after one edge, or the next would start where it does.
        if i > first + 1 and (is_full or is_edge_polar != polar):
            add_piece(plan, circuits, drawing, s, first, i, polar, held, dents)
            # The turn is 0 since a piece has no join at its start. If the shared edge is polar, so
            # is the new piece, which then ends at the next edge that is not.
            first, polar = i - 1, is_polar(plan, &line, i - 1, 0)
            east, corners = 0, 0
            crowd.corners = 0  # so that `join_crowd` starts a new crowd
        polar |= is_edge_polar
        # No dent is left out of a polar piece.
        must_stay = polar or line.legs[index_on(&line, i)].is_pinned
        corner_weight = weight_in_a_piece(plan, corner, must_stay, dents.width)
        crowd_weight = join_crowd(&crowd, dents.scale, corner, corner_weight, plan.style.join.size)
        east += eastwards(line.points[index_on(&line, i - 1)], corner.vertex)
        corners += fabs(corner.turn) > LEAST_TURN
        is_full = (
            crowd_weight >= CROWDED_PIECE or corners >= LONGEST_PIECE or fabs(east) > WIDEST_PIECE
        )
    return add_piece(plan, circuits, drawing, s, first, last, polar, held, dents)


cdef int add_piece(
    const Plan* plan, CurveBuilder circuits, Drawing drawing, Py_ssize_t s, Py_ssize_t first,
    Py_ssize_t last, bint polar, double held, Dents dents,
) except -1 nogil:
    """Add the circuit that goes along line `s` from point `first` to point `last`, and back.

    `polar` says whether the piece is too near a pole for a chart. `held` and `dents` are the whole
    line's `held_share` and `dents_of`.
    """
    cdef Line line = line_of(drawing, s)
    cdef Coordinate start = line.points[index_on(&line, first)]
    cdef Curve facts = Curve(s, 0, STARTS_OUTLINE | POLAR * polar, held, STRAIGHT_CURVE)
    cdef Py_ssize_t before = circuits.count
    if not line.closed:
        facts.flags |= CAP_AT_START * (first == 0) | CAP_AT_END * (last == line.edges)
    if has_flat_caps(plan, &line):
        facts.flags |= FLAT_AT_START * must_end_flat(plan, &line, first)
        facts.flags |= FLAT_AT_END * must_end_flat(plan, &line, last)
    if line.closed and drawing.packed.sequence_roles[s] == SHELL and plan.style.join.style != ROUND:
        facts.flags |= ONE_SIDED
    dents.keeps_end_edges = True
    if polar:  # Near a pole, the map is no guide to which corners are inner.
        dents.width = 0
    circuits.expect(1)
    add_vertex(circuits, Coordinate(wrapped(&DEGREES, start.lon), start.lat))
    add_side(circuits, &line, first, last, &dents)
    facts.far_end = circuits.count - 1 - before
    add_side(circuits, &line, last, first, &dents)
    return end_circuit(circuits, drawing, facts)
