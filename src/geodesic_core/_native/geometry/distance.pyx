"""The distance between two geometries: which of their edges to measure, and the least of those."""

from libc.math cimport INFINITY, NAN
from libc.stdint cimport int64_t
from libc.stdlib cimport free

from geodesic_core._native.geodesy.core cimport Input, Output
from geodesic_core._native.geometry.edge_distance cimport chord_at_least, measure
from geodesic_core._native.geometry.containment cimport contains
from geodesic_core._native.geometry.prepared cimport Span
from geodesic_core._native.index.scratch cimport WORK_BETWEEN_SIGNALS, reserve, check_signals
from geodesic_core._native.index.space cimport curvature_of, longest_chord
from geodesic_core._native.index.walk cimport close, search
from geodesic_core._native.ops.exact cimport DISTANCE
from geodesic_core._native.runtime.block cimport run_block

cdef enum:
    FEW_PAIRS = 480  # of sub_edges, which are measured with no tree
    FEW_SUB_EDGES = 48
    FEW_POLYGONS = 16
    SAMPLES = 32  # sub_edges that give a first limit
    BATCH = 240  # pairs that are measured together, from as many pairs as it takes

cdef double TIE = 1.6e-14  # 100 nm on the Earth: parts whose distances differ by less are as near


cdef class GeometryDistance:
    """One thread's work on geometries of `first` and `second`. Lengths are in equatorial radii."""

    def __cinit__(self, Prepared first not None, Prepared second not None, *others):
        self.first, self.second, self.walk.call = first, second, second.c.call

    def __dealloc__(self):
        close(&self.walk)
        free(self.pairs)

    cdef int add_pair(
        self, const SubEdge* a, const SubEdge* b, double least, double chord
    ) except -1 nogil:
        return self.add_pair_from(self.first.c.vertices + a.vertex, a, b, least, chord)

    cdef int add_pair_from(
        self, const Vertex* vertex, const SubEdge* a, const SubEdge* b, double least, double chord
    ) except -1 nogil:
        """Unless its edges are over that chord apart."""
        reserve(&self.pairs, &self.room, self.count + 1, sizeof(EdgePair))
        cdef EdgePair* pair = self.pairs + self.count
        cdef double axis[3]
        pair.a, pair.b = vertex, self.second.c.vertices + b.vertex
        pair.owner, pair.distance, pair.measured = b.owner, least, False
        axis[:] = [b.xyz[0] - a.xyz[0], b.xyz[1] - a.xyz[1], b.xyz[2] - a.xyz[2]]
        self.count += chord_at_least(self.walk.call, pair, axis) <= chord
        return 0

    cdef int add_contact(self, const Vertex* point, Py_ssize_t owner) except -1 nogil:
        reserve(&self.pairs, &self.room, self.count + 1, sizeof(EdgePair))
        cdef EdgePair* pair = self.pairs + self.count
        pair.a, pair.b, pair.owner, pair.distance, pair.measured = point, point, owner, 0, True
        pair.ends[:] = [point.lat, point.lon, point.lat, point.lon]
        self.count += 1
        return 0

    cdef int look(
        self, Prepared prepared, Py_ssize_t geometry, bint polygons, Py_ssize_t k
    ) except -1 nogil:
        """Turn the walk to a tree of some prepared."""
        cdef Seen* seen = self.seen + 2 * (geometry < 0) + polygons
        self.walk.k = k
        if not (seen.prepared == <void*>prepared and seen.geometry == geometry):
            with gil:
                seen.tree = prepared.tree_of(geometry, polygons)
            seen.prepared, seen.geometry = <void*>prepared, geometry
        self.walk.tree = seen.tree
        return 0

    cdef const Vertex* vertex_inside(
        self, Prepared holder, Py_ssize_t i, Prepared other, Py_ssize_t j
    ) except? NULL nogil:
        """The first point of a run of geometry j, if a polygon of geometry i contains any."""
        cdef Py_ssize_t first = holder.c.spans[i].polygon, n = holder.c.spans[i + 1].polygon - first
        cdef Py_ssize_t at, p, polygon
        cdef const Vertex* point
        cdef Probe probe
        cdef bint by_tree = n > FEW_POLYGONS
        if n == 0:
            return NULL
        if by_tree:
            self.look(holder, i, True, 0)
        for at in range(other.c.spans[j].run, other.c.spans[j + 1].run):
            point = other.c.vertices + other.c.runs[at]
            if by_tree:
                probe, self.walk.count = probe_at(point.lat, point.lon, point.xyz, 0), 0
                search(&self.walk, &probe, 0)
                n = self.walk.count
            for p in range(n):
                polygon = self.walk.tree.items[self.walk.candidates[p].item].row if by_tree else p
                if contains(&holder.c, holder.c.polygons + first + polygon, point.lat, point.lon):
                    return point
            check_signals(&self.walk.work, 200 * n)
        return NULL

    cdef double link_few(self, Py_ssize_t i, Py_ssize_t j, double limit) except -1 nogil:
        cdef const SubEdge* a = self.first.c.sub_edges + self.first.c.spans[i].sub_edge
        cdef const SubEdge* b = self.second.c.sub_edges + self.second.c.spans[j].sub_edge
        cdef Py_ssize_t m = self.second.c.spans[j + 1].sub_edge - self.second.c.spans[j].sub_edge
        cdef Py_ssize_t n = self.first.c.spans[i + 1].sub_edge - self.first.c.spans[i].sub_edge
        cdef double stage[5][FEW_PAIRS]
        cdef Input x[4]
        cdef Output y = stage[4]
        cdef Py_ssize_t p, q, row
        cdef double least, chord
        if n * m == 1:
            self.add_pair(a, b, 0, INFINITY)
            return limit
        for p in range(n):
            for q in range(m):
                row = p * m + q
                stage[0][row], stage[1][row] = a[p].lat, a[p].lon
                stage[2][row], stage[3][row] = b[q].lat, b[q].lon
        x[:] = [&stage[0][0], &stage[1][0], &stage[2][0], &stage[3][0]]
        run_block(&DISTANCE, self.walk.call, <int>(n * m), x, &y)
        for row in range(n * m):
            limit = min(limit, y[row])
        chord = longest_chord(curvature_of(self.walk.call), limit)
        for p in range(n):
            for q in range(m):
                least = y[p * m + q] - a[p].radius - b[q].radius
                if least <= limit:
                    self.add_pair(a + p, b + q, least, chord)
        check_signals(&self.walk.work, n * m * (30 if self.walk.call.ellipsoid.vector else 1500))
        return limit

    cdef double link_by_tree(
        self, Py_ssize_t i, Py_ssize_t j, bint swap, double limit
    ) except -1 nogil:
        """Each sub_edge of the first searches the tree of the second; with `swap`, the reverse."""
        cdef const Span* a = self.first.c.spans + i
        cdef const Span* b = self.second.c.spans + j
        cdef const SubEdge* askers = self.first.c.sub_edges + a.sub_edge
        cdef const SubEdge* held = self.second.c.sub_edges + b.sub_edge
        cdef const SubEdge* found
        cdef Py_ssize_t n = a[1].sub_edge - a.sub_edge, p, c
        cdef double chord
        cdef Probe probe
        if swap:
            askers, held, n = held, askers, b[1].sub_edge - b.sub_edge
            self.look(self.first, i, False, 1)
        else:
            self.look(self.second, j, False, 1)
        for p in range(SAMPLES if n > 2 * SAMPLES else 0):
            probe, self.walk.count = probe_of(askers + p * n // SAMPLES), 0
            limit = search(&self.walk, &probe, limit)
        for p in range(n):
            probe, self.walk.count = probe_of(askers + p), 0
            limit = search(&self.walk, &probe, limit)
            chord = longest_chord(self.walk.tree.curvature, limit) if self.walk.count else 0
            for c in range(self.walk.count):
                found = held + self.walk.tree.items[self.walk.candidates[c].item].row
                if swap:
                    self.add_pair(found, askers + p, self.walk.candidates[c].least, chord)
                else:
                    self.add_pair(askers + p, found, self.walk.candidates[c].least, chord)
            check_signals(&self.walk.work, 100 + 30 * self.walk.count)
        return limit

    cdef int link(self, Py_ssize_t i, Py_ssize_t j, double limit) except -1 nogil:
        """Add pairs, the least of which is the distance between two geometries if that is within
        the limit. There are none if either is missing."""
        cdef Py_ssize_t n = self.first.c.spans[i + 1].sub_edge - self.first.c.spans[i].sub_edge
        cdef Py_ssize_t m = self.second.c.spans[j + 1].sub_edge - self.second.c.spans[j].sub_edge
        cdef Py_ssize_t start = self.count, at
        if n == 0 or m == 0:
            return 0
        cdef const Vertex* point = self.vertex_inside(self.second, j, self.first, i)
        if point == NULL:
            point = self.vertex_inside(self.first, i, self.second, j)
        if point != NULL:
            return self.add_contact(point, j)
        if n * m <= FEW_PAIRS and max(n, m) <= FEW_SUB_EDGES:
            limit = self.link_few(i, j, limit)
        else:
            limit = self.link_by_tree(i, j, n > m, limit)
        n, self.count = self.count, start
        for at in range(start, n):
            self.pairs[self.count] = self.pairs[at]
            self.count += self.pairs[at].distance <= limit
        return 0

    def fill(
        self, const int64_t[::1] firsts, const int64_t[::1] seconds, double[:, :] out,
        Py_ssize_t start, Py_ssize_t stop,
    ):
        """Measure the pairs from `start` on, for a short while, and return the row reached.

        The columns of `out` are the distance and, if it has more, the nearest point of each.
        """
        cdef Py_ssize_t ends[BATCH + 1]
        cdef Py_ssize_t until = self.walk.work + WORK_BETWEEN_SIGNALS, n, i
        ends[0] = 0
        with nogil:
            while start < stop and self.walk.work < until:
                self.count = n = 0
                while start + n < stop and max(n, self.count) < BATCH and self.walk.work < until:
                    self.link(firsts[start + n], seconds[start + n], INFINITY)
                    n += 1
                    ends[n] = self.count
                measure(self.walk.call, self.pairs, self.count, &self.walk.work)
                for i in range(n):
                    report(self.pairs + ends[i], ends[i + 1] - ends[i], out, start + i)
                start += n
                self.walk.work += 100 * n
        return start


cdef inline double least_of(const EdgePair* pairs, Py_ssize_t n) noexcept nogil:
    cdef double least = INFINITY
    cdef Py_ssize_t i
    for i in range(n):
        least = min(least, pairs[i].distance)
    return least


cdef const EdgePair* earliest(const EdgePair* pairs, Py_ssize_t n) noexcept nogil:
    """Of the shortest pairs, that to the second geometry's first edge. NULL if there are none."""
    cdef const EdgePair* best = NULL
    cdef double most = least_of(pairs, n) + TIE
    cdef Py_ssize_t i
    for i in range(n):
        if pairs[i].distance <= most and (best == NULL or pairs[i].b < best.b):
            best = pairs + i
    return best


cdef inline void report(
    const EdgePair* pairs, Py_ssize_t n, double[:, :] out, Py_ssize_t row
) noexcept nogil:
    cdef const EdgePair* best = earliest(pairs, n if out.shape[1] > 1 else 0)
    cdef int i
    out[row, 0] = least_of(pairs, n) if n else NAN
    for i in range(out.shape[1] - 1):
        out[row, 1 + i] = best.ends[i] if best else NAN
