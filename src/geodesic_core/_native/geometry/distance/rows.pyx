"""The distances between two arguments, row by row."""

from libc.math cimport NAN

from geodesic_core._native.geometry.distance.edge_distance cimport (
    EdgePair,
    EdgePairs,
    earliest,
    least_of,
)
from geodesic_core._native.geometry.distance.operand cimport Operand, geometry_of
from geodesic_core._native.geometry.distance.pairs cimport GeometryDistance
from geodesic_core._native.runtime.block cimport BATCH_ROWS
from geodesic_core._native.runtime.scratch cimport WORK_BETWEEN_SIGNALS

cdef enum:
    MANY_ROWS = 200  # So many repay the tree of a geometry that is in them all.


cdef class PairRows:
    """One thread's work on the rows from `start` to `stop` of two operands.

    It writes a result for each, in units of which the equatorial radius has `radius`.
    """

    def __init__(
        self, Operand first not None, Operand second not None, Py_ssize_t start, Py_ssize_t stop,
        double radius, double[::1] results,
    ):
        self.first, self.second, self.row, self.stop = first, second, start, stop
        self.radius, self.results = radius, results

    def advance(self):
        """Do a short while's work. Return whether there is more."""
        cdef Py_ssize_t until = self.work + WORK_BETWEEN_SIGNALS, ready
        with nogil:
            while self.row < self.stop and self.work < until:
                ready = self.first.make_ready(self.row, self.stop)
                ready = min(ready, self.second.make_ready(self.row, self.stop))
                self.measure_rows(min(ready, self.row + BATCH_ROWS), until)
        return self.row < self.stop

    cdef int measure_rows(self, Py_ssize_t stop, Py_ssize_t until) except -1 nogil:
        """Write the results of some rows from `row` on, move `row` past them, and add to `work`.

        All the rows before `stop` are ready. It should return soon after `work` reaches `until`.
        """
        with gil:
            raise NotImplementedError


cdef class RowDistances(PairRows):
    """The distance between the `Prepared` geometries of each row.

    The rows of `ends`, if it is given, get the x and y of the nearest point of each geometry.
    """

    def __init__(self, *arguments, double[:, ::1] ends=None):
        PairRows.__init__(self, *arguments)
        cdef Operand first = self.first, second = self.second
        self.solver = GeometryDistance.__new__(GeometryDistance, first.loaded, second.loaded)
        if self.results.shape[0] >= MANY_ROWS:
            self.solver.is_reused[0] = first.read is None and first.loaded.size == 1
            self.solver.is_reused[1] = second.read is None and second.loaded.size == 1
        self.ends, self.solver.pairs.any_touch_serves = ends, ends is None

    cdef int measure_rows(self, Py_ssize_t stop, Py_ssize_t until) except -1 nogil:
        """Take as many rows as fill a batch with edge pairs, and measure those together."""
        cdef EdgePairs* pairs = &self.solver.pairs
        cdef Py_ssize_t firsts[BATCH_ROWS + 1]  # the first pair of each row
        cdef Py_ssize_t n = 0, i, row
        pairs.count = firsts[0] = 0
        for row in range(self.row, stop):
            pairs.group += 1
            self.solver.add_nearest(geometry_of(self.first, row), geometry_of(self.second, row))
            n += 1
            firsts[n] = pairs.count
            if pairs.count >= BATCH_ROWS or self.solver.walk.work >= until:
                break
        self.solver.measure_pairs(0)
        for i in range(n):
            self.report(self.row + i, pairs.items + firsts[i], firsts[i + 1] - firsts[i])
        self.row += n
        self.solver.walk.work += 100 * n
        self.work = self.solver.walk.work
        return 0

    cdef void report(self, Py_ssize_t row, const EdgePair* pairs, Py_ssize_t n) noexcept nogil:
        cdef const EdgePair* best
        cdef int i
        self.results[row] = least_of(pairs, n) * self.radius if n else NAN
        if self.ends is not None:
            best = earliest(pairs, n)
            for i in range(4):
                self.ends[row, i] = best.ends[i ^ 1] if best else NAN  # a pair has lat first
