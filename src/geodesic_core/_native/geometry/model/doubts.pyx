"""Finds the rings that are read as geodesics, but were probably meant as they are drawn."""

from libc.math cimport copysign, fabs, remainder
from libc.stdlib cimport calloc, free

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geodesy.sums cimport accumulate
from geodesic_core._native.geometry.model.edges cimport (
    Coordinate,
    Vertex,
    drawn_length_and_area,
    rounding,
)
from geodesic_core._native.geometry.model.measure cimport measure_component
from geodesic_core._native.geometry.model.packed cimport SHELL, USABLE, Packed, after_component
from geodesic_core._native.geometry.model.rings cimport Resolver, Ring, new_resolver, slack
from geodesic_core._native.geometry.model.sums cimport sum_geodesics
from geodesic_core._native.ops.sequences cimport EDGE, Totals
from geodesic_core._native.runtime.block cimport run_row
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.tolerances cimport LONG_PARALLEL

cpdef enum:
    NO_DOUBT, WIDE_RECTANGLE, LOST_EDGE, BOWED_EDGE

cdef double LEVEL = 1e-3  # the slope on the map up to which an edge counts as along a parallel
cdef double NOTABLE = 0.01  # the share of a polygon's area that its bowed edges may move


cdef bint is_wide_rectangle(const Ring* ring) noexcept nogil:
    """Return whether `ring` is a counter-clockwise rectangle on the map, as `shapely.box` makes.

    With xmin > xmax, which means the short way round, `shapely.box` makes a clockwise rectangle.
    """
    cdef const Coordinate* p = ring.points
    if ring.size != 5:
        return False
    cdef int first = p[0].lon != p[1].lon  # the vertex that starts a side along a meridian
    p += first
    if not (p[0].lon == p[1].lon and p[2].lon == p[3].lon):
        return False
    if not (p[1].lat == p[2].lat and p[3].lat == p[0].lat):
        return False
    return (p[1].lat - p[0].lat) * (p[0].lon - p[2].lon) > 0


cdef bint goes_along_a_meridian(
    const CCall* call, const Ring* ring, Py_ssize_t vertex, Py_ssize_t step
) noexcept nogil:
    """Return whether `ring` leaves its point number `vertex` along a meridian, past any repeats of
    that point. `step` is 1 to follow the ring forwards, and -1 to follow it backwards."""
    cdef Coordinate start = ring.points[vertex], other
    cdef Py_ssize_t edges = ring.size - 1, i
    for i in range(1, edges):
        other = ring.points[(vertex + step * i + edges) % edges]
        if fabs(other.lon - start.lon) > slack(call):
            return False
        if other.lat != start.lat:
            return True
    return False


cdef bint has_lost_edge(const CCall* call, const Ring* ring) noexcept nogil:
    """Return whether `ring` has an edge that spans a whole turn along a parallel, between two edges
    along a meridian. As a geodesic, such an edge has no length."""
    cdef const Coordinate* p = ring.points
    cdef double right = call.angle.right
    cdef Py_ssize_t i
    for i in range(ring.size - 1):
        if (
            fabs(fabs(p[i + 1].lon - p[i].lon) - 4 * right) <= slack(call)
            and fabs(p[i + 1].lat - p[i].lat) <= slack(call) and fabs(p[i].lat) < right
            and goes_along_a_meridian(call, ring, i, -1)
            and goes_along_a_meridian(call, ring, i + 1, 1)
        ):
            return True
    return False


cdef inline bint wraps(const CCall* call, const Coordinate* edge) noexcept nogil:
    """Return whether `edge` spans over half a turn on the map."""
    return fabs(edge[1].lon - edge.lon) > 2 * call.angle.right + rounding(call)


cdef inline double short_span(const CCall* call, const Coordinate* edge) noexcept nogil:
    """Return the change of longitude along `edge`, the short way round."""
    cdef double span = edge[1].lon - edge.lon
    return remainder(span, 4 * call.angle.right) if wraps(call, edge) else span


cdef inline bint is_long_parallel(const CCall* call, const Coordinate* edge) noexcept nogil:
    """Return whether `edge` is long and level on the map, and as a geodesic bows away from that."""
    cdef double span = fabs(short_span(call, edge)), right = call.angle.right
    return (
        span >= LONG_PARALLEL / 90 * right - rounding(call)
        and fabs(edge[1].lat - edge.lat) <= LEVEL * span
        and 0 < fabs(edge.lat) < right and fabs(edge[1].lat) < right
    )


