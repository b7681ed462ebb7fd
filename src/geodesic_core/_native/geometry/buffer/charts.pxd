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


cdef struct LongitudeRange:  # in a chart, so either end may be beyond 180 degrees
    double west, east


cdef inline bint spans_the_globe(LongitudeRange extent) noexcept nogil:
    """Return whether `extent` covers a full lap of longitude. A geometry that wide may meet itself,
    which a chart would not show."""
    return extent.east - extent.west >= 360


cdef inline int add_crossing(CurveBuilder chart, Coordinate end) except -1 nogil:
    """Add the point, if any, where the geodesic from the last vertex of `chart` to `end` meets the
    antimeridian."""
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
    """Add the resolved sequence `ring` to `chart`, and widen `extent` to hold it. Return whether it
    fits a chart. It does not if it circles or encloses a pole, or has a drawn edge that meets one.

    If `west` is finite, the first vertex goes in the lap that begins at that longitude. `is_area`
    says whether the sequence bounds a polygon, and `size` is the buffer's absolute distance.
    """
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
    """Add the point, line or polygon that starts at sequence `first` to `chart`, and return whether
    it fits a chart. Holes go in the lap of their shell.

    `size`, `west` and `extent` are as for `add_ring`.
    """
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
    """Add geometry `row` of `packed` to `chart`, and return whether it fits a chart.

    Unless `distance` is positive, only its polygons count, and its other sequences are left empty.
    The polygons then go side by side, because where two meet across the antimeridian, there is no
    boundary to shrink from.
    """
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
