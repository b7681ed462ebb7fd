"""Takes one geometry apart from its well-known binary, in one pass however deeply it nests."""

from libc.math cimport isnan
from libc.stdint cimport int8_t, int64_t, uint32_t
from libc.string cimport memcpy

from geodesic_core._native.geometry.rings cimport HOLE, LINE, POINT, SHELL

import numpy as np


cdef inline uint32_t word(const unsigned char* data) noexcept nogil:
    cdef uint32_t value
    memcpy(&value, data, 4)
    return value


cdef (Py_ssize_t, Py_ssize_t) walk(
    const unsigned char* at, const unsigned char* end, int least, double* xy, int64_t* ends,
    int8_t* roles,
) noexcept nogil:
    """Returns the numbers of points and of runs, which it also stores unless `xy` is NULL."""
    cdef Py_ssize_t points = 0, runs = 0, size
    cdef uint32_t kind, count, i
    cdef double first
    cdef int role
    while at < end:
        kind, at = word(at + 1), at + 5
        count = 1
        if kind >= 3:  # a polygon's rings, or members, which follow as geometries of their own
            count, at = word(at) if kind == 3 else 0, at + 4
        for i in range(count):
            role = POINT if kind == 1 else LINE if kind == 2 else HOLE if i else SHELL
            size = 1
            if role != POINT:
                size, at = word(at), at + 4
            else:
                memcpy(&first, at, 8)
                role = -1 if isnan(first) else role  # an empty one
            if role >= least:
                if xy != NULL:
                    memcpy(xy + 2 * points, at, 16 * size)
                    ends[runs], roles[runs] = points + size, role
                points, runs = points + size, runs + 1
            at += 16 * size
    return points, runs


def read_wkb(bytes data not None, int least):
    """The coordinates, ends and roles of the runs whose role is `least` or later.

    `data` must be as GEOS writes it in two dimensions, in this machine's byte order, with no SRID.
    """
    cdef const unsigned char* start = data
    points, runs = walk(start, start + len(data), least, NULL, NULL, NULL)
    found = np.empty((points, 2)), np.empty(runs, np.int64), np.empty(runs, np.int8)
    cdef double[:, ::1] xy = found[0]
    cdef int64_t[::1] ends = found[1]
    cdef int8_t[::1] roles = found[2]
    if runs:
        walk(start, start + len(data), least, &xy[0, 0], &ends[0], &roles[0])
    return found
