"""Reads the points of geopy and of haversine for the switch, and measures between them.

This is native so that reading the points takes no longer than measuring does.
"""

from libc.math cimport M_PI, fabs, isfinite

from geodesic_core._native.ops.classic cimport HAVERSINE
from geodesic_core._native.ops.exact cimport DISTANCE
from geodesic_core._native.runtime.block cimport run_row
from geodesic_core._native.runtime.call cimport Call

import numpy as np

cdef object ndarray = np.ndarray

# An arc in radians. Beyond it, near the antipode, the haversine package loses digits or raises.
FARTHEST = M_PI - 1e-3
cdef double farthest = FARTHEST


cdef inline bint read_finite(value, double* to) except -1:
    """Read `value` into `to`, and return whether it is a finite float or int.

    Every peer reads such a number as we do.
    """
    if not (isinstance(value, float) or type(value) is int):
        return False
    to[0] = value
    return isfinite(to[0])


def are_finite(*values):
    """Return whether all the `values` are finite floats or ints."""
    cdef double unused
    for value in values:
        if not read_finite(value, &unused):
            return False
    return True


cdef inline Py_ssize_t count_items(point) except -1:
    """Return the length of a tuple, a list or a 1-D array; or 0 for any other `point`."""
    if type(point) is tuple or type(point) is list or (type(point) is ndarray and point.ndim == 1):
        return len(point)
    return 0


cdef bint read_pair(point, double* to) except -1:
    """Read the first two items of `point` into `to`, and return whether they are a valid point."""
    return read_finite(point[0], to) and read_finite(point[1], to + 1) and fabs(to[0]) <= 90


def haversine(dict calls, point1, point2, unit="km", normalize=False, check=True):
    """Return what `haversine.haversine` would, or NotImplemented to leave the call to it.

    `calls` maps each unit to its `Call`. Points outside the usual ranges are left to the peer, and
    so are nearly antipodal ones.
    """
    cdef Call call = calls[unit]
    cdef double row[4]
    cdef double found
    if not (
        count_items(point1) == 2 == count_items(point2)
        and read_pair(point1, row) and read_pair(point2, row + 2)
        and max(fabs(row[1]), fabs(row[3])) <= 180
    ):
        return NotImplemented
    run_row(&HAVERSINE, &call.c, row, &found)
    return found if found < farthest * call.c.radius else NotImplemented


cdef bint read_geopy_point(point, point_class, double* to, double* altitude) except -1:
    if type(point) is point_class:
        point = point.latitude, point.longitude, point.altitude
    cdef Py_ssize_t n = count_items(point)
    altitude[0] = 0
    return (n == 2 or (n == 3 and read_finite(point[2], altitude))) and read_pair(point, to)


def geopy_distance(Call call not None, point_class, a, b, /):
    """Return the distance from `a` to `b`, or None unless both are valid and at one altitude.

    `point_class` is geopy's Point.
    """
    cdef double row[4]
    cdef double altitude_a, altitude_b, found
    if (
        read_geopy_point(a, point_class, row, &altitude_a)
        and read_geopy_point(b, point_class, row + 2, &altitude_b)
        and altitude_a == altitude_b
    ):
        run_row(&DISTANCE, &call.c, row, &found)
        return found
