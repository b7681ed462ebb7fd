"""Searches the geometries of an index for those nearest to others, or within a limit.

A query of one sub-edge measures the edges that the tree offers. A larger one asks only which
geometries are near, and is then compared with each, so it never costs their edges times its own.
"""

cimport cython
from libc.math cimport INFINITY, isnan, sqrt
from libc.stdlib cimport calloc, free

from geodesic_core._native.geometry.distance.edge_distance cimport EdgePair, EdgePairs, add_contact
from geodesic_core._native.geometry.distance.operand cimport Operand, geometry_of
from geodesic_core._native.geometry.distance.pairs cimport GeometryDistance
from geodesic_core._native.geometry.model.containment cimport Polygon, contains
from geodesic_core._native.geometry.model.edges cimport Vertex
from geodesic_core._native.geometry.model.prepared cimport (
    SHORT_RUN,
    Prepared,
    Run,
    Span,
    SubEdge,
    centre_of,
    radius_of,
    split_run,
    squared_chord,
    whole_run,
)
from geodesic_core._native.index.matches cimport Match, Matches, sort_first
from geodesic_core._native.index.space cimport longest_chord, longest_distance, to_cartesian
from geodesic_core._native.index.tree cimport CTree
from geodesic_core._native.index.walk cimport Probe, Walk, point_probe, row_found, search_anew
from geodesic_core._native.runtime.block cimport BATCH_ROWS
from geodesic_core._native.runtime.columns cimport constant
from geodesic_core._native.runtime.scratch cimport (
    WORK_BETWEEN_SIGNALS,
    check_signals,
    prefetch,
    reserve,
)

cdef enum:
    SAMPLES = 16  # sub-edges that give a first limit


cdef struct Mark:  # what one step of one query knows of an indexed geometry
    Py_ssize_t step
    double value


@cython.final
cdef class Marks:
    """One for each indexed geometry. Searches pass them on, since a large index has many."""

    cdef Mark* items
    cdef Py_ssize_t last_step

    def __cinit__(self, Py_ssize_t size):
        self.items = <Mark*>calloc(size + 1, sizeof(Mark))
        if self.items == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.items)


