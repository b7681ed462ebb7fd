from geodesic_core._native.geometry.edge_distance cimport EdgePairs
from geodesic_core._native.geometry.prepared cimport Prepared, SubEdge
from geodesic_core._native.index.tree cimport CTree
from geodesic_core._native.index.walk cimport Walk


cdef struct LastTree:  # kept, since asking for a tree needs the GIL
    const void* prepared
    Py_ssize_t geometry
    const CTree* tree


cdef class GeometryDistance:
    cdef Prepared first, second
    cdef LastTree last_trees[2]  # of sub-edges, and of polygons
    cdef Walk walk
    cdef EdgePairs pairs

    cdef int add_candidates(self, Py_ssize_t i, Py_ssize_t j, double limit) except -1 nogil
    cdef int add(
        self, const SubEdge* a, const SubEdge* b, double least, double chord
    ) except -1 nogil
