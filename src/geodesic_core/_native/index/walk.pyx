"""Finds the items of a tree that may be among the k nearest to a probe, or within a limit.

It knows an item only by a point and a radius, so it serves points and edges alike. What the
candidates really are, and how far, is for the caller to measure.

The box of each child of a node holds the whole circle of every item below it. A child's `count` is
0 if it is a node, the number of items if it is a leaf, and minus that if they are all one point.

Near the probe, a chord bounds a distance so tightly that no geodesic is needed. Farther off that
bound is loose by kilometres, and a whole town would pass. There the walk starts again, and bounds
each node by the geodesic to its centre, less its radius.
"""

from libc.math cimport INFINITY, NAN, sqrt
from libc.stdlib cimport free
from libc.string cimport memcpy

from geodesic_core._native.index.owners cimport begin_search, most_for, offer_owner
from geodesic_core._native.index.space cimport CurvatureRadii, longest_chord, longest_distance
from geodesic_core._native.index.tree cimport LEAF, OwnerList
from geodesic_core._native.ops.exact cimport PairBatch, push_pair, solve_distances
from geodesic_core._native.runtime.block cimport BATCH_ROWS
from geodesic_core._native.runtime.scratch cimport check_signals, distance_cost, prefetch, reserve
from geodesic_core._native.runtime.tolerances cimport DISTANCE_NOISE

cdef enum:
    FEW = 16  # the largest k whose best values are kept in order, not in a heap
    GROUP = 24  # geodesics that cost no more than one does
    USUAL_ROUNDS = 12  # A typical search ends within these. Only a longer one repays wider batches.

# Longer than any chord, but short of the box of an absent child, which no search may enter.
cdef double BEYOND_ANY_CHORD = 4


cdef void close(Walk* walk) noexcept nogil:
    free(walk.candidates)
    free(walk.best)
    free(walk.frames)
    free(walk.queue)


# The k least values so far. Each measures from the probe's point to an item's point, and so is an
# upper bound on the distance between what the two stand for. By chord, a value is a squared chord.
# A query with owners keeps one value for each owner instead, in owners.pxd, and by chord that is a
# `useful_chord`, not squared.

cdef inline double kth(const Walk* walk, const Query* query) noexcept nogil:
    """Return the kth least value that has been offered, or infinity if there is none."""
    if query.k == 0:
        return INFINITY
    if query.owners:
        return query.owners.heap.most
    return walk.best[query.k - 1 if query.k <= FEW else 0]


cdef inline int forget_best(Walk* walk, const Query* query) except -1 nogil:
    cdef Py_ssize_t i
    if query.owners:
        return begin_search(query.owners, query.k)
    reserve(&walk.best, &walk.best_room, query.k, sizeof(double))
    for i in range(query.k):
        walk.best[i] = INFINITY
    return 0


cdef inline void offer(double* best, Py_ssize_t k, double value) noexcept nogil:
    """Put `value` among the k `best`, in place of the largest. In a heap, it must be below that."""
    cdef Py_ssize_t i = 0, child
    if k <= FEW:  # an insertion with no branch to mispredict
        for i in range(k - 1, 0, -1):
            best[i] = max(best[i - 1], min(best[i], value))
        best[0] = min(best[0], value)
    else:
        while 2 * i + 1 < k:
            child = 2 * i + 1
            child += child + 1 < k and best[child + 1] > best[child]
            if best[child] <= value:
                break
            best[i], i = best[child], child
        best[i] = value


# Which items are wanted.

cdef inline bint is_wanted(const Query* query, Py_ssize_t item, double least) noexcept nogil:
    """Return whether the query's rules on owners admit `item`, which is at least `least` away."""
    if query.owner_limit and query.tree.owners[item] >= query.owner_limit:
        return False
    return query.owners == NULL or least <= most_for(query.owners, query.tree.owners[item])


cdef inline bint has_wanted(
    const Query* query, const Node* node, int child, double least
) noexcept nogil:
    """Return whether `is_wanted` may hold for any item of a child that is at least `least` away."""
    cdef const OwnerList* listed
    cdef Py_ssize_t i
    if query.owners == NULL and query.owner_limit == 0:
        return True
    listed = query.tree.owner_lists + (node - query.tree.nodes) * WIDTH + child
    if 0 < query.owner_limit <= listed.lowest:
        return False
    if query.owners == NULL or listed.count == 0:
        return True
    for i in range(listed.start, listed.start + listed.count):
        if least <= most_for(query.owners, query.tree.listed_owners[i]):
            return True
    return False


