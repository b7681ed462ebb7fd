"""The distance between two geometries: which of their edges to measure, and the least of those."""

cimport cython
from libc.math cimport INFINITY, NAN
from libc.stdint cimport int64_t

from geodesic_core._native.geodesy.core cimport Input, Output
from geodesic_core._native.geometry.containment cimport contains
from geodesic_core._native.geometry.edge_distance cimport (
    EdgePair,
    add_contact,
    add_pair,
    earliest,
    edge_pair,
    free_pairs,
    least_of,
    measure,
)
from geodesic_core._native.geometry.edges cimport Vertex
from geodesic_core._native.index.scratch cimport WORK_BETWEEN_SIGNALS, check_signals, distance_cost
from geodesic_core._native.index.space cimport curvature_of, longest_chord
from geodesic_core._native.index.walk cimport close, point_probe, row_found, search_anew
from geodesic_core._native.ops.exact cimport DISTANCE
from geodesic_core._native.runtime.block cimport run_block

cdef enum:
    FEW_PAIRS = 480  # of sub-edges, which are compared with no tree in one `run_block`
    FEW_SUB_EDGES = 48
    FEW_POLYGONS = 16
    SAMPLES = 32  # sub-edges that give a first limit
    BATCH = 240  # edge pairs that are measured together, from as many geometries as it takes


cdef int choose_tree(
    GeometryDistance self, Prepared prepared, Py_ssize_t geometry, bint polygons
) except -1 nogil:
    """Turn the walk to a geometry's polygons, to find all; or to its sub-edges, to find one."""
    cdef LastTree* last = self.last_trees + polygons
    if not (last.prepared == <void*>prepared and last.geometry == geometry):
        with gil:
            last[0] = LastTree(<void*>prepared, geometry, prepared.tree_of(geometry, polygons))
    self.walk.tree, self.walk.k = last.tree, not polygons
    return 0


cdef const Vertex* vertex_inside(
    GeometryDistance self, Prepared outer, Py_ssize_t i, Prepared inner, Py_ssize_t j
) except? NULL nogil:
    """The first vertex of a sequence of geometry j, if a polygon of geometry i contains any."""
    cdef Py_ssize_t first = outer.spans[i].polygon, n = outer.spans[i + 1].polygon - first
    cdef Py_ssize_t at, p, row
    cdef const Vertex* point
    cdef bint by_tree = n > FEW_POLYGONS
    if n == 0:
        return NULL
    if by_tree:
        choose_tree(self, outer, i, True)
    for at in range(inner.spans[j].sequence, inner.spans[j + 1].sequence):
        point = inner.vertices + inner.sequences[at]
        if by_tree:
            search_anew(&self.walk, point_probe(point.lat, point.lon, point.xyz), 0)
            n = self.walk.count
        for p in range(n):
            row = first + (row_found(&self.walk, p) if by_tree else p)
            if contains(&outer.blocks, outer.polygons + row, point):
                return point
        check_signals(&self.walk.work, 200 * n)
    return NULL


cdef double compare_all(
    GeometryDistance self, const SubEdge* a, Py_ssize_t n, const SubEdge* b, Py_ssize_t m,
    double limit,
) except -1 nogil:
    cdef double stage[5][FEW_PAIRS]
    cdef Input x[4]
    cdef Output y = stage[4]
    cdef Py_ssize_t p, q, row
    cdef double least, chord
    for p in range(n):
        for q in range(m):
            row = p * m + q
            stage[0][row], stage[1][row] = a[p].middle.lat, a[p].middle.lon
            stage[2][row], stage[3][row] = b[q].middle.lat, b[q].middle.lon
    x[:] = [&stage[0][0], &stage[1][0], &stage[2][0], &stage[3][0]]
    run_block(&DISTANCE, self.walk.call, <int>(n * m), x, &y)
    for row in range(n * m):
        limit = min(limit, y[row])
    chord = longest_chord(curvature_of(self.walk.call), limit)
    for p in range(n):
        for q in range(m):
            least = y[p * m + q] - a[p].middle.radius - b[q].middle.radius
            if least <= limit:
                self.add(a + p, b + q, least, chord)
    check_signals(&self.walk.work, n * m * distance_cost(self.walk.call))
    return limit


