"""The distance between two edges, either of which may be a point.

Where curvature is positive, a line that is perpendicular to two geodesics is never the shortest
between them. So two edges either cross, or are nearest at an end of one. Each is taken in a fixed
direction, so the result depends on neither their order nor which way they run.
"""

from libc.math cimport INFINITY, fabs, isnan, remainder, sqrt

from geodesic_core._native.geodesy.angles cimport longitude
from geodesic_core._native.geodesy.core cimport Input, Output
from geodesic_core._native.geometry.prepared cimport DOT, PARALLEL
from geodesic_core._native.index.scratch cimport check_signals
from geodesic_core._native.index.space cimport curvature_of
from geodesic_core._native.ops.closest cimport CLOSEST_POINT
from geodesic_core._native.ops.crossing cimport INTERSECTION
from geodesic_core._native.ops.exact cimport DISTANCE
from geodesic_core._native.ops.interpolate cimport INTERPOLATE
from geodesic_core._native.runtime.block cimport run_block, run_row

cdef enum:
    BATCH = 480

# 100 nm on the Earth. What is this near touches, so that a point on a border is in both polygons.
cdef double TOUCH = 1.6e-14


cdef inline double dot(const double* a, const double* b) noexcept nogil:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


cdef double chord_at_least(const CCall* call, const EdgePair* pair, const double* axis) noexcept nogil:
    """How far apart the edges are along an axis that runs from a to b, less how much they bulge."""
    cdef const Vertex* a = pair.a
    cdef const Vertex* b = pair.b
    cdef double size = sqrt(dot(axis, axis))
    if size == 0 or a.kind == PARALLEL or b.kind == PARALLEL:
        return 0
    cdef double near = min(dot(axis, b.xyz), dot(axis, b[b.kind != DOT].xyz))
    cdef double far = max(dot(axis, a.xyz), dot(axis, a[a.kind != DOT].xyz))
    cdef double bulge = (a.length ** 2 + b.length ** 2) / (8 * curvature_of(call).least)
    return (near - far) / size - bulge - 20 * TOUCH


cdef inline void ends_of(const Vertex* vertex, double* to) noexcept nogil:
    cdef const Vertex* other = vertex + (vertex.kind != DOT)
    if other.lat < vertex.lat or (other.lat == vertex.lat and other.lon < vertex.lon):
        vertex, other = other, vertex
    to[0], to[1], to[2], to[3] = vertex.lat, vertex.lon, other.lat, other.lon


cdef inline void offer(
    EdgePair* pair, double distance, const double* point, double lat, double lon, bint point_on_b
) noexcept nogil:
    cdef int own = 2 * point_on_b
    if distance < pair.distance:
        pair.distance = distance
        pair.ends[own], pair.ends[own + 1] = point[0], point[1]
        pair.ends[2 - own], pair.ends[3 - own] = lat, lon


cdef void check_crossing(const CCall* call, EdgePair* pair) noexcept nogil:
    cdef double x[8]
    cdef double y[4]
    cdef int i = 0
    ends_of(pair.a, x)
    ends_of(pair.b, x + 4)
    while i < 3 and x[i] == x[4 + i]:
        i += 1
    if x[4 + i] < x[i]:
        ends_of(pair.b, x)
        ends_of(pair.a, x + 4)
    run_row(&INTERSECTION, call, x, y)
    if not isnan(y[0]):
        offer(pair, 0, y, y[0], y[1], False)


# Edges along a parallel, which only bands and the like have.

cdef void to_parallel(
    const CCall* call, EdgePair* pair, const double* point, const Vertex* arc, bint point_on_b
) noexcept nogil:
    """The nearest point of a parallel is the one that is nearest in longitude."""
    cdef double turn = 4 * call.angle.right, half = remainder(arc[1].lon - arc.lon, turn) / 2
    cdef double offset = remainder(point[1] - (arc.lon + half), turn), distance
    cdef double x[4]
    x[:] = [point[0], point[1], arc.lat, point[1]]
    if fabs(offset) > fabs(half):
        x[3] = arc[offset * half > 0].lon
    run_row(&DISTANCE, call, x, &distance)
    offer(pair, distance, point, x[2], longitude(call, x[3]), point_on_b)


