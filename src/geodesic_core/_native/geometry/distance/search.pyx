"""Searches the geometries of an index for those nearest to others, or within a limit.

Each query first finds its contacts: the geometries that a part of it is inside, or that have a part
inside it. One vertex of each line, ring or point decides that, since a part that is only partly
inside has an edge that touches. Of the others it wants only the nearest edge of each.

A query of one sub-edge measures the edges that the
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
from geodesic_core._native.index.walk cimport (
    Probe,
    Query,
    Walk,
    all_in,
    nearest_in,
    point_probe,
    row_found,
    search_anew,
)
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
    AHEAD = 6  # candidates between one stage of fetching memory and the next
    SAMPLES = 16  # sub-edges of a query that are searched from to get a first limit
    CROWD = 32  # With so many possible contacts beyond k, only those of the lowest rows are sought.
    MOST_COPIES = 1 << 20  # of indexed geometries that one batch of queries may match
    COMPACT = 12  # A run is compact if its radius is within so many of its central sub-edge's.


@cython.final
@cython.no_gc_clear
cdef class ShapeSearch:
    """One thread's search, among `indexed`, for the rows of `operand` from `start` to `stop`.

    `limits` and the matches are in units of which the equatorial radius has `radius`. `k` is 0 for
    all matches. Geometries that are at most `tie` beyond the kth match too; with a negative `tie`,
    the lower row wins a tie. `tie` is for rounding alone: searches allow for DISTANCE_NOISE, and no
    more. If the operand has the index's own geometries, no row matches itself.

    Each row goes through three steps. `ask` adds edge pairs, each labelled with its owner: the
    indexed geometry that its second edge belongs to. The pairs of many rows are then measured
    together. `rank` turns the measured pairs of a row into its matches.
    """

    cdef Operand operand
    cdef IndexedShapes indexed
    cdef Prepared queries, held  # the geometries of `operand`, and the distinct ones of `indexed`
    cdef GeometryDistance distance
    cdef Walk* walk  # that of `distance`
    cdef EdgePairs* pairs  # those of `distance`
    cdef const CTree* tree_of_starts  # NULL until it is needed
    cdef const double[:] limits
    cdef double radius
    cdef bint keeps_ties
    cdef Py_ssize_t k, start, row, stop
    cdef Py_ssize_t first_pair  # where the pairs of the query in hand start
    cdef Py_ssize_t own  # the number of the query in hand among `held`, or -1
    cdef Marks borrowed
    cdef Owners owners
    cdef Match* near  # a list of owners, each with a distance, which `start_list` empties
    cdef Py_ssize_t near_count, near_room
    cdef Py_ssize_t listing  # the number of that list, as in OwnerMark
    cdef readonly Matches matches

    def __cinit__(
        self, Operand operand not None, IndexedShapes indexed not None, Py_ssize_t start,
        Py_ssize_t stop, const double[:] limits, Py_ssize_t k, double radius, double tie=-1,
    ):
        self.operand, self.queries = operand, operand.loaded
        self.indexed, self.held = indexed, indexed.prepared
        self.start, self.row, self.stop = start, start, stop
        self.distance = GeometryDistance.__new__(GeometryDistance, self.queries, self.held)
        self.walk, self.pairs = &self.distance.walk, &self.distance.pairs
        self.limits, self.k, self.radius = limits, k, radius
        self.matches = Matches.__new__(Matches, stop - start)
        self.keeps_ties, self.matches.tie = tie >= 0, tie
        self.borrowed = indexed.borrow_marks()
        self.owners.marks = self.borrowed.items
        self.listing = self.owners.query = self.owners.search = self.borrowed.last_number

    def __dealloc__(self):
        if self.borrowed is not None and self.indexed.spare_marks is not None:
            self.borrowed.last_number = max(self.listing, self.owners.query, self.owners.search)
            self.indexed.spare_marks.append(self.borrowed)
        free(self.owners.heap)
        free(self.near)

    @property
    def work(self):
        """The work done so far, in units of about a nanosecond."""
        return self.walk.work

    def advance(self):
        """Do a short while's work. Return whether there is more."""
        cdef Py_ssize_t until = self.walk.work + WORK_BETWEEN_SIGNALS, ready
        cdef Py_ssize_t most = min(MOST_COPIES // self.indexed.most_copies + 1, <int>BATCH_ROWS)
        with nogil:
            while self.row < self.stop and self.walk.work < until:
                ready = self.operand.make_ready(self.row, self.stop)
                self.answer_rows(min(ready, self.row + most), until)
        return self.row < self.stop

    cdef int answer_rows(self, Py_ssize_t stop, Py_ssize_t until) except -1 nogil:
        """Answer rows before `stop`, as many as fill a batch with edge pairs or reach `until`
        work."""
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

    cdef int ask(self, Py_ssize_t geometry, double limit) except -1 nogil:
        """Add edge pairs for one `geometry` of `queries`. `limit` is in equatorial radii.

        Afterwards, every owner that could be a match has a pair that gives its true distance: a
        contact, or the pair of their nearest edges. Other pairs may be added too, and do no harm.
        """
        cdef Run whole = whole_run(self.queries, geometry)
        cdef bint is_own = self.queries is self.held
        if whole.size == 0 or not limit >= 0:  # a missing query, or a missing limit
            return 0
        self.owners.query += 1  # which makes every owner wanted again
        self.pairs.group += 1  # as `turn_to` explains
        self.first_pair, self.own = self.pairs.count, geometry if is_own else -1

        # Contacts come first. Each is at a distance of 0, and its edges are then not wanted.
        if is_own and copies_of(self.indexed, geometry) > 1:  # it matches its other rows
            self.contact(self.held.vertices + whole.first.vertex, geometry)
        elif is_own:  # this keeps a row from matching itself
            self.settle(geometry)
        self.find_contacts(self.queries.spans + geometry)
        cdef Py_ssize_t contacts = self.pairs.count - self.first_pair

        # Edges supply the rest of the k. If `lacking` is 0, the search finds all within the limit.
        # Either all matches are wanted, or no owner is left, or the limit is set to 0 below.
        cdef Py_ssize_t lacking = max(min(self.k, self.held.size) - contacts, 0)
        cdef Query edges = nearest_in(&self.indexed.edges.c, self.pairs.call, lacking)
        # With `owners`, k counts owners and not edges, and settled owners are left out. A search
        # for one match, with nothing settled, needs neither.
        if self.k != 1 or contacts or is_own:
            edges.owners = &self.owners
        if 0 < self.k <= contacts:
            # There are enough at 0 already. Only an owner whose edge touches the query can tie with
            # them, and unless ties are kept, it must also be in a lower row than the kth of them.
            limit = 0
            if not self.keeps_ties:
                edges.owner_limit = self.kth_lowest_contact()
                if edges.owner_limit == 0:  # no row is lower, and to a Query 0 would mean no limit
                    return 0
        if whole.size == 1:
            return self.ask_for_one(&edges, whole.first, limit)
        return self.ask_for_many(edges, geometry, whole, limit)

    cdef inline void turn_to(self, Py_ssize_t owner) noexcept nogil:
        """Get ready to add pairs of `owner`. They start a new group, unless k is 1.

        Only the nearest pair of each group, and those that tie with it, are sure to be measured.
        The others may be left with a distance that is too large, but never too small.
        """
        if self.k != 1 and self.pairs.count:
            self.pairs.group += self.pairs.items[self.pairs.count - 1].owner != owner

    # The list of owners.

    cdef inline void start_list(self) noexcept nogil:
        self.near_count, self.listing = 0, self.listing + 1

    cdef inline int list_owner(self, Py_ssize_t owner, double distance) except -1 nogil:
        """Put `owner` in the list once, with the least `distance` that is given for it.

        Return whether it is new to the list. Once the list is sorted, it takes no more.
        """
        cdef OwnerMark* mark = self.owners.marks + owner
        if mark.listing == self.listing:
            self.near[mark.entry].distance = min(self.near[mark.entry].distance, distance)
            return False
        reserve(&self.near, &self.near_room, self.near_count + 1, sizeof(Match))
        mark.listing, mark.entry = self.listing, self.near_count
        self.near[self.near_count] = Match(distance, owner)
        self.near_count += 1
        return True

    # Contacts.

    cdef inline void settle(self, Py_ssize_t owner) noexcept nogil:
        """Record that the query in hand needs to know no more of `owner`."""
        self.owners.marks[owner].unwanted_by = self.owners.query

    cdef inline bint is_settled(self, Py_ssize_t owner) noexcept nogil:
        return self.owners.marks[owner].unwanted_by == self.owners.query

    cdef int contact(self, const Vertex* point, Py_ssize_t owner) except -1 nogil:
        """Add a pair at a distance of 0 for `owner`, which has `point` in common with the query."""
        self.settle(owner)
        self.turn_to(owner)
        return add_contact(self.pairs, point, owner)

    cdef Py_ssize_t kth_lowest_contact(self) except -1 nogil:
        """Return the kth lowest owner among the contacts so far, or `held.size` if there are fewer.

        Owners are numbered in the order of their first rows.
        """
        cdef Py_ssize_t i
        self.start_list()
        for i in range(self.first_pair, self.pairs.count):
            if self.pairs.items[i].owner != self.own:  # whose first row may be the query itself
                self.list_owner(self.pairs.items[i].owner, 0)
        if self.near_count < self.k:
            return self.held.size
        sort_first(self.near, self.near_count, self.k)
        return self.near[self.k - 1].index

    cdef int find_contacts(self, const Span* span) except -1 nogil:
        """Add the contacts of the query that has `span`; in a crowd, at least the k lowest.

        Ties go to the lower row. So in a crowd, the lowest owners are tried first, and then ever
        more of them, until k are contacts.
        """
        cdef Py_ssize_t crowd = self.k + CROWD if self.k and not self.keeps_ties else 0
        cdef Py_ssize_t owner_limit = 4 * self.k
        if self.find_containing(span, 0, crowd) and self.find_contained(span, 0, crowd):
            return 0
        while True:
            self.find_containing(span, owner_limit, 0)
            self.find_contained(span, owner_limit, 0)
            if owner_limit >= self.held.size or self.kth_lowest_contact() < owner_limit:
                return 0
            owner_limit *= 4

    cdef int find_containing(
        self, const Span* span, Py_ssize_t owner_limit, Py_ssize_t crowd
    ) except -1 nogil:
        """Add a contact for each indexed polygon that contains a part of the query.

        Unless 0, `owner_limit` leaves out the owners from that one on. Unless 0, `crowd` is a
        number of candidates at which this gives up and returns False.
        """
        cdef Query polygons = all_in(&self.indexed.polygons.c, self.pairs.call)
        cdef const Vertex* point
        cdef const Polygon* polygon
        cdef Py_ssize_t sequence, c
        polygons.owner_limit, polygons.enough = owner_limit, crowd
        for sequence in range(span.sequence, span[1].sequence if polygons.tree.size else 0):
            point = self.queries.vertices + self.queries.sequences[sequence]
            search_anew(self.walk, &polygons, point_probe(point.lat, point.lon, point.xyz), 0)
            if 0 < crowd <= self.walk.count:
                return False
            for c in range(self.walk.count):
                polygon = self.held.polygons + row_found(self.walk, polygons.tree, c)
                if not self.is_settled(polygon.owner):
                    if contains(&self.held.blocks, polygon, point, &self.walk.work):
                        self.contact(point, polygon.owner)
            check_signals(&self.walk.work, 200 * self.walk.count)
        return True

    cdef int find_contained(
        self, const Span* span, Py_ssize_t owner_limit, Py_ssize_t crowd
    ) except -1 nogil:
        """Add a contact for each indexed geometry that has a part inside the query.

        `owner_limit`, `crowd` and the result are as for `find_containing`.
        """
        cdef const Polygon* polygon
        cdef const Vertex* point
        cdef Probe probe
        cdef double* xyz[3]
        cdef Py_ssize_t at, c, owner, sequence
        if span.polygon < span[1].polygon and self.tree_of_starts == NULL:
            with gil:
                self.tree_of_starts = self.indexed.tree_of_starts()
        cdef Query starts = all_in(self.tree_of_starts, self.pairs.call)
        starts.owner_limit, starts.enough = owner_limit, crowd
        xyz[:] = [&probe.xyz[0], &probe.xyz[1], &probe.xyz[2]]
        for at in range(span.polygon, span[1].polygon):
            polygon = self.queries.polygons + at
            probe.lat, probe.lon, probe.radius = polygon.lat, polygon.lon, polygon.radius
            to_cartesian(
                starts.call, constant(&probe.lat), constant(&probe.lon), 1, xyz, &self.walk.work
            )
            search_anew(self.walk, &starts, probe, 0)
            if 0 < crowd <= self.walk.count:
                return False
            for c in range(self.walk.count):
                owner = starts.tree.owners[self.walk.candidates[c].item]
                sequence = row_found(self.walk, starts.tree, c)
                point = self.held.vertices + self.held.sequences[sequence]
                if not self.is_settled(owner):
                    if contains(&self.queries.blocks, polygon, point, &self.walk.work):
                        self.contact(point, owner)
            check_signals(&self.walk.work, 200 * self.walk.count)
        return True

    # Edges.

    cdef inline const SubEdge* sub_edge_found(self, Py_ssize_t candidate) noexcept nogil:
        return self.held.sub_edges + row_found(self.walk, &self.indexed.edges.c, candidate)

    cdef inline void look_ahead(self, Py_ssize_t candidate) noexcept nogil:
        """Fetch what later candidates will need, since they lie anywhere in memory."""
        if candidate + 3 * AHEAD < self.walk.count:
            prefetch(self.indexed.edges.c.items + self.walk.candidates[candidate + 3 * AHEAD].item)
        if candidate + 2 * AHEAD < self.walk.count:
            prefetch(&self.sub_edge_found(candidate + 2 * AHEAD).middle.radius)
            prefetch(&self.sub_edge_found(candidate + 2 * AHEAD).owner)
        if candidate + AHEAD < self.walk.count:
            prefetch(self.held.vertices + self.sub_edge_found(candidate + AHEAD).vertex)
            prefetch(self.owners.marks + self.sub_edge_found(candidate + AHEAD).owner)

    cdef int ask_for_one(
        self, const Query* edges, const SubEdge* sub_edge, double limit
    ) except -1 nogil:
        """Pair a query of one sub-edge with each indexed edge that a search for `edges` finds."""
        cdef CurvatureRadii radii = edges.tree.radii
        cdef const SubEdge* found
        cdef double most, chord = 0  # beyond which the owner in hand has no use for a pair
        cdef Py_ssize_t c, owner = -1
        most = limit = search_anew(self.walk, edges, sub_edge.middle, limit)
        for c in range(self.walk.count):
            self.look_ahead(c)
            found = self.sub_edge_found(c)
            if found.owner != owner and (edges.owners or c == 0):
                owner = found.owner
                if edges.owners:
                    most = most_for(&self.owners, owner)
                    if isnan(self.walk.candidates[c].distance):  # the search went by chords
                        most = longest_distance(radii, most)
                    most = min(most + DISTANCE_NOISE, limit)
                chord = longest_chord(radii, most)
                self.turn_to(owner)
            self.distance.add(sub_edge, found, self.walk.candidates[c].least, most, chord)
        return check_signals(&self.walk.work, 50 * self.walk.count)

    cdef int ask_for_many(
        self, Query edges, Py_ssize_t geometry, Run whole, double limit
    ) except -1 nogil:
        """List the owners near a query of several sub-edges, and add the nearest pairs of each."""
        cdef Py_ssize_t p, samples = min(whole.size, <Py_ssize_t>SAMPLES)
        cdef const SubEdge* sample
        cdef double most
        if edges.k and not is_compact(whole):
            # The k nearest to any one sub-edge bound those to the query. Then all are wanted that
            # are within that limit of any part.
            for p in range(samples if self.k < self.held.size else 0):
                sample = whole.first + p * whole.size // samples
                limit = search_anew(self.walk, &edges, sample.middle, limit)
            edges.k = 0
        self.start_list()
        limit = self.find_near(&edges, whole, limit)
        if self.k == 1:  # the most promising owner then lowers the limit for the others
            sort_first(self.near, self.near_count, self.near_count)
        for p in range(self.near_count):
            if self.near[p].distance <= limit:
                self.turn_to(self.near[p].index)
                most = self.distance.add_edges(geometry, self.near[p].index, limit)
                limit = most if self.k == 1 else limit
        return 0

    cdef double find_near(self, const Query* edges, Run run, double limit) except -1 nogil:
        """List the owners that may be within `limit` of `run`, each with a lower bound on its
        distance. Return the limit, lowered."""
        cdef Run parts[SHORT_RUN]
        cdef const SubEdge* found
        cdef Probe probe = centre_of(run).middle
        cdef Py_ssize_t p, c
        cdef double least
        probe.radius = radius_of(run)
        if not (is_compact(run) or 4 * probe.radius < limit):  # its circle would take in too much
            for p in range(split_run(run, parts)):
                self.find_near(edges, parts[p], limit)
            return limit
        limit = search_anew(self.walk, edges, probe, limit)
        for c in range(self.walk.count):
            prefetch(&self.sub_edge_found(c).middle.radius)
            prefetch(&self.sub_edge_found(c).owner)
        for c in range(self.walk.count):
            found, least = self.sub_edge_found(c), self.walk.candidates[c].least
            if run.size <= SHORT_RUN:
                least = max(least, least_chord(run, found))
            if least <= limit and self.list_owner(found.owner, least):
                prefetch(self.held.spans + found.owner)
                prefetch(self.held.vertices + found.vertex)
        check_signals(&self.walk.work, 100 + 30 * self.walk.count)
        return limit

    # Matches.

    cdef int rank(self, Py_ssize_t row, const EdgePair* pairs, Py_ssize_t n) except -1 nogil:
        """Make the matches of `row` from its n measured `pairs`.

        An owner's distance is the least of its pairs'. Each owner within the limit stands for all
        the rows that hold a copy of it. `matches.end` sorts those rows, and keeps the best k.
        """
        cdef Py_ssize_t i, written
        cdef double distance
        self.start_list()
        for i in range(n):
            distance = pairs[i].distance * self.radius
            if distance <= self.limits[row]:
                self.list_owner(pairs[i].owner, distance)
        written = self.write_rows(row if self.queries is self.held else -1)
        self.matches.end(row - self.start, written, self.k)
        return check_signals(&self.walk.work, 50 * written)

    cdef Py_ssize_t write_rows(self, Py_ssize_t own_row) except -1 nogil:
        """Write a match for each row but `own_row` that holds a listed owner and may be among the
        best k. Return how many."""
        cdef Match* found = self.matches.begin(self.near_count)  # which keeps what is written
        cdef Match* match
        cdef Py_ssize_t i, copy, first, copies, count = 0
        # With no copies, owners are numbered as the rows are, and `ask` has left `own_row` out.
        if self.indexed.most_copies == 1:
            for i in range(self.near_count):
                found[i] = self.near[i]
            return self.near_count
        if self.k:  # nearest first, so that the loop can stop once no further owner can tie
            sort_first(self.near, self.near_count, self.near_count)
        for i in range(self.near_count):
            match = self.near + i
            if 0 < self.k <= count:
                if match.distance > self.near[i - 1].distance + max(self.matches.tie, 0):
                    break
            first = self.indexed.copy_starts[match.index]
            copies = copies_of(self.indexed, match.index)
            if self.k and not self.keeps_ties:
                copies = min(copies, self.k + 1)  # the lowest rows, of which one may be `own_row`
            found = self.matches.begin(count + copies)
            for copy in range(first, first + copies):
                found[count] = Match(match.distance, self.indexed.rows[copy])
                count += found[count].index != own_row
        return count


cdef inline bint is_compact(Run run) noexcept nogil:
    """Return whether one search about `run` finds little more than those about its sub-edges."""
    return run.size <= SHORT_RUN and radius_of(run) <= COMPACT * centre_of(run).middle.radius


cdef inline double least_chord(Run run, const SubEdge* other) noexcept nogil:
    """Return a lower bound on the distance from a short `run` to the `other` sub-edge."""
    cdef double least = INFINITY
    cdef Py_ssize_t p
    for p in range(run.size):
        least = min(least, sqrt(squared_chord(run.first + p, other)) - run.first[p].middle.radius)
    return least - other.middle.radius
