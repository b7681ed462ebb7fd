"""The discrete Fréchet distance (Eiter and Mannila, 1994), in memory linear in the vertices.

A coupling goes through both sequences of vertices in order, and costs its longest link. A greedy
one gives a bound. The dynamic programme then visits only the cells that could improve on that,
which for similar tracks are a narrow band. A wild vertex would widen that to the whole table, so it
is first linked to its nearest, which most often proves the answer.
"""

cimport cython
from libc.math cimport INFINITY, NAN, cos, fabs
from libc.stdlib cimport free

from geodesic_core._native.geodesy.angles cimport wrapped
from geodesic_core._native.geodesy.core cimport CCall, Input, Output
from geodesic_core._native.geometry.distance.operand cimport geometry_of
from geodesic_core._native.geometry.distance.rows cimport PairRows
from geodesic_core._native.geometry.model.loadable cimport Loadable
from geodesic_core._native.geometry.model.packed cimport USABLE, Packed
from geodesic_core._native.ops.exact cimport DISTANCE, PairBatch, push_pair, solve_distances
from geodesic_core._native.runtime.block cimport BATCH_ROWS, BLOCK_ROWS, run_block
from geodesic_core._native.runtime.scratch cimport check_signals, distance_cost, reserve

cdef enum:
    GROUP = 24  # distances that cost no more than one does
    OUTLIER = 8  # A link is wild if it is so many times as long as the mean of its coupling.
    MOST_SPLITS = 256  # at wild links, for one pair of tracks


@cython.final
cdef class Coordinates(Loadable):
    """Only the vertices of each geometry, in its own order and without repeats."""

    cdef double* lat
    cdef double* lon
    cdef Py_ssize_t lat_room, lon_room

    def __dealloc__(self):
        free(self.lat)
        free(self.lon)

    cdef int load(self, Packed packed, Py_ssize_t start, Py_ssize_t stop) except -1 nogil:
        cdef Py_ssize_t begin = packed.starts[packed.firsts[start]]
        cdef Py_ssize_t most = packed.starts[packed.firsts[stop]] - begin
        cdef Py_ssize_t row, i, first, n = 0
        self.resize(stop - start)
        reserve(&self.lat, &self.lat_room, most, sizeof(double))
        reserve(&self.lon, &self.lon_room, most, sizeof(double))
        for row in range(start, stop):
            self.starts[row - start] = first = n
            if packed.statuses[row] != USABLE:
                continue
            for i in range(
                packed.starts[packed.firsts[row]], packed.starts[packed.firsts[row + 1]]
            ):
                self.lat[n], self.lon[n] = packed.points[i].lat, packed.points[i].lon
                n += n == first or self.lat[n] != self.lat[n - 1] or self.lon[n] != self.lon[n - 1]
        self.starts[self.size] = n
        return 0


cdef struct Track:
    const double* lat
    const double* lon
    Py_ssize_t size


cdef inline Track track_of(Coordinates held, Py_ssize_t geometry) noexcept nogil:
    cdef Py_ssize_t start = held.starts[geometry]
    return Track(held.lat + start, held.lon + start, held.starts[geometry + 1] - start)


cdef inline double flat_square(
    const CCall* call, Track a, Py_ssize_t i, Track b, Py_ssize_t j, double narrowing
) noexcept nogil:
    """Return roughly the squared length of the link from i to j, or infinity past a track's end."""
    if i == a.size or j == b.size:
        return INFINITY
    # Each longitude is wrapped first, since the difference of two large ones can overflow.
    cdef double east = wrapped(call.angle, a.lon[i]) - wrapped(call.angle, b.lon[j])
    if fabs(east) > 2 * call.angle.right:
        east = 4 * call.angle.right - fabs(east)
    return (a.lat[i] - b.lat[j]) ** 2 + (narrowing * east) ** 2


cdef inline Track part_of(Track track, Py_ssize_t first, Py_ssize_t last) noexcept nogil:
    return Track(track.lat + first, track.lon + first, last + 1 - first)


