from libc.stdint cimport int64_t

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geodesy.sums cimport Sum
from geodesic_core._native.runtime.block cimport Routine
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.columns cimport Column

cdef Routine EDGE

cdef enum:
    TILE = 16384  # the edges in a tile. It is fixed, so that sums do not depend on the threads.


cdef struct Totals:
    Sum length
    Sum under  # the area down to the equator
    double swept  # the longitude crossed, in radians


cdef class SequenceSums:
    cdef Call call
    cdef const int64_t[::1] ends
    cdef bint areas
    cdef Totals* totals  # one for each sequence, then each tile's share of its first sequence
    cdef readonly Py_ssize_t tiles

    cdef void merge(self) noexcept


cdef bint sum_edges(
    const CCall* call, bint areas, Column lat, Column lon, Py_ssize_t start, Py_ssize_t stop,
    const int64_t* ends, Totals* first, Totals* totals,
) noexcept nogil

cdef double ring_area(const CCall* call, double under, double swept) noexcept nogil