cdef inline bint has_enough(const Walk* walk, const Query* query) noexcept nogil:
    return 0 < query.enough <= walk.count


cdef inline Py_ssize_t items_to_see(const Query* query, int64_t count) noexcept nogil:
    """Return how many items of a leaf to look at, given its `count` as a Node has it.

    Copies of one point are in the order of their rows, so only the first k can win.
    """
    if count > 0:
        return count
    return min(-count, <int64_t>query.k) if query.k and not query.ties else -count


cdef inline void keep_wanted(
    Walk* walk, const Query* query, Py_ssize_t start, double most
) noexcept nogil:
    """Drop the candidates from `start` on that are beyond `most`, or are no longer wanted."""
    cdef Py_ssize_t i, count = start
    cdef const Candidate* found
    for i in range(start, walk.count):
        walk.candidates[count] = walk.candidates[i]
        found = walk.candidates + count
        count += found.least <= most and is_wanted(query, found.item, found.least)
    walk.count = count


# By chord.

cdef inline double chord_error_bound(CurvatureRadii radii, double chord) noexcept nogil:
    """Return how much longer than `chord` another can be, and still span no greater distance.

    An arc of radius r exceeds its chord c by c^3 / 24 r^2, to first order. Up to c = 1.2 r, the
    limit of `longest_distance`, the later terms add less than a quarter to that.
    """
    if chord > 1.2 * radii.least:
        return INFINITY
    cdef double spread = 1 / radii.least ** 2 - 1 / radii.most ** 2
    return chord * chord * chord * spread * (1.25 / 24)


cdef inline double useful_chord(CurvatureRadii radii, double chord) noexcept nogil:
    """Return the longest chord that may span no greater distance than `chord` does."""
    return chord + chord_error_bound(radii, chord) + DISTANCE_NOISE


cdef inline void enter(Frame* frame, const Node* node, const double* xyz) noexcept nogil:
    """Fill `frame` with the squared chord from `xyz` to the box of each child of `node`.

    Each square carries its child's number in its last 3 bits, so the least also names its child.
    """
    cdef double squares[WIDTH]
    cdef uint64_t bits[WIDTH]
    cdef double x = xyz[0], y = xyz[1], z = xyz[2]
    cdef uint64_t i
    prefetch(node.first)
    prefetch(node.count)
    for i in range(WIDTH):
        squares[i] = (
            (x - min(max(x, node.low[0][i]), node.high[0][i])) ** 2
            + (y - min(max(y, node.low[1][i]), node.high[1][i])) ** 2
            + (z - min(max(z, node.low[2][i]), node.high[2][i])) ** 2
        )
    memcpy(bits, squares, sizeof(bits))
    for i in range(WIDTH):
        frame.squares[i] = bits[i] & ~<uint64_t>7 | i
    frame.node = node


cdef struct NearestChild:
    int child  # or -1 if no child is near enough
    double square  # of the chord from the probe to that child's box


cdef inline NearestChild take_nearest(Frame* frame, double largest_square) noexcept nogil:
    """Take the nearest unvisited child out of `frame`, unless its square is over the largest."""
    cdef const uint64_t* squares = frame.squares
    cdef NearestChild nearest = NearestChild(-1, 0)
    cdef uint64_t largest, square, least = min(
        min(min(squares[0], squares[1]), min(squares[2], squares[3])),
        min(min(squares[4], squares[5]), min(squares[6], squares[7])),
    )
    memcpy(&largest, &largest_square, sizeof(largest))  # positive doubles sort as their bits do
    if least <= (largest | 7):  # whatever the child's number in those bits
        nearest.child, square = least & 7, least & ~<uint64_t>7
        memcpy(&nearest.square, &square, sizeof(square))
        frame.squares[nearest.child] = <uint64_t>-1
    return nearest


cdef inline void offer_squares(
    Walk* walk, const Query* query, const double* squares, Py_ssize_t n
) noexcept nogil:
    """Offer the squared chords to n items as the best values of a query without owners."""
    cdef int chosen[LEAF]
    cdef double least = kth(walk, query)
    cdef Py_ssize_t i, count = 0
    if query.k == 1:
        for i in range(n):
            least = min(least, squares[i])
        walk.best[0] = least
        return
    for i in range(n):
        chosen[count] = <int>i
        count += squares[i] < least
    for i in range(count):
        if query.k <= FEW or squares[chosen[i]] < kth(walk, query):
            offer(walk.best, query.k, squares[chosen[i]])


