from libc.stdint cimport int8_t, int64_t

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.index.tree cimport CTree
from geodesic_core._native.runtime.call cimport Call

# Lengths are in equatorial radii.

cdef enum Kind:  # of what leaves a corner
    NOTHING  # it ends its run
    DOT  # it is a point alone
    GEODESIC
    PARALLEL


cdef struct Corner:
    double lat, lon  # the longitude is wrapped
    double xyz[3]
    double length
    int8_t kind
    int8_t east  # 1 or -1 for an edge of a polygon that crosses any longitude, or else 0
    int8_t first  # whether it starts its run


# A stretch of an edge that is short enough to be bounded by its middle. Eight doubles.
cdef struct Piece:
    double lat, lon, reach
    double xyz[3]
    int64_t corner, owner


cdef struct Extent:  # of some edges; it is every longitude if they cross the antimeridian
    double west, east, south, north


# Its middle and its reach bound its inside. Ten doubles.
cdef struct Polygon:
    double lat, lon, reach
    Extent extent
    int64_t start, stop  # of its corners
    int owner
    bint north  # whether it holds a point from which the way north crosses no edge


cdef struct Span:  # where a geometry's corners, pieces, runs and polygons start
    Py_ssize_t corner, piece, run, polygon


cdef enum:
    FAN = 4  # the log of the number of corners in a block, and of blocks in a larger one
    LEVELS = 8


cdef struct COutlines:
    const CCall* call
    Corner* corners
    Piece* pieces
    Py_ssize_t* runs  # the first corner of each
    Polygon* polygons
    Span* spans  # one more than there are geometries
    Extent* blocks[LEVELS]


cdef class Outlines:
    cdef COutlines c
    cdef readonly Call call
    cdef readonly Py_ssize_t size
    cdef object piece_table, polygon_table, corner_table, block_table, run_table
    cdef dict trees

    cdef const CTree* tree_of(self, Py_ssize_t geometry, bint polygons) except NULL
