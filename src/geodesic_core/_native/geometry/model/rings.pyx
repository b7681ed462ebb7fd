"""Resolves coordinate sequences: the only code that knows the rules in docs/shapes.md.

For each edge it fixes the path and the signed change of longitude, and for each ring which side is
inside. Area, containment, distance, densifying and buffering all take those facts from here.

Picture a ring on a cylinder whose rims are the poles. An edge that meets a pole steps along that
rim. The ring's "odd side" is where the way north crosses an odd number of its edges, and the rest
is its "even side". `Ring.north` is set if the inside is the even side. A ring "wraps" if one of its
edges goes the short way round, where the map would draw it the long way.
"""

cimport cython
from libc.math cimport INFINITY, M_PI, NAN, ceil, copysign, fabs, isnan, remainder, rint
from libc.stdint cimport int64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from geodesic_core._native.geodesy.angles cimport wrapped
from geodesic_core._native.geodesy.span cimport surface
from geodesic_core._native.geodesy.sums cimport Sum, accumulate, value_of
from geodesic_core._native.geometry.model.containment cimport (
    Blocks,
    Polygon,
    blocks_needed,
    bound_polygons,
    contains,
)
from geodesic_core._native.geometry.model.edges cimport (
    DRAWN,
    END,
    GEODESIC,
    LONE_POINT,
    drawn_length_and_area,
    drawn_speed,
    on_the_map,
    rounding,
    swept_by,
)
from geodesic_core._native.geometry.model.packed cimport Packed, after_component, points_in
from geodesic_core._native.ops.interpolate cimport INTERPOLATE
from geodesic_core._native.ops.sequences cimport EDGE, sum_edges
from geodesic_core._native.runtime.block cimport run_row
from geodesic_core._native.runtime.columns cimport Column
from geodesic_core._native.runtime.scratch cimport check_signals, reserve
from geodesic_core._native.runtime.tolerances cimport EQUAL_HALVES, NO_AREA

cdef enum:
    STEPS = 64  # A drawn edge is cut into this many parts a turn, so that each is nearly straight.
    MOST_ADDED = STEPS + 2  # the most vertices that one resolved edge can have after its start


# Edges.

cdef inline bint is_plain(const CCall* call, Coordinate a, Coordinate b) noexcept nogil:
    """Return whether the edge from `a` to `b` is simply the geodesic between them.

    It is not if it meets a pole, or spans half a turn or more. Nor is it if it spans over 135
    degrees between opposite latitudes, which two shortest geodesics may join.
    """
    cdef double right = call.angle.right, span = fabs(b.lon - a.lon), tiny = rounding(call)
    if span > 1.5 * right and (span >= 2 * right - tiny or fabs(a.lat + b.lat) <= tiny):
        return False
    return fabs(a.lat) != right and fabs(b.lat) != right


cdef inline double span_off_the_poles(const CCall* call, const Coordinate* edge) noexcept nogil:
    """Return how much longitude `edge` spans on the map, or 0 if either end is at a pole."""
    cdef bint polar = call.angle.right in (fabs(edge.lat), fabs(edge[1].lat))
    return 0 if polar else fabs(edge[1].lon - edge.lon)


cdef inline bint is_drawn(const CCall* call, const Ring* ring, double span) noexcept nogil:
    """Return whether an edge of `ring` that spans `span` of longitude runs as drawn."""
    return ring.drawn_from <= span <= 4 * call.angle.right + slack(call)


cdef inline void place(const CCall* call, Vertex* vertex, Coordinate at) noexcept nogil:
    """Set `vertex` to the position `at`, with no edge leaving it yet."""
    vertex.lat, vertex.lon, vertex.laps, vertex.kind = at.lat, on_the_map(call, at.lon), 0, END
    vertex.first = vertex.added = vertex.directed = False


