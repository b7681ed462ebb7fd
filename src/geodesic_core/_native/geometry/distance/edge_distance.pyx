"""The distance between two edges, either of which may be a point.

Where curvature is positive, a line that is perpendicular to two geodesics is never the shortest
between them. So two geodesics either cross, or are nearest at an end of one. Each is taken in a
fixed direction, so the result depends on neither their order nor which way they run.
"""

from libc.math cimport INFINITY, fabs, isnan, remainder, sqrt
from libc.stdlib cimport free

from geodesic_core._native.geometry.distance.drawn_feet cimport (
    WaitingFeet,
    parallel_longitude,
    push_foot,
    solve_feet,
)
from geodesic_core._native.geometry.model.edges cimport (
    DRAWN,
    GEODESIC,
    LONE_POINT,
    Coordinate,
    drawn_point,
    follows_a_parallel,
    stray_of,
    swept_by,
)
from geodesic_core._native.index.space cimport curvature_radii
from geodesic_core._native.ops.closest cimport (
    CLOSEST_POINT,
    ClosestBatch,
    push_closest,
    solve_closest,
)
from geodesic_core._native.ops.crossing cimport INTERSECTION
from geodesic_core._native.ops.exact cimport DISTANCE
from geodesic_core._native.runtime.block cimport BATCH_ROWS, run_row
from geodesic_core._native.runtime.scratch cimport check_signals, distance_cost, reserve
from geodesic_core._native.runtime.tolerances cimport DRAWN_EDGE_ERROR, EQUALLY_NEAR, TOUCH

cdef enum:
    PATIENCE = 2000  # chords of two drawn edges. A distinct nearest point needs a few hundred.


cdef void free_pairs(EdgePairs* pairs) noexcept nogil:
    free(pairs.items)
    free(pairs.batch)


cdef bint are_apart(
    const CCall* call, const EdgePair* pair, const double* axis, double chord
) noexcept nogil:
    """Whether the edges' shadows on an axis show them to be over that chord apart."""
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
    """Unless its edges are over that chord apart, along the axis from one point to the other."""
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
    """Of the nearest pairs, that with the earliest edge of b, and then of a. NULL if none."""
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

cdef struct WaitingEnds:  # that are yet to be measured against the other edge
    ClosestBatch rows
    EdgePair* pairs[BATCH_ROWS]
    bint on_b[BATCH_ROWS]
    WaitingFeet feet  # for the edges that are drawn


cdef inline void ends_of(const Vertex* edge, double* to) noexcept nogil:
    cdef const Vertex* other = edge + (edge.kind != LONE_POINT)
    if not edge.directed:
        if other.lat < edge.lat or (other.lat == edge.lat and other.lon < edge.lon):
            edge, other = other, edge
    to[0], to[1], to[2], to[3] = edge.lat, edge.lon, other.lat, other.lon


cdef void flush(const CCall* call, WaitingEnds* waiting) noexcept nogil:
    cdef ClosestBatch* rows = &waiting.rows
    cdef double point[2]
    cdef int i
    solve_closest(rows, call)
    for i in range(rows.size):
        point[:] = [rows.lat[i], rows.lon[i]]
        offer(
            waiting.pairs[i], rows.distance[i], point, rows.closest_lat[i], rows.closest_lon[i],
            waiting.on_b[i],
        )
    rows.size = 0
    solve_feet(call, &waiting.feet)


cdef void add_ends(WaitingEnds* waiting, EdgePair* pair) noexcept nogil:
    """Add up to four rows."""
    cdef const Vertex* point
    cdef const Vertex* other
    cdef double edge[4]
    cdef int end
    for end in range(4):
        if not has_end(pair, end):
            continue
        point, other = (pair.b if end >> 1 else pair.a) + (end & 1), pair.a if end >> 1 else pair.b
        if other.kind == DRAWN:
            push_foot(&waiting.feet, pair, point, other, end >> 1)
        else:
            ends_of(other, edge)
            waiting.pairs[waiting.rows.size], waiting.on_b[waiting.rows.size] = pair, end >> 1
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

cdef void to_parallel(
    const CCall* call, EdgePair* pair, double lat, double lon, bint from_b
) noexcept nogil:
    """From a point of one edge to the other. A parallel is nearest where its longitude is."""
    cdef const Vertex* arc = pair.a if from_b else pair.b
    cdef double distance
    cdef double x[4]
    x[:] = [lat, lon, arc.lat, arc.lon if arc.kind == LONE_POINT else parallel_longitude(call, arc, lon)]
    run_row(&DISTANCE, call, x, &distance)
    offer(pair, distance, x, x[2], x[3], from_b)


cdef void beside_parallel(const CCall* call, EdgePair* pair, bint from_b) noexcept nogil:
    """From one edge to a parallel that it does not cross. They are nearest at an end of either, or
    where a geodesic comes nearest to a pole."""
    cdef const Vertex* edge = pair.b if from_b else pair.a
    cdef const Vertex* arc = pair.a if from_b else pair.b
    cdef double x[6]
    cdef double y[4]
    cdef int end
    ends_of(edge, x + 2)
    for end in range(2):
        to_parallel(call, pair, x[2 + 2 * end], x[3 + 2 * end], from_b)
        if not follows_a_parallel(call, edge):
            x[0], x[1] = arc[end].lat, arc[end].lon
            run_row(&CLOSEST_POINT, call, x, y)
            offer(pair, y[0], x, y[1], y[2], not from_b)
            x[0] = call.angle.right * (2 * end - 1)
            run_row(&CLOSEST_POINT, call, x, y)
            to_parallel(call, pair, y[1], y[2], from_b)


