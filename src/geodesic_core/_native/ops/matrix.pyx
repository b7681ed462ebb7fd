"""Distances between all pairs, taken in the order of the flattened result.

Tiles run on across the ends of short rows, so that a tall matrix fills the vectors too.
"""

from cpython.object cimport PyObject
from libc.math cimport sqrt
from libc.stdlib cimport free

from geodesic_core._native.geodesy.angles cimport Angle
from geodesic_core._native.geodesy.core cimport Bulk, CCall, Input, Output
from geodesic_core._native.geodesy.span cimport reduced_latitude
from geodesic_core._native.geodesy.validity cimport usable_point
from geodesic_core._native.ops.exact cimport DISTANCE
from geodesic_core._native.runtime.batch cimport kernel, make_routine
from geodesic_core._native.runtime.block cimport Routine, check_and_solve
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.columns cimport (
    QUICK_ROWS,
    Arguments,
    Column,
    allocate,
    column_of,
    item,
    new_array,
    packed,
    read_arguments,
    release,
    shifted,
)
from geodesic_core._native.runtime.rows cimport run_released
from geodesic_core._native.runtime.simd cimport VECTOR

# The rows of a table of points.
cdef enum:
    LAT, LON, SIN, COS, ROWS

# The kernel's column for each of those in the first table. The second's is two further on.
cdef int[4] FIRST = [0, 1, 4, 5]

cdef enum:
    TILE = 1056  # pairs at a time: few enough to stay in the first-level cache
    PITCH = TILE + 8  # not a multiple of 4 KiB, at which columns would share cache sets
    LONG_RUN = 192  # the rest of a row is a tile of its own if it is this long


cdef struct Table:
    const double* data
    Py_ssize_t size


cdef struct Cursor:
    Py_ssize_t row, column
    bint condensed


cdef void reduce_row(const CCall* call, const double* x, double* y) noexcept nogil:
    cdef Angle beta = reduced_latitude(call.ellipsoid, call.angle, x[0])
    y[0] = beta.sin
    y[1] = beta.cos