cdef double compare_by_tree(
    GeometryDistance self, const SubEdge* queries, Py_ssize_t n, const SubEdge* held,
    bint held_is_first, double limit,
) except -1 nogil:
    """Each of n sub-edges searches the walk's tree, which is that of `held`."""
    cdef const SubEdge* found
    cdef Py_ssize_t p, c
    cdef double chord
    if n > 2 * SAMPLES:
        for p in range(SAMPLES):
            limit = search_anew(&self.walk, queries[p * n // SAMPLES].middle, limit)
    for p in range(n):
        limit = search_anew(&self.walk, queries[p].middle, limit)
        chord = longest_chord(self.walk.tree.curvature, limit) if self.walk.count else 0
        for c in range(self.walk.count):
            found = held + row_found(&self.walk, c)
            if held_is_first:
                self.add(found, queries + p, self.walk.candidates[c].least, chord)
            else:
                self.add(queries + p, found, self.walk.candidates[c].least, chord)
        check_signals(&self.walk.work, 100 + 30 * self.walk.count)
    return limit


@cython.final
cdef class GeometryDistance:
    """One thread's work on geometries of `first` and `second`. Lengths are in equatorial radii."""

    def __cinit__(self, Prepared first not None, Prepared second not None):
        self.first, self.second = first, second
        self.walk.call = self.pairs.call = &second.call.c

    def __dealloc__(self):
        close(&self.walk)
        free_pairs(&self.pairs)

    cdef int add(
        self, const SubEdge* a, const SubEdge* b, double least, double chord
    ) except -1 nogil:
        """Add the edges of two sub-edges as a pair, unless they are over that chord apart."""
        cdef EdgePair pair = edge_pair(
            self.first.vertices + a.vertex, self.second.vertices + b.vertex, b.owner, least
        )
        return add_pair(&self.pairs, &pair, a.middle.xyz, b.middle.xyz, chord)

    cdef int add_candidates(self, Py_ssize_t i, Py_ssize_t j, double limit) except -1 nogil:
        """Add edge pairs, the nearest of which gives the distance between two geometries if that
        is within the limit. There are none if either is missing."""
        cdef const SubEdge* a = self.first.sub_edges + self.first.spans[i].sub_edge
        cdef const SubEdge* b = self.second.sub_edges + self.second.spans[j].sub_edge
        cdef Py_ssize_t n = self.first.spans[i + 1].sub_edge - self.first.spans[i].sub_edge
        cdef Py_ssize_t m = self.second.spans[j + 1].sub_edge - self.second.spans[j].sub_edge
        cdef Py_ssize_t start = self.pairs.count, at
        if n == 0 or m == 0:
            return 0
        cdef const Vertex* point = vertex_inside(self, self.second, j, self.first, i)
        if point == NULL:
            point = vertex_inside(self, self.first, i, self.second, j)
        if point != NULL:
            return add_contact(&self.pairs, point, j)
        if n == m == 1:
            return self.add(a, b, 0, INFINITY)
        if max(n, m) <= FEW_SUB_EDGES and n * m <= FEW_PAIRS:
            limit = compare_all(self, a, n, b, m, limit)
        elif n > m:
            choose_tree(self, self.first, i, False)
            limit = compare_by_tree(self, b, m, a, True, limit)
        else:
            choose_tree(self, self.second, j, False)
            limit = compare_by_tree(self, a, n, b, False, limit)
        n, self.pairs.count = self.pairs.count, start
        for at in range(start, n):  # the limit has fallen since the first were added
            self.pairs.items[self.pairs.count] = self.pairs.items[at]
            self.pairs.count += self.pairs.items[at].distance <= limit
        return 0

    def fill(
        self, const int64_t[::1] firsts, const int64_t[::1] seconds, double[:, :] out,
        Py_ssize_t start, Py_ssize_t stop,
    ):
        """Measure those rows from `start` on, for a short while, and return the row reached.

        The columns of `out` are the distance and, if it has more, the nearest point of each.
        """
        cdef Py_ssize_t ends[BATCH + 1]
        cdef Py_ssize_t until = self.walk.work + WORK_BETWEEN_SIGNALS, n, i
        ends[0] = 0
        with nogil:
            while start < stop and self.walk.work < until:
                self.pairs.count = n = 0
                while start + n < stop and max(n, self.pairs.count) < BATCH:
                    self.add_candidates(firsts[start + n], seconds[start + n], INFINITY)
                    n += 1
                    ends[n] = self.pairs.count
                    if self.walk.work >= until:
                        break
                measure(&self.pairs, &self.walk.work)
                for i in range(n):
                    report(self.pairs.items + ends[i], ends[i + 1] - ends[i], out, start + i)
                start += n
                self.walk.work += 100 * n
        return start


cdef inline void report(
    const EdgePair* pairs, Py_ssize_t n, double[:, :] out, Py_ssize_t row
) noexcept nogil:
    cdef const EdgePair* best
    cdef int i
    out[row, 0] = least_of(pairs, n) if n else NAN
    if out.shape[1] > 1:
        best = earliest(pairs, n)
        for i in range(4):
            out[row, 1 + i] = best.ends[i] if best else NAN
