from libc.stdint cimport int64_t

from geodesic_core._native.geometry.model.containment cimport Blocks, Polygon
from geodesic_core._native.geometry.model.edges cimport Vertex
from geodesic_core._native.geometry.model.loadable cimport Loadable
from geodesic_core._native.geometry.model.rings cimport Resolver
from geodesic_core._native.index.tree cimport CTree, Tree
from geodesic_core._native.index.walk cimport Probe
from geodesic_core._native.runtime.call cimport Call

cdef enum:
    SHORT_RUN = 8  # A run up to so long splits into single sub-edges, and a longer into quarters.


# A stretch of an edge that is short enough to be bounded by a circle about its middle.
cdef struct SubEdge:
    Probe middle
    double run_radius  # of the run whose centre this is
    int64_t vertex, owner


# Consecutive sub-edges of a geometry, bounded by a circle about the middle of the central one. The
# whole geometry is a run, and each splits into smaller ones. No two of them share a centre.
cdef struct Run:
    SubEdge* first
    Py_ssize_t size


cdef struct Span:  # where a geometry's sub-edges, sequences and polygons start
    Py_ssize_t sub_edge, sequence, polygon


cdef class Prepared(Loadable):
    cdef Py_ssize_t loads  # how often it has been filled
    cdef Resolver resolver  # which owns the vertices
    cdef Vertex* vertices
    cdef SubEdge* sub_edges
    cdef Py_ssize_t* sequences  # the first vertex of each
    cdef Polygon* polygons
    cdef Span* spans  # one more than there are geometries
    cdef Blocks blocks
    cdef Py_ssize_t sub_edge_room, sequence_room, polygon_room, span_room, block_room
    cdef dict trees
    cdef bint has_trees

    cdef Tree new_tree(self, Py_ssize_t first, Py_ssize_t stop, bint polygons, bint with_owners)
    cdef const CTree* tree_of(self, Py_ssize_t geometry, bint polygons) except NULL


cdef int cut_edges(
    Resolver resolver, const Py_ssize_t* starts, Py_ssize_t size, SubEdge** sub_edges,
    Py_ssize_t* room, Span* spans,
) except -1 nogil
cdef Tree tree_of_sub_edges(Call call, const SubEdge* first, Py_ssize_t n, bint with_owners)


cdef inline Run whole_run(Prepared prepared, Py_ssize_t geometry) noexcept nogil:
    cdef const Span* span = prepared.spans + geometry
    return Run(prepared.sub_edges + span.sub_edge, span[1].sub_edge - span.sub_edge)


cdef inline SubEdge* centre_of(Run run) noexcept nogil:
    return run.first + (run.size >> 1)


cdef inline double radius_of(Run run) noexcept nogil:
    return centre_of(run).run_radius if run.size > 1 else run.first.middle.radius


cdef inline int split_run(Run run, Run* parts) noexcept nogil:
    """Split `run` into `parts`, and return their number, which is at most SHORT_RUN."""
    cdef int i
    if run.size <= SHORT_RUN:
        for i in range(run.size):
            parts[i] = Run(run.first + i, 1)
        return <int>run.size
    for i in range(4):
        parts[i].first = run.first + (i * run.size >> 2)
        parts[i].size = ((i + 1) * run.size >> 2) - (i * run.size >> 2)
    return 4


cdef inline double squared_chord(const SubEdge* a, const SubEdge* b) noexcept nogil:
    cdef const double* u = a.middle.xyz
    cdef const double* v = b.middle.xyz
    return (u[0] - v[0]) ** 2 + (u[1] - v[1]) ** 2 + (u[2] - v[2]) ** 2
