"""Distances between all pairs: of two small sets of points, or of any one set in condensed order.

A matrix is the broadcast of a column of points with a row of them, which `runtime` solves.
"""

cimport cython
from cpython.buffer cimport PyBUF_WRITABLE, PyBuffer_Release
from cpython.object cimport PyObject
from libc.math cimport sqrt
from libc.stdlib cimport free
from libc.string cimport memcpy

from geodesic_core._native.geodesy.core cimport (
    BLOCK,
    FIRST_LATITUDE,
    LONGITUDES,
    SECOND_LATITUDE,
    TERMS,
    CCall,
    Input,
    Output,
)
from geodesic_core._native.ops.exact cimport DISTANCE
from geodesic_core._native.runtime.block cimport run_large_block
from geodesic_core._native.runtime.broadcast cimport LONG_LINE
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.columns cimport (
    HOLD_GIL_ROWS,
    QUICK_ROWS,
    Arguments,
    Column,
    allocate,
    new_array,
    open_buffer,
    read_broadcast,
    release,
)
from geodesic_core._native.runtime.layout cimport Axis, Source, Strided
from geodesic_core._native.runtime.rows cimport Rows, solve_rows, start_rows
from geodesic_core._native.runtime.simd cimport VECTOR
from geodesic_core._native.runtime.strided cimport (
    doubles,
    is_packed,
    lay_out,
    read_rows,
    write_rows,
)

import numpy as np

cdef object ndarray = np.ndarray

cdef enum:
    LATITUDE_TERMS = SECOND_LATITUDE - FIRST_LATITUDE
    GATHERED_PAIRS = 960  # the pairs of short lines solved at a time, to fit the first-level cache
    FEW_POINTS = 181  # the most points whose pairs number no more than QUICK_ROWS


cdef Py_ssize_t known_size(object values) except -1:
    """Return the size of a list, a tuple or an array without reading it, and 1 for all else."""
    if type(values) is list or type(values) is tuple:
        return len(values)
    return values.size if type(values) is ndarray else 1


cdef bint read_points(Arguments* points, lat, lon, Py_ssize_t most) noexcept:
    """Read `lat` and `lon` into `points`, and return whether they are 1 to `most` plain points.

    The caller must release `points` whatever the result.
    """
    cdef PyObject* values[2]
    values[:] = [<PyObject*>lat, <PyObject*>lon]
    if not read_broadcast(points, values, 2, most) or points.ndim > 1 or points.rows == 0:
        return False
    points.rows = max(points.rows, 1)
    return True


cdef Source over_matrix(Source source, Axis down, Axis across, Axis* outer) noexcept:
    """Return `source` with the axes `down` and `across`. `outer` must outlive the result."""
    if down.length > 1 and across.length > 1 and (down.stride or across.stride):
        outer[0] = down
        source.values.inner, source.values.depth, source.values.outer = across, 1, outer
    else:
        source.values.inner = Axis(
            down.length * across.length, across.stride if across.length > 1 else down.stride
        )
    return source


cdef object solve_matrix(Call call, const Arguments* first, const Arguments* second):
    """Return the distances from the points `first` to `second`, or None if the call must raise."""
    cdef Py_ssize_t n = first.rows, m = second.rows, stride
    cdef Source sources[4]
    cdef Axis outer[4]
    cdef Column column
    cdef Rows rows
    cdef bint valid
    cdef int c
    for c in range(2):
        stride = first.sources[c].values.inner.stride
        sources[c] = over_matrix(first.sources[c], Axis(n, stride), Axis(m, 0), outer + c)
        stride = second.sources[c].values.inner.stride
        sources[2 + c] = over_matrix(second.sources[c], Axis(n, 0), Axis(m, stride), outer + 2 + c)
    result = new_array((n, m), &column)
    start_rows(&rows, &DISTANCE, &call.c, n * m, sources)
    rows.targets[0] = doubles(column.data, rows.size, sizeof(double))
    if rows.size <= HOLD_GIL_ROWS:
        valid = solve_rows(&rows, 0, rows.size)
    else:
        with nogil:
            valid = solve_rows(&rows, 0, rows.size)
    return result if valid or call.coerce else None


