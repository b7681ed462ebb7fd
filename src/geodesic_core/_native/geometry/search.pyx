"""Searches the geometries of an index for those nearest to others, or within a limit.

A query of one sub_edge measures the edges that the tree offers. A larger one asks only which
geometries are near, and is then paired with each, so that it never costs their edges times its own.
"""

cimport cython
from libc.math cimport INFINITY, isnan, sqrt
from libc.stdint cimport int64_t
from libc.stdlib cimport calloc, free

from geodesic_core._native.geometry.edge_distance cimport EdgePair, measure
from geodesic_core._native.geometry.containment cimport contains
from geodesic_core._native.index.matches cimport Match, Matches
from geodesic_core._native.geometry.prepared cimport Vertex, Prepared, SubEdge, Polygon, Span
from geodesic_core._native.geometry.distance cimport GeometryDistance, probe_at, probe_of
from geodesic_core._native.index.scratch cimport WORK_BETWEEN_SIGNALS, reserve, check_signals
from geodesic_core._native.index.space cimport longest_chord, longest_distance, to_cartesian
from geodesic_core._native.index.walk cimport Candidate, Probe, search
from geodesic_core._native.runtime.columns cimport constant

cdef enum:
    BATCH = 240  # pairs that are measured together, from as many queries as it takes
    SAMPLES = 16  # sub_edges that give a first limit


cdef struct Mark:  # what one step of one query knows of an indexed geometry
    Py_ssize_t step
    double value


