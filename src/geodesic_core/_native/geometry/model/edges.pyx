"""One resolved edge: which side of it a point is on, its middle, and its shape if it is drawn."""

from libc.math cimport ceil, cos, floor, hypot, sin, sqrt

from geodesic_core._native.geodesy.angles cimport sincos
from geodesic_core._native.geodesy.span cimport zone
from geodesic_core._native.index.space cimport curvature_radii
from geodesic_core._native.ops.exact cimport INVERSE, PairBatch, push_pair, solve_distances
from geodesic_core._native.runtime.block cimport BATCH_ROWS, run_row
from geodesic_core._native.runtime.scratch cimport check_signals, distance_cost

cdef double PANEL = 0.005  # radians of latitude over which three Gauss points are exact to rounding
cdef double SHORT = 3e-4  # radians, whose fourth power is 50 nm on the Earth


cdef int measure_edges(
    const CCall* call, Vertex* vertices, Py_ssize_t n, Py_ssize_t* work
) except -1 nogil:
    """Give each of some resolved vertices the `length` of its edge, in the call's unit."""
    cdef PairBatch batch
    cdef Vertex* edges[BATCH_ROWS]
    cdef Vertex* edge
    cdef Py_ssize_t i, row
    batch.size = 0
    for i in range(n):
        edge = vertices + i
        if edge.kind == GEODESIC:
            edges[batch.size] = edge
            push_pair(&batch, edge.lat, edge.lon, edge[1].lat, edge[1].lon)
        else:
            edge.length = edge.length * call.radius if edge.kind == DRAWN else 0
        if batch.size == BATCH_ROWS or i + 1 == n:
            solve_distances(&batch, call)
            for row in range(batch.size):
                edges[row].length = batch.distance[row]
            check_signals(work, batch.size * distance_cost(call))
            batch.size = 0
    return 0


cdef bint passes_north(
    const CCall* call, const Vertex* edge, double lat, double lon
) noexcept nogil:
    """Whether an edge that crosses a point's meridian does so north of the point.

    The edge is taken from west to east, so no point falls between two polygons that share it.
    """
    cdef bint eastwards = edge.laps > 0 if edge.laps else edge[1].lon > edge.lon
    cdef const Vertex* west = edge + (not eastwards)
    cdef const Vertex* east = edge + eastwards
    cdef double turn = 4 * call.angle.right, offset = lon - west.lon
    if edge.kind == DRAWN:
        offset -= turn * floor((offset + 2 * rounding(call)) / turn)
        return lat < west.lat + (east.lat - west.lat) * offset / fabs(swept_by(call, edge))
    cdef CCall with_headings = CCall(call.ellipsoid, call.angle, 1, True, NULL)
    cdef double x[4]
    cdef double to_point[3]
    cdef double along[3]
    x[:] = [west.lat, west.lon, lat, lon]
    run_row(&INVERSE, &with_headings, x, to_point)
    x[2], x[3] = east.lat, east.lon
    run_row(&INVERSE, &with_headings, x, along)
    return fabs(to_point[1]) > fabs(along[1])  # both headings are between north and south, by east


cdef bint short_middle(const CCall* call, const Vertex* edge, Coordinate* middle) noexcept nogil:
    """The middle of a prepared geodesic edge, if it is SHORT. Returns whether it is.

    That is the mean of the ends, less an eighth of the second derivative that the equations of a
    geodesic give. What is left out is of the fourth order.
    """
    cdef double north = (edge[1].lat - edge.lat) * call.angle.to_radians
    cdef double east = (edge[1].lon - edge.lon) * call.angle.to_radians
    cdef double x = (edge.xyz[0] + edge[1].xyz[0]) / 2, y = (edge.xyz[1] + edge[1].xyz[1]) / 2
    cdef double z = (edge.xyz[2] + edge[1].xyz[2]) / 2, r2 = x * x + y * y  # r is from the axis
    if not (north * north < SHORT * SHORT * r2 and east * east < SHORT * SHORT):
        return False
    cdef double b2 = (1 - call.ellipsoid.f) ** 2, e2 = 1 - b2, w2 = 1 - e2 * r2, r = sqrt(r2)
    cdef double scale = z * call.angle.from_radians / 8
    middle.lat = (edge.lat + edge[1].lat) / 2
    middle.lat += scale * r * (3 * e2 * north * north / b2 + east * east / (w2 * w2))
    middle.lon = (edge.lon + edge[1].lon) / 2 - scale * 2 * w2 * north * east / (b2 * r)
    return True


cdef Coordinate drawn_point(const CCall* call, const Vertex* edge, double fraction) noexcept nogil:
    if fraction == 1:
        return Coordinate(edge[1].lon, edge[1].lat)
    return Coordinate(
        wrapped(call.angle, edge.lon + fraction * swept_by(call, edge)),
        edge.lat + fraction * (edge[1].lat - edge.lat),
    )


cdef (double, double) drawn_length_and_area(const CCall* call, const Vertex* edge) noexcept nogil:
    """The area is that down to the equator. Both are in the call's unit, by Gauss's rule."""
    cdef double f = call.ellipsoid.f, e2 = f * (2 - f), unit = call.angle.to_radians
    cdef double rise = (edge[1].lat - edge.lat) * unit, swept = swept_by(call, edge) * unit
    cdef double length = 0, under = 0, weight, phi, n
    cdef int panels = <int>ceil(fabs(rise) / PANEL), panel, node
    if panels == 0:
        phi, under = edge.lat * unit, zone(f, sin(edge.lat * unit))
        length = fabs(swept) * sincos(call.angle, edge.lat).cos / sqrt(1 - e2 * sin(phi) ** 2)
    for panel in range(panels):
        for node in range(-1, 2):
            weight = (5.0 if node else 8.0) / 18 / panels
            phi = edge.lat * unit + rise * (panel + 0.5 + node * sqrt(0.15)) / panels
            n = 1 / (1 - e2 * sin(phi) ** 2)
            length += weight * sqrt(n) * hypot((1 - e2) * n * rise, cos(phi) * swept)
            under += weight * zone(f, sin(phi))
    return length * call.radius, under * swept * call.radius * call.radius


cdef (double, double) drawn_bounds(const CCall* call, const Vertex* edge) noexcept nogil:
    """For a short drawn edge: upper bounds on its speed, in radii over the whole edge, and on how
    far it strays from the geodesic between its ends.

    The second is an eighth of its acceleration along the surface, with a quarter to spare.
    """
    cdef double unit = call.angle.to_radians, most = curvature_radii(call).most
    cdef double rise = fabs(edge[1].lat - edge.lat) * unit
    cdef double swept = fabs(swept_by(call, edge)) * unit
    cdef double widest = sincos(call.angle, min(fabs(edge.lat), fabs(edge[1].lat))).cos
    if edge.lat * edge[1].lat < 0:
        widest = 1
    return (
        most * hypot(rise, swept * widest),
        most * (swept * swept * widest + 2 * swept * rise + 2 * rise * rise) * (1.25 / 8),
    )
