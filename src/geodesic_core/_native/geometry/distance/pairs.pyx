"""The distance between two geometries: which of their edges to measure, and the least of those."""

cimport cython
from cpython.pyport cimport PY_SSIZE_T_MAX
from libc.math cimport INFINITY, sqrt
from libc.stdlib cimport free, qsort

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.distance.edge_distance cimport (
    EdgePair,
    add_contact,
    add_pair,
    earliest,
    edge_pair,
    free_pairs,
    measure_edge_pairs,
)
from geodesic_core._native.geometry.distance.triangle_bounds cimport compare_triangles
from geodesic_core._native.geometry.model.containment cimport contains
from geodesic_core._native.geometry.model.edges cimport Vertex
from geodesic_core._native.geometry.model.prepared cimport (
    SHORT_RUN,
    centre_of,
    radius_of,
    split_run,
    squared_chord,
    whole_run,
)
from geodesic_core._native.index.space cimport curvature_radii, longest_chord, longest_distance
from geodesic_core._native.index.walk cimport (
    Query,
    all_in,
    close,
    nearest_in,
    point_probe,
    row_found,
    search_anew,
)
from geodesic_core._native.ops.exact cimport PairBatch, push_pair, solve_distances
from geodesic_core._native.runtime.scratch cimport check_signals, distance_cost, reserve
from geodesic_core._native.runtime.tolerances cimport BOUND_MARGIN

cdef enum:
    ROWS = 192  # pairs of runs that are measured together
    FEW_POLYGONS = 16  # Up to so many are tried one by one, with no tree.
    MANY_EDGES = 64  # Among more, a tree finds the nearest to a point sooner than runs do.
    MOST_PAIRS = 960  # edge pairs of two geometries that may wait to be measured
    SAMPLES = 32  # sub-edges that are searched from to get a first limit

# In equatorial radii: 32 km, within which a chord falls short of the distance by 3 cm at most.
cdef double CLOSE = 0.005


cdef const CTree* tree_for(
    GeometryDistance self, Prepared prepared, Py_ssize_t geometry, bint polygons
) except NULL nogil:
    """Return the tree of a geometry's `polygons`, or else of its sub-edges."""
    cdef LastTree* last = self.last_trees + polygons
    if last.prepared != <void*>prepared or last.load != prepared.loads or last.geometry != geometry:
        with gil:
            last.tree = prepared.tree_of(geometry, polygons)
        last.prepared, last.load, last.geometry = <void*>prepared, prepared.loads, geometry
    return last.tree


cdef bint has_vertex_inside(
    GeometryDistance self, Prepared outer, Py_ssize_t i, Prepared inner, Py_ssize_t j,
    const Vertex** found,
) except -1 nogil:
    """Return whether a polygon of geometry i contains the first vertex of a sequence of geometry j.

    If so, that vertex is put in `found`.
    """
    cdef Py_ssize_t first = outer.spans[i].polygon, n = outer.spans[i + 1].polygon - first
    cdef Py_ssize_t at, p, row
    cdef const Vertex* point
    cdef bint by_tree = n > FEW_POLYGONS
    if n == 0:
        return False
    cdef const CTree* tree = tree_for(self, outer, i, True) if by_tree else NULL
    cdef Query polygons = all_in(tree, self.pairs.call)
    for at in range(inner.spans[j].sequence, inner.spans[j + 1].sequence):
        point = inner.vertices + inner.sequences[at]
        if by_tree:
            search_anew(&self.walk, &polygons, point_probe(point.lat, point.lon, point.xyz), 0)
            n = self.walk.count
        for p in range(n):
            row = first + (row_found(&self.walk, tree, p) if by_tree else p)
            if contains(&outer.blocks, outer.polygons + row, point, &self.walk.work):
                found[0] = point
                return True
        check_signals(&self.walk.work, 200 * n)
    return False


cdef inline int parts_beside(Run run, Run other, Run* parts) noexcept nogil:
    """Split `run` into `parts`, and return their number. If `other` is much wider, it stays
    whole."""
    if run.size > SHORT_RUN and other.size > 1 and 2 * radius_of(run) < radius_of(other):
        parts[0] = run
        return 1
    return split_run(run, parts)


cdef int farther_first(const void* a, const void* b) noexcept nogil:
    cdef double more = (<const RunPair*>b).apart - (<const RunPair*>a).apart
    return (more > 0) - (more < 0)