cdef inline Vertex* extend(
    const CCall* call, Vertex* last, Coordinate to, double swept, int kind
) noexcept nogil:
    """Add an edge of the given `kind` from the vertex `last` to the position `to`, and return its
    end. `swept` is its change of longitude, which need only be right to within half a turn."""
    place(call, last + 1, to)
    cdef double laps = (last.lon + swept - last[1].lon) / (4 * call.angle.right)
    last.kind, last.laps = kind, 0 if fabs(laps) < 0.5 else <int>rint(laps)
    if kind == DRAWN:
        last.length = drawn_speed(call, last)
    return last + 1


cdef inline double step_between(const CCall* call, double start, double stop) noexcept nogil:
    """Return the change of longitude along a pole, from `start` to `stop`.

    Two laps of a pole change neither the area nor the inside of a ring, so a step of more loses
    them in pairs. Otherwise a stray longitude such as 1e38 would make millions of laps to draw.
    """
    cdef double two_laps = 8 * call.angle.right
    if fabs(stop - start) <= two_laps:
        return stop - start
    return remainder(remainder(stop, two_laps) - remainder(start, two_laps), two_laps)


cdef Vertex* by_the_poles(
    const CCall* call, Vertex* last, Coordinate a, Coordinate b, double pole
) noexcept nogil:
    """Add the path from `a` to `b` by the pole at latitude `pole`, and return its end.

    The path starts at the vertex `last`. It goes along a meridian to the pole, along the pole as
    far as the map says, and down another meridian.
    """
    cdef double middle = a.lon / 2 + b.lon / 2  # their sum could overflow
    if a.lat == -b.lat and fabs(a.lat) == call.angle.right:  # Go by the meridian between them.
        last = by_the_poles(call, last, a, Coordinate(middle, a.lat), a.lat)
        last = extend(call, last, Coordinate(middle, b.lat), 0, GEODESIC)
        return by_the_poles(call, last, Coordinate(middle, b.lat), b, b.lat)
    if a.lat != pole:
        last = extend(call, last, Coordinate(a.lon, pole), 0, GEODESIC)
    if a.lon != b.lon:
        last = extend(call, last, Coordinate(b.lon, pole), step_between(call, a.lon, b.lon), DRAWN)
    return last if b.lat == pole else extend(call, last, b, 0, GEODESIC)


cdef Vertex* the_short_way(
    const CCall* call, Vertex* last, Coordinate a, Coordinate b, int side
) noexcept nogil:
    """Add the shortest path from `a`, which is the vertex `last`, to `b`, and return its end.

    Where two geodesics are equally short, the one in the hemisphere `side` is taken, and gets a
    vertex at its middle.
    """
    cdef double half = 2 * call.angle.right, tiny = rounding(call), middle_lat, middle_lon
    cdef double swept = remainder(wrapped(call.angle, b.lon) - last.lon, 2 * half)
    cdef bint over_a_pole = fabs(swept) >= half - tiny, opposite = fabs(a.lat + b.lat) <= tiny
    cdef double north = side + 0.5 if opposite else a.lat + b.lat
    cdef double x[7]  # the edge from longitude 0, a fraction, and the point there
    if over_a_pole:
        swept = copysign(half, b.lon - a.lon)
    if call.ellipsoid.f < 0 if over_a_pole else opposite:  # a prolate body has no tie at a pole
        x[:] = [a.lat, 0, -a.lat if opposite else b.lat, swept, 0.5, 0, 0]
        run_row(&INTERPOLATE, call, x, x + 5)
        middle_lat, middle_lon = x[5], x[6]
        if not over_a_pole and middle_lat * north < 0:
            middle_lat, middle_lon = -middle_lat, swept - middle_lon
        if fabs(remainder(middle_lon, half) if over_a_pole else middle_lat) > slack(call):
            last = extend(
                call, last, Coordinate(last.lon + middle_lon, middle_lat), middle_lon, GEODESIC
            )
            return extend(call, last, b, swept - middle_lon, GEODESIC)
    if over_a_pole:
        return by_the_poles(call, last, a, b, copysign(call.angle.right, north))
    return extend(call, last, b, swept, GEODESIC)


