"""Searches the geometries of an index for those nearest to others, or within a limit.

A query of one sub-edge measures the edges that the tree offers. A larger one asks only which
geometries are near, and is then compared with each, so it never costs their edges times its own.
"""

cimport cython
from libc.math cimport INFINITY, isnan, sqrt
from libc.stdint cimport int64_t
from libc.stdlib cimport calloc, free

from geodesic_core._native.geometry.containment cimport Polygon, contains
from geodesic_core._native.geometry.distance cimport GeometryDistance
from geodesic_core._native.geometry.edge_distance cimport EdgePair, EdgePairs, add_contact, measure
from geodesic_core._native.geometry.edges cimport Vertex
from geodesic_core._native.geometry.prepared cimport Prepared, Span, SubEdge
from geodesic_core._native.index.matches cimport Match, Matches
from geodesic_core._native.index.scratch cimport WORK_BETWEEN_SIGNALS, check_signals, reserve
from geodesic_core._native.index.space cimport longest_chord, longest_distance, to_cartesian
from geodesic_core._native.index.tree cimport CTree
from geodesic_core._native.index.walk cimport Probe, Walk, point_probe, row_found, search_anew
from geodesic_core._native.runtime.columns cimport constant

cdef enum:
    BATCH = 240  # edge pairs that are measured together, from as many queries as it takes
    SAMPLES = 16  # sub-edges that give a first limit


cdef struct Mark:  # what one step of one query knows of an indexed geometry
    Py_ssize_t step
    double value


