from libc.stdint cimport int64_t

from geodesic_core._native.geometry.containment cimport Blocks, Polygon
from geodesic_core._native.geometry.edges cimport Vertex
from geodesic_core._native.index.tree cimport CTree
from geodesic_core._native.index.walk cimport Probe
from geodesic_core._native.runtime.call cimport Call


# A stretch of an edge that is short enough to be bounded by a circle about its middle.
cdef struct SubEdge:
    Probe middle
    int64_t vertex, owner


cdef struct Span:  # where a geometry's vertices, sub-edges, sequences and polygons start
    Py_ssize_t vertex, sub_edge, sequence, polygon


cdef class Prepared:
    cdef readonly Call call
    cdef readonly Py_ssize_t size
    cdef Vertex* vertices
    cdef SubEdge* sub_edges
    cdef Py_ssize_t* sequences  # the first vertex of each
    cdef Polygon* polygons
    cdef Span* spans  # one more than there are geometries
    cdef Blocks blocks
    cdef list memory
    cdef object sub_edge_table, polygon_table
    cdef dict trees

    cdef const CTree* tree_of(self, Py_ssize_t geometry, bint polygons) except NULL