cdef Vertex* as_drawn(const CCall* call, Vertex* last, Coordinate a, Coordinate b) noexcept nogil:
    """Add the straight line on the map from `a`, which is the vertex `last`, to `b`, and return its
    end. The line is cut into steps, with a vertex where it crosses the antimeridian."""
    cdef double turn = 4 * call.angle.right, span = b.lon - a.lon, rise = b.lat - a.lat
    if span == 0:
        return extend(call, last, b, 0, GEODESIC)
    if rise == 0 and fabs(a.lat) == call.angle.right:
        return extend(call, last, b, span, DRAWN)
    cdef int steps = <int>ceil((max(fabs(span), fabs(rise)) - slack(call)) / turn * STEPS), step
    # Longitudes count from the start, as it is on the map.
    cdef double start = last.lon, seam = copysign(turn / 2, span), reached = 0, share
    cdef double margin = slack(call) / fabs(span), crossing = (seam - start) / span
    cdef Coordinate to
    for step in range(1, max(steps, 1) + 1):
        share = <double>step / steps if step < steps else 1
        if reached + margin < crossing < share - margin:
            to = Coordinate(seam, a.lat + crossing * rise)
            last, reached = extend(call, last, to, (crossing - reached) * span, DRAWN), crossing
        to = Coordinate(start + share * span, a.lat + share * rise) if step < steps else b
        last, reached = extend(call, last, to, (share - reached) * span, DRAWN), share
    return last


cdef Vertex* add_edge(
    const CCall* call, const Ring* ring, Vertex* last, const Coordinate* edge
) noexcept nogil:
    """Resolve one `edge` of `ring`, which starts at the vertex `last`, and return its end. This
    adds up to MOST_ADDED vertices after `last`."""
    cdef Coordinate a = edge[0], b = edge[1]
    cdef double right = call.angle.right, span = b.lon - a.lon
    cdef Vertex* start = last
    cdef int step
    if ring.drawn_from == 0:
        last = as_drawn(call, last, a, b)
    elif is_plain(call, a, b) or (a.lon == b.lon and a.lat == b.lat):
        return extend(call, last, b, span, GEODESIC)
    elif right in (fabs(a.lat), fabs(b.lat)):
        last = by_the_poles(call, last, a, b, a.lat if fabs(a.lat) == right else b.lat)
    elif is_drawn(call, ring, fabs(span)):
        last = as_drawn(call, last, a, b)
    else:
        last = the_short_way(call, last, a, b, ring.side)
    for step in range(1, last - start):
        start[step].added = True
    return last


# Rings.

cdef int favoured_side(const CCall* call, const Ring* ring, bint closed) noexcept nogil:
    """Return 1 if the vertices of `ring` lie mostly north, -1 if mostly south, and 0 for a tie.

    The result is the same for the ring reversed, and the opposite for its mirror image in the
    equator. If the ring is `closed`, its repeated vertex counts once.
    """
    cdef double total = 0, moment = 0
    cdef Py_ssize_t i
    for i in range(closed, ring.size):
        total += ring.points[i].lat
        moment += ring.points[i].lat * ring.points[i].lon
    if fabs(total) <= slack(call):
        total = moment
    return (total > slack(call)) - (total < -slack(call))


cdef void add_measures(
    const CCall* call, Totals* totals, const Vertex* edge, double sign
) noexcept nogil:
    """Add `sign` times the length, the area down to the equator and the change of longitude of the
    resolved `edge` to `totals`."""
    cdef double x[4]
    cdef double y[3]
    if edge.kind == DRAWN:
        y[0], y[1] = drawn_length_and_area(call, edge)
        y[2] = swept_by(call, edge) * call.angle.to_radians
    else:
        x[:] = [edge.lat, edge.lon, edge[1].lat, edge[1].lon]
        run_row(&EDGE, call, x, y)
    accumulate(&totals.length, sign * y[0])
    accumulate(&totals.under, sign * y[1])
    totals.swept += sign * y[2]


