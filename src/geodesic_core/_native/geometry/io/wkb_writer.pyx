"""Writes packed geometries as WKB, in this machine's byte order.

A geometry with an SRID is written as extended WKB, since ISO WKB cannot hold one. Others are ISO.
"""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.math cimport NAN, isnan
from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from geodesic_core._native.geometry.io.wkb cimport (
    HAS_M,
    HAS_SRID,
    HAS_Z,
    MULTIPLE,
    WKB_COLLECTION,
    WKB_POINT,
    WKB_POLYGON,
    Part,
    Structure,
    extra_ordinates,
    native_order,
)
from geodesic_core._native.geometry.model.packed cimport (
    HOLE,
    USABLE,
    Packed,
    after_component,
    points_in,
)
from geodesic_core._native.runtime.scratch cimport reserve

import numpy as np


@cython.final
cdef class Writer:
    """A buffer in which the WKB of one geometry at a time is built."""

    cdef uint8_t* data
    cdef Py_ssize_t size, room
    cdef int64_t srid
    cdef Packed packed
    cdef Py_ssize_t sequence  # the next sequence to be written
    cdef dict replacements

    def __dealloc__(self):
        free(self.data)

    cdef inline int put(self, const void* data, Py_ssize_t size) except -1:
        reserve(&self.data, &self.room, self.size + size, 1)
        memcpy(self.data + self.size, data, size)
        self.size += size
        return 0

    cdef inline int put_word(self, uint32_t word) except -1:
        return self.put(&word, 4)

    cdef int put_header(self, uint32_t kind, uint32_t dimensions) except -1:
        cdef uint8_t order = native_order()
        cdef bint is_outermost = self.size == 0
        self.put(&order, 1)
        if self.srid <= 0:
            return self.put_word(kind + 1000 * dimensions)
        kind |= HAS_Z * (dimensions & 1) | HAS_M * (dimensions >> 1)
        self.put_word(kind | HAS_SRID * is_outermost)
        return self.put_word(<uint32_t>self.srid) if is_outermost else 0

    cdef int put_simple(self, Part part, Packed packed, Py_ssize_t first) except -1:
        """Write `part`, a point, line or polygon, from the sequences of `packed` at `first`."""
        cdef int extras = extra_ordinates(part.dimensions)
        cdef double nowhere = NAN
        cdef Py_ssize_t s, i
        self.put_header(part.kind, part.dimensions)
        if part.kind == WKB_POINT and part.count == 0:
            for _ in range(2 + extras):
                self.put(&nowhere, 8)
        elif part.kind == WKB_POLYGON or part.count == 0:
            self.put_word(part.count)
        for s in range(first, first + part.count):
            if part.kind != WKB_POINT:
                self.put_word(<uint32_t>points_in(packed, s))
            if extras == 0:
                self.put(packed.points + packed.starts[s], 16 * points_in(packed, s))
                continue
            for i in range(packed.starts[s], packed.starts[s + 1]):
                self.put(packed.points + i, 16)
                self.put(packed.extras + i, 8 * extras)
        return 0

    cdef Py_ssize_t put_next(self, Part part, bint is_member) except -1:
        """Write the next point, line or polygon, or its replacements, and return how many.

        Unless `is_member` says that `part` is already in a multi-part geometry, any number of
        replacements but one is wrapped in a new one.
        """
        cdef Py_ssize_t first = self.sequence, row
        cdef Packed pieces = None
        self.sequence += part.count
        if self.replacements and part.count:
            pieces = self.replacements.get(first)
        if pieces is None:
            self.put_simple(part, self.packed, first)
            return 1
        if pieces.size != 1 and not is_member:
            self.put_header(part.kind + MULTIPLE, part.dimensions)
            self.put_word(<uint32_t>pieces.size)
        for row in range(pieces.size):
            part.count = <uint32_t>(pieces.firsts[row + 1] - pieces.firsts[row])
            self.put_simple(part, pieces, pieces.firsts[row])
        return pieces.size

    cdef int put_components(self, Py_ssize_t stop) except -1:
        """Write the sequences up to `stop` as one point, one line, or any number of polygons."""
        cdef Part part
        cdef Py_ssize_t s
        cdef uint32_t count = 0
        if self.sequence == stop:
            return self.put_simple(Part(WKB_POINT, 0, 0), self.packed, stop)
        part.kind, part.dimensions = WKB_POINT + self.packed.sequence_roles[self.sequence], 0
        if self.packed.extras:
            for s in range(self.packed.starts[self.sequence], self.packed.starts[stop]):
                part.dimensions |= not isnan(self.packed.extras[s].values[0])
        for s in range(self.sequence, stop):
            count += self.packed.sequence_roles[s] != HOLE
        if count > 1:
            self.put_header(part.kind + MULTIPLE, part.dimensions)
            self.put_word(count)
        while self.sequence < stop:
            part.count = <uint32_t>(after_component(self.packed, self.sequence) - self.sequence)
            self.put_next(part, count > 1)
        return 0

    cdef int put_parts(self, const Part* part, const Part* stop) except -1:
        cdef Py_ssize_t place, i
        cdef uint32_t members
        while part < stop:
            if part.kind <= WKB_POLYGON:
                self.put_next(part[0], False)
            else:
                self.put_header(part.kind, part.dimensions)
                place = self.size
                self.put_word(part.count)
            if WKB_POLYGON < part.kind < WKB_COLLECTION:  # Replacements may change its count.
                members = 0
                for i in range(part.count):
                    members += self.put_next(part[1 + i], True)
                memcpy(self.data + place, &members, 4)
                part += part.count
            part += 1
        return 0


def to_wkb(Packed packed not None, const int64_t[:] srids=None, dict replacements=None):
    """Return an array of the WKB of each geometry of `packed`, or None where it is not usable.

    If `packed` has no structure, each geometry must be one point, one line, or polygons. An empty
    geometry is then written as a point, and the first extra ordinate is z. `replacements` maps the
    first sequence of a line or a polygon to the packed geometries that are to take its place.
    """
    cdef Writer writer = Writer.__new__(Writer)
    cdef Structure structure = packed.structure
    cdef Py_ssize_t row
    found = np.empty(packed.size, object)
    writer.packed, writer.replacements = packed, replacements
    for row in range(packed.size):
        if packed.statuses[row] != USABLE:
            continue
        writer.size, writer.sequence = 0, packed.firsts[row]
        writer.srid = 0 if srids is None else srids[row]
        if structure is None:
            writer.put_components(packed.firsts[row + 1])
        else:
            writer.put_parts(
                structure.parts + structure.firsts[row], structure.parts + structure.firsts[row + 1]
            )
        found[row] = PyBytes_FromStringAndSize(<const char*>writer.data, writer.size)
    return found
