"""Reads plain arguments as columns of doubles, without entering the interpreter."""

from cpython.buffer cimport PyBUF_FORMAT, PyBUF_STRIDES, PyBuffer_Release, PyObject_GetBuffer
from cpython.exc cimport PyErr_Clear
from cpython.object cimport Py_TYPE
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free, malloc
from libc.string cimport strcmp

from array import array

import numpy as np

cdef object ndarray = np.ndarray, empty = np.empty, typed_array = array
cdef frozenset NUMBERS = frozenset([bool, *[np.dtype(code).type for code in "?bhilqBHILQef"]])

cdef enum:  # in place of a length
    NUMBER = -1
    UNFIT = -2


cdef extern from "Python.h":
    double as_double "PyFloat_AsDouble"(object value)
    PyObject* PyErr_Occurred()
    int get_buffer "PyObject_GetBuffer"(object value, Py_buffer* view, int flags)


cdef bint read_other_number(object value, double* to) noexcept:
    if not (
        type(value) is int
        or (type(value) is not ndarray and type(value) in NUMBERS)
        or strcmp(Py_TYPE(value).tp_name, b"decimal.Decimal") == 0
    ):
        return False
    to[0] = as_double(value)
    if to[0] == -1 and PyErr_Occurred():  # too large, or a signalling NaN
        PyErr_Clear()
        return False
    return True


cdef double* allocate(Py_ssize_t n) except NULL:
    cdef double* data = <double*>malloc((n + 1) * sizeof(double))
    if data == NULL:
        raise MemoryError
    return data


cdef Py_ssize_t read_items(Arguments* to, int c, tuple items) noexcept:
    cdef Py_ssize_t i, n = len(items)
    to.copies[c] = <double*>malloc((n + 1) * sizeof(double))
    to.columns[c] = Column(<char*>to.copies[c], sizeof(double))
    if to.copies[c] == NULL:
        return UNFIT
    for i in range(n):
        if not read_number(items[i], to.copies[c] + i):
            return UNFIT
    return n


cdef Py_ssize_t read_buffer(Arguments* to, int c, object value, Py_ssize_t most) noexcept:
    cdef Py_buffer* view = &to.views[c]
    if get_buffer(value, view, PyBUF_STRIDES | PyBUF_FORMAT) < 0:  # dates have no buffer
        PyErr_Clear()
        return UNFIT
    to.held |= 1 << c
    # NumPy writes "=d" or ">d" for unaligned or swapped doubles.
    cdef char kind = view.format[0]
    cdef Py_ssize_t i, n = view.shape[0] if view.ndim else 1
    cdef Column given = Column(<char*>view.buf, view.strides[0] if view.ndim else 0)
    if view.ndim > 1 or n > most or view.format[1] or kind not in b"dfilqO":
        return UNFIT
    to.columns[c] = given
    if kind != b"d":
        to.copies[c] = <double*>malloc((n + 1) * sizeof(double))
        to.columns[c] = Column(<char*>to.copies[c], sizeof(double) * view.ndim)
        if to.copies[c] == NULL:
            return UNFIT
        for i in range(n):
            if kind == b"O":
                if not read_number(<object>(<PyObject**>given.data)[0], to.copies[c] + i):
                    return UNFIT
            elif kind == b"f":
                to.copies[c][i] = (<float*>given.data)[0]
            elif view.itemsize == 4:
                to.copies[c][i] = (<int32_t*>given.data)[0]
            else:
                to.copies[c][i] = <double>(<int64_t*>given.data)[0]
            given.data += given.stride
    return n if view.ndim else NUMBER


cdef bint read_arguments(Arguments* to, PyObject** values, int n, Py_ssize_t most) noexcept:
    """Whether they are all plain, and the sequences among them have one length of up to `most`."""
    cdef Py_ssize_t rows
    cdef int c
    to.rows, to.count, to.sequences, to.held = NUMBER, 0, 0, 0
    for c in range(n):
        value = <object>values[c]
        to.copies[c], to.columns[c], to.count = NULL, Column(<char*>&to.numbers[c], 0), c + 1
        if type(value) is ndarray or type(value) is typed_array:
            rows = read_buffer(to, c, value, most)
        elif type(value) is list or type(value) is tuple:
            rows = read_items(to, c, tuple(value)) if len(value) <= most else UNFIT
        else:
            rows = NUMBER if read_number(value, &to.numbers[c]) else UNFIT
        if rows != NUMBER:
            if rows == UNFIT or (to.sequences and rows != to.rows):
                return False
            to.rows = rows
            to.sequences |= 1 << c
    return True


cdef void release(Arguments* arguments) noexcept:
    cdef int c
    for c in range(arguments.count):
        free(arguments.copies[c])
        if arguments.held >> c & 1:
            PyBuffer_Release(&arguments.views[c])


cdef object new_array(Py_ssize_t n, Column* column):
    """An empty float64 array, and its column, which lasts as long as it does."""
    cdef Py_buffer view
    made = empty(n)
    PyObject_GetBuffer(made, &view, 0)
    column[0] = Column(<char*>view.buf, sizeof(double))
    PyBuffer_Release(&view)
    return made
