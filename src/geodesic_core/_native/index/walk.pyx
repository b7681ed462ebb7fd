"""Finds the items of a tree that may be among the k nearest to a probe, or within a limit.

It knows an item only by a point and a radius, so it serves points and edges alike. What the
candidates really are, and how far, is for the caller to measure.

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
    FEW = 16  # the largest k whose best are kept in order, not in a heap
    GROUP = 24  # geodesics that cost no more than one does
    USUAL_ROUNDS = 12  # within which a typical search ends. Only a longer one repays wider batches.

# Over any chord, but short of an absent child's box, which even a boundless search must not enter.
cdef double BEYOND_ANY_CHORD = 4


cdef void close(Walk* walk) noexcept nogil:
    free(walk.candidates)
    free(walk.best)
    free(walk.frames)
    free(walk.queue)


# The k least values so far.

cdef inline double kth(const Walk* walk) noexcept nogil:
    if walk.k == 0:
        return INFINITY
    return walk.owners.heap.most if walk.owners else walk.best[walk.k - 1 if walk.k <= FEW else 0]


cdef inline int forget_best(Walk* walk) except -1 nogil:
    cdef Py_ssize_t i
    if walk.owners:
        return begin_search(walk.owners, walk.k)
    reserve(&walk.best, &walk.best_room, walk.k, sizeof(double))
    for i in range(walk.k):
        walk.best[i] = INFINITY
    return 0


cdef inline void offer(Walk* walk, double value) noexcept nogil:
    """For a value below `kth`."""
    cdef double* best = walk.best
    cdef Py_ssize_t i = 0, child, k = walk.k
    if k <= FEW:  # with no branch to mispredict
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

cdef inline bint is_wanted(const Walk* walk, Py_ssize_t item, double least) noexcept nogil:
    """For its owner, if it is at least that far."""
    if walk.owner_limit and walk.tree.owners[item] >= walk.owner_limit:
        return False
    return walk.owners == NULL or least <= most_for(walk.owners, walk.tree.owners[item])


cdef inline bint has_wanted(Walk* walk, const Node* node, int child, double least) noexcept nogil:
    """Whether `is_wanted` may hold for any item of that child."""
    cdef const OwnerList* listed
    cdef Py_ssize_t i
    if walk.owners == NULL and walk.owner_limit == 0:
        return True
    listed = walk.tree.owner_lists + (node - walk.tree.nodes) * WIDTH + child
    if 0 < walk.owner_limit <= listed.lowest:
        return False
    if walk.owners == NULL or listed.count == 0:
        return True
    for i in range(listed.start, listed.start + listed.count):
        if least <= most_for(walk.owners, walk.tree.listed_owners[i]):
            return True
    return False


cdef inline bint has_enough(const Walk* walk) noexcept nogil:
    return 0 < walk.enough <= walk.count


cdef inline Py_ssize_t items_to_see(const Walk* walk, int64_t count) noexcept nogil:
    """Copies of one point are in the order of their rows, so only the first k can win."""
    if count > 0:
        return count
    return min(-count, <int64_t>walk.k) if walk.k and not walk.ties else -count


cdef inline void keep_wanted(Walk* walk, Py_ssize_t start, double most) noexcept nogil:
    cdef Py_ssize_t i, count = start
    cdef const Candidate* found
    for i in range(start, walk.count):
        walk.candidates[count] = walk.candidates[i]
        found = walk.candidates + count
        count += found.least <= most and is_wanted(walk, found.item, found.least)
    walk.count = count


# By chord.

cdef inline double chord_error_bound(CurvatureRadii radii, double chord) noexcept nogil:
    """How much longer a chord can be than this one, and still span no greater distance.

    An arc of radius r exceeds its chord c by c^3 / 24 r^2, to first order. Up to c = 1.2 r, the
    limit of `longest_distance`, the later terms add less than a quarter to that.
    """
    if chord > 1.2 * radii.least:
        return INFINITY
    cdef double spread = 1 / radii.least ** 2 - 1 / radii.most ** 2
    return chord * chord * chord * spread * (1.25 / 24)


cdef inline double useful_chord(CurvatureRadii radii, double chord) noexcept nogil:
    """The longest that may span no greater distance than this one does."""
    return chord + chord_error_bound(radii, chord) + DISTANCE_NOISE


cdef inline void enter(Frame* frame, const Node* node, const double* xyz) noexcept nogil:
    """The squared distance to each child's box carries the child's number in its last 3 bits."""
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


cdef inline int nearest_child(Frame* frame, double most, double* square) noexcept nogil:
    """Takes the nearest that is left, and gives its `square`; or -1 if that is over `most`."""
    cdef const uint64_t* squares = frame.squares
    cdef uint64_t limit, least = min(
        min(min(squares[0], squares[1]), min(squares[2], squares[3])),
        min(min(squares[4], squares[5]), min(squares[6], squares[7])),
    )
    memcpy(&limit, &most, sizeof(limit))  # positive doubles are in the order of their bits
    if least > limit | 7:
        return -1
    frame.squares[least & 7], limit = <uint64_t>-1, least & ~<uint64_t>7
    memcpy(square, &limit, sizeof(limit))
    return least & 7


cdef inline void offer_squares(Walk* walk, const double* squares, Py_ssize_t n) noexcept nogil:
    cdef int chosen[LEAF]
    cdef double least = kth(walk)
    cdef Py_ssize_t i, count = 0
    if walk.k == 1:
        for i in range(n):
            least = min(least, squares[i])
        walk.best[0] = least
        return
    for i in range(n):
        chosen[count] = <int>i
        count += squares[i] < least
    for i in range(count):
        if walk.k <= FEW or squares[chosen[i]] < kth(walk):
            offer(walk, squares[chosen[i]])


cdef inline double offer_owners(
    Walk* walk, const double* squares, const int64_t* owners, Py_ssize_t n, double most
) noexcept nogil:
    """Neighbours often have one owner, and only the nearest of those is offered. Returns the
    longest chord that is then of use to any owner."""
    cdef double least = INFINITY, loosest = -INFINITY
    cdef Py_ssize_t i
    for i in range(n):
        least = min(least, squares[i])
        if i + 1 == n or owners[i + 1] != owners[i]:
            if least < most * most:
                offer_owner(walk.owners, owners[i], useful_chord(walk.tree.radii, sqrt(least)))
                loosest = max(loosest, most_for(walk.owners, owners[i]))
            else:
                loosest = max(loosest, most)
            least = INFINITY
    return loosest


cdef inline int sieve_leaf(
    Walk* walk, const Probe* probe, Py_ssize_t first, Py_ssize_t n, double* most
) except -1 nogil:
    """Add the candidates among up to LEAF items, and lower `most`, the longest useful chord."""
    cdef const CTree* tree = walk.tree
    cdef const double* x = tree.xyz[0] + first
    cdef const double* y = tree.xyz[1] + first
    cdef const double* z = tree.xyz[2] + first
    cdef double squares[LEAF]
    cdef int chosen[LEAF]
    cdef double px = probe.xyz[0], py = probe.xyz[1], pz = probe.xyz[2]
    cdef double before = kth(walk), loosest = INFINITY, chord
    cdef Py_ssize_t i, count = 0
    for i in range(n):
        squares[i] = (x[i] - px) ** 2 + (y[i] - py) ** 2 + (z[i] - pz) ** 2
    if walk.owners:
        loosest = offer_owners(walk, squares, tree.owners + first, n, most[0])
        most[0] = min(most[0], kth(walk))
    elif walk.k:
        offer_squares(walk, squares, n)
        if kth(walk) < before:
            most[0] = min(most[0], useful_chord(tree.radii, sqrt(kth(walk))))

    count, chord = 0, min(most[0], loosest) + probe.radius
    if loosest < 0:
        return 0
    for i in range(n):
        chosen[count] = <int>i
        count += squares[i] <= (chord + (tree.radius[first + i] if tree.radius else 0)) ** 2
    reserve(&walk.candidates, &walk.room, walk.count + count, sizeof(Candidate))
    for i in range(count):
        chord = sqrt(squares[chosen[i]]) - probe.radius
        chord -= tree.radius[first + chosen[i]] if tree.radius else 0
        if is_wanted(walk, first + chosen[i], chord):
            prefetch(tree.items + first + chosen[i])
            walk.candidates[walk.count] = Candidate(chord, NAN, first + chosen[i])
            walk.count += 1
    return 0


cdef inline bint are_chords_too_rough(
    const Walk* walk, const Node* node, double square, double most, Py_ssize_t leaves
) noexcept nogil:
    """Whether their error is over a quarter of a node's radius, so that they would rule out few of
    its items. It has a leaf at that squared distance, and so many leaves came before."""
    if walk.owners:  # each of which has a limit of its own
        return 4 * chord_error_bound(walk.tree.radii, sqrt(square)) >= node.extent
    if leaves <= walk.k // 4 or (walk.k and kth(walk) == INFINITY):  # too few to set a limit
        return False
    return 4 * chord_error_bound(walk.tree.radii, most) > node.extent


cdef int by_chord(Walk* walk, const Probe* probe, double most) except -1 nogil:
    """Depth first, the nearer child first. Returns 0 if it gave up, as chords say too little."""
    cdef Py_ssize_t start = walk.count, depth = 0, leaves = 0, first, n
    cdef const Node* node
    cdef double square
    cdef int child, axis, line
    reserve(&walk.frames, &walk.frames_room, 1, sizeof(Frame))
    enter(walk.frames, walk.tree.nodes, probe.xyz)
    while depth >= 0 and not has_enough(walk):
        node = walk.frames[depth].node
        square = min(most + probe.radius, BEYOND_ANY_CHORD) ** 2
        child = nearest_child(walk.frames + depth, square, &square)
        if child < 0:
            depth -= 1
        elif walk.tree.owners and not has_wanted(walk, node, child, sqrt(square) - probe.radius):
            continue
        elif node.count[child] == 0:
            depth += 1
            check_signals(&walk.work, 100)
            reserve(&walk.frames, &walk.frames_room, depth + 1, sizeof(Frame))
            enter(walk.frames + depth, walk.tree.nodes + node.first[child], probe.xyz)
        elif are_chords_too_rough(walk, node, square, most, leaves):
            walk.count = start
            return 0
        else:
            leaves += 1
            first, n = node.first[child], items_to_see(walk, node.count[child])
            for axis in range(3):  # the leaves to either side are likely to be next
                for line in range(-2, 5):  # cache lines: a leaf has four on each axis
                    prefetch(walk.tree.xyz[axis] + first + 8 * line)
            check_signals(&walk.work, 100 + 4 * n)
            while n > 0:
                sieve_leaf(walk, probe, first, min(n, <Py_ssize_t>LEAF), &most)
                first, n = first + LEAF, n - LEAF
    if walk.k or walk.owners:
        keep_wanted(walk, start, most)
    return 1


# By geodesic.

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
        child += queue[child + 1].least < queue[child].least  # which is at most `last` itself
        if queue[child].least >= last.least:
            break
        queue[i], i = queue[child], child
    queue[i] = last


# Centres and items that are measured together.
cdef struct Batch:
    PairBatch rows  # from the probe
    const Node* node[BATCH_ROWS]  # NULL for an item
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
    cdef const char* start = <const char*>(tree.items + node.first[child])
    cdef int line
    if node.count[child] == 0:
        start = <const char*>tree.nodes[node.first[child]].first
    for line in range(6):  # cache lines: what `add_children` reads, or a leaf's first items
        prefetch(start + 64 * line)


cdef int settle(
    Walk* walk, const Probe* probe, Batch* batch, Py_ssize_t* queued, double* limit
) except -1 nogil:
    """Measure a batch: queue its nodes, add its items, and lower the limit."""
    cdef const double* found = batch.rows.distance
    cdef double distance, least, per_unit = 1 / walk.call.radius
    cdef Py_ssize_t index
    cdef int i
    solve_distances(&batch.rows, walk.call)
    check_signals(&walk.work, batch.rows.size * distance_cost(walk.call))
    reserve(&walk.candidates, &walk.room, walk.count + batch.rows.size, sizeof(Candidate))
    if walk.k == 1 and not walk.owners:  # lower the limit first, so that fewer are queued
        for i in range(batch.rows.size):
            distance = batch.node[i].radius[batch.index[i]] if batch.node[i] else 0
            limit[0] = min(limit[0], found[i] * per_unit + distance + DISTANCE_NOISE)
    for i in range(batch.rows.size):
        distance, index = found[i] * per_unit, batch.index[i]
        least = distance - probe.radius - DISTANCE_NOISE
        if batch.node[i]:
            least -= batch.node[i].radius[index]
            if least <= limit[0]:
                push(walk, queued, Branch(least, batch.node[i], <int>index))
                look_ahead(walk.tree, batch.node[i], index)
            continue
        least -= walk.tree.radius[index] if walk.tree.radius else 0
        if least <= limit[0] and is_wanted(walk, index, least):
            walk.candidates[walk.count] = Candidate(least, found[i], index)
            walk.count += 1
            if walk.owners:
                offer_owner(walk.owners, walk.tree.owners[index], distance)
            elif walk.k and distance < kth(walk):
                offer(walk, distance)
            limit[0] = min(limit[0], kth(walk))
    batch.rows.size = 0
    return 0


cdef double by_geodesic(Walk* walk, const Probe* probe, double limit) except -1 nogil:
    """The most promising first. Batches start at one group, and grow as the search drags on."""
    cdef Batch batch
    cdef const CTree* tree = walk.tree
    cdef const Node* node
    cdef Py_ssize_t start = walk.count, queued = 0, rounds = 0, first, n, item
    cdef int wanted
    batch.rows.size, batch.probe = 0, probe
    add_children(&batch, tree.nodes)
    while batch.rows.size and not has_enough(walk):
        settle(walk, probe, &batch, &queued, &limit)
        rounds += 1
        wanted = BATCH_ROWS
        if walk.k or walk.owners:
            wanted = <int>min(GROUP * (1 + rounds // USUAL_ROUNDS), <Py_ssize_t>BATCH_ROWS)
        while queued and walk.queue.least <= limit:
            if not has_wanted(walk, walk.queue.node, walk.queue.child, walk.queue.least):
                pop(walk.queue, &queued)
                continue
            first = walk.queue.node.first[walk.queue.child]
            n = walk.queue.node.count[walk.queue.child]
            node = NULL if n else tree.nodes + first
            n = node.children if node else items_to_see(walk, n)
            if batch.rows.size and batch.rows.size + n > wanted:
                break
            pop(walk.queue, &queued)
            if node:
                add_children(&batch, node)
                continue
            for item in range(first, first + n):
                if batch.rows.size == BATCH_ROWS:
                    settle(walk, probe, &batch, &queued, &limit)
                add_row(&batch, tree.items[item].lat, tree.items[item].lon, NULL, item)
    keep_wanted(walk, start, limit)
    return limit


cdef double search(Walk* walk, const Probe* probe, double limit) except -1 nogil:
    """Add the probe's candidates. Returns a limit that still admits the k nearest."""
    cdef double chord
    if walk.tree.size == 0:
        return limit
    if limit != walk.limit:
        walk.limit, walk.chord_of_limit = limit, longest_chord(walk.tree.radii, limit)
    forget_best(walk)
    if by_chord(walk, probe, walk.chord_of_limit + DISTANCE_NOISE):
        if walk.tree.radius == NULL:  # a point's search has no use for it
            return limit
        chord = kth(walk) if walk.owners else sqrt(kth(walk))
        return min(limit, longest_distance(walk.tree.radii, chord) + DISTANCE_NOISE)
    forget_best(walk)
    return by_geodesic(walk, probe, limit + DISTANCE_NOISE)