cdef Cursor cursor_at(Py_ssize_t position, Py_ssize_t m, bint condensed) noexcept nogil:
    if not condensed:
        return Cursor(position // m, position % m, False)
    # Counted from the end, the rows hold 1, 2, 3, ... pairs.
    cdef Py_ssize_t rest = m * (m - 1) // 2 - position, length = <Py_ssize_t>sqrt(2.0 * rest) - 1
    while length * (length + 1) // 2 < rest:
        length += 1
    return Cursor(m - 1 - length, m - (rest - length * (length - 1) // 2), True)


cdef inline void advance(Cursor* at, Py_ssize_t steps, Py_ssize_t m) noexcept nogil:
    """Move on within a row, or to the start of the next."""
    at.column += steps
    if at.column == m:
        at.row += 1
        at.column = at.row + 1 if at.condensed else 0


cdef void gather(Table a, Table b, Cursor* at, int n, double* stage, Input* x) noexcept nogil:
    """Stage the eight columns of the next n pairs."""
    cdef Cursor here = at[0]
    cdef int c, k
    for c in range(ROWS):
        x[FIRST[c]], x[FIRST[c] + 2] = stage + c * PITCH, stage + (ROWS + c) * PITCH
    for k in range(n):
        for c in range(ROWS):
            stage[c * PITCH + k] = a.data[c * a.size + here.row]
            stage[(ROWS + c) * PITCH + k] = b.data[c * b.size + here.column]
        advance(&here, 1, b.size)
    at[0] = here


cdef void solve_block(
    const CCall* call, Table a, Table b, Cursor* at, int n, double* stage, Output y
) noexcept nogil:
    cdef Input x[2 * ROWS]
    cdef int left[TILE]
    cdef double pair[4]
    cdef int c, i, k
    cdef bint one_row = n <= b.size - at.column  # so the points can be read where they are
    if one_row:
        for c in range(ROWS):
            x[FIRST[c]] = a.data + c * a.size + at.row
            x[FIRST[c] + 2] = b.data + c * b.size + at.column
        advance(at, n, b.size)
    else:
        gather(a, b, at, n, stage, x)
    cdef Bulk run = VECTOR.fan_distance.run if one_row else VECTOR.reduced_distance.run
    for i in range(run(call, n, x, &y, left)):
        k = left[i]
        pair[:] = [x[0][0 if one_row else k], x[1][0 if one_row else k], x[2][k], x[3][k]]
        check_and_solve(&DISTANCE, call, pair, y + k)


cdef int fill_from(
    const CCall* call, Table a, Table b, bint condensed, Py_ssize_t start, Column out,
    Py_ssize_t size,
) except -1:
    cdef Cursor at = cursor_at(start, b.size, condensed)
    cdef bint contiguous = out.stride == sizeof(double)
    cdef Py_ssize_t done = 0
    cdef int k, n
    cdef double* stage = allocate((2 * ROWS + 1) * PITCH)
    cdef double* results = stage + 2 * ROWS * PITCH
    with nogil:
        while done < size:
            n = <int>min(size - done, <Py_ssize_t>TILE)
            if LONG_RUN <= b.size - at.column < n:
                n = <int>(b.size - at.column)
            if contiguous:
                results = <double*>out.data + done
            solve_block(call, a, b, &at, n, stage, results)
            for k in range(0 if contiguous else n):
                (<double*>shifted(out, done + k).data)[0] = results[k]
            done += n
    free(stage)
    return 0


def fill(
    Call call not None,
    const double[:, ::1] first,
    const double[:, ::1] second,
    bint condensed,
    Py_ssize_t start,
    double[:] out,
):
    """Fill `out` with the flattened result from `start` on.

    A table of points has four rows: the latitude, the longitude and the two results of `reduce`.
    """
    cdef Table a = Table(&first[0, 0], first.shape[1]), b = Table(&second[0, 0], second.shape[1])
    fill_from(&call.c, a, b, condensed, start, column_of(out), out.shape[0])


cdef bint read_table(const CCall* call, lat, lon, Table* table) except -1:
    """Whether the points are few, plain and all usable. The caller frees the table's data."""
    cdef Arguments x
    cdef PyObject* values[2]
    cdef Column y[2]
    cdef Py_ssize_t i, n
    cdef double* data
    values[:] = [<PyObject*>lat, <PyObject*>lon]
    try:
        if not read_arguments(&x, values, 2, QUICK_ROWS) or x.rows == 0:
            return False
        n = x.rows if x.sequences else 1
        data = allocate(ROWS * n)
        table[0] = Table(data, n)
        for i in range(n):
            data[LAT * n + i], data[LON * n + i] = item(x.columns[0], i), item(x.columns[1], i)
            if not usable_point(call, data[LAT * n + i], data[LON * n + i]):
                return False
        y[:] = [packed(data + SIN * n), packed(data + COS * n)]
        return run_released(&REDUCE, call, n, x.columns, y)
    finally:
        release(&x)


def quick(Call call not None, lat1, lon1, lat2, lon2, /):
    """A small matrix of plain and usable points. None for all else."""
    return small_matrix(call, lat1, lon1, lat2, lon2, False)


def quick_condensed(Call call not None, lat, lon, /):
    return small_matrix(call, lat, lon, None, None, True)


cdef object small_matrix(Call call, lat1, lon1, lat2, lon2, bint condensed):
    cdef Table a = Table(NULL, 0), b = a
    cdef Column out
    try:
        if not read_table(&call.c, lat1, lon1, &a):
            return None
        if not (condensed or read_table(&call.c, lat2, lon2, &b)):
            return None
        size = a.size * (a.size - 1) // 2 if condensed else a.size * b.size
        if not 0 < size <= QUICK_ROWS:
            return None
        result = new_array(size, &out)
        fill_from(&call.c, a, a if condensed else b, condensed, 0, out, size)
        return result if condensed else result.reshape(a.size, b.size)
    finally:
        free(<void*>a.data)
        free(<void*>b.data)


cdef Routine REDUCE = make_routine(VECTOR.reduce, reduce_row)
reduce = kernel(&REDUCE, __name__, "reduce")