cdef inline double offer_owners(
    const Query* query, const double* squares, const int64_t* owners, Py_ssize_t n, double most
) noexcept nogil:
    """Offer the chords to n items, if under `most`, as bounds for the `owners` of those items.

    Neighbours often have one owner, and only the nearest of those is offered. Return the longest
    chord that is then of use to any of these owners, or minus infinity if none is wanted.
    """
    cdef double least = INFINITY, loosest = -INFINITY
    cdef Py_ssize_t i
    for i in range(n):
        least = min(least, squares[i])
        if i + 1 == n or owners[i + 1] != owners[i]:
            if least < most * most:
                offer_owner(query.owners, owners[i], useful_chord(query.tree.radii, sqrt(least)))
                loosest = max(loosest, most_for(query.owners, owners[i]))
            else:
                loosest = max(loosest, most)
            least = INFINITY
    return loosest


cdef inline int sieve_leaf(
    Walk* walk, const Query* query, const Probe* probe, Py_ssize_t first, Py_ssize_t n, double* most
) except -1 nogil:
    """Add the candidates among n <= LEAF items, and lower `most`, the longest useful chord."""
    cdef const CTree* tree = query.tree
    cdef const double* x = tree.xyz[0] + first
    cdef const double* y = tree.xyz[1] + first
    cdef const double* z = tree.xyz[2] + first
    cdef double squares[LEAF]
    cdef int chosen[LEAF]
    cdef double px = probe.xyz[0], py = probe.xyz[1], pz = probe.xyz[2]
    cdef double before = kth(walk, query), loosest = INFINITY, reach, least
    cdef Py_ssize_t i, count = 0
    for i in range(n):
        squares[i] = (x[i] - px) ** 2 + (y[i] - py) ** 2 + (z[i] - pz) ** 2
    if query.owners:
        loosest = offer_owners(query, squares, tree.owners + first, n, most[0])
        most[0] = min(most[0], kth(walk, query))
    elif query.k:
        offer_squares(walk, query, squares, n)
        if kth(walk, query) < before:
            most[0] = min(most[0], useful_chord(tree.radii, sqrt(kth(walk, query))))

    if loosest < 0:
        return 0
    reach = min(most[0], loosest) + probe.radius  # from the probe's point to an item's circle
    for i in range(n):
        chosen[count] = <int>i
        count += squares[i] <= (reach + (tree.radius[first + i] if tree.radius else 0)) ** 2
    reserve(&walk.candidates, &walk.room, walk.count + count, sizeof(Candidate))
    for i in range(count):
        least = sqrt(squares[chosen[i]]) - probe.radius
        least -= tree.radius[first + chosen[i]] if tree.radius else 0
        if is_wanted(query, first + chosen[i], least):
            prefetch(tree.items + first + chosen[i])
            walk.candidates[walk.count] = Candidate(least, NAN, first + chosen[i])
            walk.count += 1
    return 0


cdef inline bint are_chords_too_rough(
    const Walk* walk, const Query* query, const Node* node, double square, double most,
    Py_ssize_t leaves,
) noexcept nogil:
    """Return whether chords would rule out few items of `node`: if their error is over a quarter of
    its `extent`, the radius of the whole node.

    `square` is the squared chord to the leaf of it that is next, `most` is the longest useful
    chord, and `leaves` counts the leaves that the search has seen.
    """
    if query.owners:  # each owner has a limit of its own, so `most` says little
        return 4 * chord_error_bound(query.tree.radii, sqrt(square)) >= node.extent
    if leaves <= query.k // 4 or (query.k and kth(walk, query) == INFINITY):
        return False  # until a leaf for every four of the k, `most` is far from its final value
    return 4 * chord_error_bound(query.tree.radii, most) > node.extent