cdef double measure_centres(const CCall* call, RunPair* pairs, int n, bint chords) noexcept nogil:
    """Set how far `apart` the centres of up to ROWS pairs are, by geodesic or by `chords`.

    Return an upper bound on the least of their distances.
    """
    cdef PairBatch batch
    cdef const SubEdge* a
    cdef const SubEdge* b
    cdef double least = INFINITY
    cdef int i
    batch.size = 0
    for i in range(n):
        a, b = centre_of(pairs[i].a), centre_of(pairs[i].b)
        if chords:
            batch.distance[i] = sqrt(squared_chord(a, b))
        else:
            push_pair(&batch, a.middle.lat, a.middle.lon, b.middle.lat, b.middle.lon)
    if not chords:
        solve_distances(&batch, call)
    for i in range(n):
        pairs[i].apart, least = batch.distance[i], min(least, batch.distance[i])
    return longest_distance(curvature_radii(call), least) + BOUND_MARGIN if chords else least


cdef double compare_by_runs(GeometryDistance self, Run a, Run b, double limit) except -1 nogil:
    """Branch and bound: split pairs of runs, and drop those whose circles are beyond `limit`.

    Add the pairs of sub-edges that are left, and return the limit, lowered.
    """
    cdef RunPair made[ROWS]
    cdef Run parts[2][SHORT_RUN]
    cdef RunPair* pair
    cdef Py_ssize_t depth = 1, before
    cdef int rows, n, m, p, q
    cdef double chord = sqrt(squared_chord(centre_of(a), centre_of(b)))
    cdef bint are_close = chord + radius_of(a) + radius_of(b) < CLOSE
    reserve(&self.stack, &self.stack_room, 1, sizeof(RunPair))
    self.stack[0] = RunPair(a, b, 0, 0)
    while depth:
        rows = 0
        while depth and rows <= ROWS - SHORT_RUN * SHORT_RUN:
            depth -= 1
            pair = self.stack + depth
            if pair.least > limit or pair.b.first.vertex > self.last_edge:
                continue
            n, m = parts_beside(pair.a, pair.b, parts[0]), parts_beside(pair.b, pair.a, parts[1])
            for p in range(n):
                for q in range(m):
                    made[rows].a, made[rows].b = parts[0][p], parts[1][q]
                    rows += 1
        limit = min(limit, measure_centres(self.pairs.call, made, rows, are_close))
        chord, before = longest_chord(curvature_radii(self.pairs.call), limit), depth
        reserve(&self.stack, &self.stack_room, depth + rows, sizeof(RunPair))
        for p in range(rows):
            pair = made + p
            pair.least = pair.apart - radius_of(pair.a) - radius_of(pair.b)
            if pair.least <= limit:
                if pair.a.size == pair.b.size == 1:
                    self.add(pair.a.first, pair.b.first, pair.least, limit, chord)
                else:
                    self.stack[depth], depth = pair[0], depth + 1
        limit = self.measure_so_far(limit)
        if depth - before > 8:  # more than the next round takes
            qsort(self.stack + before, depth - before, sizeof(RunPair), farther_first)
        check_signals(&self.walk.work, 100 + rows * distance_cost(self.pairs.call))
    return limit


