"""The distance between two edges, either of which may be a point.

Where curvature is positive, a line that is perpendicular to two geodesics is never the shortest
between them. So two geodesics either cross, or are nearest at an end of one. Each is taken in a
fixed direction, so the result depends on neither their order nor which way they run.

A drawn edge is the straight line on the map between its ends. It curves on the surface, so it may
be nearest anywhere, and is searched along its length where its ends do not settle the matter.
"""

from libc.math cimport INFINITY, isnan, remainder, sqrt
from libc.stdlib cimport free

from geodesic_core._native.geometry.distance.drawn_feet cimport WaitingFeet, push_foot, solve_feet
from geodesic_core._native.geometry.distance.facing_edges cimport may_face_each_other
from geodesic_core._native.geometry.model.edges cimport (
    DRAWN,
    LONE_POINT,
    Coordinate,
    drawn_point,
    stray_of,
    swept_by,
)
from geodesic_core._native.index.space cimport curvature_radii
from geodesic_core._native.ops.closest cimport ClosestBatch, push_closest, solve_closest
from geodesic_core._native.ops.crossing cimport INTERSECTION
from geodesic_core._native.runtime.block cimport BATCH_ROWS, run_row
from geodesic_core._native.runtime.scratch cimport check_signals, distance_cost, reserve
from geodesic_core._native.runtime.tolerances cimport BOUND_MARGIN, EQUALLY_NEAR, TOUCH

cdef enum:
    SECTIONS = 8  # into which a search cuts a stretch of a drawn edge
    MOST_DEPTH = 26  # Each level keeps a quarter of the stretch, so this is a double's precision.


cdef void free_pairs(EdgePairs* pairs) noexcept nogil:
    free(pairs.items)
    free(pairs.batch)


cdef bint are_apart(
    const CCall* call, const EdgePair* pair, const double* axis, double chord
) noexcept nogil:
    """Return whether the projections of the pair's edges on `axis` are over `chord` apart."""
    cdef const Vertex* a = pair.a
    cdef const Vertex* b = pair.b
    cdef double a1 = dot(axis, a.xyz), a2 = dot(axis, a[a.kind != LONE_POINT].xyz)
    cdef double b1 = dot(axis, b.xyz), b2 = dot(axis, b[b.kind != LONE_POINT].xyz)
    cdef double apart = max(min(b1, b2) - max(a1, a2), min(a1, a2) - max(b1, b2))
    # A geodesic bulges from its chord no more than an arc of the tightest circle does.
    cdef double bulge = (a.length ** 2 + b.length ** 2) / (8 * curvature_radii(call).least)
    bulge += stray_of(call, a) + stray_of(call, b)
    return apart > (chord + bulge + 20 * EQUALLY_NEAR) * sqrt(dot(axis, axis))


cdef inline EdgePair* append(EdgePairs* pairs, const EdgePair* pair) except NULL nogil:
    reserve(&pairs.items, &pairs.room, pairs.count + 1, sizeof(EdgePair))
    pairs.items[pairs.count] = pair[0]
    pairs.items[pairs.count].group = pairs.group
    pairs.count += 1
    return pairs.items + pairs.count - 1


cdef int add_pair(
    EdgePairs* pairs, const EdgePair* pair, const double* near_a, const double* near_b, double chord
) except -1 nogil:
    """Add `pair`, unless its edges are over `chord` apart along the axis from `near_a` to
    `near_b`."""
    cdef double axis[3]
    axis[:] = [near_b[0] - near_a[0], near_b[1] - near_a[1], near_b[2] - near_a[2]]
    if not are_apart(pairs.call, pair, axis, chord):
        append(pairs, pair)
    return 0


cdef int add_contact(EdgePairs* pairs, const Vertex* point, Py_ssize_t owner) except -1 nogil:
    """Add a pair for a vertex of one geometry that is inside the other."""
    cdef EdgePair pair = edge_pair(point, point, owner, 0)
    pair.ends[:] = [point.lat, point.lon, point.lat, point.lon]
    pair.distance, pair.most, pair.measured = 0, 0, True
    append(pairs, &pair)
    return 0


cdef double least_of(const EdgePair* pairs, Py_ssize_t n) noexcept nogil:
    cdef double least = INFINITY
    cdef Py_ssize_t i
    for i in range(n):
        least = min(least, pairs[i].distance)
    return least


