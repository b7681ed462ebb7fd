"""Lengths and areas of sequences: paths or rings that lie end to end in one array of points."""

cimport cython
from cpython.object cimport PyObject
from libc.math cimport M_PI, NAN, copysign, floor, fmod, isnan, rint
from libc.stdlib cimport calloc, free

from geodesic_core._native.geodesy.core cimport Input, Output
from geodesic_core._native.geodesy.inverse cimport solve_inverse
from geodesic_core._native.geodesy.span cimport Geodesic, area_under, surface
from geodesic_core._native.geodesy.sums cimport accumulate, accumulate_all, value_of
from geodesic_core._native.geodesy.validity cimport usable_point
from geodesic_core._native.ops.exact cimport DISTANCE
from geodesic_core._native.runtime.batch cimport kernel, make_routine
from geodesic_core._native.runtime.block cimport BLOCK_ROWS, run_block
from geodesic_core._native.runtime.columns cimport (
    Arguments,
    column_of,
    contiguous,
    item,
    new_array,
    read_arguments,
    release,
    shifted,
)
from geodesic_core._native.runtime.simd cimport VECTOR


cdef struct Measures:
    double length, area


cdef void edge_row(const CCall* call, const double* x, double* y) noexcept nogil:
    """Write to `y` the length, the area down to the equator, and the longitude crossed.

    `x` has the two ends of the edge. The longitude crossed is in radians.
    """
    cdef Geodesic line = solve_inverse(call, x[0], x[1], x[2], x[3])
    if isnan(y[0]):
        y[0] = line.length * call.radius
    y[1] = area_under(call.ellipsoid, &line) * call.radius * call.radius
    y[2] = line.lam


cdef inline double plain_sum(const double* values, int n) noexcept nogil:
    cdef double total = 0
    cdef int i
    for i in range(n):
        total += values[i]
    return total


cdef bint sum_edges(
    const CCall* call, bint areas, Column lat, Column lon, Py_ssize_t start, Py_ssize_t stop,
    const int64_t* ends, Totals* first, Totals* totals,
) noexcept nogil:
    """Add up the edges that leave the points from `start` to `stop`. Return whether all are valid.

    `lat` and `lon` begin at the point `start`. `ends` and `totals` begin at the sequence that holds
    that point, but the edges of that sequence are added to `first`. Without `areas`, only lengths
    are summed.
    """
    cdef double points[2][BLOCK_ROWS + 1]
    cdef double found[3][BLOCK_ROWS]
    cdef Input x[4]
    cdef Output y[3]
    cdef Totals* target = first
    cdef Py_ssize_t at = start
    cdef int i, n, stretch
    cdef bint valid = True
    y[:] = [&found[0][0], &found[1][0], &found[2][0]]
    while at < stop:
        n = <int>min(stop - at, <Py_ssize_t>BLOCK_ROWS)
        x[0] = contiguous(shifted(lat, at - start), n + 1, points[0])
        x[1] = contiguous(shifted(lon, at - start), n + 1, points[1])
        x[2], x[3] = x[0] + 1, x[1] + 1
        valid &= run_block(&EDGE if areas else &DISTANCE, call, n, x, y)
        i = 0
        while i < n:
            stretch = <int>min(ends[0] - 1 - at, <Py_ssize_t>n)
            accumulate_all(&target.length, &found[0][i], stretch - i)
            if areas:
                accumulate_all(&target.under, &found[1][i], stretch - i)
                target.swept += plain_sum(&found[2][i], stretch - i)
            i = stretch + 1
            if stretch < n:  # that edge leads to the next sequence, so it does not count
                while ends[0] <= at + i:
                    ends, totals = ends + 1, totals + 1
                target = totals
        at += n
    return valid


cdef double ring_area(const CCall* call, double under, double swept) noexcept nogil:
    """Return a ring's area, positive counter-clockwise, and within half the surface either way.

    `under` is the sum of its edges' areas down to the equator, and `swept` is the sum of the
    longitudes that they cross, in radians.
    """
    cdef double whole = surface(call), round_a_pole = fmod(rint(swept / (2 * M_PI)), 2) ** 2
    cdef double area = copysign(whole / 2, under) * round_a_pole - under
    return area + whole * floor(0.5 - area / whole)


def compensated_sums(const double[::1] values, const int64_t[::1] ends):
    """Return the compensated sum of each sequence of `values`. `ends` has the row after each."""
    cdef Column column
    sums = new_array(ends.shape[0], &column)
    cdef Sum total
    cdef Py_ssize_t i, k
    with nogil:
        for k in range(ends.shape[0]):
            total = Sum(0, 0)
            for i in range(ends[k - 1] if k else 0, ends[k]):
                accumulate(&total, values[i])
            (<double*>column.data)[k] = value_of(total)
    return sums


def enclosed_area(Call call not None, double under, double swept):
    return ring_area(&call.c, under, swept)


cdef Py_ssize_t sequence_of(const int64_t[::1] ends, Py_ssize_t point) noexcept nogil:
    cdef Py_ssize_t low = 0, high = ends.shape[0] - 1, middle
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if ends[middle] <= point else (low, middle)
    return low


