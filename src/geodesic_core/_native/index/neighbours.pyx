"""The native parts of a neighbour search: Cartesian coordinates, and the ranking of candidates."""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport qsort

from geodesic_core._native.geodesy.angles cimport Angle, sincos
from geodesic_core._native.geodesy.core cimport BLOCK, CCall, Input, VectorKernel
from geodesic_core._native.geodesy.span cimport reduced_latitude
from geodesic_core._native.ops.exact cimport DISTANCE
from geodesic_core._native.runtime.batch cimport kernel, make_routine
from geodesic_core._native.runtime.block cimport Routine, run_block
from geodesic_core._native.runtime.call cimport Call

import numpy as np


cdef void cartesian_row(const CCall* call, const double* x, double* y) noexcept nogil:
    """In units of the equatorial radius."""
    cdef Angle beta = reduced_latitude(call.ellipsoid, call.angle, x[0])
    cdef Angle lam = sincos(call.angle, x[1])
    y[0] = beta.cos * lam.cos
    y[1] = beta.cos * lam.sin
    y[2] = (1 - call.ellipsoid.f) * beta.sin


cdef struct Match:
    double distance
    int64_t index


cdef inline bint before(const Match* a, const Match* b) noexcept nogil:
    return a.distance < b.distance or (a.distance == b.distance and a.index < b.index)


cdef int compare(const void* a, const void* b) noexcept nogil:
    return before(<Match*>b, <Match*>a) - before(<Match*>a, <Match*>b)


cdef void sort(Match* matches, Py_ssize_t n) noexcept nogil:
    """By insertion while that stays cheap: they mostly come in chord order, which is near ours."""
    cdef Py_ssize_t i, j, budget = 16 * n
    cdef Match held
    for i in range(1, n):
        held = matches[i]
        j = i
        while j > 0 and before(&held, &matches[j - 1]):
            matches[j] = matches[j - 1]
            j -= 1
        matches[j] = held
        budget -= i - j
        if budget < 0:
            qsort(matches, n, sizeof(Match), compare)
            return


cdef Py_ssize_t keep_best(Match* matches, Py_ssize_t n, int64_t k, double* limit) noexcept nogil:
    sort(matches, n)
    if n < k:
        return n
    limit[0] = matches[k - 1].distance
    return k


@cython.final
cdef class Places:
    """Distinct places, each with the rows of the points that are there, in order."""

    cdef const double[:, ::1] coordinates
    cdef const int64_t[::1] starts, members

    def __cinit__(self, coordinates, starts, members):
        self.coordinates = coordinates
        self.starts = starts
        self.members = members

    cdef Py_ssize_t measure(
        self,
        const CCall* call,
        const double[:, ::1] queries,
        const Py_ssize_t[:, ::1] candidates,
        int64_t k,
        double* stage,
        double* distances,
    ) noexcept nogil:
        """The distance to each candidate in turn. Returns how many matches they could make."""
        cdef Input x[4]
        cdef Py_ssize_t query, column, place, most = 0
        cdef int c, n = 0
        for c in range(4):
            x[c] = stage + c * BLOCK
        for query in range(candidates.shape[0]):
            for column in range(candidates.shape[1]):
                place = candidates[query, column]
                if place == self.coordinates.shape[0]:
                    break
                most += min(self.starts[place + 1] - self.starts[place], k)
                for c in range(2):
                    stage[c * BLOCK + n] = queries[query, c]
                    stage[(2 + c) * BLOCK + n] = self.coordinates[place, c]
                n += 1
                if n == BLOCK:
                    run_block(&DISTANCE, call, n, x, &distances)
                    distances += n
                    n = 0
        run_block(&DISTANCE, call, n, x, &distances)
        return most

    cdef Py_ssize_t rank(
        self,
        const Py_ssize_t* candidates,
        Py_ssize_t width,
        const double** distances,
        double* limit,
        int64_t k,
        Match* matches,
    ) noexcept nogil:
        """One query's best matches. Consumes its distances, and lowers `limit` to the k-th."""
        cdef Py_ssize_t column, place, member, n = 0
        for column in range(width):
            place = candidates[column]
            if place == self.coordinates.shape[0]:
                break
            if distances[0][0] <= limit[0]:
                for member in range(min(self.starts[place + 1] - self.starts[place], k)):
                    matches[n] = Match(distances[0][0], self.members[self.starts[place] + member])
                    n += 1
                if n // 2 > k:
                    n = keep_best(matches, n, k, limit)
            distances[0] += 1
        return keep_best(matches, n, k, limit)

    def settle(
        self,
        Call call not None,
        const double[:, ::1] queries,
        const Py_ssize_t[:, ::1] candidates,
        int64_t k,
        reserve,
    ):
        """Rank each query's candidates, by distance and then by row, and keep up to k.

        A query is a latitude, a longitude and the largest distance. Its candidates are places,
        padded with the number of places. `reserve(n)` makes an array for n matches. Returns each
        query's count of matches, the distance beyond which none could join, and all the matches.
        """
        cdef Py_ssize_t n = candidates.shape[0], width = candidates.shape[1], query, most, used = 0
        counts_array, limits_array = np.empty(n, np.int64), np.empty(n)
        cdef int64_t[::1] counts = counts_array
        cdef double[::1] limits = limits_array, scratch = np.empty(4 * BLOCK + n * width + 1)
        cdef const double* distances = &scratch[4 * BLOCK]
        with nogil:
            most = self.measure(
                &call.c, queries, candidates, k, &scratch[0], &scratch[4 * BLOCK]
            )
        matches_array = reserve(most + 1)
        cdef Match[::1] matches = matches_array
        with nogil:
            for query in range(n):
                limits[query] = queries[query, 2]
                counts[query] = self.rank(
                    &candidates[query, 0], width, &distances, &limits[query], k, &matches[used]
                )
                used += counts[query]
        return counts_array, limits_array, matches_array[:used].copy()


cdef Routine CARTESIAN = make_routine(
    VectorKernel(NULL, inputs=2, outputs=3), cartesian_row, latitudes=0b1
)
cartesian = kernel(&CARTESIAN, __name__, "cartesian")