def quick(Call call not None, lat1, lon1, lat2, lon2, /):
    """Return the matrix of distances from the points `lat1`, `lon1` to `lat2`, `lon2`.

    Return None unless the points are plain and valid, and the matrix is one thread's piece of work.
    """
    cdef Py_ssize_t most = call.piece if call.workers == 1 else QUICK_ROWS
    cdef Arguments first, second
    if <double>known_size(lat1) * known_size(lat2) > most:
        return None
    second.count = 0
    try:
        if read_points(&first, lat1, lon1, most):
            if read_points(&second, lat2, lon2, most // first.rows):
                return solve_matrix(call, &first, &second)
    finally:
        release(&first)
        release(&second)


# A place in the condensed order. A line is the pairs of one point with all the points after it.
cdef struct PointPair:
    Py_ssize_t first, second


cdef PointPair pair_at(Py_ssize_t position, Py_ssize_t points) noexcept nogil:
    # Counted from the end, the lines hold 1, 2, 3, ... pairs.
    cdef Py_ssize_t rest = points * (points - 1) // 2 - position
    cdef Py_ssize_t length = <Py_ssize_t>sqrt(2.0 * rest) - 1
    while length * (length + 1) // 2 < rest:
        length += 1
    return PointPair(points - 1 - length, points - (rest - length * (length - 1) // 2))


@cython.final
cdef class Condensed:
    """The pairs of one set of points, in SciPy's order. Threads may fill ranges of them at once.

    A triangle is no broadcast, so this keeps its own copy of the points and their terms.
    """

    cdef Call call
    cdef Py_ssize_t points
    cdef double* lat  # the start of one allocation, which also holds `lon` and `terms`
    cdef double* lon
    cdef double* terms[LATITUDE_TERMS]

    def __cinit__(self, Call call not None, lat, lon, Py_ssize_t most):
        """Copy the points `lat`, `lon` if they are plain and at most `most`; else keep none."""
        cdef Arguments given
        self.call = call
        try:
            if read_points(&given, lat, lon, most):
                self.copy_points(&given)
        finally:
            release(&given)

    def __dealloc__(self):
        free(self.lat)

    cdef int copy_points(self, const Arguments* given) except -1:
        cdef Py_ssize_t n = given.rows
        cdef const double* values
        cdef int c
        self.lat = allocate((2 + LATITUDE_TERMS) * n)
        self.lon, self.points = self.lat + n, n
        for c in range(LATITUDE_TERMS):
            self.terms[c] = self.lat + (2 + c) * n
        for c in range(2):
            values = read_rows(&given.sources[c], 0, n, self.lat + c * n, NULL)
            if values != self.lat + c * n:
                memcpy(self.lat + c * n, values, n * sizeof(double))
        if n > LONG_LINE:
            self.derive_terms()
        return 0

    cdef void derive_terms(self) noexcept:
        cdef Output terms[LATITUDE_TERMS]
        cdef Py_ssize_t start = 0
        cdef int left[BLOCK]
        cdef Input lat
        cdef int c, n
        while start < self.points:
            lat, n = self.lat + start, <int>min(self.points - start, <Py_ssize_t>BLOCK)
            for c in range(LATITUDE_TERMS):
                terms[c] = self.terms[c] + start
            VECTOR.latitude_terms.run(&self.call.c, n, &lat, terms, left)
            start += n

    cdef inline void move_on(self, PointPair* at, Py_ssize_t pairs) noexcept nogil:
        """Move `at` on by `pairs` along its line, which may take it to the start of the next."""
        at.second += pairs
        if at.second == self.points:
            at[0] = PointPair(at.first + 1, at.first + 2)

    cdef bint solve_along_line(self, PointPair* at, int n, Output y, int* left) noexcept nogil:
        """Solve into `y` the `n` pairs from `at`, and return whether all are valid.

        The pairs must have the same first point. `at` moves past them, and `left` is scratch.
        """
        cdef CCall call = self.call.c
        cdef Input terms[TERMS]
        cdef Input x[4]
        cdef int c
        x[:] = [
            self.lat + at.first, self.lon + at.first, self.lat + at.second, self.lon + at.second
        ]
        for c in range(LATITUDE_TERMS):
            terms[FIRST_LATITUDE + c] = self.terms[c] + at.first
            terms[SECOND_LATITUDE + c] = self.terms[c] + at.second
        terms[LONGITUDES], call.fixed, call.terms = NULL, 0b11, terms
        self.move_on(at, n)
        return run_large_block(&DISTANCE, &call, n, x, &y, left)

    cdef bint solve_across_lines(
        self, PointPair* at, int n, Output y, double* stages, int* left
    ) noexcept nogil:
        """Solve into `y` the `n` pairs from `at`, and return whether all are valid.

        The pairs may span several lines, and are first copied to `stages` as four columns. `at`
        moves past them, and `left` is scratch.
        """
        cdef Output x[4]
        cdef double lat, lon
        cdef int c, k, size, done = 0
        for c in range(4):
            x[c] = stages + c * n
        while done < n:
            size = <int>min(self.points - at.second, <Py_ssize_t>(n - done))
            lat, lon = self.lat[at.first], self.lon[at.first]
            for k in range(done, done + size):
                x[0][k], x[1][k] = lat, lon
            memcpy(x[2] + done, self.lat + at.second, size * sizeof(double))
            memcpy(x[3] + done, self.lon + at.second, size * sizeof(double))
            self.move_on(at, size)
            done += size
        return run_large_block(&DISTANCE, &self.call.c, n, <Input*>x, &y, left)

    cdef int solve(self, const Strided* target, Py_ssize_t start, Py_ssize_t stop) except -1:
        """Write the pairs from `start` to `stop` to `target`, and return whether all are valid."""
        cdef PointPair at = pair_at(start, self.points)
        cdef Py_ssize_t width = min(stop - start, <Py_ssize_t>BLOCK)
        cdef double* scratch = allocate(6 * width)  # the results, the rows left, and four stages
        cdef int* left = <int*>(scratch + width)
        cdef bint valid = True, in_place = is_packed(target)
        cdef Output y
        cdef int n
        with nogil:
            while start < stop:
                y = <double*>target.data + start if in_place else scratch
                if self.points - at.first > LONG_LINE:
                    n = <int>min(stop - start, self.points - at.second, width)
                    valid &= self.solve_along_line(&at, n, y, left)
                else:
                    n = <int>min(stop - start, <Py_ssize_t>GATHERED_PAIRS)
                    valid &= self.solve_across_lines(&at, n, y, scratch + 2 * width, left)
                if not in_place:
                    write_rows(target, start, n, y)
                start += n
        free(scratch)
        return valid

    def fill(self, out, Py_ssize_t start, Py_ssize_t stop):
        """Write the pairs from `start` to `stop` into `out`, a checked array of all the pairs."""
        cdef Py_buffer view
        cdef Strided target
        if not open_buffer(out, PyBUF_WRITABLE, &view, &target):
            raise TypeError("this is no plain array of numbers")
        try:
            lay_out(&target, &view, 1, view.shape)
            if start < stop:
                self.solve(&target, start, stop)
        finally:
            PyBuffer_Release(&view)


def quick_condensed(Call call not None, lat, lon, /):
    """Return the condensed distances between the points `lat`, `lon`.

    Return None unless the points are few, plain and valid.
    """
    cdef Condensed pairs = Condensed.__new__(Condensed, call, lat, lon, FEW_POINTS)
    cdef Py_ssize_t size = pairs.points * (pairs.points - 1) // 2
    cdef Column column
    cdef Strided target
    if size:
        result = new_array(size, &column)
        target = doubles(column.data, size, sizeof(double))
        return result if pairs.solve(&target, 0, size) or call.coerce else None