cdef const EdgePair* earliest(const EdgePair* pairs, Py_ssize_t n) noexcept nogil:
    """Return the nearest of n `pairs`, or NULL. Ties go to the earliest edge b, and then a."""
    cdef const EdgePair* best = NULL
    cdef const EdgePair* pair
    cdef double most = least_of(pairs, n) + EQUALLY_NEAR
    cdef Py_ssize_t i
    for i in range(n):
        pair = pairs + i
        if pair.distance <= most:
            if best == NULL or pair.b < best.b or (pair.b == best.b and pair.a < best.a):
                best = pair
    return best


# Geodesics.

# Ends of edges that are yet to be measured against the other edge of their pair.
cdef struct WaitingEnds:
    ClosestBatch rows
    EdgePair* pairs[BATCH_ROWS]
    int ends[BATCH_ROWS]
    WaitingFeet feet  # those whose other edge is drawn


cdef inline void ends_of(const Vertex* edge, double* to) noexcept nogil:
    """Write the lat and lon of both ends of `edge`, in an order that its direction does not change.

    An edge that is `directed` keeps its own order.
    """
    cdef const Vertex* other = edge + (edge.kind != LONE_POINT)
    if not edge.directed:
        if other.lat < edge.lat or (other.lat == edge.lat and other.lon < edge.lon):
            edge, other = other, edge
    to[0], to[1], to[2], to[3] = edge.lat, edge.lon, other.lat, other.lon


cdef void flush(const CCall* call, WaitingEnds* waiting) noexcept nogil:
    """Measure the waiting ends, and offer the result of each to its pair."""
    cdef ClosestBatch* rows = &waiting.rows
    cdef double point[2]
    cdef int i
    solve_closest(rows, call)
    for i in range(rows.size):
        point[:] = [rows.lat[i], rows.lon[i]]
        offer(
            waiting.pairs[i], rows.distance[i], point, rows.closest_lat[i], rows.closest_lon[i],
            waiting.ends[i] >> 1,
        )
        waiting.pairs[i].end_bounds[waiting.ends[i]] = rows.distance[i]
    rows.size = 0
    solve_feet(call, &waiting.feet)


cdef void add_ends(WaitingEnds* waiting, EdgePair* pair) noexcept nogil:
    """Add the wanted ends of `pair` to `waiting`, which must have room for four."""
    cdef const Vertex* point
    cdef const Vertex* other
    cdef double edge[4]
    cdef int end
    for end in range(4):
        if not has_end(pair, end):
            continue
        point, other = (pair.b if end >> 1 else pair.a) + (end & 1), pair.a if end >> 1 else pair.b
        if other.kind == DRAWN:
            push_foot(&waiting.feet, pair, point, other, end)
        else:
            ends_of(other, edge)
            waiting.pairs[waiting.rows.size], waiting.ends[waiting.rows.size] = pair, end
            push_closest(&waiting.rows, point.lat, point.lon, edge[0], edge[1], edge[2], edge[3])


cdef void check_crossing(const CCall* call, EdgePair* pair) noexcept nogil:
    cdef double x[8]
    cdef double y[4]
    cdef int i = 0
    if pair.distance <= TOUCH:
        return
    ends_of(pair.a, x)
    ends_of(pair.b, x + 4)
    while i < 3 and x[i] == x[4 + i]:
        i += 1
    if x[4 + i] < x[i]:
        ends_of(pair.b, x)
        ends_of(pair.a, x + 4)
    run_row(&INTERSECTION, call, x, y)
    if not isnan(y[0]):
        offer(pair, 0, y, y[0], y[1], False)


# Drawn edges.

cdef inline bint is_straight_on_the_map(const CCall* call, const Vertex* edge) noexcept nogil:
    """Return whether `edge` is drawn or a meridian. A step along a pole, of no length, is
    neither."""
    return edge.length > 0 and (edge.kind == DRAWN or swept_by(call, edge) == 0)


cdef void cross_on_the_map(const CCall* call, EdgePair* pair) noexcept nogil:
    """Offer the crossing, if any, of a pair whose edges are both straight on the map.

    Edges that are parallel, or that only touch, are settled by their ends.
    """
    cdef const Vertex* a = pair.a
    cdef const Vertex* b = pair.b
    cdef double east_a = swept_by(call, a), north_a = a[1].lat - a.lat
    cdef double east_b = swept_by(call, b), north_b = b[1].lat - b.lat
    cdef double east = remainder(b.lon - a.lon, 4 * call.angle.right), north = b.lat - a.lat
    cdef double cross = east_a * north_b - north_a * east_b
    cdef double along_a = (east * north_b - north * east_b) / cross
    cdef double along_b = (east * north_a - north * east_a) / cross
    cdef Coordinate point
    cdef double at[2]
    if 0 <= along_a <= 1 and 0 <= along_b <= 1:
        point = drawn_point(call, a, along_a)
        at[:] = [point.lat, point.lon]
        offer(pair, 0, at, point.lat, point.lon, False)


