from geodesic_core._native.geometry.edge_distance cimport Gap
from geodesic_core._native.geometry.prepared cimport Corner, Outlines, Piece
from geodesic_core._native.index.tree cimport CTree
from geodesic_core._native.index.walk cimport Probe, Walk


cdef struct Seen:  # the last tree of its kind that was asked for
    const void* outlines
    Py_ssize_t geometry
    const CTree* tree


cdef class Pairing:
    cdef Seen seen[4]
    cdef Outlines first, second
    cdef Walk walk
    cdef Gap* gaps
    cdef Py_ssize_t count, room

    cdef int link(self, Py_ssize_t i, Py_ssize_t j, double limit) except -1 nogil
    cdef int add_gap(
        self, const Piece* a, const Piece* b, double least, double chord
    ) except -1 nogil
    cdef int add_gap_from(
        self, const Corner* corner, const Piece* a, const Piece* b, double least, double chord
    ) except -1 nogil
    cdef int add_contact(self, const Corner* point, Py_ssize_t owner) except -1 nogil
    cdef int look(
        self, Outlines outlines, Py_ssize_t geometry, bint polygons, Py_ssize_t k
    ) except -1 nogil
    cdef const Corner* held_by(
        self, Outlines holder, Py_ssize_t i, Outlines other, Py_ssize_t j
    ) except? NULL nogil
    cdef double link_few(self, Py_ssize_t i, Py_ssize_t j, double limit) except -1 nogil
    cdef double link_by_tree(
        self, Py_ssize_t i, Py_ssize_t j, bint swap, double limit
    ) except -1 nogil


cdef const Gap* earliest(const Gap* gaps, Py_ssize_t n) noexcept nogil


cdef inline Probe probe_at(double lat, double lon, const double* xyz, double reach) noexcept nogil:
    cdef Probe probe
    probe.lat, probe.lon, probe.reach = lat, lon, reach
    probe.xyz[:] = [xyz[0], xyz[1], xyz[2]]
    return probe


cdef inline Probe probe_of(const Piece* piece) noexcept nogil:
    return probe_at(piece.lat, piece.lon, piece.xyz, piece.reach)
