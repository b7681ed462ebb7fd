"""The lengths and areas of packed geometries."""

from libc.math cimport copysign, fabs
from libc.stdint cimport int8_t, int64_t
from libc.stdlib cimport calloc, free

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geodesy.validity cimport invalid
from geodesic_core._native.geometry.model.edges cimport Coordinate
from geodesic_core._native.geometry.model.rings cimport Resolver, Ring, new_resolver, slack
from geodesic_core._native.ops.sequences cimport TILE, SequenceSums, Totals, sum_edges
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.columns cimport Column


cdef Py_ssize_t snap(const CCall* call, Coordinate* points, Py_ssize_t n) noexcept nogil:
    cdef double right = call.angle.right
    cdef Py_ssize_t i, count = 0
    for i in range(n):
        if right < fabs(points[i].lat) <= right + slack(call):
            points[i].lat = copysign(right, points[i].lat)
        count += invalid(call, points[i].lat, True) or invalid(call, points[i].lon, False)
    return count


def snap_to_poles(Call call not None, double[:, ::1] xy):
    """Move what is a rounding beyond a pole onto it. Returns how many vertices stay invalid."""
    cdef Py_ssize_t count
    with nogil:
        count = snap(&call.c, <Coordinate*>&xy[0, 0], xy.shape[0])
    return count


cdef int add_all(
    Resolver resolver, const Totals* sums, const int64_t* owners, bint area, double* totals
) except -1 nogil:
    cdef Py_ssize_t first = 0, n, i
    cdef const Ring* rings
    cdef double total
    while first < resolver.sequences:
        n = resolver.read(first, sums, area)
        rings = resolver.rings
        total = rings.area if area else rings.length
        for i in range(1, n):
            total += -rings[i].area if area else rings[i].length
        # Geodesic edges can cut off more of a thin shell than its holes leave on the map.
        totals[owners[first] if owners else 0] += 0 if total < 0 else total
        first += n
    return 0


def add_measures(
    SequenceSums sums not None, const double[:, ::1] xy, const int8_t[::1] roles,
    const int64_t[::1] owners, bint area, double[::1] totals,
):
    """Add the area or the length of each polygon or line to the total of its owner."""
    cdef Resolver resolver = new_resolver(&sums.call.c, xy, sums.ends, roles)
    sums.merge()
    with nogil:
        add_all(resolver, sums.totals, &owners[0], area, &totals[0])


def measure_one(
    Call call not None, bint area, double[:, ::1] xy, const int64_t[::1] ends,
    const int8_t[::1] roles, /,
):
    """The area or the length of one geometry, if it is small and valid; otherwise None."""
    cdef Py_ssize_t n = xy.shape[0], first = 0
    cdef Coordinate* points = <Coordinate*>&xy[0, 0]
    cdef double total = 0
    if n == 0:
        return total
    if n > TILE or snap(&call.c, points, n):
        return None
    cdef Totals* sums = <Totals*>calloc(ends.shape[0], sizeof(Totals))
    if sums == NULL:
        raise MemoryError
    try:
        while ends[first] == 0:
            first += 1
        sum_edges(
            &call.c, area, Column(<char*>&points.lat, sizeof(Coordinate)),
            Column(<char*>&points.lon, sizeof(Coordinate)), 0, n - 1, &ends[first], sums + first,
            sums + first,
        )
        add_all(new_resolver(&call.c, xy, ends, roles), sums, NULL, area, &total)
    finally:
        free(sums)
    return total
