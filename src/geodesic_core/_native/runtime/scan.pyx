"""Searches of a column for values that are out of range."""

from libc.math cimport fabs

from geodesic_core._native.geodesy.validity cimport largest, usable_point
from geodesic_core._native.runtime.call cimport Call

import numpy as np


def first_beyond(const double[:] values, double limit):
    """The index of the first value larger in magnitude than `limit`, or -1."""
    cdef Py_ssize_t i, found = -1
    with nogil:
        for i in range(values.shape[0]):
            if fabs(values[i]) > limit:
                found = i
                break
    return found


def usable_rows(Call call not None, const double[:] lat, const double[:] lon):
    """The rows of the points that are neither missing nor invalid."""
    flags = np.empty(lat.shape[0], np.uint8)
    cdef unsigned char[::1] usable = flags
    cdef Py_ssize_t i
    with nogil:
        for i in range(lat.shape[0]):
            usable[i] = usable_point(&call.c, lat[i], lon[i])
    return np.flatnonzero(flags)


def largest_valid(Call call not None, bint latitude):
    return largest(&call.c, latitude)
