"""Packs one geometry from its well-known binary, in one pass however deeply it nests."""

from libc.math cimport isnan
from libc.stdint cimport int8_t, int64_t, uint32_t
from libc.string cimport memcpy

from geodesic_core._native.geometry.rings cimport HOLE, LINE, POINT, SHELL

import numpy as np

cdef enum:  # WKB's type codes. Those from 4 to 7 hold other geometries, and later ones are curved.
    WKB_POINT = 1, WKB_POLYGON = 3, WKB_COLLECTION = 7

CURVES = dict(
    enumerate(["CircularString", "CompoundCurve", "CurvePolygon", "MultiCurve", "MultiSurface"], 8)
)


cdef struct Bytes:
    const unsigned char* next
    size_t left


cdef inline const unsigned char* take(Bytes* data, size_t count, size_t size) except NULL:
    if count > data.left // size:
        raise ValueError("a geometry's WKB ends before its last coordinate")
    data.next, data.left = data.next + count * size, data.left - count * size
    return data.next - count * size


cdef inline int64_t take_word(Bytes* data) except -1:
    cdef uint32_t value
    memcpy(&value, take(data, 1, 4), 4)
    return value


cdef tuple walk(Bytes data, int least, double* xy, int64_t* ends, int8_t* roles):
    """Returns the numbers of points and of sequences, which it also stores unless `xy` is NULL."""
    cdef Py_ssize_t points = 0, sequences = 0
    cdef int64_t kind, count, size, i
    cdef const unsigned char* start
    cdef double first[2]
    cdef int role
    while data.left:
        take(&data, 1, 1)
        kind = take_word(&data)
        if not WKB_POINT <= kind <= WKB_COLLECTION:
            raise ValueError(
                f"a geometry has a part that is curved or unknown ({CURVES.get(kind, kind)}); "
                "replace curves with lines first"
            )
        count = take_word(&data) if kind >= WKB_POLYGON else 1
        if kind > WKB_POLYGON:  # its members follow, as geometries of their own
            continue
        for i in range(count):
            role = POINT if kind == WKB_POINT else LINE
            if kind == WKB_POLYGON:
                role = HOLE if i else SHELL
            size = 1 if role == POINT else take_word(&data)
            start = take(&data, size, sizeof(first))
            if role == POINT:
                memcpy(first, start, sizeof(first))
                if isnan(first[0]) and isnan(first[1]):  # which is how WKB writes an empty point
                    continue
            if role >= least:
                if xy != NULL:
                    memcpy(xy + 2 * points, start, size * sizeof(first))
                    ends[sequences], roles[sequences] = points + size, role
                points, sequences = points + size, sequences + 1
    return points, sequences


def read_wkb(bytes data not None, int least):
    """The coordinates, ends and roles of the sequences whose role is `least` or later.

    `data` must be in two dimensions, in this machine's byte order, with no SRID.
    """
    cdef Bytes whole = Bytes(data, len(data))
    points, sequences = walk(whole, least, NULL, NULL, NULL)
    found = np.empty((points, 2)), np.empty(sequences, np.int64), np.empty(sequences, np.int8)
    cdef double[:, ::1] xy = found[0]
    cdef int64_t[::1] ends = found[1]
    cdef int8_t[::1] roles = found[2]
    if sequences:
        walk(whole, least, &xy[0, 0], &ends[0], &roles[0])
    return found
