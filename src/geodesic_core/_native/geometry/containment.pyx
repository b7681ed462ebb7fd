"""Whether a polygon contains a point: by the parity of its edges that cross the meridian to the north.

Longitude is monotone along a geodesic, so an edge crosses the meridians from its western end up to,
but not including, its eastern. The answer for an edge does not depend on which way it runs, so no
point falls between two polygons that share it.
"""

from libc.math cimport INFINITY, sin

from geodesic_core._native.geometry.prepared cimport FAN, GEODESIC, LEVELS
from geodesic_core._native.index.space cimport curvature_of
from geodesic_core._native.ops.exact cimport INVERSE
from geodesic_core._native.runtime.block cimport run_row


cdef Extent extent_of(const CPrepared* prepared, const Vertex* vertex) noexcept nogil:
    """Of the edge that leaves a vertex, if it crosses any meridian."""
    if vertex.east == 0:
        return Extent(INFINITY, -INFINITY, INFINITY, -INFINITY)
    cdef const Vertex* west = vertex + (vertex.east < 0)
    cdef const Vertex* east = vertex + (vertex.east > 0)
    cdef double bulge = 0
    if vertex.kind == GEODESIC:  # no point of it is over half its length from an end
        bulge = vertex.length / (2 * curvature_of(prepared.call).least)
        bulge *= prepared.call.angle.from_radians
    cdef Extent extent = Extent(
        west.lon, east.lon, min(west.lat, east.lat) - bulge, max(west.lat, east.lat) + bulge
    )
    if west.lon > east.lon:
        extent.west, extent.east = -INFINITY, INFINITY
    return extent


cdef bint passes_north(
    const CPrepared* prepared, const Vertex* vertex, double lat, double lon
) noexcept nogil:
    cdef const Vertex* west = vertex + (vertex.east < 0)
    cdef const Vertex* east = vertex + (vertex.east > 0)
    cdef bint past_west = west.lon <= lon, short_of_east = lon < east.lon
    if not (past_west and short_of_east if west.lon <= east.lon else past_west or short_of_east):
        return False
    cdef Extent extent = extent_of(prepared, vertex)
    if not extent.south <= lat < extent.north:
        return lat < extent.south
    if lon == west.lon:
        return lat < west.lat
    cdef double x[4]
    cdef double to_point[3]
    cdef double along[3]
    x[:] = [west.lat, west.lon, lat, lon]
    run_row(&INVERSE, prepared.call, x, to_point)
    x[2], x[3] = east.lat, east.lon
    run_row(&INVERSE, prepared.call, x, along)
    return sin((to_point[1] - along[1]) * prepared.call.angle.to_radians) > 0


cdef bint parity(
    const CPrepared* prepared, int level, Py_ssize_t start, Py_ssize_t stop, double lat, double lon
) noexcept nogil:
    """Of those vertices, by blocks of that level and below."""
    cdef Py_ssize_t i, shift = FAN * (level + 1)
    cdef const Extent* block
    cdef bint odd = False
    if level < 0:
        for i in range(start, stop):
            if prepared.vertices[i].east:
                odd ^= passes_north(prepared, prepared.vertices + i, lat, lon)
        return odd
    for i in range(start >> shift, ((stop - 1) >> shift) + 1):
        block = prepared.blocks[level] + i
        if block.west <= lon < block.east and lat < block.north:
            odd ^= parity(
                prepared, level - 1, max(start, i << shift), min(stop, (i + 1) << shift), lat, lon
            )
    return odd


cdef bint contains(
    const CPrepared* prepared, const Polygon* polygon, double lat, double lon
) noexcept nogil:
    """For a wrapped longitude. A point on the boundary may go either way."""
    cdef const Extent* extent = &polygon.extent
    cdef int level = 0
    if not (extent.west <= lon < extent.east and extent.south <= lat < extent.north):
        return False
    while level < LEVELS - 1 and (polygon.stop - polygon.start) >> FAN * (level + 2):
        level += 1
    return polygon.north ^ parity(prepared, level, polygon.start, polygon.stop, lat, lon)