# A search along a drawn edge for its nearest point to another edge, or to a point.
cdef struct EdgeSearch:
    EdgePairs* pairs
    const Vertex* edge  # the drawn edge
    const Vertex* other
    EdgePair* pair  # every point that is tried is offered to this pair, which keeps the nearest
    bint on_b  # whether `edge` is the pair's second
    int rounds  # of `try_points` so far


cdef void try_points(EdgeSearch* s, double low, double high, double* distances) noexcept nogil:
    """Set the `distances` to the other edge from SECTIONS + 1 evenly spaced points of the drawn
    one, from the fraction `low` of it to the fraction `high`."""
    cdef Vertex points[SECTIONS + 1]
    cdef EdgePair trials[SECTIONS + 1]
    cdef Coordinate point
    cdef double fraction
    cdef int i, c
    for i in range(SECTIONS + 1):
        fraction = low + (high - low) * i / SECTIONS
        point = drawn_point(s.pairs.call, s.edge, fraction)
        points[i].lat, points[i].lon, points[i].kind = point.lat, point.lon, LONE_POINT
        for c in range(3):  # a point on the chord, which serves only for a first guess
            points[i].xyz[c] = s.edge.xyz[c] + fraction * (s.edge[1].xyz[c] - s.edge.xyz[c])
        trials[i] = edge_pair(points + i, s.other, 0, 0)
        add_ends(<WaitingEnds*>s.pairs.batch, trials + i)
    flush(s.pairs.call, <WaitingEnds*>s.pairs.batch)
    for i in range(SECTIONS + 1):
        distances[i] = trials[i].distance
        offer(s.pair, distances[i], trials[i].ends, trials[i].ends[2], trials[i].ends[3], s.on_b)
    s.rounds += 1


cdef inline bint rises_from_an_end(const double* d, int step, double spacing) noexcept nogil:
    """Return whether the distance rises all the way from an end of the edge to the next point.

    d[0] is the distance at the end, and d[step] and d[2 step] are those at the next two points,
    which are `spacing` apart. A parabola through the three rises from the end if its first rise,
    d[step] - d[0], is over half its second difference. Asking for over the whole leaves a margin.
    Within two spacings of the other edge, the two may cross between points, and no parabola fits.
    """
    return d[0] > 2 * spacing and d[step] - d[0] > max(d[2 * step] - 2 * d[step] + d[0], 0)


cdef void search_edge(EdgeSearch* s, double low, double high, int depth) noexcept nogil:
    """Offer to the pair the nearest point of the drawn edge between the fractions `low` and `high`.

    A dip is one of the points tried that is no farther than its neighbours. Resolving keeps drawn
    edges so short that the distance is taken to turn at most once within any two sections. Each
    local minimum then lies in a section beside a dip. Those sections are searched in their turn, at
    the next `depth`, unless one of the four rules below says not to.
    """
    cdef double d[SECTIONS + 1]
    cdef double width = (high - low) / SECTIONS  # of a section, as a fraction of the edge
    cdef double spacing = width * s.edge.length  # an upper bound on that of the points, in radii
    cdef double highest
    cdef int i, before, after, middle, lowest = 0
    try_points(s, low, high, d)
    for i in range(SECTIONS + 1):
        lowest = i if d[i] < d[lowest] else lowest
    for i in range(SECTIONS + 1):
        before, after = max(i - 1, 0), min(i + 1, <int>SECTIONS)
        if d[i] > min(d[before], d[after]):  # not a dip
            continue
        # 1. The whole edge may have several minima. A deeper stretch is two sections of the last,
        # and holds one. Any other dip there is rounding, and would make the search branch.
        if depth and i != lowest:
            continue
        # 2. Stop when what is left to gain is well under TOUCH, or fractions run out of digits.
        # A minimum is no farther below the dip than the highest of three points round it is above,
        # and a distance changes by no more than its point moves. Two points would not do at an end
        # of the stretch, since a minimum midway between them leaves them level.
        middle = min(max(i, 1), <int>SECTIONS - 1)
        highest = max(d[middle - 1], d[middle], d[middle + 1])
        if min(highest - d[i], spacing) < TOUCH / 8 or depth == MOST_DEPTH:
            continue
        # 3. A dip at the start of the edge is itself the minimum if the distance rises from there.
        if i == 0 and low == 0 and rises_from_an_end(d, 1, spacing):
            continue
        # 4. A dip at the end of the edge is the minimum if the distance rises backwards from there.
        if i == SECTIONS and high == 1 and rises_from_an_end(d + i, -1, spacing):
            continue
        # Counting back from `high` keeps it exactly 1 for a stretch that reaches the end.
        search_edge(s, low + before * width, high - (SECTIONS - after) * width, depth + 1)


