"""One resolved edge: which side of it a point is on, its middle, and its shape if it is drawn."""

from libc.math cimport floor, sin, sqrt

from geodesic_core._native.geodesy.angles cimport sincos
from geodesic_core._native.geodesy.core cimport DRAWN_STEP, Input, Output, in_radii
from geodesic_core._native.geodesy.span cimport zone
from geodesic_core._native.index.space cimport curvature_radii
from geodesic_core._native.ops.exact cimport INVERSE, PairBatch, push_pair, solve_distances
from geodesic_core._native.runtime.batch cimport make_routine
from geodesic_core._native.runtime.block cimport BATCH_ROWS, run_row
from geodesic_core._native.runtime.scratch cimport check_signals, distance_cost
from geodesic_core._native.runtime.simd cimport VECTOR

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
    """Return whether an edge that crosses a point's meridian does so north of the point.

    The edge is taken from west to east, so no point falls between two polygons that share it.
    """
    cdef bint eastwards = edge.laps > 0 if edge.laps else edge[1].lon > edge.lon
    cdef const Vertex* west = edge + (not eastwards)
    cdef const Vertex* east = edge + eastwards
    cdef double turn = 4 * call.angle.right, offset = lon - west.lon
    if edge.kind == DRAWN:
        offset -= turn * floor((offset + 2 * rounding(call)) / turn)
        return lat < west.lat + (east.lat - west.lat) * offset / fabs(swept_by(call, edge))
    cdef CCall with_headings = in_radii(call)
    cdef double x[4]
    cdef double to_point[3]
    cdef double along[3]
    x[:] = [west.lat, west.lon, lat, lon]
    run_row(&INVERSE, &with_headings, x, to_point)
    x[2], x[3] = east.lat, east.lon
    run_row(&INVERSE, &with_headings, x, along)
    return fabs(to_point[1]) > fabs(along[1])  # both headings are between north and south, by east


cdef bint short_middle(const CCall* call, const Vertex* edge, Coordinate* middle) noexcept nogil:
    """Return whether a prepared geodesic `edge` is SHORT, and if so, set its `middle`.

    The middle is the mean of the ends, less an eighth of the second derivative that the equations
    of a geodesic give. What is left out is of the fourth order.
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


cdef void drawn_row(const CCall* call, const double* x, double* y) noexcept nogil:
    """Solve a drawn edge of any length, in panels that are short enough for the vector kernel."""
    cdef double unit = call.angle.to_radians, rise = x[1] - x[0]
    cdef int panels = 1 + <int>(1.01 * max(fabs(rise), fabs(x[2])) * unit / DRAWN_STEP), panel, left
    cdef double ends[3]
    cdef double part[3]
    cdef Input inputs[3]
    cdef Output outputs[3]
    inputs[:] = [&ends[0], &ends[1], &ends[2]]
    outputs[:] = [&part[0], &part[1], &part[2]]
    ends[1], ends[2] = x[0], x[2] / panels
    y[0] = y[1] = y[2] = 0
    for panel in range(panels):
        ends[0], ends[1] = ends[1], x[1] - rise * (panels - 1 - panel) / panels
        VECTOR.drawn_edge.run(call, 1, inputs, outputs, &left)
        y[0], y[1] = y[0] + part[0], y[1] + part[1]
        y[2] += part[2] + part[1] * x[2] * unit * ((panel + 0.5) / panels - 0.5)


DRAWN_EDGE = make_routine(VECTOR.drawn_edge, drawn_row)


cdef (double, double) drawn_length_and_area(const CCall* call, const Vertex* edge) noexcept nogil:
    """Return the length of a drawn `edge` and its area down to the equator, in the call's unit."""
    cdef double unit = call.angle.to_radians, radius = call.radius
    cdef double x[3]
    cdef double y[3]
    x[:] = [edge.lat, edge[1].lat, swept_by(call, edge)]
    run_row(&DRAWN_EDGE, call, x, y)
    cdef double swept = x[2] * unit, under = zone(call.ellipsoid.f, sin(edge.lat * unit))
    return y[0], under * swept * radius * radius + y[1] * swept / 2 - y[2]


cdef double drawn_length(const CCall* call, const Vertex* edge, double fraction) noexcept nogil:
    """Return the length of a drawn `edge` up to its `drawn_point` at `fraction`, in the call's
    unit."""
    cdef double x[3]
    cdef double y[3]
    x[:] = [edge.lat, drawn_point(call, edge, fraction).lat, fraction * swept_by(call, edge)]
    run_row(&DRAWN_EDGE, call, x, y)
    return y[0]


cdef double drawn_speed(const CCall* call, const Vertex* edge) noexcept nogil:
    """Return an upper bound on the speed along a drawn `edge`, in radii for a fraction of 1."""
    cdef double unit = call.angle.to_radians, widest = 1
    if edge.lat * edge[1].lat >= 0:
        widest = sincos(call.angle, min(fabs(edge.lat), fabs(edge[1].lat))).cos
    cdef double north = (edge[1].lat - edge.lat) * unit, east = swept_by(call, edge) * unit * widest
    return curvature_radii(call).most * sqrt(north * north + east * east)