cdef inline bint is_straight_on_the_map(const CCall* call, const Vertex* edge) noexcept nogil:
    """A step along a pole does not count: it has no length, and may span any longitude."""
    return edge.length > 0 and (edge.kind == DRAWN or swept_by(call, edge) == 0)


cdef void cross_on_the_map(const CCall* call, EdgePair* pair) noexcept nogil:
    """Two edges that are straight there. If they are parallel or only touch, their ends tell."""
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


cdef struct Chords:  # the geodesics that stand in for a part of each of two edges
    double start[2]  # fractions of each edge
    double share[2]
    double error[2]  # how far each part may be from its chord
    EdgePair nearest


cdef void measure_chords(EdgePairs* pairs, const EdgePair* pair, Chords* chords) noexcept nogil:
    cdef Vertex ends[2][2]
    cdef const Vertex* edges[2]
    cdef Coordinate point
    cdef int s, end
    edges[:] = [pair.a, pair.b]
    for s in range(2):
        chords.error[s] = 0
        if edges[s].kind == DRAWN:
            for end in range(2):
                point = drawn_point(pairs.call, edges[s], chords.start[s] + end * chords.share[s])
                ends[s][end].lat, ends[s][end].lon = point.lat, point.lon
            ends[s][0].kind, ends[s][0].directed = GEODESIC, False
            ends[s][0].length = edges[s].length * chords.share[s]
            chords.error[s] = stray_of(pairs.call, edges[s]) * chords.share[s] ** 2
            edges[s] = ends[s]
    chords.nearest = edge_pair(edges[0], edges[1], 0, INFINITY)
    add_ends(<WaitingEnds*>pairs.batch, &chords.nearest)
    flush(pairs.call, <WaitingEnds*>pairs.batch)
    if chords.nearest.distance <= min(edges[0].length, edges[1].length) / 2 + EQUALLY_NEAR:
        check_crossing(pairs.call, &chords.nearest)


cdef int bisect(EdgePairs* pairs, EdgePair* pair, const Chords* chords, int tried) noexcept nogil:
    """Branch and bound: halve the part that strays more, until chords will do. Returns `tried`,
    the number of chords that have been measured."""
    cdef double error = chords.error[0] + chords.error[1]
    cdef double tolerance = TOUCH / 4 if tried < PATIENCE else DRAWN_EDGE_ERROR
    cdef const double* ends = chords.nearest.ends
    cdef Chords halves[2]
    cdef int s = chords.error[1] > chords.error[0], i
    if max(chords.nearest.distance - error, 0) >= pair.distance - tolerance:
        return tried
    if error <= tolerance:
        offer(pair, chords.nearest.distance, ends, ends[2], ends[3], False)
        return tried
    for i in range(2):
        halves[i] = chords[0]
        halves[i].share[s] /= 2
        halves[i].start[s] += i * halves[i].share[s]
        measure_chords(pairs, pair, halves + i)
    i = halves[1].nearest.distance < halves[0].nearest.distance
    return bisect(pairs, pair, halves + 1 - i, bisect(pairs, pair, halves + i, tried + 2))


cdef int measure_by_chords(EdgePairs* pairs, EdgePair* pair) noexcept nogil:
    """Any two edges, of which one is drawn. Returns the number of chords that it measured."""
    cdef Chords whole
    cdef bint level_a = follows_a_parallel(pairs.call, pair.a)
    cdef bint level_b = follows_a_parallel(pairs.call, pair.b)
    if level_a and level_b:
        beside_parallel(pairs.call, pair, False)
        beside_parallel(pairs.call, pair, True)
        return 0
    whole.start[:], whole.share[:] = [0, 0], [1, 1]
    measure_chords(pairs, pair, &whole)
    if (level_a and pair.b.kind == GEODESIC) or (level_b and pair.a.kind == GEODESIC):
        if whole.nearest.distance > whole.error[0] + whole.error[1]:
            beside_parallel(pairs.call, pair, level_a)
            return 2
    return bisect(pairs, pair, &whole, 1)


cdef int finish_drawn(EdgePairs* pairs, EdgePair* pair, double nearest) noexcept nogil:
    """What the ends of a pair do not settle, if its group has that `nearest` so far. Returns the
    number of chords that it measured."""
    cdef const CCall* call = pairs.call
    cdef bint needs_chords = pair.wanted & BY_CHORDS and nearest > TOUCH
    if pair.wanted & CROSSING and pair.distance > TOUCH:
        if is_straight_on_the_map(call, pair.a) and is_straight_on_the_map(call, pair.b):
            cross_on_the_map(call, pair)
        else:
            needs_chords = True
    if not needs_chords or pair.distance <= TOUCH:
        return 0
    # It starts anew, so that its bits do not depend on which ends were ruled out.
    cdef EdgePair anew = edge_pair(pair.a, pair.b, 0, 0)
    cdef int chords = measure_by_chords(pairs, &anew)
    offer(pair, anew.distance, anew.ends, anew.ends[2], anew.ends[3], False)
    return chords


cdef int measure(EdgePairs* pairs, Py_ssize_t first, Py_ssize_t* work) except -1 nogil:
    """The pairs from `first` on. Edges cross only if `compare_triangles` let them."""
    reserve(&pairs.batch, &pairs.batch_room, sizeof(WaitingEnds), 1)
    cdef WaitingEnds* batch = <WaitingEnds*>pairs.batch
    cdef EdgePair* pair
    cdef const EdgePair* touching = NULL
    cdef double nearest = INFINITY
    cdef Py_ssize_t i, group_end = first, cost = 30 * distance_cost(pairs.call)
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
            nearest = least_of(pair, group_end - i)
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