cdef inline void set_inside_and_area(
    const CCall* call, Ring* ring, const Totals* totals
) noexcept nogil:
    """Set `ring.north` and `ring.area` from the `totals` over the ring's resolved edges.

    Give each point of the globe a count: the edges north of it that run east, less those that run
    west. The odd side is where the count is odd. The integral of the count over the globe is the
    sum of the signed areas between each edge and the south pole, which is

        under + winding * whole / 2

    Here `under` is that sum down to the equator only, `whole` is the area of the ellipsoid, and
    each of the ring's `winding` laps eastwards adds the southern hemisphere once.

    If the ring does not cross itself, the count has one even value 2k, and is 2k + 1 or 2k - 1 on
    the odd side. So the integral is 2k * whole, plus or minus the area of the odd side. Usually k
    is 0, but each lap that an edge makes along the north pole changes every count by 1. One such
    lap swaps the odd side for the even, and two change k. Reducing
    the integral modulo 2 * whole, into [-whole, whole], removes k and leaves the signed area.
    Modulo `whole` would not do, since it could not tell the odd side from the even side.

    The inside is the odd side, as on the map, unless the ring `wraps`. The map then says nothing
    of which side was meant, so it is the smaller one.
    """
    cdef double whole = surface(call), under = value_of(totals.under)
    cdef double winding = rint(totals.swept / (2 * M_PI))
    # Multiples of `whole` are combined first, exactly, so that a small area keeps its digits.
    cdef double k = rint((winding / 2 + under / whole) / 2)
    cdef double surfaces = winding / 2 - 2 * k
    cdef double odd_area = under + surfaces * whole  # signed
    # Of two equal halves, one round each pole, the ring takes the one that its vertices favour.
    cdef double tie = -EQUAL_HALVES if ring.side > 0 and remainder(winding, 2) else EQUAL_HALVES
    ring.north = ring.wraps and fabs(odd_area) > (0.5 + tie) * whole
    # If `north` is set, it counts as 1, and the inside is the even side: whole - |odd_area|.
    ring.area = fabs(under + (surfaces - copysign(ring.north, odd_area)) * whole)


cdef void measure_ring(const CCall* call, Ring* ring, double drawn_from) noexcept nogil:
    """Set the length, area and inside of `ring`, and whether it wraps, given that edges which span
    `drawn_from` or more of longitude run as drawn.

    `ring.sums` takes every edge as a geodesic. For each edge that is not plain, that geodesic is
    subtracted from a copy of the sums, and the edges that it resolves into are added.
    """
    cdef Totals totals = ring.sums
    cdef Vertex path[MOST_ADDED + 1]
    cdef const Coordinate* edge
    cdef double span, half = 2 * call.angle.right + rounding(call)
    cdef Py_ssize_t i, step
    ring.drawn_from, ring.wraps = drawn_from, False
    for i in range(ring.size - 1):
        edge = ring.points + i
        if is_plain(call, edge[0], edge[1]):
            continue
        span = span_off_the_poles(call, edge)
        ring.wraps |= span > half and not is_drawn(call, ring, span)
        path[0].lat, path[0].lon, path[0].kind = edge.lat, edge.lon, GEODESIC
        path[1].lat, path[1].lon = edge[1].lat, edge[1].lon
        add_measures(call, &totals, path, -1)
        place(call, path, edge[0])
        for step in range(add_edge(call, ring, path, edge) - path):
            add_measures(call, &totals, path + step, 1)
    set_inside_and_area(call, ring, &totals)
    ring.length = value_of(totals.length)


cdef bint is_flattened(const CCall* call, const Ring* ring) noexcept nogil:
    """Return whether `ring` has area on the map, but on the globe only goes to and fro on one
    meridian and its opposite."""
    cdef const Coordinate* p = ring.points
    cdef double meridian = NAN, flat_area = 0
    cdef Py_ssize_t i
    for i in range(ring.size - 1):
        flat_area += (p[i + 1].lon - p[i].lon) * (p[i + 1].lat + p[i].lat - 2 * p.lat)
        if fabs(p[i].lat) < call.angle.right:
            meridian = p[i].lon if isnan(meridian) else meridian
            if fabs(remainder(p[i].lon - meridian, 2 * call.angle.right)) > slack(call):
                return False
    return fabs(flat_area) > slack(call) and ring.area < NO_AREA * surface(call)