ctypedef bint (*EdgeTest)(const CCall* call, const Coordinate* edge) noexcept nogil


cdef inline bint has_edge(
    EdgeTest test, const CCall* call, Packed packed, Py_ssize_t shell
) noexcept nogil:
    """Return whether any edge of the polygon that starts at sequence `shell` passes the `test`."""
    cdef Py_ssize_t s, i
    for s in range(shell, after_component(packed, shell)):
        for i in range(packed.starts[s], packed.starts[s + 1] - 1):
            if test(call, packed.points + i):
                return True
    return False


cdef double bowed_area(const CCall* call, const Coordinate* edge) noexcept nogil:
    """Return how much more area is under the geodesic of `edge` than under its line on the map,
    with the sign that it has in a ring's sums."""
    cdef Vertex drawn[2]
    cdef double x[4]
    cdef double geodesic[3]
    drawn[0].lat, drawn[0].lon, drawn[0].laps = edge.lat, 0, 0
    drawn[1].lat, drawn[1].lon = edge[1].lat, short_span(call, edge)
    x[:] = [edge.lat, edge.lon, edge[1].lat, edge[1].lon]
    run_row(&EDGE, call, x, geodesic)
    cdef double under = drawn_length_and_area(call, drawn)[1]
    return copysign(geodesic[1], under) - under  # over a pole, the geodesic's sign may be either


cdef bint bows_notably(
    Resolver resolver, Packed packed, Py_ssize_t shell, Totals* sums
) except -1 nogil:
    """Return whether the area of the polygon at sequence `shell` changes by more than the share
    NOTABLE if its long edges follow their parallels.

    `sums` is scratch with an item for each sequence, and must be zero for the polygon's rings.
    """
    cdef Py_ssize_t stop = after_component(packed, shell), s, i
    cdef const Coordinate* edge
    cdef const Ring* ring
    sum_geodesics(resolver, packed, shell, stop, True, sums)
    cdef double area = measure_component(resolver, packed, shell, True, sums)
    for s in range(shell, stop):
        ring = resolver.rings + (s - shell)
        for i in range(ring.size - 1):
            edge = ring.points + i
            if is_long_parallel(resolver.call, edge):
                if fabs(edge[1].lon - edge.lon) < ring.drawn_from:
                    accumulate(&sums[s].under, -bowed_area(resolver.call, edge))
    return fabs(measure_component(resolver, packed, shell, True, sums) - area) > NOTABLE * area


cdef int doubt_of_wrapping(Resolver resolver, Packed packed, Py_ssize_t shell) except -1 nogil:
    """Return LOST_EDGE, WIDE_RECTANGLE or NO_DOUBT for the polygon at sequence `shell`."""
    cdef const Ring* ring
    cdef Py_ssize_t i
    for i in range(resolver.read(packed, shell, NULL, False)):
        ring = resolver.rings + i
        if ring.wraps and has_lost_edge(resolver.call, ring):
            return LOST_EDGE
        if ring.wraps and i == 0 and is_wide_rectangle(ring):
            return WIDE_RECTANGLE
    return NO_DOUBT


def first_doubt(Call call not None, Packed packed not None, /):
    """Return the first row of the checked geometries `packed` that has a polygon which was probably
    meant as it is drawn, and the kind of doubt. Return None if there is no such row."""
    cdef Resolver resolver = new_resolver(&call.c)
    cdef Py_ssize_t row, s
    cdef int doubt = NO_DOUBT
    cdef Totals* sums = <Totals*>calloc(packed.sequence_count + 1, sizeof(Totals))
    if sums == NULL:
        raise MemoryError
    try:
        with nogil:
            for row in range(packed.size):
                for s in range(packed.firsts[row], packed.firsts[row + 1]):
                    if packed.sequence_roles[s] != SHELL or packed.statuses[row] != USABLE:
                        continue
                    if has_edge(wraps, &call.c, packed, s):
                        doubt = doubt_of_wrapping(resolver, packed, s)
                    if not doubt and has_edge(is_long_parallel, &call.c, packed, s):
                        doubt = BOWED_EDGE if bows_notably(resolver, packed, s, sums) else NO_DOUBT
                    if doubt:
                        with gil:
                            return row, doubt
    finally:
        free(sums)