cdef void beside_parallel(
    const CCall* call, EdgePair* pair, const Vertex* edge, const Vertex* arc, bint edge_is_b
) noexcept nogil:
    """Try the ends, the edge's highest and lowest points, and where it passes the latitude."""
    cdef double line[7]  # a point, the edge, and a fraction of it
    cdef double found[4]
    cdef double low, high, middle
    cdef bint rising
    cdef int i, _
    ends_of(edge, line + 2)
    for i in range(2):
        to_parallel(call, pair, line + 2 + 2 * i, arc, edge_is_b)
    if edge.kind == PARALLEL or edge.kind == DOT:
        return
    for i in range(2):
        line[0], line[1] = arc[i].lat, arc[i].lon
        run_row(&CLOSEST_POINT, call, line, found)
        offer(pair, found[0], line, found[1], found[2], not edge_is_b)
    cdef double stops[4]
    stops[:] = [0, 0, 0, 1]
    for i in range(2):
        line[0], line[1] = call.angle.right * (2 * i - 1), 0
        run_row(&CLOSEST_POINT, call, line, found)
        to_parallel(call, pair, found + 1, arc, edge_is_b)
        stops[1 + i] = found[3]
    stops[1], stops[2] = min(stops[1], stops[2]), max(stops[1], stops[2])
    for i in range(3):  # between these, its latitude is monotone
        low, high, line[6] = stops[i], stops[i + 1], stops[i]
        run_row(&INTERPOLATE, call, line + 2, found)
        rising = found[0] < arc.lat
        for _ in range(56 if low < high else 0):
            line[6] = middle = (low + high) / 2
            run_row(&INTERPOLATE, call, line + 2, found)
            low, high = (middle, high) if (found[0] < arc.lat) == rising else (low, middle)
        to_parallel(call, pair, found, arc, edge_is_b)


# Ends that wait to be measured against the other edge.
cdef struct Batch:
    double columns[10][BATCH]
    EdgePair* pairs[BATCH]
    bint on_b[BATCH]
    int size


cdef void flush(const CCall* call, Batch* batch) noexcept nogil:
    cdef Input x[6]
    cdef Output y[4]
    cdef double point[2]
    cdef int i
    for i in range(6):
        x[i] = batch.columns[i]
    for i in range(4):
        y[i] = batch.columns[6 + i]
    run_block(&CLOSEST_POINT, call, batch.size, x, y)
    for i in range(batch.size):
        point[:] = [x[0][i], x[1][i]]
        offer(batch.pairs[i], y[0][i], point, y[1][i], y[2][i], batch.on_b[i])
    batch.size = 0


cdef void add_ends(Batch* batch, EdgePair* pair, bint of_b) noexcept nogil:
    cdef const Vertex* own = pair.b if of_b else pair.a
    cdef double other[4]
    cdef int end, c
    ends_of(pair.a if of_b else pair.b, other)
    for end in range(1 if own.kind == DOT else 2):
        batch.columns[0][batch.size], batch.columns[1][batch.size] = own[end].lat, own[end].lon
        for c in range(4):
            batch.columns[2 + c][batch.size] = other[c]
        batch.pairs[batch.size], batch.on_b[batch.size] = pair, of_b
        batch.size += 1


cdef int measure(const CCall* call, EdgePair* pairs, Py_ssize_t n, Py_ssize_t* work) except -1 nogil:
    """Those that are not measured yet. The call's radius must be 1."""
    cdef Batch batch
    cdef EdgePair* pair
    cdef Py_ssize_t i, cost = 1000 if call.ellipsoid.vector else 50000
    batch.size = 0
    for i in range(n):
        pair = pairs + i
        if pair.measured:
            continue
        pair.distance = INFINITY
        if pair.b.kind == PARALLEL:
            beside_parallel(call, pair, pair.a, pair.b, False)
        if pair.a.kind == PARALLEL:
            beside_parallel(call, pair, pair.b, pair.a, True)
        if pair.distance == INFINITY:
            if pair.a.kind == DOT or pair.b.kind != DOT:
                add_ends(&batch, pair, False)
            if pair.a.kind != DOT:
                add_ends(&batch, pair, True)
            if batch.size > BATCH - 4:
                flush(call, &batch)
        check_signals(work, cost)
    flush(call, &batch)
    for i in range(n):
        pair = pairs + i
        if not pair.measured and TOUCH < pair.distance <= min(pair.a.length, pair.b.length) / 2 + TOUCH:
            if pair.a.kind != PARALLEL and pair.b.kind != PARALLEL:
                check_crossing(call, pair)
                check_signals(work, 5 * cost)
        if pair.distance <= TOUCH:
            pair.distance, pair.ends[2], pair.ends[3] = 0, pair.ends[0], pair.ends[1]
        pair.measured = True
    return 0