cdef struct Link:  # from vertex i of one track to vertex j of the other
    Py_ssize_t i, j
    double length


cdef struct Coupling:
    Link longest
    double mean  # the mean length of its links
    double ends  # the longer of the first link and the last, which every coupling has


cdef Link shortest_link(const CCall* call, Track a, Py_ssize_t i, Track b) noexcept nogil:
    """Return the link from vertex `i` of `a` to the nearest vertex of `b`."""
    cdef PairBatch links
    cdef Link best = Link(i, 0, INFINITY)
    cdef Py_ssize_t j, k
    links.size = 0
    for j in range(b.size):
        push_pair(&links, a.lat[i], a.lon[i], b.lat[j], b.lon[j])
        if j + 1 == b.size or links.size == BATCH_ROWS:
            solve_distances(&links, call)
            for k in range(links.size):
                if links.distance[k] < best.length:
                    best = Link(i, j + 1 - links.size + k, links.distance[k])
            links.size = 0
    return best


cdef Coupling greedy_coupling(const CCall* call, Track a, Track b) noexcept nogil:
    """Return the coupling that always goes on by the shortest of its three next links."""
    cdef PairBatch links
    cdef Link places[BATCH_ROWS]
    cdef Coupling found = Coupling(Link(0, 0, 0), 0, 0)
    cdef double narrowing = cos(a.lat[0] * call.angle.to_radians)
    cdef double total = 0, both, on_a, on_b
    cdef Py_ssize_t i = 0, j = 0, count = 0
    cdef bint is_last = False
    cdef int k
    links.size = 0
    while not is_last:
        places[links.size] = Link(i, j, 0)
        push_pair(&links, a.lat[i], a.lon[i], b.lat[j], b.lon[j])
        is_last = i + 1 == a.size and j + 1 == b.size
        if is_last or links.size == BATCH_ROWS:
            solve_distances(&links, call)
            for k in range(links.size):
                total += links.distance[k]
                if links.distance[k] > found.longest.length:
                    found.longest = Link(places[k].i, places[k].j, links.distance[k])
            if count == 0:
                found.ends = links.distance[0]
            if is_last:
                found.ends = max(found.ends, links.distance[links.size - 1])
            count, links.size = count + links.size, 0
        both = flat_square(call, a, i + 1, b, j + 1, narrowing)
        on_a = flat_square(call, a, i + 1, b, j, narrowing)
        on_b = flat_square(call, a, i, b, j + 1, narrowing)
        if both <= min(on_a, on_b):
            i, j = i + 1, j + 1
        elif on_a <= on_b:
            i += 1
        else:
            j += 1
    found.mean = total / count
    return found