@cython.final
cdef class ShapeSearch:
    """One thread's search, among `indexed`, for those `rows` of `queries`.

    `limits` and the matches are in units of which the equatorial radius has `radius`. `k` is 0 for
    all matches.
    """

    cdef Prepared queries, indexed
    cdef GeometryDistance distance
    cdef Walk* walk  # these two are those of `distance`
    cdef EdgePairs* pairs
    cdef const CTree* edge_tree
    cdef const CTree* polygon_tree
    cdef const int64_t[::1] rows
    cdef const double[:] limits
    cdef double radius
    cdef Py_ssize_t k, done, step, near_room
    cdef Mark* marks
    cdef Py_ssize_t* near
    cdef readonly Matches matches

    def __cinit__(
        self, Prepared queries, Prepared indexed, const int64_t[::1] rows, const double[:] limits,
        Py_ssize_t k, double radius,
    ):
        self.queries, self.indexed = queries, indexed
        self.distance = GeometryDistance(queries, indexed)
        self.walk, self.pairs = &self.distance.walk, &self.distance.pairs
        self.edge_tree, self.polygon_tree = indexed.tree_of(-1, False), indexed.tree_of(-1, True)
        self.rows, self.limits, self.k, self.radius = rows, limits, k, radius
        self.matches = Matches(rows.shape[0])
        self.marks = <Mark*>calloc(indexed.size + 1, sizeof(Mark))
        if self.marks == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.marks)
        free(self.near)

    def advance(self):
        """Do a short while's work. Returns whether there is more."""
        cdef Py_ssize_t ends[BATCH + 1]
        cdef Py_ssize_t until = self.walk.work + WORK_BETWEEN_SIGNALS, n, i
        cdef Py_ssize_t size = self.rows.shape[0]
        ends[0] = 0
        with nogil:
            while self.done < size and self.walk.work < until:
                self.pairs.count = n = 0
                while self.done + n < size and max(n, self.pairs.count) < BATCH:
                    self.ask(self.rows[self.done + n], self.limits[self.done + n] / self.radius)
                    n += 1
                    ends[n] = self.pairs.count
                    if self.walk.work >= until:
                        break
                measure(self.pairs, &self.walk.work)
                for i in range(n):
                    self.rank(self.done + i, self.pairs.items + ends[i], ends[i + 1] - ends[i])
                self.done += n
                self.walk.work += 100 * n
        return self.done < size

    cdef inline bint is_new(self, Py_ssize_t owner) noexcept nogil:
        """Whether this step has not met that geometry before."""
        cdef bint new = self.marks[owner].step != self.step
        self.marks[owner].step = self.step
        return new

    cdef inline const SubEdge* sub_edge_found(self, Py_ssize_t candidate) noexcept nogil:
        return self.indexed.sub_edges + row_found(self.walk, candidate)

    cdef int ask(self, Py_ssize_t query, double limit) except -1 nogil:
        cdef const Span* span = self.queries.spans + query
        cdef const SubEdge* sub_edges = self.queries.sub_edges + span.sub_edge
        cdef Py_ssize_t start = self.pairs.count, n = span[1].sub_edge - span.sub_edge
        if n == 0 or not limit >= 0:
            return 0
        self.step += 1
        if self.polygon_tree.size:
            self.find_containing(span)
        self.find_contained(span)
        if 0 < self.k <= self.pairs.count - start:  # only one that touches could come before those
            limit = 0
        self.walk.tree, self.walk.k = self.edge_tree, self.k if self.k < self.indexed.size else 0
        if n == 1:
            return self.ask_for_one(sub_edges, limit)
        return self.ask_for_many(query, sub_edges, n, limit)

    cdef int contact(self, const Vertex* point, Py_ssize_t owner) except -1 nogil:
        self.marks[owner] = Mark(self.step, -INFINITY)
        return add_contact(self.pairs, point, owner)

    cdef int find_containing(self, const Span* span) except -1 nogil:
        """The indexed polygons that contain a part of the query."""
        cdef const Vertex* point
        cdef const Polygon* polygon
        cdef Py_ssize_t sequence, c
        self.walk.tree, self.walk.k = self.polygon_tree, 0
        for sequence in range(span.sequence, span[1].sequence):
            point = self.queries.vertices + self.queries.sequences[sequence]
            search_anew(self.walk, point_probe(point.lat, point.lon, point.xyz), 0)
            for c in range(self.walk.count):
                polygon = self.indexed.polygons + row_found(self.walk, c)
                if self.marks[polygon.owner].step != self.step:
                    if contains(&self.indexed.blocks, polygon, point):
                        self.contact(point, polygon.owner)
            check_signals(&self.walk.work, 200 * self.walk.count)
        return 0

    cdef int find_contained(self, const Span* span) except -1 nogil:
        """The indexed geometries that a polygon of the query contains a part of."""
        cdef const Polygon* polygon
        cdef const SubEdge* sub_edge
        cdef const Vertex* point
        cdef Probe probe
        cdef double* xyz[3]
        cdef Py_ssize_t at, c
        xyz[:] = [&probe.xyz[0], &probe.xyz[1], &probe.xyz[2]]
        self.walk.tree, self.walk.k = self.edge_tree, 0
        for at in range(span.polygon, span[1].polygon):
            polygon = self.queries.polygons + at
            probe.lat, probe.lon, probe.radius = polygon.lat, polygon.lon, polygon.radius
            to_cartesian(
                self.walk.call, constant(&probe.lat), constant(&probe.lon), 1, xyz, &self.walk.work
            )
            search_anew(self.walk, probe, 0)
            for c in range(self.walk.count):
                sub_edge = self.sub_edge_found(c)
                point = self.indexed.vertices + sub_edge.vertex
                if point.first and self.marks[sub_edge.owner].step != self.step:
                    if contains(&self.queries.blocks, polygon, point):
                        self.contact(point, sub_edge.owner)
                    check_signals(&self.walk.work, 200)
        return 0

    cdef int ask_for_one(self, const SubEdge* query, double limit) except -1 nogil:
        cdef const SubEdge* found
        cdef Mark* mark
        cdef double most
        cdef Py_ssize_t c
        limit = search_anew(self.walk, query.middle, limit)
        # Each geometry is no farther than the middle of any of its sub-edges.
        for c in range(self.walk.count):
            found = self.sub_edge_found(c)
            mark, most = self.marks + found.owner, self.walk.candidates[c].distance
            if isnan(most):
                most = self.walk.candidates[c].least + query.middle.radius + found.middle.radius
                most = longest_distance(self.edge_tree.curvature, most)
            mark.value = most if self.is_new(found.owner) else min(mark.value, most)
        most = longest_chord(self.edge_tree.curvature, limit) if self.walk.count else 0
        for c in range(self.walk.count):
            found = self.sub_edge_found(c)
            if self.walk.candidates[c].least <= self.marks[found.owner].value:
                self.distance.add(query, found, self.walk.candidates[c].least, most)
        return check_signals(&self.walk.work, 50 * self.walk.count)

    cdef int ask_for_many(
        self, Py_ssize_t query, const SubEdge* sub_edges, Py_ssize_t n, double limit
    ) except -1 nogil:
        cdef Py_ssize_t p, c, owner, near = 0, samples = min(n, <Py_ssize_t>SAMPLES)
        cdef Probe probe
        cdef double radius
        if self.walk.k:
            for p in range(samples):
                limit = search_anew(self.walk, sub_edges[p * n // samples].middle, limit)
        self.walk.k = p = 0
        while p < n:
            probe, p = sub_edges[p].middle, p + 1
            while p < n:  # sub-edges that are close together, compared with the limit, ask as one
                radius = longest_distance(self.edge_tree.curvature, chord_to(&probe, sub_edges + p))
                radius += sub_edges[p].middle.radius
                if radius > max(limit / 4, probe.radius):
                    break
                probe.radius, p = max(probe.radius, radius), p + 1
            search_anew(self.walk, probe, limit)
            for c in range(self.walk.count):
                owner = self.sub_edge_found(c).owner
                if self.is_new(owner):
                    reserve(&self.near, &self.near_room, near + 1, sizeof(Py_ssize_t))
                    self.near[near], near = owner, near + 1
            check_signals(&self.walk.work, 100 + 10 * self.walk.count)
        for c in range(near):
            self.distance.add_candidates(query, self.near[c], limit)
        return 0

    cdef int rank(self, Py_ssize_t query, const EdgePair* pairs, Py_ssize_t n) except -1 nogil:
        cdef Match* found = self.matches.begin(n)
        cdef Match* match
        cdef Mark* mark
        cdef Py_ssize_t i, count = 0
        cdef double distance
        self.step += 1
        for i in range(n):
            distance, mark = pairs[i].distance * self.radius, self.marks + pairs[i].owner
            if distance <= self.limits[query]:
                if self.is_new(pairs[i].owner):
                    mark.value, found[count] = count, Match(distance, pairs[i].owner)
                    count += 1
                match = found + <Py_ssize_t>mark.value
                match.distance = min(match.distance, distance)
        self.matches.end(query, count, self.k)
        return 0


cdef inline double chord_to(const Probe* probe, const SubEdge* sub_edge) noexcept nogil:
    cdef const double* xyz = sub_edge.middle.xyz
    return sqrt(
        (xyz[0] - probe.xyz[0]) ** 2 + (xyz[1] - probe.xyz[1]) ** 2 + (xyz[2] - probe.xyz[2]) ** 2
    )
