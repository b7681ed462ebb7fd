"""Settles or rules out most ends of edge pairs, from the distances between their vertices alone.

A point and the two ends of a geodesic make a triangle. Its comparison triangle is the flat one with
the same sides. Where curvature is positive, the point is no nearer to any place on the geodesic
than it is to that place in the flat triangle (Toponogov's theorem). So an obtuse angle shows that
its corner is the nearest place, and otherwise the flat height bounds the distance from below.

A drawn edge is taken as the geodesic between its ends, give or take its stray.
"""

from libc.math cimport INFINITY, sqrt

from geodesic_core._native.geometry.distance.edge_distance cimport (
    CROSSING,
    EdgePair,
    are_apart,
    has_end,
    offer,
)
from geodesic_core._native.geometry.model.edges cimport DRAWN, LONE_POINT, Vertex, stray_of
from geodesic_core._native.index.space cimport curvature_radii
from geodesic_core._native.ops.exact cimport PairBatch, push_pair, solve_distances
from geodesic_core._native.runtime.block cimport BATCH_ROWS
from geodesic_core._native.runtime.scratch cimport check_signals, distance_cost
from geodesic_core._native.runtime.tolerances cimport BOUND_MARGIN, DISTANCE_NOISE

cdef enum:
    PAIRS = BATCH_ROWS // 4  # that are compared at a time, each by up to four distances


cdef inline double compare(
    EdgePair* pair, int end, double to_start, double to_stop, double stray, double tightest
) noexcept nogil:
    """Return a lower bound on the distance from an `end` of the pair to the other edge, and lower
    the pair's upper bound.

    The end is `to_start` and `to_stop` from the ends of that edge, which has that `stray`.
    `tightest` is the least radius of curvature.
    """
    cdef bint of_b = end >> 1
    cdef const Vertex* point = (pair.b if of_b else pair.a) + (end & 1)
    cdef const Vertex* edge = pair.a if of_b else pair.b
    cdef double near = min(to_start, to_stop), far = max(to_start, to_stop), base = edge.length
    cdef double error = 4 * DISTANCE_NOISE * far
    cdef double inwards = base * base - (far - near) * (far + near)
    if inwards < -error - 8 * stray * near or base == 0 or near == 0:
        edge += to_stop < to_start
        offer(pair, near, &point.lat, edge.lat, edge.lon, of_b)
        pair.wanted &= ~(1 << end)
        pair.most, pair.end_bounds[end] = min(pair.most, near), near
        return near
    cdef double foot = min(max(inwards, 0) / (2 * base), base / 2)
    cdef double squared = near * near - foot * foot, arc = (far + base / 2) / tightest
    # The true height exceeds the flat one by no more than it would on the tightest sphere.
    if arc < 1 and edge.kind != DRAWN:  # a drawn edge's length is only a bound
        near = min(near, sqrt(max(squared + error + (arc * base) ** 2 / 8, 0)))
    pair.most = min(pair.most, near)
    pair.end_bounds[end] = sqrt(max(squared - error, 0)) - stray
    return pair.end_bounds[end]


cdef inline bint is_to_one_side(
    const EdgePairs* pairs, const EdgePair* pair, const Vertex* edge
) noexcept nogil:
    """Return whether the pair's other edge is clear of the plane through `edge` and the centre."""
    cdef const double* u = edge.xyz
    cdef double v[3]
    cdef double normal[3]
    v[:] = [edge[1].xyz[0] - u[0], edge[1].xyz[1] - u[1], edge[1].xyz[2] - u[2]]
    normal[:] = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]]
    return are_apart(pairs.call, pair, normal, 0)


cdef inline void compare_pair(
    const EdgePairs* pairs, EdgePair* pair, const double* between, double tightest
) noexcept nogil:
    """Bound the ends of `pair`, and mark it if it may cross, from the distances `between` each end
    of a and each end of b."""
    cdef int of_a = pair.a.kind != LONE_POINT, of_b = pair.b.kind != LONE_POINT, end
    cdef const double* row
    cdef double least = INFINITY, to_stop
    cdef double strays[2]
    strays[:] = [stray_of(pairs.call, pair.a), stray_of(pairs.call, pair.b)]
    for end in range(4):
        if has_end(pair, end):
            row = between + (end * (1 + of_b) if end < 2 else end - 2)
            to_stop = row[of_b if end < 2 else 1 + of_b]
            least = min(least, compare(pair, end, row[0], to_stop, strays[end < 2], tightest))
    least -= strays[0] + strays[1]
    # Edges that cross have an end within half the shorter's length of the other.
    if of_a and of_b and least <= min(pair.a.length, pair.b.length) / 2 + BOUND_MARGIN:
        if not (is_to_one_side(pairs, pair, pair.a) or is_to_one_side(pairs, pair, pair.b)):
            pair.wanted |= CROSSING


cdef int compare_some(const EdgePairs* pairs, EdgePair* items, Py_ssize_t n) noexcept nogil:
    """Compare n <= PAIRS `items`. Return how many distances that took."""
    cdef PairBatch batch
    cdef int firsts[PAIRS]
    cdef double tightest = curvature_radii(pairs.call).least
    cdef const Vertex* a
    cdef const Vertex* b
    cdef int i, p, q
    batch.size = 0
    for i in range(n):
        firsts[i], a, b = batch.size, items[i].a, items[i].b
        if not items[i].measured:
            for p in range(1 + (a.kind != LONE_POINT)):
                for q in range(1 + (b.kind != LONE_POINT)):
                    push_pair(&batch, a[p].lat, a[p].lon, b[q].lat, b[q].lon)
    solve_distances(&batch, pairs.call)
    for i in range(n):
        if not items[i].measured:
            compare_pair(pairs, items + i, &batch.distance[firsts[i]], tightest)
    return batch.size


cdef int compare_triangles(EdgePairs* pairs, Py_ssize_t first, Py_ssize_t* work) except -1 nogil:
    """Leave wanted only the ends that may be the nearest of their group, and possible crossings."""
    cdef EdgePair* items = pairs.items
    cdef Py_ssize_t start = first, stop, i
    cdef double most
    cdef int end
    while start < pairs.count:
        stop = min(start + PAIRS, pairs.count)
        i = compare_some(pairs, items + start, stop - start)
        check_signals(work, 2 * i * distance_cost(pairs.call))
        start = stop
    stop = first
    while stop < pairs.count:
        start, most = stop, INFINITY
        while stop < pairs.count and items[stop].group == items[start].group:
            most, stop = min(most, items[stop].most), stop + 1
        for i in range(start, stop):
            if not items[i].measured:
                for end in range(4):
                    if has_end(items + i, end) and items[i].end_bounds[end] > most + BOUND_MARGIN:
                        items[i].wanted &= ~(1 << end)
    return 0