@cython.final
cdef class SequenceSums:
    """The sums over the edges of sequences, which threads may add tile by tile, in any order.

    `ends` has the row after each sequence's last point. With `areas`, areas are summed too.
    """

    def __cinit__(self, Call call not None, const int64_t[::1] ends, bint areas):
        cdef Py_ssize_t points = ends[ends.shape[0] - 1] if ends.shape[0] else 0
        self.call, self.ends, self.areas = call, ends, areas
        self.tiles = (points + TILE - 2) // TILE
        self.totals = <Totals*>calloc(ends.shape[0] + self.tiles + 1, sizeof(Totals))
        if self.totals == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.totals)

    def rows(self, Py_ssize_t tile):
        """Return the slice of the points that `tile` needs."""
        return slice(tile * TILE, (tile + 1) * TILE + 1)

    def add(self, Py_ssize_t tile, const double[:] lat, const double[:] lon):
        """Add the edges of `tile`, and return whether its points are all valid.

        `lat` and `lon` are the slice of the points that `rows` gives for `tile`.
        """
        cdef Py_ssize_t start = tile * TILE, sequence = sequence_of(self.ends, start)
        cdef bint valid
        with nogil:
            valid = sum_edges(
                &self.call.c, self.areas, column_of(lat), column_of(lon), start,
                start + lat.shape[0] - 1, &self.ends[sequence],
                self.totals + self.ends.shape[0] + tile, self.totals + sequence,
            )
        return valid

    cdef void merge(self) noexcept:
        """Add each tile's share of the sequence that it starts in to that sequence's totals."""
        cdef Totals* part = self.totals + self.ends.shape[0]
        cdef Totals* sequence
        cdef Py_ssize_t tile
        for tile in range(self.tiles):
            sequence = self.totals + sequence_of(self.ends, tile * TILE)
            accumulate(&sequence.length, part[tile].length.high)
            accumulate(&sequence.under, part[tile].under.high)
            sequence.length.low += part[tile].length.low
            sequence.under.low += part[tile].under.low
            sequence.swept += part[tile].swept

    def of_each(self, const double[:, ::1] lat, const double[:, ::1] lon):
        """Return the length and the signed area of each sequence.

        The first row of `lat` and `lon` has each sequence's last point, and the second row has
        each sequence's first point.
        """
        cdef Py_ssize_t k, points, n = self.ends.shape[0]
        cdef Column lengths, areas
        cdef Measures found
        cdef Input x[4]
        results = new_array(n, &lengths), new_array(n, &areas)
        self.merge()
        x[:] = [&lat[0, 0], &lon[0, 0], &lat[1, 0], &lon[1, 0]]
        with nogil:
            if self.areas:
                close_rings(&self.call.c, n, x, self.totals)
            for k in range(n):
                points = self.ends[k] - (self.ends[k - 1] if k else 0)
                found = measures_of(&self.call.c, self.totals + k, points)
                if points == 1 and not usable_point(&self.call.c, x[0][k], x[1][k]):
                    found = Measures(NAN, NAN)  # A lone point has no edge to show it is missing.
                (<double*>lengths.data)[k], (<double*>areas.data)[k] = found.length, found.area
        return results


cdef void close_rings(
    const CCall* call, Py_ssize_t n, const Input* edges, Totals* totals
) noexcept nogil:
    """Add one edge to each of the `totals` of `n` rings. `edges` is lat1, lon1, lat2 and lon2."""
    cdef double found[3][BLOCK_ROWS]
    cdef Input x[4]
    cdef Output y[3]
    cdef Py_ssize_t start = 0
    cdef int c, i, size
    y[:] = [&found[0][0], &found[1][0], &found[2][0]]
    while start < n:
        size = <int>min(n - start, <Py_ssize_t>BLOCK_ROWS)
        for c in range(4):
            x[c] = edges[c] + start
        run_block(&EDGE, call, size, x, y)
        for i in range(size):
            accumulate(&totals[start + i].length, found[0][i])
            accumulate(&totals[start + i].under, found[1][i])
            totals[start + i].swept += found[2][i]
        start += size


cdef Measures measures_of(const CCall* call, const Totals* totals, int64_t points) noexcept nogil:
    cdef double area = ring_area(call, value_of(totals.under), totals.swept)
    return Measures(value_of(totals.length), area if points > 2 or isnan(area) else 0.0)


def quick_path(Call call not None, lat, lon, bint ring, bint as_pyproj=False, /):
    """Return the length and the signed area of the path `lat`, `lon`, which `ring` closes.

    Return None unless the path is short, plain and valid. With `as_pyproj`, a number does not
    broadcast against a sequence, and a single point is not checked.
    """
    cdef Arguments x
    cdef PyObject* values[2]
    cdef Totals totals = Totals(Sum(0, 0), Sum(0, 0), 0)
    cdef double ends[4]
    cdef Input closing[4]
    cdef int64_t n
    cdef bint valid
    cdef Measures found
    values[:] = [<PyObject*>lat, <PyObject*>lon]
    try:
        if not read_arguments(&x, values, 2, TILE):
            return None
        if as_pyproj and (x.foreign or x.sequences in (1, 2)):
            return None
        if x.rows < 2:
            valid = x.rows and usable_point(&call.c, item(x.columns[0], 0), item(x.columns[1], 0))
            return (0.0, 0.0) if valid or as_pyproj else None
        n = x.rows
        ends[:] = [
            item(x.columns[0], n - 1), item(x.columns[1], n - 1),
            item(x.columns[0], 0), item(x.columns[1], 0),
        ]
        with nogil:
            valid = sum_edges(
                &call.c, ring, x.columns[0], x.columns[1], 0, n - 1, &n, &totals, &totals
            )
    finally:
        release(&x)
    if valid:
        if ring:
            closing[:] = [&ends[0], &ends[1], &ends[2], &ends[3]]
            close_rings(&call.c, 1, closing, &totals)
        found = measures_of(&call.c, &totals, n)
        return found.length, found.area


TILE_POINTS = TILE
EDGE = make_routine(VECTOR.edge, edge_row)
edge = kernel(&EDGE, __name__, "edge")
