from libc.stdint cimport int64_t

from geodesic_core._native.geometry.model.prepared cimport Prepared
from geodesic_core._native.index.owners cimport OwnerMark
from geodesic_core._native.index.tree cimport CTree, Tree


cdef class Marks:
    cdef OwnerMark* items
    cdef Py_ssize_t last_number  # the highest of a query, a search or a list that any mark holds


cdef class IndexedShapes:
    cdef readonly Prepared prepared
    cdef readonly object geometries
    cdef readonly Py_ssize_t present
    cdef readonly Tree edges
    cdef Tree polygons, starts
    cdef const int64_t[::1] rows  # with `copy_starts`, as in copies.pyx
    cdef const int64_t[::1] copy_starts
    cdef Py_ssize_t most_copies
    cdef list spare_marks  # the Marks that searches have done with

    cdef const CTree* tree_of_starts(self) except NULL
    cdef Marks borrow_marks(self)


cdef inline Py_ssize_t copies_of(IndexedShapes indexed, Py_ssize_t geometry) noexcept nogil:
    return indexed.copy_starts[geometry + 1] - indexed.copy_starts[geometry]
