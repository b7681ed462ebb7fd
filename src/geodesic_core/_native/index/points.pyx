"""Searches a tree of points for the neighbours of other points."""

cimport cython
from cpython.object cimport PyObject
from libc.math cimport isnan
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport free

from geodesic_core._native.index.counts cimport Counter, add_count, finish_counts
from geodesic_core._native.index.matches cimport Match, Matches, sort_first
from geodesic_core._native.index.space cimport row_of, sort_along_curve, to_cartesian
from geodesic_core._native.index.tree cimport Item, Tree
from geodesic_core._native.index.walk cimport (
    Candidate,
    Probe,
    Query,
    Walk,
    close,
    nearest_in,
    search,
)
from geodesic_core._native.ops.exact cimport PairBatch, push_pair, solve_distances
from geodesic_core._native.runtime.block cimport BATCH_ROWS
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.columns cimport (
    Arguments,
    Column,
    allocate,
    item,
    read_arguments,
    release,
)
from geodesic_core._native.runtime.scratch cimport (
    WORK_BETWEEN_SIGNALS,
    check_signals,
    distance_cost,
)

cdef enum:
    WORTH_SORTING = 512


cdef class PointSearch:
    """One thread's search for some queries: a latitude, a longitude and a limit on the distance.

    `k` is 0 for all matches. With `own_row`, the queries are the tree's rows from that one on, and
    none matches itself. Points that are at most `tie` beyond the kth match too. `fit` says whether
    the arguments were plain, valid and at most `most` long.
    """

    cdef Tree tree
    cdef Call call
    cdef Walk walk
    cdef Query wanted
    cdef Arguments queries
    cdef double* xyz[3]
    cdef uint64_t* order
    cdef Py_ssize_t k, own_row, usable, done
    cdef readonly bint fit, scalar
    cdef readonly Matches matches

    def __cinit__(
        self, Tree tree not None, Call call not None, lat, lon, limit, Py_ssize_t k,
        Py_ssize_t most, Py_ssize_t own_row=-1, double tie=-1,
    ):
        cdef PyObject* values[3]
        values[:] = [<PyObject*>lat, <PyObject*>lon, <PyObject*>limit]
        self.tree, self.call, self.k, self.own_row = tree, call, k, own_row
        k += k and own_row >= 0  # since each query will find itself
        self.wanted = nearest_in(&tree.c, &call.c, k if k < tree.c.size else 0)
        if not read_arguments(&self.queries, values, 3, most):
            return
        self.scalar = not self.queries.sequences
        cdef Py_ssize_t n = 1 if self.scalar else self.queries.rows
        self.matches, self.xyz[0] = Matches(n), allocate(5 * n)
        self.wanted.ties, self.matches.tie = tie >= 0, tie
        self.xyz[1], self.xyz[2] = self.xyz[0] + n, self.xyz[0] + 2 * n
        self.order = <uint64_t*>(self.xyz[0] + 3 * n)
        with nogil:
            self.arrange(n)

    def __dealloc__(self):
        release(&self.queries)
        close(&self.walk)
        free(self.xyz[0])

    cdef int arrange(self, Py_ssize_t n) except -1 nogil:
        """List the usable queries, so that each is near the one before."""
        cdef Py_ssize_t row
        cdef double limit
        self.fit = to_cartesian(
            self.wanted.call, self.queries.columns[0], self.queries.columns[1], n, self.xyz,
            &self.walk.work,
        )
        for row in range(n):
            limit = item(self.queries.columns[2], row)
            self.fit &= not limit < 0
            self.order[self.usable] = row
            self.usable += limit >= 0 and not isnan(self.xyz[0][row])
        if self.usable >= WORTH_SORTING:
            sort_along_curve(self.xyz, self.order, self.order + n, self.usable, &self.walk.work)
        return 0

    def advance(self):
        """Do a short while's work. Return whether there is more."""
        cdef Py_ssize_t until = self.walk.work + WORK_BETWEEN_SIGNALS
        with nogil:
            while self.done < self.usable and self.walk.work < until:
                self.answer_some()
        return self.done < self.usable

    cdef int answer_some(self) except -1 nogil:
        """Answer the next queries, as many as fill a batch with candidates."""
        cdef Py_ssize_t ends[BATCH_ROWS]
        cdef Py_ssize_t row, until = self.walk.work + WORK_BETWEEN_SIGNALS
        cdef Probe probe
        cdef double limit
        cdef int n = 0, i
        self.walk.count, probe.radius = 0, 0
        while n < BATCH_ROWS and self.walk.count < BATCH_ROWS and self.walk.work < until:
            if self.done + n == self.usable:
                break
            row = row_of(self.order[self.done + n])
            probe.lat = item(self.queries.columns[0], row)
            probe.lon = item(self.queries.columns[1], row)
            probe.xyz[:] = [self.xyz[0][row], self.xyz[1][row], self.xyz[2][row]]
            limit = item(self.queries.columns[2], row) / self.wanted.call.radius
            search(&self.walk, &self.wanted, &probe, limit)
            check_signals(&self.walk.work, 100 + self.wanted.k)
            ends[n] = self.walk.count
            n += 1
        self.measure_candidates(ends)
        for i in range(n):
            self.rank(row_of(self.order[self.done + i]), ends[i - 1] if i else 0, ends[i])
        self.done += n
        return 0

    cdef int measure_candidates(self, const Py_ssize_t* ends) except -1 nogil:
        """Give each candidate its distance, if it has none. Those of query i end at `ends[i]`."""
        cdef PairBatch batch
        cdef Candidate* waiting[BATCH_ROWS]
        cdef const Item* point
        cdef Column lat = self.queries.columns[0], lon = self.queries.columns[1]
        cdef Py_ssize_t at, row, query = 0
        cdef int i
        batch.size = 0
        for at in range(self.walk.count):
            while ends[query] <= at:
                query += 1
            if isnan(self.walk.candidates[at].distance):
                row = row_of(self.order[self.done + query])
                waiting[batch.size] = self.walk.candidates + at
                point = self.wanted.tree.items + self.walk.candidates[at].item
                push_pair(&batch, item(lat, row), item(lon, row), point.lat, point.lon)
            if batch.size == BATCH_ROWS or at + 1 == self.walk.count:
                solve_distances(&batch, self.wanted.call)
                for i in range(batch.size):
                    waiting[i].distance = batch.distance[i]
                check_signals(&self.walk.work, batch.size * distance_cost(self.wanted.call))
                batch.size = 0
        return 0

    cdef int rank(self, Py_ssize_t row, Py_ssize_t start, Py_ssize_t stop) except -1 nogil:
        """Make the matches of the query in `row` from its candidates, `start` to `stop`."""
        cdef bint keeps_all = self.k == 0 or self.wanted.ties
        cdef Py_ssize_t room = stop - start if keeps_all else min(stop - start, 4 * self.k + 256)
        cdef Match* found = self.matches.begin(room)
        cdef double limit = item(self.queries.columns[2], row)
        cdef Py_ssize_t at, n = 0, own = self.own_row + row if self.own_row >= 0 else -1
        for at in range(start, stop):
            if self.walk.candidates[at].distance <= limit:
                if n == room:
                    sort_first(found, n, self.k)
                    n, limit = self.k, found[self.k - 1].distance
                found[n].distance = self.walk.candidates[at].distance
                found[n].index = self.wanted.tree.items[self.walk.candidates[at].item].row
                n += found[n].index != own
        self.matches.end(row, n, self.k)
        return 0


@cython.final
cdef class PointCount(PointSearch):
    """Adds to `counts` how many matches each query would have. It finds no `matches`."""

    cdef Counter counter
    cdef public int64_t[::1] counts

    cdef int answer_some(self) except -1 nogil:
        cdef Py_ssize_t row, until = self.walk.work + WORK_BETWEEN_SIGNALS
        cdef const Column* given = self.queries.columns
        cdef double xyz[3]
        self.counter.tree, self.counter.call = self.wanted.tree, self.wanted.call
        self.counter.work = &self.walk.work
        while self.done < self.usable and self.walk.work < until:
            row = row_of(self.order[self.done])
            xyz[:] = [self.xyz[0][row], self.xyz[1][row], self.xyz[2][row]]
            self.counts[row] -= self.own_row >= 0
            add_count(
                &self.counter, item(given[0], row), item(given[1], row), xyz, item(given[2], row),
                &self.counts[row],
            )
            self.done += 1
        return finish_counts(&self.counter)