@cython.final
cdef class RowFrechet(PairRows):
    """The Fréchet distance between the `Coordinates` of each row."""

    cdef Coordinates held_a, held_b
    cdef double* costs  # of the best coupling up to each vertex of b, for the vertex of a in hand
    cdef Py_ssize_t room
    cdef double least  # a lower bound on the distance of the pair in hand
    cdef Py_ssize_t splits  # how many more the pair in hand may have

    def __init__(self, *arguments):
        PairRows.__init__(self, *arguments)
        self.held_a, self.held_b = self.first.loaded, self.second.loaded

    def __dealloc__(self):
        free(self.costs)

    cdef int measure_rows(self, Py_ssize_t stop, Py_ssize_t until) except -1 nogil:
        cdef const CCall* call = &self.held_a.call.c
        cdef Track a, b
        cdef double most
        while self.row < stop and self.work < until:
            a = track_of(self.held_a, geometry_of(self.first, self.row))
            b = track_of(self.held_b, geometry_of(self.second, self.row))
            if a.size > b.size:  # so that the rows of the table are long
                a, b = b, a
            most = NAN
            if a.size:
                self.least, self.splits = 0, min(a.size // OUTLIER, <Py_ssize_t>MOST_SPLITS)
                most = self.upper_bound(call, a, b, True)
                if self.least < most and a.size > 1:
                    most = self.best_cost(call, a, b, self.least, most)
            self.results[self.row] = most
            self.row += 1
        return 0

    cdef double upper_bound(
        self, const CCall* call, Track a, Track b, bint are_whole
    ) except -1 nogil:
        """Return the cost of some coupling. If the tracks `are_whole`, this also sets `least`.

        Every coupling links a wild vertex to something, so none costs less than its shortest link.
        The tracks are split at that link, and coupled on each side of it.
        """
        cdef Py_ssize_t work = (a.size + b.size) * distance_cost(call)
        cdef Coupling greedy = greedy_coupling(call, a, b)
        cdef double cost = greedy.longest.length
        check_signals(&self.work, work)
        if are_whole:
            self.least = greedy.ends
        if cost <= self.least or cost < OUTLIER * greedy.mean or self.splits == 0:
            return cost
        cdef Link link = shortest_link(call, a, greedy.longest.i, b)
        cdef Link back = shortest_link(call, b, greedy.longest.j, a)
        check_signals(&self.work, work)
        if back.length > link.length:
            link = Link(back.j, back.i, back.length)
        if are_whole:
            self.least = max(self.least, link.length)
        if link.length >= cost or link.i + link.j in (0, a.size + b.size - 2):
            return cost
        self.splits -= 1
        cdef double head = self.upper_bound(
            call, part_of(a, 0, link.i), part_of(b, 0, link.j), False
        )
        cdef double tail = self.upper_bound(
            call, part_of(a, link.i, a.size - 1), part_of(b, link.j, b.size - 1), False
        )
        return min(cost, max(head, tail))

    cdef double best_cost(
        self, const CCall* call, Track a, Track b, double least, double most
    ) except -1 nogil:
        """Return the cost of the best coupling, which is from `least` to `most`.

        The greedy coupling can go astray, and a loose bound makes a wide band. So up to three
        tighter bounds are tried first.
        """
        cdef double found, bound = 4 * max(least, most / 256)
        while 0 < bound < most:
            found = self.improve(call, a, b, bound)
            if found < bound:
                return found
            bound *= 4
        return self.improve(call, a, b, most)

    cdef double improve(self, const CCall* call, Track a, Track b, double bound) except -1 nogil:
        """Return the cost of the best coupling, or `bound` if that is less.

        cost(i, j) = max(link(i, j), min(cost(i - 1, j), cost(i - 1, j - 1), cost(i, j - 1))). Only
        one row of that table is kept, in `costs`.
        """
        cdef double here[2][BLOCK_ROWS]
        cdef double links[BLOCK_ROWS]
        cdef Input x[4]
        cdef Output y = &links[0]
        cdef Py_ssize_t low = 0, high = 0  # only these cells of the last row may be under the bound
        cdef Py_ssize_t i, j, k, n, filled
        cdef double left, diagonal, above
        reserve(&self.costs, &self.room, b.size, sizeof(double))
        cdef double* costs = self.costs
        x[0], x[1] = &here[0][0], &here[1][0]
        for i in range(a.size):
            j, filled, left, diagonal = low, 0, INFINITY, INFINITY if i else 0
            while j < b.size and (j <= high or left < bound):
                n = min(
                    max(high - j, 0) // GROUP * GROUP + GROUP, b.size - j, <Py_ssize_t>BLOCK_ROWS
                )
                for k in range(filled, n):
                    here[0][k], here[1][k] = a.lat[i], a.lon[i]
                filled, x[2], x[3] = max(filled, n), b.lat + j, b.lon + j
                run_block(&DISTANCE, call, <int>n, x, &y)
                for k in range(max(high - j, 0), n):
                    costs[j + k] = INFINITY
                for k in range(n):
                    above = costs[j + k]
                    left = max(links[k], min(min(above, diagonal), left))
                    costs[j + k], diagonal = left, above
                j += n
            check_signals(&self.work, (j - low) * distance_cost(call) // 4 + 100)
            high = j
            while low < high and costs[low] >= bound:
                low += 1
            while low < high and costs[high - 1] >= bound:
                high -= 1
            if low == high:
                return bound
        return costs[high - 1] if high == b.size else bound
