"""Searches the geometries of an index for those nearest to others, or within a limit.

Each query first finds its contacts: the geometries that it is inside, or that are inside it. Of the
others it wants only the nearest edge of each. A query of one sub-edge measures the edges that the
tree offers. A larger one asks only which geometries are near, and is then compared with each, so it
never costs their edges times its own.
"""

cimport cython
from libc.math cimport INFINITY, isnan, sqrt
from libc.stdlib cimport free

from geodesic_core._native.geometry.distance.edge_distance cimport EdgePair, EdgePairs, add_contact
from geodesic_core._native.geometry.distance.indexed cimport IndexedShapes, Marks, copies_of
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
from geodesic_core._native.index.owners cimport OwnerMark, Owners, most_for
from geodesic_core._native.index.space cimport (
    CurvatureRadii,
    longest_chord,
    longest_distance,
    to_cartesian,
)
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
from geodesic_core._native.runtime.tolerances cimport DISTANCE_NOISE

cdef enum:
    AHEAD = 6  # candidates
    SAMPLES = 16  # sub-edges that give a first limit
    CROWD = 32  # possible contacts, beyond k, from which only those of the lowest rows are sought
    MOST_COPIES = 1 << 20  # that one batch of queries may match
    COMPACT = 12  # times the radius of a sub-edge, within which a short run is searched for as one