cdef int by_chord(Walk* walk, const Query* query, const Probe* probe, double most) except -1 nogil:
    """Append the candidates of a search depth first, the nearer child first, by chords alone.

    `most` is the longest useful chord: an item whose circle is farther than that from the probe's
    is beyond the limit, or beyond k others. It only falls, so nothing that was passed over could
    be wanted later. `frames[0 ... depth]` is the path from the root to the node in hand, and every
    item that the answer needs is either a candidate or below a child that is still in a frame.

    Return True when done, or when the query has `enough`. Return False if chords are too rough
    here. No candidate has then been added, but the caller must `forget_best`.
    """
    cdef const CTree* tree = query.tree
    cdef Py_ssize_t start = walk.count, depth = 0, leaves = 0, first, n
    cdef const Node* node
    cdef NearestChild nearest
    cdef double reach  # the longest useful chord from the probe's point, not from its circle
    cdef int child, axis, line
    reserve(&walk.frames, &walk.frames_room, 1, sizeof(Frame))
    enter(walk.frames, tree.nodes, probe.xyz)
    while depth >= 0 and not has_enough(walk, query):
        node, reach = walk.frames[depth].node, min(most + probe.radius, BEYOND_ANY_CHORD)
        nearest = take_nearest(walk.frames + depth, reach * reach)
        child = nearest.child
        if child < 0:
            depth -= 1
        elif tree.owners and not has_wanted(
            query, node, child, sqrt(nearest.square) - probe.radius
        ):
            continue
        elif node.count[child] == 0:  # the child is a node
            depth += 1
            check_signals(&walk.work, 100)
            reserve(&walk.frames, &walk.frames_room, depth + 1, sizeof(Frame))
            enter(walk.frames + depth, tree.nodes + node.first[child], probe.xyz)
        elif are_chords_too_rough(walk, query, node, nearest.square, most, leaves):
            walk.count = start
            return False
        else:  # the child is a leaf
            leaves += 1
            first, n = node.first[child], items_to_see(query, node.count[child])
            for axis in range(3):  # fetch the leaf and a little of each neighbour
                for line in range(-2, 5):  # cache lines: a leaf has four on each axis
                    prefetch(tree.xyz[axis] + first + 8 * line)
            check_signals(&walk.work, 100 + 4 * n)
            while n > 0:
                sieve_leaf(walk, query, probe, first, min(n, <Py_ssize_t>LEAF), &most)
                first, n = first + LEAF, n - LEAF
    if query.k or query.owners:  # the first candidates were let in by looser bounds
        keep_wanted(walk, query, start, most)
    return True


# By geodesic. The queue is a binary heap of `size` branches, with the least bound first.

cdef inline int push(Walk* walk, Py_ssize_t* size, Branch branch) except -1 nogil:
    cdef Py_ssize_t i = size[0]
    size[0] += 1
    reserve(&walk.queue, &walk.queue_room, size[0], sizeof(Branch))
    while i and walk.queue[(i - 1) >> 1].least > branch.least:
        walk.queue[i], i = walk.queue[(i - 1) >> 1], (i - 1) >> 1
    walk.queue[i] = branch
    return 0


cdef inline void pop(Branch* queue, Py_ssize_t* size) noexcept nogil:
    size[0] -= 1
    cdef Branch last = queue[size[0]]
    cdef Py_ssize_t i = 0, child
    while 2 * i + 1 < size[0]:
        child = 2 * i + 1
        child += queue[child + 1].least < queue[child].least  # past the end, this reads `last`
        if queue[child].least >= last.least:
            break
        queue[i], i = queue[child], child
    queue[i] = last


# The centres of children, and the items, whose distances from the probe are measured together.
cdef struct Batch:
    PairBatch rows
    const Node* node[BATCH_ROWS]  # the parent of a child; NULL for an item
    Py_ssize_t index[BATCH_ROWS]  # of the child, or of the item
    const Probe* probe


cdef inline void add_row(
    Batch* batch, double lat, double lon, const Node* node, Py_ssize_t index
) noexcept nogil:
    batch.node[batch.rows.size], batch.index[batch.rows.size] = node, index
    push_pair(&batch.rows, batch.probe.lat, batch.probe.lon, lat, lon)


cdef inline void add_children(Batch* batch, const Node* node) noexcept nogil:
    cdef int child
    for child in range(node.children):
        add_row(batch, node.lat[child], node.lon[child], node, child)


cdef inline void look_ahead(const CTree* tree, const Node* node, Py_ssize_t child) noexcept nogil:
    """Start to fetch the memory that a child will need when it leaves the queue."""
    cdef const char* start = <const char*>(tree.items + node.first[child])
    cdef int line
    if node.count[child] == 0:
        start = <const char*>tree.nodes[node.first[child]].first
    for line in range(6):  # cache lines: what `add_children` reads, or a leaf's first items
        prefetch(start + 64 * line)