@cython.final
@cython.no_gc_clear
cdef class ShapeSearch:
    """One thread's search, among `indexed`, for the rows of `operand` from `start` to `stop`.

    `limits` and the matches are in units of which the equatorial radius has `radius`. `k` is 0 for
    all matches. Those that are at most `tie` beyond the kth match too. If the operand is of `indexed`
    itself, none matches itself.
    """

    cdef Prepared queries, indexed
    cdef GeometryDistance distance
    cdef Walk* walk  # these two are those of `distance`
    cdef EdgePairs* pairs
    cdef const CTree* edge_tree
    cdef const CTree* polygon_tree
    cdef Operand operand
    cdef const double[:] limits
    cdef double radius
    cdef Py_ssize_t k, start, row, stop, step, near_count, near_room
    cdef Marks borrowed
    cdef Mark* marks
    cdef Match* near  # the geometries that the query in hand may be near
    cdef readonly Matches matches

    def __cinit__(
        self, Operand operand not None, Prepared indexed not None, Py_ssize_t start,
        Py_ssize_t stop, const double[:] limits, Py_ssize_t k, double radius, double tie=-1,
    ):
        self.operand, self.queries, self.indexed = operand, operand.prepared, indexed
        self.start, self.row, self.stop = start, start, stop
        self.distance = GeometryDistance.__new__(GeometryDistance, self.queries, indexed)
        self.walk, self.pairs = &self.distance.walk, &self.distance.pairs
        self.edge_tree, self.polygon_tree = indexed.tree_of(-1, False), indexed.tree_of(-1, True)
        self.limits, self.k, self.radius = limits, k, radius
        self.matches = Matches(stop - start)
        self.walk.ties, self.matches.tie = tie >= 0, tie
        try:
            self.borrowed = indexed.spare_marks.pop()
        except IndexError:
            self.borrowed = Marks(indexed.size)
        self.marks, self.step = self.borrowed.items, self.borrowed.last_step

    def __dealloc__(self):
        if self.borrowed is not None and self.indexed.spare_marks is not None:
            self.borrowed.last_step = self.step
            self.indexed.spare_marks.append(self.borrowed)
        free(self.near)

    def advance(self):
        """Do a short while's work. Returns whether there is more."""
        cdef Py_ssize_t until = self.walk.work + WORK_BETWEEN_SIGNALS, ready
        with nogil:
            while self.row < self.stop and self.walk.work < until:
                ready = self.operand.make_ready(self.row, self.stop)
                self.answer_rows(min(ready, self.row + BATCH_ROWS), until)
        return self.row < self.stop

    cdef int answer_rows(self, Py_ssize_t stop, Py_ssize_t until) except -1 nogil:
        """As many as it takes to fill a batch with edge pairs, which are measured together."""
        cdef Py_ssize_t firsts[BATCH_ROWS + 1]  # the first pair of each row
        cdef Py_ssize_t n = 0, i, row
        self.pairs.count = firsts[0] = 0
        for row in range(self.row, stop):
            self.ask(geometry_of(self.operand, row), self.limits[row] / self.radius)
            n += 1
            firsts[n] = self.pairs.count
            if self.pairs.count >= BATCH_ROWS or self.walk.work >= until:
                break
        self.distance.measure_pairs()
        for i in range(n):
            self.rank(self.row + i, self.pairs.items + firsts[i], firsts[i + 1] - firsts[i])
        self.row += n
        self.walk.work += 100 * n
        return 0

    cdef inline bint is_new(self, Py_ssize_t owner) noexcept nogil:
        """Whether this step has not met that geometry before."""
        cdef bint new = self.marks[owner].step != self.step
        self.marks[owner].step = self.step
        return new

    cdef inline const SubEdge* sub_edge_found(self, Py_ssize_t candidate) noexcept nogil:
        return self.indexed.sub_edges + row_found(self.walk, candidate)

    cdef int ask(self, Py_ssize_t query, double limit) except -1 nogil:
        cdef const Span* span = self.queries.spans + query
        cdef Run whole = whole_run(self.queries, query)
        cdef Py_ssize_t start = self.pairs.count, k = self.k
        if whole.size == 0 or not limit >= 0:
            return 0
        self.step += 1
        self.pairs.group += 1
        if self.queries is self.indexed:  # the walk will find it, but it counts as dealt with
            self.marks[query], k = Mark(self.step, -INFINITY), k + (k > 0)
        if self.polygon_tree.size:
            self.find_containing(span)
        self.find_contained(span)
        if 0 < self.k <= self.pairs.count - start:  # only one that touches could come before those
            limit = 0
        self.walk.tree, self.walk.k = self.edge_tree, k if k < self.indexed.size else 0
        if whole.size == 1:
            return self.ask_for_one(whole.first, limit)
        return self.ask_for_many(query, whole, limit)

    cdef inline void turn_to(self, Py_ssize_t owner) noexcept nogil:
        """Unless only the nearest is wanted, each geometry's pairs are a group of their own."""
        if self.k != 1 and self.pairs.count:
            self.pairs.group += self.pairs.items[self.pairs.count - 1].owner != owner

    cdef int contact(self, const Vertex* point, Py_ssize_t owner) except -1 nogil:
        self.marks[owner] = Mark(self.step, -INFINITY)
        self.turn_to(owner)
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
                most = longest_distance(self.edge_tree.radii, most)
            mark.value = most if self.is_new(found.owner) else min(mark.value, most)
        most = longest_chord(self.edge_tree.radii, limit) if self.walk.count else 0
        for c in range(self.walk.count):
            found = self.sub_edge_found(c)
            if self.walk.candidates[c].least <= self.marks[found.owner].value:
                self.turn_to(found.owner)
                self.distance.add(query, found, self.walk.candidates[c].least, limit, most)
        return check_signals(&self.walk.work, 50 * self.walk.count)

    cdef int ask_for_many(self, Py_ssize_t query, Run whole, double limit) except -1 nogil:
        cdef Py_ssize_t p, samples = min(whole.size, <Py_ssize_t>SAMPLES)
        cdef double most
        if self.walk.k and not is_compact(whole):
            for p in range(samples):
                limit = search_anew(self.walk, whole.first[p * whole.size // samples].middle, limit)
            self.walk.k = 0
        self.near_count = 0
        limit = self.find_near(whole, limit)
        for p in range(self.near_count):
            self.near[p].distance = self.marks[self.near[p].index].value
        if self.k == 1:
            sort_first(self.near, self.near_count, self.near_count)
        for p in range(self.near_count):
            if self.near[p].distance <= limit:
                self.turn_to(self.near[p].index)
                most = self.distance.add_edges(query, self.near[p].index, limit)
                limit = most if self.k == 1 else limit
        return 0

    cdef double find_near(self, Run run, double limit) except -1 nogil:
        """List the geometries that may be within the limit of a run, and mark each with the least
        that its distance can be. Returns the limit, lowered."""
        cdef Run parts[SHORT_RUN]
        cdef const SubEdge* found
        cdef Probe probe = centre_of(run).middle
        cdef Py_ssize_t p, c
        cdef double least
        probe.radius = radius_of(run)
        if not (is_compact(run) or 4 * probe.radius < limit):
            for p in range(split_run(run, parts)):
                self.find_near(parts[p], limit)
            return limit
        limit = search_anew(self.walk, probe, limit)
        for c in range(self.walk.count):
            prefetch(&self.sub_edge_found(c).middle.radius)
            prefetch(&self.sub_edge_found(c).owner)
        for c in range(self.walk.count):
            found, least = self.sub_edge_found(c), self.walk.candidates[c].least
            if run.size <= SHORT_RUN:
                least = max(least, least_chord(run, found))
            if least <= limit:
                if self.is_new(found.owner):
                    reserve(&self.near, &self.near_room, self.near_count + 1, sizeof(Match))
                    self.near[self.near_count].index = found.owner
                    self.near_count += 1
                    prefetch(self.indexed.spans + found.owner)
                    prefetch(self.indexed.vertices + found.vertex)
                    self.marks[found.owner].value = least
                self.marks[found.owner].value = min(self.marks[found.owner].value, least)
        check_signals(&self.walk.work, 100 + 30 * self.walk.count)
        return limit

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
        self.matches.end(query - self.start, count, self.k)
        return 0


cdef inline bint is_compact(Run run) noexcept nogil:
    """Whether one search about its centre would find little more than one for each sub-edge."""
    return run.size <= SHORT_RUN and radius_of(run) <= 12 * centre_of(run).middle.radius


cdef inline double least_chord(Run run, const SubEdge* other) noexcept nogil:
    cdef double least = INFINITY
    cdef Py_ssize_t p
    for p in range(run.size):
        least = min(least, sqrt(squared_chord(run.first + p, other)) - run.first[p].middle.radius)
    return least - other.middle.radius
