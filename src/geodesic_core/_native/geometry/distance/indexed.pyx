"""Geometries with the trees that a search among them walks."""

cimport cython
from libc.stdlib cimport calloc, free

from geodesic_core._native.geometry.model.edges cimport Vertex
from geodesic_core._native.geometry.model.packed cimport Packed
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.tolerances cimport BOUND_MARGIN

import numpy as np

from geodesic_core._native.geometry.model.copies import Copies


@cython.final
cdef class Marks:
    """A mark for each indexed geometry. Searches pass these on, since a large index has many."""

    def __cinit__(self, Py_ssize_t size):
        self.items = <OwnerMark*>calloc(size + 1, sizeof(OwnerMark))
        if self.items == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.items)


@cython.final
cdef class IndexedShapes:
    """Checked geometries and their trees. It is safe to use from many threads.

    Only the distinct geometries are `prepared`, and own the trees' items. `geometries` has the
    number of each row's, and `present` counts the rows that are neither missing nor empty.
    """

    def __cinit__(self, Call call not None, Packed packed not None):
        cdef Py_ssize_t i, size
        copies = Copies(packed)
        self.geometries, self.rows, self.copy_starts = copies.geometries, copies.rows, copies.starts
        self.prepared, self.spare_marks = Prepared(call, copies.distinct), []
        size, self.most_copies = self.prepared.size, 1
        for i in range(size):
            if self.prepared.starts[i] < self.prepared.starts[i + 1]:
                self.present += copies_of(self, i)
                self.most_copies = max(self.most_copies, copies_of(self, i))
        self.edges = self.prepared.new_tree(0, size, False, True)
        self.polygons = self.prepared.new_tree(0, size, True, True)

    cdef const CTree* tree_of_starts(self) except NULL:
        """Return the tree of the first vertex of each sequence. Only polygons query it."""
        cdef Tree tree
        with cython.critical_section(self):
            tree = self.starts
        if tree is None:  # threads may each build it, and the first to finish wins
            tree = new_tree_of_starts(self.prepared)
            with cython.critical_section(self):
                tree = self.starts = tree if self.starts is None else self.starts
        return &tree.c

    cdef Marks borrow_marks(self):
        """Return marks for one search, which appends them to `spare_marks` when it is done."""
        try:
            return self.spare_marks.pop()
        except IndexError:
            return Marks(self.prepared.size)


cdef Tree new_tree_of_starts(Prepared prepared):
    cdef Py_ssize_t n = prepared.spans[prepared.size].sequence, owner, s
    cdef const Vertex* vertex
    cdef double[::1] lat = np.empty(n), lon = np.empty(n)
    cdef int64_t[::1] owners = np.empty(n, np.int64)
    for owner in range(prepared.size):
        for s in range(prepared.spans[owner].sequence, prepared.spans[owner + 1].sequence):
            vertex = prepared.vertices + prepared.sequences[s]
            lat[s], lon[s], owners[s] = vertex.lat, vertex.lon, owner
    return Tree(prepared.call, lat, lon, np.full(n, BOUND_MARGIN), owners)