cdef int settle(
    Walk* walk, const Query* query, Batch* batch, Py_ssize_t* queued, double* limit
) except -1 nogil:
    """Measure and empty `batch`: queue its children, add its items, and lower `limit`."""
    cdef const double* found = batch.rows.distance
    cdef const CTree* tree = query.tree
    cdef double distance, least, radius, per_unit = 1 / query.call.radius
    cdef Py_ssize_t index
    cdef int i
    solve_distances(&batch.rows, query.call)
    check_signals(&walk.work, batch.rows.size * distance_cost(query.call))
    reserve(&walk.candidates, &walk.room, walk.count + batch.rows.size, sizeof(Candidate))
    if query.k == 1 and not query.owners:  # lower the limit first, so that fewer are queued
        for i in range(batch.rows.size):
            radius = batch.node[i].radius[batch.index[i]] if batch.node[i] else 0
            limit[0] = min(limit[0], found[i] * per_unit + radius + DISTANCE_NOISE)
    for i in range(batch.rows.size):
        distance, index = found[i] * per_unit, batch.index[i]
        least = distance - batch.probe.radius - DISTANCE_NOISE
        if batch.node[i]:
            least -= batch.node[i].radius[index]
            if least <= limit[0]:
                push(walk, queued, Branch(least, batch.node[i], <int>index))
                look_ahead(tree, batch.node[i], index)
            continue
        least -= tree.radius[index] if tree.radius else 0
        if least <= limit[0] and is_wanted(query, index, least):
            walk.candidates[walk.count] = Candidate(least, found[i], index)
            walk.count += 1
            if query.owners:
                offer_owner(query.owners, tree.owners[index], distance)
            elif query.k and distance < kth(walk, query):
                offer(walk.best, query.k, distance)
            limit[0] = min(limit[0], kth(walk, query))
    batch.rows.size = 0
    return 0


cdef double by_geodesic(
    Walk* walk, const Query* query, const Probe* probe, double limit
) except -1 nogil:
    """Append the candidates of a search that opens the nearest child first. Return `limit`,
    lowered.

    Batches start at one group, and grow as the search drags on.
    """
    cdef Batch batch
    cdef const CTree* tree = query.tree
    cdef const Node* node
    cdef Py_ssize_t start = walk.count, queued = 0, rounds = 0, first, count, rows, item
    cdef int most_rows
    batch.rows.size, batch.probe = 0, probe
    add_children(&batch, tree.nodes)
    while batch.rows.size and not has_enough(walk, query):
        settle(walk, query, &batch, &queued, &limit)
        rounds += 1
        most_rows = BATCH_ROWS
        if query.k or query.owners:
            most_rows = <int>min(GROUP * (1 + rounds // USUAL_ROUNDS), <Py_ssize_t>BATCH_ROWS)
        while queued and walk.queue.least <= limit:
            if not has_wanted(query, walk.queue.node, walk.queue.child, walk.queue.least):
                pop(walk.queue, &queued)
                continue
            first = walk.queue.node.first[walk.queue.child]
            count = walk.queue.node.count[walk.queue.child]
            node = NULL if count else tree.nodes + first
            rows = node.children if node else items_to_see(query, count)
            if batch.rows.size and batch.rows.size + rows > most_rows:
                break
            pop(walk.queue, &queued)
            if node:
                add_children(&batch, node)
                continue
            for item in range(first, first + rows):
                if batch.rows.size == BATCH_ROWS:
                    settle(walk, query, &batch, &queued, &limit)
                add_row(&batch, tree.items[item].lat, tree.items[item].lon, NULL, item)
    keep_wanted(walk, query, start, limit)
    return limit


cdef double search(
    Walk* walk, const Query* query, const Probe* probe, double limit
) except -1 nogil:
    """Append to the walk's candidates the items that `query` may want within `limit` of `probe`.

    Return a limit that still admits the k nearest, and may be lower.
    """
    cdef const CTree* tree = query.tree
    cdef double chord
    if tree.size == 0:
        return limit
    if limit != walk.limit:
        walk.limit, walk.chord_of_limit = limit, longest_chord(tree.radii, limit)
    forget_best(walk, query)
    if by_chord(walk, query, probe, walk.chord_of_limit + DISTANCE_NOISE):
        if tree.radius == NULL:  # a search among points has no use for a lower limit
            return limit
        chord = kth(walk, query) if query.owners else sqrt(kth(walk, query))
        return min(limit, longest_distance(tree.radii, chord) + DISTANCE_NOISE)
    forget_best(walk, query)
    return by_geodesic(walk, query, probe, limit + DISTANCE_NOISE)
