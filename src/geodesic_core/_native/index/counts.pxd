# Counts the points of a tree within a distance of a probe, and lists none of them.
#
# Chords settle all but a thin ring about that distance. A child that is wholly inside is counted
# whole. Far off, where the ring is wide, the geodesic to a child's centre settles it instead.

from libc.stdint cimport int64_t

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.index.space cimport longest_chord, sure_chord
from geodesic_core._native.index.tree cimport LEAF, WIDTH, CTree, Node
from geodesic_core._native.ops.exact cimport PairBatch, push_pair, solve_distances
from geodesic_core._native.runtime.block cimport BATCH_ROWS
from geodesic_core._native.runtime.scratch cimport check_signals, distance_cost
from geodesic_core._native.runtime.tolerances cimport DISTANCE_NOISE


# One thread's counting. Zero it, and set `tree`, `call` and `work`.
cdef struct Counter:
    const CTree* tree
    const CCall* call
    Py_ssize_t* work
    # The query in hand. Its limit is in the call's unit, and chords are in equatorial radii.
    double lat, lon, limit
    double xyz[3]
    double inside, outside  # the squared chords that are sure to be within the limit, and beyond it
    double ring  # the width of the ring between the chords of `inside` and `outside`
    int64_t* count
    # The points that only their distance can settle, of this query and of earlier ones.
    PairBatch doubtful
    double limits[BATCH_ROWS]
    int64_t copies[BATCH_ROWS]
    int64_t* counts[BATCH_ROWS]
    PairBatch centres


cdef inline int finish_counts(Counter* counter) except -1 nogil:
    """Measure the doubtful points, and count those within the limit. Until then counts are
    short."""
    cdef int i, n = counter.doubtful.size
    solve_distances(&counter.doubtful, counter.call)
    for i in range(n):
        counter.counts[i][0] += counter.copies[i] * (
            counter.doubtful.distance[i] <= counter.limits[i]
        )
    counter.doubtful.size = 0
    return check_signals(counter.work, n * distance_cost(counter.call))


cdef inline int count_leaf(Counter* counter, int64_t first, int64_t n) except -1 nogil:
    """Count the n items from `first` on, or list them as doubtful. -n means n copies of a point."""
    cdef const CTree* tree = counter.tree
    cdef const double* x = tree.xyz[0] + first
    cdef const double* y = tree.xyz[1] + first
    cdef const double* z = tree.xyz[2] + first
    cdef double squares[LEAF]
    cdef double px = counter.xyz[0], py = counter.xyz[1], pz = counter.xyz[2]
    cdef double inside = counter.inside, outside = counter.outside
    cdef int64_t copies = max(-n, 1), sure = 0, possible = 0, i
    cdef int k
    n = n if n > 0 else 1
    for i in range(n):
        squares[i] = (x[i] - px) ** 2 + (y[i] - py) ** 2 + (z[i] - pz) ** 2
    for i in range(n):
        sure += squares[i] <= inside
        possible += squares[i] <= outside
    counter.count[0] += sure * copies
    for i in range(n if possible > sure else 0):
        if inside < squares[i] <= outside:
            k = counter.doubtful.size
            counter.limits[k], counter.copies[k] = counter.limit, copies
            counter.counts[k] = counter.count
            push_pair(
                &counter.doubtful, counter.lat, counter.lon, tree.items[first + i].lat,
                tree.items[first + i].lon,
            )
            if counter.doubtful.size == BATCH_ROWS:
                finish_counts(counter)
    return 0


cdef inline int settle_by_centres(Counter* counter, const Node* node, int open) noexcept nogil:
    """Count or rule out children of `node` whole, by the geodesics to their centres.

    `open` has a bit for each child that is not settled. Return the bits of those that still are
    not.
    """
    cdef double apart, limit = counter.limit / counter.call.radius
    cdef int i
    counter.centres.size = 0
    for i in range(node.children):
        push_pair(&counter.centres, counter.lat, counter.lon, node.lat[i], node.lon[i])
    solve_distances(&counter.centres, counter.call)
    for i in range(node.children):
        apart = counter.centres.distance[i] / counter.call.radius
        if open >> i & 1 and apart + node.radius[i] + DISTANCE_NOISE <= limit:
            counter.count[0] += node.size[i]
            open ^= 1 << i
        elif apart - node.radius[i] - DISTANCE_NOISE > limit:
            open &= ~(1 << i)
    return open


cdef inline int count_below(Counter* counter, const Node* node) except -1 nogil:
    cdef double least[WIDTH]
    cdef double most[WIDTH]
    cdef double below, above
    cdef int i, axis, open = 0
    for i in range(WIDTH):
        least[i] = most[i] = 0
    for axis in range(3):
        for i in range(WIDTH):
            below = node.low[axis][i] - counter.xyz[axis]
            above = counter.xyz[axis] - node.high[axis][i]
            least[i] += max(max(below, above), 0) ** 2
            most[i] += min(below, above) ** 2
    for i in range(node.children):
        counter.count[0] += node.size[i] * (most[i] <= counter.inside)
        open |= (most[i] > counter.inside and least[i] <= counter.outside) << i
    if open and 4 * counter.ring > min(node.extent, 1):
        open = settle_by_centres(counter, node, open)
        counter.work[0] += WIDTH * distance_cost(counter.call)
    for i in range(node.children):
        if open >> i & 1 and node.count[i]:
            count_leaf(counter, node.first[i], node.count[i])
        elif open >> i & 1:
            count_below(counter, counter.tree.nodes + node.first[i])
    return check_signals(counter.work, 200)


cdef inline int add_count(
    Counter* counter, double lat, double lon, const double* xyz, double limit, int64_t* count
) except -1 nogil:
    """Add the number of points whose distance is at most the limit to `count`."""
    cdef double inside, outside
    if counter.tree.size == 0:
        return 0
    if limit != counter.limit or counter.outside == 0:
        inside = sure_chord(counter.tree.radii, limit / counter.call.radius) - 2 * DISTANCE_NOISE
        outside = longest_chord(counter.tree.radii, limit / counter.call.radius)
        outside += 2 * DISTANCE_NOISE
        counter.inside, counter.outside = inside * inside if inside > 0 else -1, outside * outside
        counter.limit, counter.ring = limit, outside - inside
    counter.lat, counter.lon, counter.count = lat, lon, count
    counter.xyz[:] = [xyz[0], xyz[1], xyz[2]]
    return count_below(counter, counter.tree.nodes)
