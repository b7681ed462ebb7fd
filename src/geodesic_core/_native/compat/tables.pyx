"""Reads plain tables of points, as haversine and scikit-learn take them. Other input gives None."""

from cpython.buffer cimport PyBUF_FORMAT, PyBUF_STRIDES, PyBuffer_Release, PyObject_GetBuffer
from cpython.object cimport PyObject
from libc.math cimport fabs
from libc.string cimport strcmp

from geodesic_core._native.runtime.columns cimport (
    QUICK_ROWS,
    Arguments,
    Column,
    item,
    new_array,
    read_arguments,
    read_number,
    release,
)

import numpy as np

cdef object ndarray = np.ndarray, float64 = np.dtype(float)


cdef bint read_rows(tuple rows, double* lat, double* lon):
    cdef Py_ssize_t i
    for i in range(len(rows)):
        row = rows[i]
        if not ((type(row) is tuple or type(row) is list) and len(row) == 2):
            return False
        if not (read_number(row[0], lat + i) and read_number(row[1], lon + i)):
            return False
    return True


cdef bint read_array(table, double* lat, double* lon) except -1:
    cdef Py_buffer view
    cdef Py_ssize_t i
    PyObject_GetBuffer(table, &view, PyBUF_STRIDES | PyBUF_FORMAT)
    cdef bint fits = view.ndim == 2 and view.shape[1] == 2 and strcmp(view.format, b"d") == 0
    for i in range(view.shape[0] if fits else 0):
        lat[i] = item(Column(<char*>view.buf, view.strides[0]), i)
        lon[i] = item(Column(<char*>view.buf + view.strides[1], view.strides[0]), i)
    PyBuffer_Release(&view)
    return fits


def split_points(table, double most_lat, double most_lon, /):
    """Return the latitudes and the longitudes of `table` as two arrays.

    Return None unless `table` is a list or tuple of pairs or a short float64 array, is not empty,
    and has no magnitude beyond `most_lat` or `most_lon`.
    """
    cdef Column lat, lon
    cdef bint is_array = type(table) is ndarray and table.dtype is float64 and table.ndim == 2
    if type(table) is list or type(table) is tuple:
        table = tuple(table)
    elif not is_array or len(table) > QUICK_ROWS:
        return None
    cdef Py_ssize_t i, n = len(table)
    columns = new_array(n, &lat), new_array(n, &lon)
    cdef double* x = <double*>lat.data
    cdef double* y = <double*>lon.data
    if not n or not (read_array(table, x, y) if is_array else read_rows(table, x, y)):
        return None
    for i in range(n):
        if not (fabs(x[i]) <= most_lat and fabs(y[i]) <= most_lon):
            return None
    return columns


def scaled(values, double factor, /):
    """Return `values` times `factor` as an array, or None unless it is a short, plain sequence."""
    cdef Arguments x
    cdef PyObject* value = <PyObject*>values
    cdef Column out
    cdef Py_ssize_t i
    try:
        if read_arguments(&x, &value, 1, QUICK_ROWS) and x.sequences:
            made = new_array(x.rows, &out)
            for i in range(x.rows):
                (<double*>out.data)[i] = item(x.columns[0], i) * factor
            return made
    finally:
        release(&x)