cdef void sum_geodesics(const CCall* call, Ring* ring) noexcept nogil:
    """Set `ring.sums` and `ring.area`, taking every edge as a geodesic."""
    cdef int64_t end = ring.size
    ring.sums = Totals(Sum(0, 0), Sum(0, 0), 0)
    sum_edges(
        call, True, Column(<char*>&ring.points.lat, sizeof(Coordinate)),
        Column(<char*>&ring.points.lon, sizeof(Coordinate)), 0, end - 1, &end, &ring.sums,
        &ring.sums,
    )
    ring.area = fabs(value_of(ring.sums.under))


cdef void read_ring(
    const CCall* call, Ring* ring, bint planar, bint has_lengths, bint has_areas
) noexcept nogil:
    """Set the fields of `ring` from its `points`, `size` and `sums`.

    `planar` says that all edges run as drawn. `has_lengths` and `has_areas` say what `ring.sums`
    holds. If the ring's inside depends on areas that it lacks, they are summed here.
    """
    cdef const Coordinate* p = ring.points
    cdef double half = 2 * call.angle.right - rounding(call), widest = 0
    cdef Py_ssize_t i, last = ring.size - 1
    ring.plain, ring.wraps, ring.north = True, False, False
    ring.side, ring.drawn_from = 0, INFINITY
    ring.length, ring.area = value_of(ring.sums.length), fabs(value_of(ring.sums.under))
    if planar:
        ring.plain, ring.drawn_from = False, 0
        return
    for i in range(last):
        if not is_plain(call, p[i], p[i + 1]):
            ring.plain, widest = False, max(widest, span_off_the_poles(call, p + i))
    if ring.plain:
        return
    cdef bint closed = last > 2 and p.lon == p[last].lon and p.lat == p[last].lat
    cdef bint is_ambiguous = closed and widest >= half
    ring.side = favoured_side(call, ring, closed)
    if is_ambiguous and not has_areas:
        sum_geodesics(call, ring)
    if is_ambiguous or has_lengths:
        measure_ring(call, ring, INFINITY)
    if is_ambiguous and widest <= 4 * call.angle.right + slack(call) and is_flattened(call, ring):
        measure_ring(call, ring, half)


# Holes.

cdef struct Shell:  # a shell with an index, so that placing a hole need not look at every edge
    Blocks blocks
    Polygon polygon
    Py_ssize_t work


cdef int index_shell(Resolver self, Shell* shell) except -1 nogil:
    """Append the vertices of `self.rings[0]`, and index them in `shell`."""
    cdef Py_ssize_t start = self.count, i
    self.add_vertices(self.rings)
    cdef Py_ssize_t n = self.count - start
    for i in range(start, self.count):
        self.vertices[i].length = INFINITY  # a bound that spares measuring them
    reserve(&self.extents, &self.extent_room, blocks_needed(n), sizeof(Extent))
    shell.blocks.call, shell.blocks.vertices = self.call, self.vertices + start
    shell.blocks.levels[0] = self.extents
    shell.polygon.start, shell.polygon.stop, shell.polygon.north = 0, n, self.rings.north
    bound_polygons(&shell.blocks, n, &shell.polygon, 1, 0)
    return 0


cdef bint shell_contains(Shell* shell, Coordinate at) noexcept nogil:
    cdef Vertex point
    point.lat, point.lon = at.lat, wrapped(shell.blocks.call.angle, at.lon)
    return contains(&shell.blocks, &shell.polygon, &point, &shell.work)


