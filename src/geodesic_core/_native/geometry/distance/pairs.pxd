from geodesic_core._native.geometry.distance.edge_distance cimport EdgePairs
from geodesic_core._native.geometry.model.prepared cimport Prepared, Run, SubEdge
from geodesic_core._native.index.tree cimport CTree
from geodesic_core._native.index.walk cimport Walk

cdef enum:
    FEW_SEQUENCES = 64  # More may be in any order, and runs would then bound nothing.


cdef struct LastTree:  # kept, since asking for a tree needs the GIL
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
    cdef bint is_reused[2]  # whether each of the two is one geometry, which many pairs have
    # For the two geometries in hand:
    cdef Py_ssize_t first_pair
    cdef Py_ssize_t last_edge  # of the second that is of any use, once they are known to touch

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