cdef double compare_by_tree(
    GeometryDistance self, const SubEdge* queries, Py_ssize_t n, const SubEdge* held,
    const CTree* tree, bint held_is_first, double limit,
) except -1 nogil:
    """Pair each of n `queries` with its nearest sub-edges in `tree`, which is that of `held`.

    Return `limit`, lowered.
    """
    cdef Query nearest = nearest_in(tree, self.pairs.call, 1)
    cdef const SubEdge* found
    cdef Py_ssize_t p, c
    cdef double chord
    if n > 2 * SAMPLES:
        for p in range(SAMPLES):
            limit = search_anew(&self.walk, &nearest, queries[p * n // SAMPLES].middle, limit)
    for p in range(n):
        limit = search_anew(&self.walk, &nearest, queries[p].middle, limit)
        chord = longest_chord(tree.radii, limit) if self.walk.count else 0
        for c in range(self.walk.count):
            found = held + row_found(&self.walk, tree, c)
            if (queries + p if held_is_first else found).vertex > self.last_edge:
                continue
            if held_is_first:
                self.add(found, queries + p, self.walk.candidates[c].least, limit, chord)
            else:
                self.add(queries + p, found, self.walk.candidates[c].least, limit, chord)
        limit = self.measure_so_far(limit)
        if self.last_edge < 0:
            break
        check_signals(&self.walk.work, 100 + 30 * self.walk.count)
    return limit


@cython.final
cdef class GeometryDistance:
    """One thread's work on geometries of `first` and `second`. Lengths are in equatorial radii."""

    def __cinit__(self, Prepared first not None, Prepared second not None):
        self.first, self.second = first, second
        self.pairs.call = &second.unit
        self.pairs.any_touch_serves = True

    def __dealloc__(self):
        close(&self.walk)
        free_pairs(&self.pairs)
        free(self.stack)

    cdef int add(
        self, const SubEdge* a, const SubEdge* b, double least, double limit, double chord
    ) except -1 nogil:
        """Add the edges of two sub-edges as a pair, unless they are over `chord` apart."""
        cdef EdgePair pair = edge_pair(
            self.first.vertices + a.vertex, self.second.vertices + b.vertex, b.owner, least
        )
        pair.most = limit
        return add_pair(&self.pairs, &pair, a.middle.xyz, b.middle.xyz, chord)

    cdef int add_nearest(self, Py_ssize_t i, Py_ssize_t j) except -1 nogil:
        """Add pairs, the nearest of which gives the distance between two geometries. There are
        none if either is missing."""
        cdef const Vertex* point = NULL
        if (
            has_vertex_inside(self, self.second, j, self.first, i, &point)
            or has_vertex_inside(self, self.first, i, self.second, j, &point)
        ):
            return add_contact(&self.pairs, point, j)
        self.add_edges(i, j, INFINITY)
        return 0

    cdef double add_edges(self, Py_ssize_t i, Py_ssize_t j, double limit) except -1 nogil:
        """Add the edge pairs that may be the nearest of two geometries, and within the limit.
        Return that limit, lowered."""
        cdef Run a = whole_run(self.first, i), b = whole_run(self.second, j)
        cdef Py_ssize_t start = self.pairs.count, stop, at
        cdef const CTree* tree
        if a.size == 0 or b.size == 0:
            return limit
        self.first_pair, self.last_edge = start, PY_SSIZE_T_MAX
        if a.size == b.size == 1:
            self.add(a.first, b.first, 0, limit, INFINITY)
        elif not self.is_worth_a_tree(i, j, a.size, b.size):
            limit = compare_by_runs(self, a, b, limit)
        elif a.size > b.size:
            tree = tree_for(self, self.first, i, False)
            limit = compare_by_tree(self, b.first, b.size, a.first, tree, True, limit)
        else:
            tree = tree_for(self, self.second, j, False)
            limit = compare_by_tree(self, a.first, a.size, b.first, tree, False, limit)
        stop, self.pairs.count = self.pairs.count, start
        for at in range(start, stop):  # the limit has fallen since the first were added
            if self.pairs.items[at].least <= limit:
                if at > self.pairs.count:
                    self.pairs.items[self.pairs.count] = self.pairs.items[at]
                self.pairs.count += 1
        return limit

    cdef bint is_worth_a_tree(
        self, Py_ssize_t i, Py_ssize_t j, Py_ssize_t size, Py_ssize_t other_size
    ) noexcept nogil:
        """Return whether to search a tree of the larger of geometries i and j, whose numbers of
        sub-edges are `size` and `other_size`."""
        if max(sequences_in(self.first, i), sequences_in(self.second, j)) > FEW_SEQUENCES:
            return True
        cdef bint is_lopsided = min(size, other_size) == 1 and max(size, other_size) > MANY_EDGES
        return is_lopsided and self.is_reused[size < other_size]

    cdef double measure_so_far(self, double limit) except -1 nogil:
        """If many pairs of the two geometries are waiting, measure them, and keep only the nearest
        and the earliest that is as near. Return the limit, lowered."""
        cdef EdgePair* pairs = self.pairs.items + self.first_pair
        cdef Py_ssize_t n = self.pairs.count - self.first_pair, i, nearest = 0
        if n < MOST_PAIRS:
            return limit
        self.measure_pairs(self.first_pair)
        for i in range(n):
            nearest = i if pairs[i].distance < pairs[nearest].distance else nearest
        cdef EdgePair best = pairs[nearest], first = earliest(pairs, n)[0]
        best.least = first.least = 0  # it had bounded two sub-edges, not their whole edges
        pairs[0], pairs[1], self.pairs.count = best, first, self.first_pair + 2
        if best.distance == 0:
            self.last_edge = -1 if self.pairs.any_touch_serves else first.b - self.second.vertices
        return min(limit, best.distance + BOUND_MARGIN)

    cdef int measure_pairs(self, Py_ssize_t first) except -1 nogil:
        compare_triangles(&self.pairs, first, &self.walk.work)
        return measure_edge_pairs(&self.pairs, first, &self.walk.work)
