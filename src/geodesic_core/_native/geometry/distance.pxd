from geodesic_core._native.geometry.edge_distance cimport EdgePair
from geodesic_core._native.geometry.prepared cimport Vertex, Prepared, SubEdge
from geodesic_core._native.index.tree cimport CTree
from geodesic_core._native.index.walk cimport Probe, Walk


cdef struct Seen:  # the last tree of its kind that was asked for
    const void* prepared
    Py_ssize_t geometry
    const CTree* tree


cdef class GeometryDistance:
    cdef Seen seen[4]
    cdef Prepared first, second
    cdef Walk walk
    cdef EdgePair* pairs
    cdef Py_ssize_t count, room

    cdef int link(self, Py_ssize_t i, Py_ssize_t j, double limit) except -1 nogil
    cdef int add_pair(
        self, const SubEdge* a, const SubEdge* b, double least, double chord
    ) except -1 nogil
    cdef int add_pair_from(
        self, const Vertex* vertex, const SubEdge* a, const SubEdge* b, double least, double chord
    ) except -1 nogil
    cdef int add_contact(self, const Vertex* point, Py_ssize_t owner) except -1 nogil
    cdef int look(
        self, Prepared prepared, Py_ssize_t geometry, bint polygons, Py_ssize_t k
    ) except -1 nogil
    cdef const Vertex* vertex_inside(
        self, Prepared holder, Py_ssize_t i, Prepared other, Py_ssize_t j
    ) except? NULL nogil
    cdef double link_few(self, Py_ssize_t i, Py_ssize_t j, double limit) except -1 nogil
    cdef double link_by_tree(
        self, Py_ssize_t i, Py_ssize_t j, bint swap, double limit
    ) except -1 nogil


cdef const EdgePair* earliest(const EdgePair* pairs, Py_ssize_t n) noexcept nogil


cdef inline Probe probe_at(double lat, double lon, const double* xyz, double radius) noexcept nogil:
    cdef Probe probe
    probe.lat, probe.lon, probe.radius = lat, lon, radius
    probe.xyz[:] = [xyz[0], xyz[1], xyz[2]]
    return probe


cdef inline Probe probe_of(const SubEdge* sub_edge) noexcept nogil:
    return probe_at(sub_edge.lat, sub_edge.lon, sub_edge.xyz, sub_edge.radius)
