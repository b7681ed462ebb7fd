"""Finds the geometries that are exact copies of earlier ones, so that each is searched once."""

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcmp, memcpy

from geodesic_core._native.geometry.model.edges cimport Coordinate
from geodesic_core._native.geometry.model.packed cimport USABLE, Packed, points_in

import numpy as np


cdef inline uint64_t mixed(uint64_t state, uint64_t word) noexcept nogil:
    state = (state ^ word) * 0x9e3779b97f4a7c15ull  # 2 ** 64 over the golden ratio
    return state ^ state >> 32


cdef uint64_t hash_of(Packed packed, Py_ssize_t row) noexcept nogil:
    cdef uint64_t words[2]
    cdef uint64_t x = 1, y = 2
    cdef Py_ssize_t i
    for i in range(packed.starts[packed.firsts[row]], packed.starts[packed.firsts[row + 1]]):
        memcpy(words, packed.points + i, sizeof(words))
        x, y = mixed(x, words[0]), mixed(y, words[1])
    return mixed(mixed(x, 0), y)


cdef bint are_copies(Packed packed, Py_ssize_t row, Py_ssize_t other) noexcept nogil:
    """Return whether geometries `row` and `other` have the same sequences, bit for bit."""
    cdef Py_ssize_t a = packed.firsts[row], b = packed.firsts[other], s
    cdef Py_ssize_t n = packed.firsts[row + 1] - a
    if n != packed.firsts[other + 1] - b:
        return False
    for s in range(n):
        if packed.sequence_roles[a + s] != packed.sequence_roles[b + s]:
            return False
        if points_in(packed, a + s) != points_in(packed, b + s):
            return False
    n = (packed.starts[a + n] - packed.starts[a]) * sizeof(Coordinate)
    return memcmp(packed.points + packed.starts[a], packed.points + packed.starts[b], n) == 0


cdef class Copies:
    """The `distinct` geometries of a checked `Packed`, in the order of their first rows.

    For each row, `geometries` has the index of its geometry in `distinct`. The rows that have
    geometry i are `rows[starts[i]:starts[i + 1]]`, in order. Missing and empty geometries all count
    as distinct.
    """

    cdef readonly Packed distinct
    cdef readonly object geometries, rows, starts

    def __cinit__(self, Packed packed not None):
        cdef Py_ssize_t mask = (1 << int(2 * packed.size).bit_length()) - 1, row, slot, count = 0
        cdef int64_t[::1] slots = np.zeros(mask + 1, np.int64)  # one more than a row, or 0
        self.geometries = np.empty(packed.size, np.int64)
        cdef int64_t[::1] geometries = self.geometries
        with nogil:
            for row in range(packed.size):
                geometries[row] = count
                if packed.statuses[row] == USABLE and packed.firsts[row] < packed.firsts[row + 1]:
                    slot = hash_of(packed, row) & mask
                    while slots[slot] and not are_copies(packed, row, slots[slot] - 1):
                        slot = (slot + 1) & mask
                    if slots[slot]:
                        geometries[row] = geometries[slots[slot] - 1]
                        continue
                    slots[slot] = row + 1
                count += 1
        if count == packed.size:
            self.distinct, self.rows = packed, self.geometries
            self.starts = np.arange(count + 1, dtype=np.int64)
            return
        self.rows = self.geometries.argsort(kind="stable").astype(np.int64, copy=False)
        self.starts = np.append(0, np.bincount(self.geometries).cumsum()).astype(np.int64)
        self.distinct = packed.take(self.rows[self.starts[:count]].tolist())