cdef Py_ssize_t holes_outside(Resolver self, Py_ssize_t n) except -1 nogil:
    """Return how many holes are not inside their shell, as the polygon's `n` rings are now read."""
    cdef Py_ssize_t start = self.count, outside = 0, i, h
    cdef double left = self.rings.area, half = 2 * self.call.angle.right, span, middle_lat
    cdef const Ring* hole
    cdef int votes
    cdef Shell shell
    index_shell(self, &shell)
    for h in range(1, n):
        hole, votes, shell.work = self.rings + h, 0, 0
        if hole.size < 4:
            continue
        # Two of three vertices inside will do, since a hole may touch its shell at one.
        for i in range(3):
            if votes < 2:
                votes += shell_contains(&shell, hole.points[i * (hole.size - 1) // 3])
        # Where the hole crosses the antimeridian, the shell must contain it too.
        for i in range(hole.size - 1):
            span = span_off_the_poles(self.call, hole.points + i)
            if hole.wraps and half < span < 2 * half - slack(self.call):
                middle_lat = (hole.points[i].lat + hole.points[i + 1].lat) / 2
                votes *= shell_contains(&shell, Coordinate(half, middle_lat))
                break
        left -= hole.area
        outside += votes < 2 or left < 0
        check_signals(&self.work, shell.work)
    self.count = start
    return outside


cdef int fit_holes(Resolver self, Py_ssize_t n, bint has_areas) except -1 nogil:
    """Let the long edges of the polygon's `n` rings run as drawn, if fewer of its holes are then
    outside it. `has_areas` says whether the rings' sums include areas."""
    cdef double longer = 2 * self.call.angle.right + 2 * rounding(self.call)
    cdef Py_ssize_t i, outside
    for i in range(n):
        if not has_areas:
            sum_geodesics(self.call, self.rings + i)
            measure_ring(self.call, self.rings + i, self.rings[i].drawn_from)
    outside = holes_outside(self, n)
    if outside == 0:
        return 0
    reserve(&self.rings, &self.ring_room, 2 * n, sizeof(Ring))
    memcpy(self.rings + n, self.rings, n * sizeof(Ring))
    for i in range(n):
        if self.rings[i].wraps:
            measure_ring(self.call, self.rings + i, longer)
    if holes_outside(self, n) >= outside:
        memcpy(self.rings, self.rings + n, n * sizeof(Ring))
    return 0


@cython.final
cdef class Resolver:
    """One thread's reading of packed geometries, and the vertices that it has resolved."""

    def __dealloc__(self):
        free(self.rings)
        free(self.vertices)
        free(self.extents)

    cdef Py_ssize_t read(
        self, Packed packed, Py_ssize_t first, const Totals* sums, bint areas
    ) except -1 nogil:
        """Read sequence `first` of `packed`, and the holes that follow it, into `rings`. Return how
        many sequences that is.

        To get lengths, give the `sums` of all sequences; otherwise NULL. To get areas too, set
        `areas`, and give sums that include them.
        """
        cdef Py_ssize_t n = after_component(packed, first) - first, i
        cdef bint wraps = False
        cdef Ring* ring
        reserve(&self.rings, &self.ring_room, n, sizeof(Ring))
        for i in range(n):
            ring = self.rings + i
            ring.points = packed.points + packed.starts[first + i]
            ring.size = points_in(packed, first + i)
            ring.sums = sums[first + i] if sums else Totals(Sum(0, 0), Sum(0, 0), 0)
            read_ring(self.call, ring, packed.planar, sums != NULL, areas)
            wraps |= ring.wraps
            check_signals(&self.work, 20 + 5 * ring.size)
        if n > 1 and wraps:
            fit_holes(self, n, areas)
        return n

    cdef int add_vertices(self, const Ring* ring) except -1 nogil:
        """Append the resolved vertices of `ring`, which is one of `rings`, to `vertices`."""
        cdef Py_ssize_t i, start = self.count
        cdef Vertex* last
        self.make_room(ring.size)
        last = self.vertices + start
        place(self.call, last, ring.points[0])
        for i in range(ring.size - 1):
            if ring.plain:
                last = extend(
                    self.call, last, ring.points[i + 1],
                    ring.points[i + 1].lon - ring.points[i].lon, GEODESIC,
                )
            else:
                self.count = last + 1 - self.vertices
                self.make_room(MOST_ADDED)
                last = add_edge(self.call, ring, self.vertices + self.count - 1, ring.points + i)
        self.count = last + 1 - self.vertices
        self.vertices[start].first, last.kind = True, END if ring.size > 1 else LONE_POINT
        return 0

    cdef int make_room(self, Py_ssize_t more) except -1 nogil:
        return reserve(&self.vertices, &self.room, self.count + more, sizeof(Vertex))