@cython.final
@cython.no_gc_clear
cdef class ShapeSearch:
    """One thread's search, among `indexed`, for the rows of `operand` from `start` to `stop`.

    `limits` and the matches are in units of which the equatorial radius has `radius`. `k` is 0 for
    all matches. Those that are at most `tie` beyond the kth match too. If the operand has the
    index's own geometries, no row matches itself.
    """

    cdef Operand operand
    cdef IndexedShapes indexed
    cdef Prepared queries, held
    cdef GeometryDistance distance
    cdef Walk* walk  # these two are those of `distance`
    cdef EdgePairs* pairs
    cdef const CTree* tree_of_starts  # NULL until it is needed
    cdef const double[:] limits
    cdef double radius
    cdef Py_ssize_t k, start, row, stop, step
    cdef Py_ssize_t first_pair, own  # of the query in hand; the second is -1 if it is not indexed
    cdef Marks borrowed
    cdef Owners owners
    cdef Match* near  # the geometries that the query in hand may be near
    cdef Py_ssize_t near_count, near_room
    cdef readonly Matches matches

    def __cinit__(
        self, Operand operand not None, IndexedShapes indexed not None, Py_ssize_t start,
        Py_ssize_t stop, const double[:] limits, Py_ssize_t k, double radius, double tie=-1,
    ):
        self.operand, self.queries = operand, operand.prepared
        self.indexed, self.held = indexed, indexed.prepared
        self.start, self.row, self.stop = start, start, stop
        self.distance = GeometryDistance.__new__(GeometryDistance, self.queries, self.held)
        self.walk, self.pairs = &self.distance.walk, &self.distance.pairs
        self.limits, self.k, self.radius = limits, k, radius
        self.matches = Matches.__new__(Matches, stop - start)
        self.walk.ties, self.matches.tie = tie >= 0, tie
        self.borrowed = indexed.borrow_marks()
        self.owners.marks = self.borrowed.items
        self.step = self.owners.query = self.owners.search = self.borrowed.last_number

    def __dealloc__(self):
        if self.borrowed is not None and self.indexed.spare_marks is not None:
            self.borrowed.last_number = max(self.step, self.owners.query, self.owners.search)
            self.indexed.spare_marks.append(self.borrowed)
        free(self.owners.heap)
        free(self.near)

    @property
    def work(self):
        """So far, in about a nanosecond's each."""
        return self.walk.work

    def advance(self):
        """Do a short while's work. Returns whether there is more."""
        cdef Py_ssize_t until = self.walk.work + WORK_BETWEEN_SIGNALS, ready
        cdef Py_ssize_t most = min(MOST_COPIES // self.indexed.most_copies + 1, <int>BATCH_ROWS)
        with nogil:
            while self.row < self.stop and self.walk.work < until:
                ready = self.operand.make_ready(self.row, self.stop)
                self.answer_rows(min(ready, self.row + most), until)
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
        self.distance.measure_pairs(0)
        for i in range(n):
            self.rank(self.row + i, self.pairs.items + firsts[i], firsts[i + 1] - firsts[i])
        self.row += n
        self.walk.work += 100 * n
        return 0

    cdef int ask(self, Py_ssize_t query, double limit) except -1 nogil:
        """Add the pairs that may give its matches."""
        cdef Run whole = whole_run(self.queries, query)
        cdef bint is_own = self.queries is self.held
        cdef Py_ssize_t contacts
        if whole.size == 0 or not limit >= 0:
            return 0
        self.owners.query += 1
        self.pairs.group += 1
        self.first_pair, self.own = self.pairs.count, query if is_own else -1
        if is_own and copies_of(self.indexed, query) > 1:
            self.contact(self.held.vertices + whole.first.vertex, query)
        elif is_own:
            self.owners.marks[query].unwanted_by = self.owners.query
        self.find_contacts(self.queries.spans + query)
        contacts = self.pairs.count - self.first_pair
        self.walk.tree, self.walk.owner_limit = &self.indexed.edges.c, 0
        self.walk.k = max(min(self.k, self.held.size) - contacts, 0)
        self.walk.owners = NULL if self.k == 1 and not (contacts or is_own) else &self.owners
        if 0 < self.k <= contacts:  # only one that touches, in a lower row, could come before those
            limit = 0
            if not self.walk.ties:
                self.walk.owner_limit = self.kth_lowest_contact()
                if self.walk.owner_limit == 0:
                    return 0
        if whole.size == 1:
            return self.ask_for_one(whole.first, limit)
        return self.ask_for_many(query, whole, limit)

    cdef inline void turn_to(self, Py_ssize_t owner) noexcept nogil:
        """Unless only the nearest is wanted, each geometry's pairs are a group of their own."""
        if self.k != 1 and self.pairs.count:
            self.pairs.group += self.pairs.items[self.pairs.count - 1].owner != owner

    cdef inline int add_near(self, Py_ssize_t owner, double distance) except -1 nogil:
        reserve(&self.near, &self.near_room, self.near_count + 1, sizeof(Match))
        self.near[self.near_count] = Match(distance, owner)
        self.near_count += 1
        return 0

    # Contacts.

    cdef inline bint is_settled(self, Py_ssize_t owner) noexcept nogil:
        return self.owners.marks[owner].unwanted_by == self.owners.query

    cdef int contact(self, const Vertex* point, Py_ssize_t owner) except -1 nogil:
        self.owners.marks[owner].unwanted_by = self.owners.query
        self.turn_to(owner)
        return add_contact(self.pairs, point, owner)

    cdef Py_ssize_t kth_lowest_contact(self) except -1 nogil:
        """The number of that geometry; or of all the geometries, if there are too few contacts."""
        cdef Py_ssize_t i
        self.near_count = 0
        for i in range(self.first_pair, self.pairs.count):
            if self.pairs.items[i].owner != self.own:  # whose first row may be the query itself
                self.add_near(self.pairs.items[i].owner, 0)
        if self.near_count < self.k:
            return self.held.size
        sort_first(self.near, self.near_count, self.k)
        return self.near[self.k - 1].index

    cdef int find_contacts(self, const Span* span) except -1 nogil:
        """Ties go to the lower row. So in a crowd, the lowest geometries are tried first, and then
        ever more of them, until k are contacts."""
        cdef Py_ssize_t owner_limit = 4 * self.k
        cdef bint is_done
        self.walk.k, self.walk.owners, self.walk.owner_limit = 0, NULL, 0
        self.walk.enough = self.k + CROWD if self.k and not self.walk.ties else 0
        is_done = self.find_containing(span) and self.find_contained(span)
        self.walk.enough = 0
        while not is_done:
            self.walk.owner_limit = owner_limit
            self.find_containing(span)
            self.find_contained(span)
            is_done = owner_limit >= self.held.size or self.kth_lowest_contact() < owner_limit
            owner_limit *= 4
        return 0

    cdef int find_containing(self, const Span* span) except -1 nogil:
        """The indexed polygons that contain a part of the query. Returns False for a crowd."""
        cdef const Vertex* point
        cdef const Polygon* polygon
        cdef Py_ssize_t sequence, c
        self.walk.tree = &self.indexed.polygons.c
        for sequence in range(span.sequence, span[1].sequence if self.walk.tree.size else 0):
            point = self.queries.vertices + self.queries.sequences[sequence]
            search_anew(self.walk, point_probe(point.lat, point.lon, point.xyz), 0)
            if 0 < self.walk.enough <= self.walk.count:
                return False
            for c in range(self.walk.count):
                polygon = self.held.polygons + row_found(self.walk, c)
                if not self.is_settled(polygon.owner):
                    if contains(&self.held.blocks, polygon, point, &self.walk.work):
                        self.contact(point, polygon.owner)
            check_signals(&self.walk.work, 200 * self.walk.count)
        return True

    cdef int find_contained(self, const Span* span) except -1 nogil:
        """The indexed geometries that have a part inside the query. Returns False for a crowd."""
        cdef const Polygon* polygon
        cdef const Vertex* point
        cdef Probe probe
        cdef double* xyz[3]
        cdef Py_ssize_t at, c, owner
        if span.polygon < span[1].polygon and self.tree_of_starts == NULL:
            with gil:
                self.tree_of_starts = self.indexed.tree_of_starts()
        xyz[:] = [&probe.xyz[0], &probe.xyz[1], &probe.xyz[2]]
        self.walk.tree = self.tree_of_starts
        for at in range(span.polygon, span[1].polygon):
            polygon = self.queries.polygons + at
            probe.lat, probe.lon, probe.radius = polygon.lat, polygon.lon, polygon.radius
            to_cartesian(
                self.walk.call, constant(&probe.lat), constant(&probe.lon), 1, xyz, &self.walk.work
            )
            search_anew(self.walk, probe, 0)
            if 0 < self.walk.enough <= self.walk.count:
                return False
            for c in range(self.walk.count):
                owner = self.walk.tree.owners[self.walk.candidates[c].item]
                point = self.held.vertices + self.held.sequences[row_found(self.walk, c)]
                if not self.is_settled(owner):
                    if contains(&self.queries.blocks, polygon, point, &self.walk.work):
                        self.contact(point, owner)
            check_signals(&self.walk.work, 200 * self.walk.count)
        return True

    # Edges.

    cdef inline bint is_new(self, Py_ssize_t owner) noexcept nogil:
        """Whether this step has not met that geometry before."""
        cdef bint new = self.owners.marks[owner].step != self.step
        self.owners.marks[owner].step = self.step
        return new

    cdef inline const SubEdge* sub_edge_found(self, Py_ssize_t candidate) noexcept nogil:
        return self.held.sub_edges + row_found(self.walk, candidate)

    cdef inline void look_ahead(self, Py_ssize_t candidate) noexcept nogil:
        """Fetch what later candidates will need, since they lie anywhere in memory."""
        if candidate + 3 * AHEAD < self.walk.count:
            prefetch(self.walk.tree.items + self.walk.candidates[candidate + 3 * AHEAD].item)
        if candidate + 2 * AHEAD < self.walk.count:
            prefetch(&self.sub_edge_found(candidate + 2 * AHEAD).middle.radius)
            prefetch(&self.sub_edge_found(candidate + 2 * AHEAD).owner)
        if candidate + AHEAD < self.walk.count:
            prefetch(self.held.vertices + self.sub_edge_found(candidate + AHEAD).vertex)
            prefetch(self.owners.marks + self.sub_edge_found(candidate + AHEAD).owner)

    cdef int ask_for_one(self, const SubEdge* query, double limit) except -1 nogil:
        cdef CurvatureRadii radii = self.walk.tree.radii
        cdef const SubEdge* found
        cdef double most, chord = 0
        cdef Py_ssize_t c, owner = -1
        most = limit = search_anew(self.walk, query.middle, limit)
        for c in range(self.walk.count):
            self.look_ahead(c)
            found = self.sub_edge_found(c)
            if found.owner != owner and (self.walk.owners or c == 0):
                owner = found.owner
                if self.walk.owners:
                    most = most_for(&self.owners, owner)
                    if isnan(self.walk.candidates[c].distance):  # so the walk went by chords
                        most = longest_distance(radii, most)
                    most = min(most + DISTANCE_NOISE, limit)
                chord = longest_chord(radii, most)
                self.turn_to(owner)
            self.distance.add(query, found, self.walk.candidates[c].least, most, chord)
        return check_signals(&self.walk.work, 50 * self.walk.count)

    cdef int ask_for_many(self, Py_ssize_t query, Run whole, double limit) except -1 nogil:
        cdef Py_ssize_t p, samples = min(whole.size, <Py_ssize_t>SAMPLES)
        cdef double most
        if self.walk.k and not is_compact(whole):
            for p in range(samples if self.k < self.held.size else 0):
                limit = search_anew(self.walk, whole.first[p * whole.size // samples].middle, limit)
            self.walk.k = 0
        self.near_count, self.step = 0, self.step + 1
        limit = self.find_near(whole, limit)
        for p in range(self.near_count):
            self.near[p].distance = self.owners.marks[self.near[p].index].value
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
        cdef OwnerMark* mark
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
                mark = self.owners.marks + found.owner
                if self.is_new(found.owner):
                    self.add_near(found.owner, least)
                    prefetch(self.held.spans + found.owner)
                    prefetch(self.held.vertices + found.vertex)
                    mark.value = least
                mark.value = min(mark.value, least)
        check_signals(&self.walk.work, 100 + 30 * self.walk.count)
        return limit

    # Matches.

    cdef int rank(self, Py_ssize_t row, const EdgePair* pairs, Py_ssize_t n) except -1 nogil:
        cdef OwnerMark* mark
        cdef Match* match
        cdef Py_ssize_t i
        cdef double distance
        self.near_count, self.step = 0, self.step + 1
        for i in range(n):
            distance, mark = pairs[i].distance * self.radius, self.owners.marks + pairs[i].owner
            if distance <= self.limits[row]:
                if self.is_new(pairs[i].owner):
                    mark.value = self.near_count
                    self.add_near(pairs[i].owner, distance)
                match = self.near + <Py_ssize_t>mark.value
                match.distance = min(match.distance, distance)
        n = self.write_rows(row if self.queries is self.held else -1)
        self.matches.end(row - self.start, n, self.k)
        return check_signals(&self.walk.work, 50 * n)

    cdef Py_ssize_t write_rows(self, Py_ssize_t own_row) except -1 nogil:
        """Write a match for each row that holds one of `near`, and may rank. Returns how many."""
        cdef Match* found = self.matches.begin(self.near_count)
        cdef Match* match
        cdef Py_ssize_t i, copy, first, copies, count = 0
        if self.indexed.most_copies == 1:  # so that the geometries are numbered as the rows are
            for i in range(self.near_count):
                found[i] = self.near[i]
            return self.near_count
        sort_first(self.near, self.near_count, self.near_count if self.k else 0)
        for i in range(self.near_count):
            match = self.near + i
            if 0 < self.k <= count:
                if match.distance > self.near[i - 1].distance + max(self.matches.tie, 0):
                    break
            first = self.indexed.copy_starts[match.index]
            copies = copies_of(self.indexed, match.index)
            if self.k and not self.walk.ties:
                copies = min(copies, self.k + 1)
            found = self.matches.begin(count + copies)
            for copy in range(first, first + copies):
                found[count] = Match(match.distance, self.indexed.rows[copy])
                count += found[count].index != own_row
        return count


cdef inline bint is_compact(Run run) noexcept nogil:
    """Whether one search about its centre would find little more than one for each sub-edge."""
    return run.size <= SHORT_RUN and radius_of(run) <= COMPACT * centre_of(run).middle.radius


cdef inline double least_chord(Run run, const SubEdge* other) noexcept nogil:
    cdef double least = INFINITY
    cdef Py_ssize_t p
    for p in range(run.size):
        least = min(least, sqrt(squared_chord(run.first + p, other)) - run.first[p].middle.radius)
    return least - other.middle.radius
