# Puts resolved geometries in charts, in degrees. A geometry's chart is the map with longitudes that
# run on from its first vertex, so neither the antimeridian nor 0 to 360 data is special in it.

from libc.math cimport INFINITY, copysign, fabs, floor

from geodesic_core._native.geometry.buffer.curve_builder cimport CurveBuilder, add_vertex
from geodesic_core._native.geometry.buffer.seam cimport latitude_at, seam_between
from geodesic_core._native.geometry.model.edges cimport DRAWN, Coordinate, Vertex
from geodesic_core._native.geometry.model.packed cimport SHELL, Packed, after_component
from geodesic_core._native.geometry.model.rings cimport Resolver, Ring
from geodesic_core._native.ops.interpolate cimport INTERPOLATE
from geodesic_core._native.runtime.tolerances cimport OVERSHOOT


cdef struct LongitudeRange:  # of longitude
    double west, east


cdef inline bint spans_the_globe(LongitudeRange extent) noexcept nogil:
    """So that it may meet itself, which a chart would not show."""
    return extent.east - extent.west >= 360


cdef inline int add_crossing(CurveBuilder chart, Coordinate end) except -1 nogil:
    """Add the point, if any, where the geodesic from the last vertex to `end` meets the seam."""
    cdef Coordinate start = chart.points[chart.count - 1]
    cdef double seam = seam_between(start.lon, end.lon), lat
    cdef double x[5]
    if seam:
        if end.lon < start.lon:  # so that rings which share the edge get the same point
            start, end = end, start
        x[:] = [start.lat, 0, end.lat, end.lon - start.lon, 0]
        lat = latitude_at(&INTERPOLATE, &chart.call, x, 4, 0, 1, seam - start.lon)
        chart.expect(1)
        add_vertex(chart, Coordinate(seam, lat))
    return 0


cdef inline int add_ring(
    CurveBuilder chart, Resolver resolver, const Ring* ring, bint is_area, double size,
    double west, LongitudeRange* extent,
) except -1 nogil:
    """Add a resolved sequence, with its first vertex in the lap that begins at `west`, if that is
    finite. Returns whether it fits a chart: one that circles or is drawn to a pole does not."""
    cdef const Vertex* vertex = NULL
    cdef Py_ssize_t i
    cdef double laps = 0, lon = 0, first = 0
    cdef bint fits = not (is_area and ring.north)
    resolver.count = 0
    resolver.add_vertices(ring)
    for i in range(resolver.count):
        vertex = resolver.vertices + i
        lon = copysign(180, vertex.lon) if 180 - fabs(vertex.lon) <= OVERSHOOT else vertex.lon
        if i == 0 and west > -INFINITY:
            laps = -floor((lon - west) / 360)
        lon += 360 * laps
        first = first if i else lon
        if i and fits and (vertex - 1).kind == DRAWN:
            chart.add_between(Coordinate(lon, vertex.lat), vertex - 1, size)
        elif i and fits and size == 0:
            add_crossing(chart, Coordinate(lon, vertex.lat))
        chart.expect(1)
        add_vertex(chart, Coordinate(lon, vertex.lat))
        extent.west, extent.east = min(extent.west, lon), max(extent.east, lon)
        laps += vertex.laps
        fits &= vertex.kind != DRAWN or max(fabs(vertex.lat), fabs(vertex[1].lat)) < 90
    chart.close_sequence()
    cdef const Vertex* start = resolver.vertices
    cdef bint is_closed = vertex.lat == start.lat and vertex.lon == start.lon
    return fits and not ((is_area or is_closed) and lon != first)


cdef inline int add_component(
    CurveBuilder chart, Resolver resolver, Packed packed, Py_ssize_t first, double size,
    double west, LongitudeRange* extent,
) except -1 nogil:
    """A point, a line, or a shell and its holes, which go in its lap. Returns whether it fits."""
    cdef bint is_area = packed.sequence_roles[first] == SHELL, fits = True
    cdef LongitudeRange own = LongitudeRange(INFINITY, -INFINITY)
    cdef Py_ssize_t i
    for i in range(resolver.read(packed, first, NULL, False)):
        fits &= add_ring(chart, resolver, resolver.rings + i, is_area, size, west, &own)
        if i == 0:
            west = (own.west + own.east) / 2 - 180
    extent.west, extent.east = min(extent.west, own.west), max(extent.east, own.east)
    return fits and not (is_area and spans_the_globe(own))


cdef inline int add_geometry(
    CurveBuilder chart, Resolver resolver, Packed packed, Py_ssize_t row, double distance
) except -1 nogil:
    """Returns whether it fits a chart. Unless it grows, only its polygons count, and they go side
    by side: where two meet across the antimeridian, there is no boundary to shrink from."""
    cdef Py_ssize_t s = packed.firsts[row]
    cdef LongitudeRange extent = LongitudeRange(INFINITY, -INFINITY)
    cdef double west = -INFINITY
    cdef bint fits = True, grows = distance > 0
    while s < packed.firsts[row + 1]:
        if grows or packed.sequence_roles[s] == SHELL:
            fits &= add_component(chart, resolver, packed, s, fabs(distance), west, &extent)
            west = west if grows else (extent.west + extent.east) / 2 - 180
        else:
            chart.close_sequence()
        s = after_component(packed, s)
    return fits and (grows or not spans_the_globe(extent))
