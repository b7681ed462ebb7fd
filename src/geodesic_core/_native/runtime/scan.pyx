"""Searches of a column for values that are out of range."""

from cpython.object cimport PyObject
from cpython.pyport cimport PY_SSIZE_T_MAX
from libc.math cimport fabs

from geodesic_core._native.geodesy.validity cimport largest
from geodesic_core._native.runtime.block cimport BLOCK_ROWS
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.columns cimport (
    HOLD_GIL_ROWS,
    Arguments,
    add_mask,
    read_broadcast,
    release,
)
from geodesic_core._native.runtime.layout cimport Source
from geodesic_core._native.runtime.scratch cimport check_signals
from geodesic_core._native.runtime.strided cimport any_beyond, read_rows


cdef Py_ssize_t search(const Source* source, Py_ssize_t size, double limit) except -2 nogil:
    cdef double stage[BLOCK_ROWS]
    cdef const double* values
    cdef Py_ssize_t i, n, start = 0, work = 0
    while start < size:
        n = min(size - start, <Py_ssize_t>BLOCK_ROWS)
        values = read_rows(source, start, n, stage, NULL)
        for i in range(n if any_beyond(values, n, limit) else 0):
            if fabs(values[i]) > limit:
                return start + i
        check_signals(&work, n)
        start += n
    return -1


def first_beyond(array, double limit, mask=None):
    """Return the flat index of the first value of `array` whose magnitude exceeds `limit`, or -1.

    The index is in C order. Values that `mask` marks are skipped.
    """
    cdef PyObject* value = <PyObject*>array
    cdef Arguments x
    cdef Py_ssize_t found
    try:
        if not read_broadcast(&x, &value, 1, PY_SSIZE_T_MAX):
            raise TypeError("this is no plain array of numbers")
        if mask is not None:
            add_mask(&x, 0, mask)
        if x.rows <= HOLD_GIL_ROWS:
            return search(x.sources, x.rows if x.ndim else 1, limit)
        with nogil:
            found = search(x.sources, x.rows, limit)
        return found
    finally:
        release(&x)


def first_below(const double[:] values, double limit):
    """Return the index of the first of `values` that is less than `limit`, or -1."""
    cdef Py_ssize_t i
    for i in range(values.shape[0]):
        if values[i] < limit:
            return i
    return -1


def largest_valid(Call call not None, bint latitude):
    return largest(&call.c, latitude)
