from libc.stdint cimport int8_t, int64_t

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.index.tree cimport CTree
from geodesic_core._native.runtime.call cimport Call

# Lengths are in equatorial radii.

cdef enum Kind:  # of what leaves a vertex
    NOTHING  # it ends its run
    DOT  # it is a point alone
    GEODESIC
    PARALLEL


cdef struct Vertex:
    double lat, lon  # the longitude is wrapped
    double xyz[3]
    double length
    int8_t kind
    int8_t east  # 1 or -1 for an edge of a polygon that crosses any longitude, or else 0
    int8_t first  # whether it starts its run


# A stretch of an edge that is short enough to be bounded by its middle. Eight doubles.
cdef struct SubEdge:
    double lat, lon, radius
    double xyz[3]
    int64_t vertex, owner


cdef struct Extent:  # of some edges; it is every longitude if they cross the antimeridian
    double west, east, south, north


# Its middle and its radius bound its inside. Ten doubles.
cdef struct Polygon:
    double lat, lon, radius
    Extent extent
    int64_t start, stop  # of its vertices
    int owner
    bint north  # whether it contains a point from which the way north crosses no edge


cdef struct Span:  # where a geometry's vertices, sub_edges, runs and polygons start
    Py_ssize_t vertex, sub_edge, run, polygon


cdef enum:
    FAN = 4  # the log of the number of vertices in a block, and of blocks in a larger one
    LEVELS = 8


cdef struct CPrepared:
    const CCall* call
    Vertex* vertices
    SubEdge* sub_edges
    Py_ssize_t* runs  # the first vertex of each
    Polygon* polygons
    Span* spans  # one more than there are geometries
    Extent* blocks[LEVELS]


cdef class Prepared:
    cdef CPrepared c
    cdef readonly Call call
    cdef readonly Py_ssize_t size
    cdef object sub_edge_table, polygon_table, vertex_table, block_table, run_table
    cdef dict trees

    cdef const CTree* tree_of(self, Py_ssize_t geometry, bint polygons) except NULL
