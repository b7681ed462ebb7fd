"""The distance between two edges, either of which may be a point.

Where curvature is positive, a line that is perpendicular to two geodesics is never the shortest
between them. So two edges either cross, or are nearest at an end of one. Each is taken in a fixed
direction, so the result depends on neither their order nor which way they run.
"""

from libc.math cimport INFINITY, fabs, isnan, remainder, sqrt

from geodesic_core._native.geodesy.angles cimport longitude
from geodesic_core._native.geodesy.core cimport Input, Output
from geodesic_core._native.geometry.prepared cimport DOT, PARALLEL
from geodesic_core._native.index.scratch cimport spend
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


cdef double chord_at_least(const CCall* call, const Gap* gap, const double* axis) noexcept nogil:
    """How far apart the edges are along an axis that runs from a to b, less how much they bulge."""
    cdef const Corner* a = gap.a
    cdef const Corner* b = gap.b
    cdef double size = sqrt(dot(axis, axis))
    if size == 0 or a.kind == PARALLEL or b.kind == PARALLEL:
        return 0
    cdef double near = min(dot(axis, b.xyz), dot(axis, b[b.kind != DOT].xyz))
    cdef double far = max(dot(axis, a.xyz), dot(axis, a[a.kind != DOT].xyz))
    cdef double bulge = (a.length ** 2 + b.length ** 2) / (8 * curvature_of(call).least)
    return (near - far) / size - bulge - 20 * TOUCH


cdef inline void ends_of(const Corner* corner, double* to) noexcept nogil:
    cdef const Corner* other = corner + (corner.kind != DOT)
    if other.lat < corner.lat or (other.lat == corner.lat and other.lon < corner.lon):
        corner, other = other, corner
    to[0], to[1], to[2], to[3] = corner.lat, corner.lon, other.lat, other.lon


cdef inline void offer(
    Gap* gap, double distance, const double* point, double lat, double lon, bint point_on_b
) noexcept nogil:
    cdef int own = 2 * point_on_b
    if distance < gap.distance:
        gap.distance = distance
        gap.ends[own], gap.ends[own + 1] = point[0], point[1]
        gap.ends[2 - own], gap.ends[3 - own] = lat, lon


cdef void check_crossing(const CCall* call, Gap* gap) noexcept nogil:
    cdef double x[8]
    cdef double y[4]
    cdef int i = 0
    ends_of(gap.a, x)
    ends_of(gap.b, x + 4)
    while i < 3 and x[i] == x[4 + i]:
        i += 1
    if x[4 + i] < x[i]:
        ends_of(gap.b, x)
        ends_of(gap.a, x + 4)
    run_row(&INTERSECTION, call, x, y)
    if not isnan(y[0]):
        offer(gap, 0, y, y[0], y[1], False)


# Edges along a parallel, which only bands and the like have.

cdef void to_parallel(
    const CCall* call, Gap* gap, const double* point, const Corner* arc, bint point_on_b
) noexcept nogil:
    """The nearest point of a parallel is the one that is nearest in longitude."""
    cdef double turn = 4 * call.angle.right, half = remainder(arc[1].lon - arc.lon, turn) / 2
    cdef double offset = remainder(point[1] - (arc.lon + half), turn), distance
    cdef double x[4]
    x[:] = [point[0], point[1], arc.lat, point[1]]
    if fabs(offset) > fabs(half):
        x[3] = arc[offset * half > 0].lon
    run_row(&DISTANCE, call, x, &distance)
    offer(gap, distance, point, x[2], longitude(call, x[3]), point_on_b)


cdef void beside_parallel(
    const CCall* call, Gap* gap, const Corner* edge, const Corner* arc, bint edge_is_b
) noexcept nogil:
    """Try the ends, the edge's highest and lowest points, and where it passes the latitude."""
    cdef double line[7]  # a point, the edge, and a fraction of it
    cdef double found[4]
    cdef double low, high, middle
    cdef bint rising
    cdef int i, _
    ends_of(edge, line + 2)
    for i in range(2):
        to_parallel(call, gap, line + 2 + 2 * i, arc, edge_is_b)
    if edge.kind == PARALLEL or edge.kind == DOT:
        return
    for i in range(2):
        line[0], line[1] = arc[i].lat, arc[i].lon
        run_row(&CLOSEST_POINT, call, line, found)
        offer(gap, found[0], line, found[1], found[2], not edge_is_b)
    cdef double stops[4]
    stops[:] = [0, 0, 0, 1]
    for i in range(2):
        line[0], line[1] = call.angle.right * (2 * i - 1), 0
        run_row(&CLOSEST_POINT, call, line, found)
        to_parallel(call, gap, found + 1, arc, edge_is_b)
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
        to_parallel(call, gap, found, arc, edge_is_b)


# Ends that wait to be measured against the other edge.
cdef struct Batch:
    double columns[10][BATCH]
    Gap* gaps[BATCH]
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
        offer(batch.gaps[i], y[0][i], point, y[1][i], y[2][i], batch.on_b[i])
    batch.size = 0


cdef void add_ends(Batch* batch, Gap* gap, bint of_b) noexcept nogil:
    cdef const Corner* own = gap.b if of_b else gap.a
    cdef double other[4]
    cdef int end, c
    ends_of(gap.a if of_b else gap.b, other)
    for end in range(1 if own.kind == DOT else 2):
        batch.columns[0][batch.size], batch.columns[1][batch.size] = own[end].lat, own[end].lon
        for c in range(4):
            batch.columns[2 + c][batch.size] = other[c]
        batch.gaps[batch.size], batch.on_b[batch.size] = gap, of_b
        batch.size += 1


cdef int measure(const CCall* call, Gap* gaps, Py_ssize_t n, Py_ssize_t* work) except -1 nogil:
    """Those that are not measured yet. The call's radius must be 1."""
    cdef Batch batch
    cdef Gap* gap
    cdef Py_ssize_t i, cost = 1000 if call.ellipsoid.vector else 50000
    batch.size = 0
    for i in range(n):
        gap = gaps + i
        if gap.measured:
            continue
        gap.distance = INFINITY
        if gap.b.kind == PARALLEL:
            beside_parallel(call, gap, gap.a, gap.b, False)
        if gap.a.kind == PARALLEL:
            beside_parallel(call, gap, gap.b, gap.a, True)
        if gap.distance == INFINITY:
            if gap.a.kind == DOT or gap.b.kind != DOT:
                add_ends(&batch, gap, False)
            if gap.a.kind != DOT:
                add_ends(&batch, gap, True)
            if batch.size > BATCH - 4:
                flush(call, &batch)
        spend(work, cost)
    flush(call, &batch)
    for i in range(n):
        gap = gaps + i
        if not gap.measured and TOUCH < gap.distance <= min(gap.a.length, gap.b.length) / 2 + TOUCH:
            if gap.a.kind != PARALLEL and gap.b.kind != PARALLEL:
                check_crossing(call, gap)
                spend(work, 5 * cost)
        if gap.distance <= TOUCH:
            gap.distance, gap.ends[2], gap.ends[3] = 0, gap.ends[0], gap.ends[1]
        gap.measured = True
    return 0
