"""The lengths and areas of geometries that have been taken apart into runs."""

from libc.math cimport copysign, fabs
from libc.stdint cimport int8_t, int64_t
from libc.stdlib cimport calloc, free, malloc

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geodesy.sums cimport value_of
from geodesic_core._native.geodesy.validity cimport invalid
from geodesic_core._native.geometry.rings cimport (
    Ring,
    Coordinate,
    area_of,
    contains_the_north,
    read_rings,
    slack,
)
from geodesic_core._native.ops.sequences cimport TILE, SequenceSums, Totals, sum_edges
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.columns cimport Column, allocate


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


cdef double measure(const CCall* call, bint area, const Ring* rings, Py_ssize_t n) noexcept nogil:
    """Of a line, or of a shell and its holes."""
    cdef double total = area_of(call, rings) if area else value_of(rings.totals.length)
    cdef Py_ssize_t i
    for i in range(1, n):
        total += -area_of(call, rings + i) if area else value_of(rings[i].totals.length)
    # Geodesic edges can cut off more of a thin shell than its holes leave on the map.
    return 0 if total < 0 else total


cdef int add_all(
    const CCall* call, const Coordinate* points, const int64_t* ends, const int8_t* roles,
    Py_ssize_t runs, const Totals* sums, const int64_t* owners, bint area, double* totals,
) except -1:
    cdef Py_ssize_t run = 0, n
    cdef Ring* rings = <Ring*>malloc((runs + 1) * sizeof(Ring))
    if rings == NULL:
        raise MemoryError
    with nogil:
        while run < runs:
            n = read_rings(call, points, ends, roles, run, runs, sums, rings)
            totals[owners[run] if owners else 0] += measure(call, area, rings, n)
            run += n
    free(rings)
    return 0


def add_measures(
    SequenceSums sums not None, const double[:, ::1] xy, const int8_t[::1] roles,
    const int64_t[::1] owners, bint area, double[::1] totals,
):
    """Add the area or the length of each polygon or line to the total of its owner."""
    sums.merge()
    add_all(
        &sums.call.c, <const Coordinate*>&xy[0, 0], &sums.ends[0], &roles[0], roles.shape[0],
        sums.totals, &owners[0], area, &totals[0],
    )


def measure_one(
    Call call not None, bint area, double[:, ::1] xy, const int64_t[::1] ends,
    const int8_t[::1] roles, int8_t role=0, /,
):
    """Of one small and valid geometry; otherwise None. Without `ends`, it is one run in `role`."""
    cdef int64_t n = xy.shape[0]
    cdef Py_ssize_t runs = 1 if ends is None else ends.shape[0], first = 0
    cdef const int64_t* stops = &n
    cdef const int8_t* kinds = &role
    if ends is not None:
        stops, kinds = &ends[0], &roles[0]
    cdef Coordinate* points = <Coordinate*>&xy[0, 0]
    cdef double total = 0
    if n == 0:
        return total
    if n > TILE or snap(&call.c, points, n):
        return None
    cdef Totals* sums = <Totals*>calloc(runs, sizeof(Totals))
    if sums == NULL:
        raise MemoryError
    try:
        while stops[first] == 0:
            first += 1
        sum_edges(
            &call.c, area, Column(<char*>&points.lat, sizeof(Coordinate)),
            Column(<char*>&points.lon, sizeof(Coordinate)), 0, n - 1, stops + first, sums + first,
            sums + first,
        )
        add_all(&call.c, points, stops, kinds, runs, sums, NULL, area, &total)
    finally:
        free(sums)
    return total


def readings(
    SequenceSums sums not None, const double[:, ::1] xy, const int8_t[::1] roles, int8_t[::1] flags
):
    """How each run is read: 1 if it wraps, 2 if it is drawn, and 4 if it contains the north pole."""
    cdef const CCall* call = &sums.call.c
    cdef Py_ssize_t run = 0, runs = roles.shape[0], n, i
    cdef Ring* rings = <Ring*>allocate((runs + 1) * sizeof(Ring) // sizeof(double))
    sums.merge()
    with nogil:
        while run < runs:
            n = read_rings(
                call, <const Coordinate*>&xy[0, 0], &sums.ends[0], &roles[0], run, runs, sums.totals,
                rings,
            )
            for i in range(n):
                flags[run + i] = (
                    rings[i].wraps | rings[i].drawn << 1 | contains_the_north(call, rings + i) << 2
                )
            run += n
    free(rings)