@cython.final
cdef class ShapeSearch(GeometryDistance):
    """One thread's search, among `second`, for the geometries of `first` in `rows`.

    `limits` and the matches are in units of which the equatorial radius has `radius`. `k` is 0 for
    all matches.
    """

    cdef const int64_t[::1] rows
    cdef const double[:] limits
    cdef double radius
    cdef Py_ssize_t k, done, step, near_count, near_room
    cdef Mark* marks
    cdef Py_ssize_t* near
    cdef readonly Matches matches

    def __cinit__(
        self, Prepared first, Prepared second, const int64_t[::1] rows, const double[:] limits,
        Py_ssize_t k, double radius,
    ):
        self.rows, self.limits, self.k, self.radius = rows, limits, k, radius
        self.matches = Matches(rows.shape[0])
        self.marks = <Mark*>calloc(second.size + 1, sizeof(Mark))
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
                self.count = n = 0
                while n < min(size - self.done, <Py_ssize_t>BATCH) and self.count < BATCH:
                    self.ask(self.rows[self.done + n], self.limits[self.done + n] / self.radius)
                    n += 1
                    ends[n] = self.count
                    if self.walk.work >= until:
                        break
                measure(self.walk.call, self.pairs, self.count, &self.walk.work)
                for i in range(n):
                    self.rank(self.done + i, self.pairs + ends[i], ends[i + 1] - ends[i])
                self.done += n
                self.walk.work += 100 * n
        return self.done < size

    cdef inline bint is_new(self, Py_ssize_t owner) noexcept nogil:
        """Whether this step has not met that geometry before."""
        cdef bint new = self.marks[owner].step != self.step
        self.marks[owner].step = self.step
        return new

    cdef inline const SubEdge* sub_edge_of(self, const Candidate* candidate) noexcept nogil:
        return self.second.c.sub_edges + self.walk.tree.items[candidate.item].row

    cdef int ask(self, Py_ssize_t query, double limit) except -1 nogil:
        cdef const Span* span = self.first.c.spans + query
        cdef Py_ssize_t start = self.count
        if span[1].sub_edge == span.sub_edge or not limit >= 0:
            return 0
        self.step += 1
        self.find_holders(span)
        self.find_held(span)
        if 0 < self.k <= self.count - start:  # only one that touches could come before those
            limit = 0
        if span[1].sub_edge - span.sub_edge == 1:
            return self.ask_for_sub_edge(self.first.c.sub_edges + span.sub_edge, limit)
        return self.ask_for_many(query, limit)

    cdef int contact(self, const Vertex* point, Py_ssize_t owner) except -1 nogil:
        self.marks[owner] = Mark(self.step, -INFINITY)
        return self.add_contact(point, owner)

    cdef int find_holders(self, const Span* span) except -1 nogil:
        """The indexed polygons that hold a part of the query."""
        cdef const Vertex* point
        cdef const Polygon* polygon
        cdef Probe probe
        cdef Py_ssize_t run, c, row
        if self.second.c.spans[self.second.size].polygon == 0:
            return 0
        self.look(self.second, -1, True, 0)
        for run in range(span.run, span[1].run):
            point = self.first.c.vertices + self.first.c.runs[run]
            probe, self.walk.count = probe_at(point.lat, point.lon, point.xyz, 0), 0
            search(&self.walk, &probe, 0)
            for c in range(self.walk.count):
                row = self.walk.tree.items[self.walk.candidates[c].item].row
                polygon = self.second.c.polygons + row
                if self.marks[polygon.owner].step != self.step:
                    if contains(&self.second.c, polygon, point.lat, point.lon):
                        self.contact(point, polygon.owner)
            check_signals(&self.walk.work, 200 * self.walk.count)
        return 0

    cdef int find_held(self, const Span* span) except -1 nogil:
        """The indexed geometries that a polygon of the query contains a part of."""
        cdef const Polygon* polygon
        cdef const SubEdge* sub_edge
        cdef const Vertex* point
        cdef Probe probe
        cdef double* xyz[3]
        cdef Py_ssize_t at, c
        xyz[:] = [&probe.xyz[0], &probe.xyz[1], &probe.xyz[2]]
        for at in range(span.polygon, span[1].polygon):
            polygon = self.first.c.polygons + at
            probe.lat, probe.lon, probe.radius = polygon.lat, polygon.lon, polygon.radius
            to_cartesian(
                self.walk.call, constant(&probe.lat), constant(&probe.lon), 1, xyz, &self.walk.work
            )
            self.look(self.second, -1, False, 0)
            self.walk.count = 0
            search(&self.walk, &probe, 0)
            for c in range(self.walk.count):
                sub_edge = self.sub_edge_of(self.walk.candidates + c)
                point = self.second.c.vertices + sub_edge.vertex
                if point.first and self.marks[sub_edge.owner].step != self.step:
                    if contains(&self.first.c, polygon, point.lat, point.lon):
                        self.contact(point, sub_edge.owner)
                    check_signals(&self.walk.work, 200)
        return 0

    cdef int ask_for_sub_edge(self, const SubEdge* asker, double limit) except -1 nogil:
        cdef Probe probe = probe_of(asker)
        cdef const Candidate* candidate
        cdef const SubEdge* sub_edge
        cdef Mark* mark
        cdef double most
        cdef Py_ssize_t c
        self.look(self.second, -1, False, self.k if self.k < self.second.size else 0)
        self.walk.count = 0
        limit = search(&self.walk, &probe, limit)
        # Each geometry is no farther than the middle of any of its sub_edges.
        for c in range(self.walk.count):
            sub_edge = self.sub_edge_of(self.walk.candidates + c)
            mark, most = self.marks + sub_edge.owner, self.walk.candidates[c].distance
            if isnan(most):
                most = self.walk.candidates[c].least + probe.radius + sub_edge.radius
                most = longest_distance(self.walk.tree.curvature, most)
            mark.value = most if self.is_new(sub_edge.owner) else min(mark.value, most)
        most = longest_chord(self.walk.tree.curvature, limit) if self.walk.count else 0
        for c in range(self.walk.count):
            candidate = self.walk.candidates + c
            sub_edge = self.sub_edge_of(candidate)
            if candidate.least <= self.marks[sub_edge.owner].value:
                self.add_pair(asker, sub_edge, candidate.least, most)
        return check_signals(&self.walk.work, 50 * self.walk.count)

    cdef int ask_for_many(self, Py_ssize_t query, double limit) except -1 nogil:
        cdef const SubEdge* sub_edges = self.first.c.sub_edges + self.first.c.spans[query].sub_edge
        cdef Py_ssize_t n = self.first.c.spans[query + 1].sub_edge - self.first.c.spans[query].sub_edge
        cdef Py_ssize_t p, c, owner, samples = min(n, <Py_ssize_t>SAMPLES)
        cdef Probe probe
        cdef double radius
        if 0 < self.k < self.second.size:
            self.look(self.second, -1, False, self.k)
            for p in range(samples):
                probe, self.walk.count = probe_of(sub_edges + p * n // samples), 0
                limit = search(&self.walk, &probe, limit)
        self.look(self.second, -1, False, 0)
        self.near_count = p = 0
        while p < n:
            probe, self.walk.count, p = probe_of(sub_edges + p), 0, p + 1
            while p < n:  # sub_edges that are close, beside the limit, ask as one
                radius = longest_distance(self.walk.tree.curvature, chord_to(&probe, sub_edges + p))
                radius += sub_edges[p].radius
                if radius > max(limit / 4, probe.radius):
                    break
                probe.radius, p = max(probe.radius, radius), p + 1
            search(&self.walk, &probe, limit)
            for c in range(self.walk.count):
                owner = self.sub_edge_of(self.walk.candidates + c).owner
                if self.is_new(owner):
                    reserve(&self.near, &self.near_room, self.near_count + 1, sizeof(Py_ssize_t))
                    self.near[self.near_count] = owner
                    self.near_count += 1
            check_signals(&self.walk.work, 100 + 10 * self.walk.count)
        for c in range(self.near_count):
            self.link(query, self.near[c], limit)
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
    return sqrt(
        (sub_edge.xyz[0] - probe.xyz[0]) ** 2 + (sub_edge.xyz[1] - probe.xyz[1]) ** 2
        + (sub_edge.xyz[2] - probe.xyz[2]) ** 2
    )
