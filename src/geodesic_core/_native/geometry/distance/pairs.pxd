from geodesic_core._native.geometry.distance.edge_distance cimport EdgePairs
from geodesic_core._native.geometry.model.prepared cimport Prepared, Run, SubEdge
from geodesic_core._native.index.tree cimport CTree
from geodesic_core._native.index.walk cimport Walk

cdef enum:
    FEW_SEQUENCES = 64  # A geometry with more may have them in any order, so runs bound nothing.


cdef struct LastTree:  # the last tree that was asked for, since asking needs the GIL
    const void* prepared
    Py_ssize_t load, geometry
    const CTree* tree


cdef struct RunPair:
    Run a, b
    double apart, least  # the distance between their centres, and the least between the runs


cdef class GeometryDistance:
    cdef Prepared first, second
    cdef LastTree last_trees[2]  # of sub-edges, and of polygons
    cdef Walk walk
    cdef EdgePairs pairs
    cdef RunPair* stack
    cdef Py_ssize_t stack_room
    cdef bint is_reused[2]  # for `first` and `second`: whether it is one geometry in many rows
    cdef Py_ssize_t first_pair  # where the edge pairs of the two geometries in hand start
    # Once those two are known to touch, no edge of the second after this one is of any use.
    cdef Py_ssize_t last_edge

    cdef int add_nearest(self, Py_ssize_t i, Py_ssize_t j) except -1 nogil
    cdef double add_edges(self, Py_ssize_t i, Py_ssize_t j, double limit) except -1 nogil
    cdef int add(
        self, const SubEdge* a, const SubEdge* b, double least, double limit, double chord
    ) except -1 nogil
    cdef bint is_worth_a_tree(
        self, Py_ssize_t i, Py_ssize_t j, Py_ssize_t size, Py_ssize_t other_size
    ) noexcept nogil
    cdef double measure_so_far(self, double limit) except -1 nogil
    cdef int measure_pairs(self, Py_ssize_t first) except -1 nogil


cdef inline Py_ssize_t sequences_in(Prepared prepared, Py_ssize_t geometry) noexcept nogil:
    return prepared.spans[geometry + 1].sequence - prepared.spans[geometry].sequence