cdef int finish_drawn(EdgePairs* pairs, EdgePair* pair, double nearest) noexcept nogil:
    """Find what the ends of a `pair` with a drawn edge do not settle: a second foot, a crossing, or
    a shortest line between the ends of both edges.

    `nearest` is the least distance of the pair's group so far. Return the rounds of search it took.
    """
    cdef const CCall* call = pairs.call
    cdef EdgeSearch s = EdgeSearch(pairs, NULL, NULL, pair, False, 0)
    cdef bint needs_search = False
    cdef Vertex point
    cdef int end
    for end in range(4):
        if pair.wanted & NOT_CONVEX << end:
            s.on_b, point = end < 2, (pair.a if end < 2 else pair.b)[end & 1]
            s.edge, s.other, point.kind = pair.b if s.on_b else pair.a, &point, LONE_POINT
            pair.end_bounds[end] = 0
            search_edge(&s, 0, 1, 0)
    if pair.wanted & CROSSING and pair.distance > TOUCH:
        needs_search = not (
            is_straight_on_the_map(call, pair.a) and is_straight_on_the_map(call, pair.b)
        )
        if not needs_search:
            cross_on_the_map(call, pair)
    if min(pair.distance, nearest) > TOUCH:
        needs_search = needs_search or may_face_each_other(call, pair, nearest)
    if needs_search:
        s.on_b = pair.a.kind != DRAWN
        s.edge, s.other = (pair.b, pair.a) if s.on_b else (pair.a, pair.b)
        search_edge(&s, 0, 1, 0)
    return s.rounds


cdef int measure_edge_pairs(EdgePairs* pairs, Py_ssize_t first, Py_ssize_t* work) except -1 nogil:
    """Measure the pairs from `first` on. Only those marked CROSSING are tested for a crossing."""
    reserve(&pairs.batch, &pairs.batch_room, sizeof(WaitingEnds), 1)
    cdef WaitingEnds* batch = <WaitingEnds*>pairs.batch
    cdef EdgePair* pair
    cdef const EdgePair* touching = NULL
    cdef double nearest = INFINITY
    cdef Py_ssize_t i, k, group_end = first, cost = 30 * distance_cost(pairs.call)
    batch.rows.size = batch.feet.size = 0
    for i in range(first, pairs.count):
        pair = pairs.items + i
        if not pair.measured and pair.wanted:
            add_ends(batch, pair)
            if max(batch.rows.size, batch.feet.size) > BATCH_ROWS - 4:
                flush(pairs.call, batch)
            check_signals(work, 5 * cost)  # from near its own pole, an edge needs a slow search
    flush(pairs.call, batch)
    for i in range(first, pairs.count):
        pair = pairs.items + i
        if i == group_end:
            while group_end < pairs.count and pairs.items[group_end].group == pair.group:
                group_end += 1
            nearest = INFINITY
            for k in range(i, group_end):
                nearest = min(nearest, pairs.items[k].distance, pairs.items[k].most + BOUND_MARGIN)
        if touching and touching.group == pair.group and touching.owner == pair.owner:
            pair.measured = True
        if pair.measured:
            continue
        if DRAWN in (pair.a.kind, pair.b.kind):
            check_signals(work, 3 * cost * finish_drawn(pairs, pair, nearest))
        elif pair.wanted & CROSSING:
            check_crossing(pairs.call, pair)
            check_signals(work, 2 * cost)
        if pair.distance <= TOUCH:  # so that a point on a border is in both polygons
            pair.distance, pair.ends[2], pair.ends[3] = 0, pair.ends[0], pair.ends[1]
            touching = pair if pairs.any_touch_serves else NULL
        pair.measured = True
    return 0
