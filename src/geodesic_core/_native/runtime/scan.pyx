"""Searches of a column for values that are out of range."""

from libc.math cimport fabs

from geodesic_core._native.geodesy.validity cimport largest
from geodesic_core._native.runtime.call cimport Call


def first_beyond(const double[:] values, double limit):
    """The index of the first value larger in magnitude than `limit`, or -1."""
    cdef Py_ssize_t i, found = -1
    with nogil:
        for i in range(values.shape[0]):
            if fabs(values[i]) > limit:
                found = i
                break
    return found


def first_below(const double[:] values, double limit):
    """The index of the first value less than `limit`, or -1."""
    cdef Py_ssize_t i
    for i in range(values.shape[0]):
        if values[i] < limit:
            return i
    return -1


def largest_valid(Call call not None, bint latitude):
    return largest(&call.c, latitude)
