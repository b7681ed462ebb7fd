from libc.stdint cimport int64_t

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.model.edges cimport Vertex

cdef enum:
    FAN = 4  # a block has 2 ** FAN vertices, or that many blocks of the level below
    LEVELS = 8


# The bounds of some edges on the map. They span every longitude if they cross the antimeridian.
cdef struct Extent:
    double west, east, south, north


cdef struct Blocks:  # the extents of consecutive edges, so that most need not be looked at
    const CCall* call
    const Vertex* vertices
    Extent* levels[LEVELS]


cdef struct Polygon:
    double lat, lon, radius  # a circle that bounds its inside
    Extent extent
    int64_t start, stop  # of its vertices
    bint north  # whether a point is inside if an even number of its edges pass north of the point
    int64_t owner


cdef inline Py_ssize_t blocks_needed(Py_ssize_t vertices) noexcept nogil:
    return vertices // ((1 << FAN) - 1) + LEVELS


cdef void bound_polygons(
    Blocks* blocks, Py_ssize_t vertices, Polygon* polygons, Py_ssize_t n, double margin
) noexcept nogil
cdef bint contains(
    const Blocks* blocks, const Polygon* polygon, const Vertex* point, Py_ssize_t* work
) noexcept nogil
