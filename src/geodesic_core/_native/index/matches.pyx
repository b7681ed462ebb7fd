"""The matches of some queries, ranked by distance and then by index."""

cimport cython
from libc.math cimport INFINITY
from libc.stdlib cimport calloc, free

from geodesic_core._native.runtime.columns cimport Column, new_array
from geodesic_core._native.runtime.scratch cimport reserve

import numpy as np

cdef object int64 = np.dtype(np.int64)

cdef enum:
    FEW = 32  # matches that are sorted by counting


cdef inline bint before(Match a, Match b) noexcept nogil:
    return (a.distance < b.distance) | ((a.distance == b.distance) & (a.index < b.index))


cdef void sort_few(Match* matches, Py_ssize_t n) noexcept nogil:
    """Sort up to FEW matches. The place of each is the count of nearer ones, which takes no branch.

    Matches that tie take the places after that, in the order of their indices.
    """
    cdef Match given[FEW]
    cdef double distances[FEW]
    cdef unsigned char tied[FEW]
    cdef Py_ssize_t i, j, place
    cdef double nearer
    for i in range(n):
        given[i], distances[i], tied[i] = matches[i], matches[i].distance, 0
    for i in range(n):
        place, nearer = 0, distances[i]
        for j in range(n):
            place += distances[j] < nearer
        j = place + tied[place]
        tied[place] += 1
        while j > place and matches[j - 1].index > given[i].index:
            matches[j], j = matches[j - 1], j - 1
        matches[j] = given[i]


cdef void sort_first(Match* matches, Py_ssize_t n, Py_ssize_t k) noexcept nogil:
    """Put the best k of n `matches` first and in order, by a quicksort that leaves the rest
    alone."""
    cdef Match pivot, held
    cdef Py_ssize_t i, low
    cdef size_t chance = 0x9e3779b9u
    while n > FEW and k > 0:
        chance = chance * 1664525u + 1013904223u + <size_t>n
        i = <Py_ssize_t>((chance >> 8) % <size_t>n)
        pivot, matches[i], low = matches[i], matches[n - 1], 0
        for i in range(n - 1):
            held = matches[i]
            matches[i] = matches[low]
            matches[low] = held
            low += before(held, pivot)
        matches[n - 1] = matches[low]
        matches[low] = pivot
        if 2 * low < n:  # the smaller part by recursion
            sort_first(matches, low, k)
            matches, n, k = matches + low + 1, n - low - 1, k - low - 1
        else:
            sort_first(matches + low + 1, n - low - 1, k - low - 1)
            n = low
    if k > 0 and n > 1:
        sort_few(matches, n)


@cython.final
cdef class Matches:
    """The matches of queries, answered in any order. A query that is never answered has none."""

    def __cinit__(self, Py_ssize_t queries):
        self.queries, self.tie = queries, -1
        self.spans = <Py_ssize_t*>calloc(2 * queries + 1, sizeof(Py_ssize_t))
        if self.spans == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.spans)
        free(self.matches)

    cdef Match* begin(self, Py_ssize_t most) except NULL nogil:
        """Return where to write up to `most` matches of a query."""
        reserve(&self.matches, &self.room, self.count + most + 1, sizeof(Match))
        return self.matches + self.count

    cdef void end(self, Py_ssize_t query, Py_ssize_t n, Py_ssize_t k) noexcept nogil:
        """Keep for `query` the best k of the n matches written, or all if k is 0, and any ties."""
        cdef Match* found = self.matches + self.count
        cdef Py_ssize_t i, kth
        k = min(k, n) if k else n
        sort_first(found, n, k)
        if self.tie >= 0:
            kth = k - 1
            for i in range(k, n):
                if found[i].distance <= found[kth].distance + self.tie:
                    found[k], k = found[i], k + 1
        self.spans[2 * query], self.spans[2 * query + 1] = self.count, self.count + k
        self.count += k

    cdef inline Match ranked(self, Py_ssize_t query, Py_ssize_t place, int64_t none) noexcept nogil:
        place += self.spans[2 * query]
        return self.matches[place] if place < self.spans[2 * query + 1] else Match(INFINITY, none)

    def as_nearest(self, Py_ssize_t k, int64_t none):
        """Return flat distances and indices, k for each query, padded with infinity and `none`."""
        cdef Column distances, indices
        cdef Py_ssize_t query, i
        cdef Match match
        found = new_array(self.queries * k, &distances), new_array(self.queries * k, &indices)
        with nogil:
            for query in range(self.queries):
                for i in range(k):
                    match = self.ranked(query, i, none)
                    (<double*>distances.data)[query * k + i] = match.distance
                    (<int64_t*>indices.data)[query * k + i] = match.index
        return found[0], found[1].view(int64)

    def write_nearest(
        self, double[:, ::1] distances, int64_t[:, ::1] indices, Py_ssize_t start,
        const Py_ssize_t[::1] places, int64_t none, /,
    ):
        """Write what `as_nearest` gives into the rows of two tables, from `start` on.

        The columns are for the matches of the ranks in `places`, or if that is None, for the first.
        """
        cdef Py_ssize_t query, i
        cdef Match match
        with nogil:
            for query in range(self.queries):
                for i in range(distances.shape[1]):
                    match = self.ranked(query, i if places is None else places[i], none)
                    distances[start + query, i] = match.distance
                    indices[start + query, i] = match.index

    def as_within(self, int64_t first_row):
        """Return the rows, columns and distances of all the matches, in order."""
        cdef Column rows, columns, distances
        cdef Py_ssize_t query, at, n = self.count
        found = new_array(n, &rows), new_array(n, &columns), new_array(n, &distances)
        with nogil:
            n = 0
            for query in range(self.queries):
                for at in range(self.spans[2 * query], self.spans[2 * query + 1]):
                    (<int64_t*>rows.data)[n] = first_row + query
                    (<int64_t*>columns.data)[n] = self.matches[at].index
                    (<double*>distances.data)[n] = self.matches[at].distance
                    n += 1
        return found[0].view(int64), found[1].view(int64), found[2]
