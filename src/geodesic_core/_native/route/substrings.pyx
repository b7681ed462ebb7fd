"""The points and the stretches that are at given distances along lines, by Shapely's rules."""

cimport cython
from libc.math cimport NAN, fabs, isnan, rint
from libc.stdlib cimport free

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.distance.operand cimport Operand, geometry_of
from geodesic_core._native.geometry.model.edges cimport (
    DRAWN,
    END,
    Coordinate,
    Vertex,
    drawn_length,
    measure_edges,
    swept_by,
)
from geodesic_core._native.geometry.model.loadable cimport Loadable
from geodesic_core._native.geometry.model.packed cimport (
    BATCH_VERTICES,
    LINE,
    MISSING,
    MOST_ROWS,
    POINT,
    USABLE,
    Extras,
    Packed,
    end_geometry,
    end_sequence,
)
from geodesic_core._native.geometry.model.rings cimport Resolver, new_resolver
from geodesic_core._native.ops.interpolate cimport FractionBatch, push_fraction, solve_fractions
from geodesic_core._native.route.lines cimport length_of, measure_along
from geodesic_core._native.runtime.block cimport BATCH_ROWS
from geodesic_core._native.runtime.scratch cimport check_signals, distance_cost, reserve
from geodesic_core._native.runtime.tolerances cimport AT_A_VERTEX

cdef enum:
    MOST_STEPS = 20  # the most iterations of `drawn_fraction`, each of which gains over a digit


cdef struct Details:  # of a vertex
    double z  # NaN if the vertex has no z
    Py_ssize_t part_start, part_end  # the first and the last vertex of its part


@cython.final
cdef class LinesWithZ(Loadable):
    """Lines that keep their repeated vertices and their z, and know how far along each vertex
    is."""

    cdef Resolver resolver  # which owns the vertices
    cdef Vertex* vertices
    cdef double* along  # as `measure_along` sets it
    cdef Details* details
    cdef bint* is_usable  # whether each geometry is usable; a usable one may be empty
    cdef bint planar, has_z
    cdef Py_ssize_t along_room, detail_room, usable_room

    def __cinit__(self, *arguments):
        self.resolver = new_resolver(&self.unit)

    def __dealloc__(self):
        free(self.along)
        free(self.details)
        free(self.is_usable)

    cdef int load(self, Packed packed, Py_ssize_t start, Py_ssize_t stop) except -1 nogil:
        """Resolve and measure the rows of `packed` from `start` up to `stop`, in place of any lines
        that were loaded before."""
        cdef Py_ssize_t row, s, v = 0
        self.resize(stop - start)
        self.resolver.count = 0
        self.planar, self.has_z = packed.planar, packed.extras != NULL
        reserve(&self.is_usable, &self.usable_room, self.size, sizeof(bint))
        for row in range(start, stop):
            self.starts[row - start] = self.resolver.count
            self.is_usable[row - start] = packed.statuses[row] == USABLE
            for s in range(packed.firsts[row], packed.firsts[row + self.is_usable[row - start]]):
                self.resolver.read(packed, s, NULL, False)
                self.resolver.add_vertices(self.resolver.rings)
        self.starts[self.size], self.vertices = self.resolver.count, self.resolver.vertices
        measure_edges(&self.unit, self.vertices, self.resolver.count, &self.resolver.work)
        measure_along(self, self.vertices, &self.along, &self.along_room)
        reserve(&self.details, &self.detail_room, self.resolver.count, sizeof(Details))
        for row in range(start, stop):
            for s in range(packed.firsts[row], packed.firsts[row + self.is_usable[row - start]]):
                v = self.describe_part(v, packed.extras + packed.starts[s] if self.has_z else NULL)
        return 0

    cdef Py_ssize_t describe_part(self, Py_ssize_t first, const Extras* given) noexcept nogil:
        """Fill `details` for the part that starts at vertex `first`, and return the vertex after
        it.

        `given` has the z of the part's given vertices, or is NULL. The z of a vertex that resolving
        added is interpolated by length.
        """
        cdef Py_ssize_t start = first, last = first, v, after = first
        cdef double share
        while self.vertices[last].kind != END:
            last += 1
        for v in range(first, last + 1):
            self.details[v] = Details(NAN, start, last)
            if given and not self.vertices[v].added:
                self.details[v].z, given, first = given.values[0], given + 1, v
            elif given:
                after = max(after, v)
                while self.vertices[after].added:
                    after += 1
                share = self.along[after] - self.along[first]
                share = (self.along[v] - self.along[first]) / share if share else 0
                self.details[v].z = between(self.details[first].z, given.values[0], share)
        return last + 1


cdef inline double between(double a, double b, double share) noexcept nogil:
    return a + share * (b - a) if share else a


cdef inline Py_ssize_t first_beyond(
    LinesWithZ lines, Py_ssize_t geometry, double distance
) noexcept nogil:
    """Return the first vertex of `geometry` that is farther along than `distance`. If there is
    none, return the index after its last vertex."""
    cdef Py_ssize_t low = lines.starts[geometry], high = lines.starts[geometry + 1]
    cdef Py_ssize_t middle
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if lines.along[middle] <= distance else (low, middle)
    return low


cdef struct Place:  # on a line
    Py_ssize_t vertex
    double share  # how far the place is beyond `vertex`, as a share of that edge's length


cdef inline bint is_pole_step(LinesWithZ lines, Py_ssize_t v) noexcept nogil:
    """Return whether the edge from vertex `v` runs along a pole, and so has no length."""
    cdef const Vertex* edge = lines.vertices + v
    cdef bint is_at_a_pole = fabs(edge.lat) == lines.unit.angle.right
    return edge.kind == DRAWN and is_at_a_pole and edge.lat == edge[1].lat


cdef inline bint is_implied(LinesWithZ lines, Py_ssize_t v) noexcept nogil:
    """Return whether resolving added vertex `v`, and would add it again to any stretch that has it.

    The vertices that it adds to a planar edge are in line with that edge's own. At a pole, it adds
    one beside a given vertex to turn onto the meridian that the edge takes.
    """
    cdef const Vertex* vertex = lines.vertices + v
    if lines.planar or not vertex.added:
        return vertex.added
    return (is_pole_step(lines, v - 1) and not (vertex - 1).added) or (
        is_pole_step(lines, v) and not (vertex + 1).added
    )


cdef Place place_at(LinesWithZ lines, Py_ssize_t geometry, double distance) noexcept nogil:
    """Return the place at a `distance` of 0 or more, which may be beyond the end.

    Several vertices may be at that distance. As in Shapely, the line's first is taken if it is one
    of them; or else the first that ends a part; or else the last.
    """
    if distance <= AT_A_VERTEX:
        return Place(lines.starts[geometry], 0)
    distance = min(distance, length_of(lines, lines.along, geometry))
    cdef Py_ssize_t v = first_beyond(lines, geometry, distance + AT_A_VERTEX) - 1
    cdef double beyond = distance - lines.along[v]
    if beyond > AT_A_VERTEX:
        return Place(v, beyond / (lines.along[v + 1] - lines.along[v]))
    cdef Py_ssize_t earliest = first_beyond(lines, geometry, lines.along[v] - AT_A_VERTEX)
    v = min(v, lines.details[earliest].part_end)
    if is_implied(lines, v) and is_pole_step(lines, v - 1):
        v -= 1
    return Place(v, 0)


cdef double drawn_fraction(
    const CCall* call, const Vertex* edge, double share, double length
) noexcept nogil:
    """Return the fraction of the drawn `edge`, on the map, at which the given `share` of its
    `length` on the ellipsoid is reached."""
    cdef double fraction = share, missing
    cdef int _
    for _ in range(MOST_STEPS):
        missing = share * length - drawn_length(call, edge, fraction)
        fraction = min(max(fraction + missing / length, 0), 1)
        if fabs(missing) < AT_A_VERTEX / 16:
            break
    return fraction


cdef struct Stretch:  # in equatorial radii from the line's start, and perhaps beyond its end
    double low, high
    bint is_point, is_reversed


cdef Stretch stretch_of(double start, double stop, double length, double unit) noexcept nogil:
    """Return the stretch from `start` to `stop`, on a line of the given `length`.

    `start` and `stop` are as the user gave them, so a negative one counts from the line's end.
    Their unit is `unit` equatorial radii long.
    """
    cdef bint is_point = start == stop
    if unit == 0:  # They are shares of a line of no length, so test the shares against its ends.
        return Stretch(0, 0, is_point or min(start, stop) >= 1 or max(start, stop) <= -1, False)
    start, stop = start * unit, stop * unit
    cdef bint from_both_ends = min(start, stop) < 0 < max(start, stop)
    is_point |= min(start, stop) >= length - AT_A_VERTEX or max(start, stop) <= AT_A_VERTEX - length
    start, stop = start + length * (start < 0), stop + length * (stop < 0)
    is_point |= from_both_ends and fabs(start - stop) <= AT_A_VERTEX
    return Stretch(max(min(start, stop), 0), max(start, stop, 0), is_point, start > stop)


@cython.final
cdef class Substrings:
    """One thread's work on an operand of `LinesWithZ`, and on two distances for each of its rows.

    The distances `starts` and `stops` are shares of the line if `normalized`. A row whose two
    distances are equal gives a point.
    """

    cdef Operand operand
    cdef LinesWithZ lines
    cdef const double[:] starts, stops
    cdef bint normalized
    cdef Packed made
    cdef FractionBatch waiting  # points on geodesics that are yet to be solved
    cdef Py_ssize_t places[BATCH_ROWS]  # the index in `made.points` of each waiting point
    cdef Py_ssize_t work

    def __cinit__(self, Operand operand not None, starts, stops, bint normalized):
        self.operand, self.lines = operand, operand.loaded
        self.starts, self.stops, self.normalized = starts, stops, normalized

    def batch(self, Py_ssize_t start, Py_ssize_t stop, /):
        """Return the packed substrings of the rows from `start` on. They end before `stop`, or
        earlier if the batch is full, but always include row `start`."""
        cdef Py_ssize_t row = start, ready = start
        self.made, stop = Packed(), min(stop, start + MOST_ROWS)
        with nogil:
            while row < stop and self.made.point_count < BATCH_VERTICES:
                if row == ready:
                    ready = self.operand.make_ready(row, stop)
                self.add_row(row)
                row += 1
            self.solve_waiting()
        return self.made

    def count_points(self, Py_ssize_t stop, /):
        """Return about how many points the substrings of the rows before `stop` have in all."""
        cdef Py_ssize_t row, ready = 0, geometry
        cdef double total = 0
        cdef Stretch stretch
        with nogil:
            for row in range(stop):
                if row == ready:
                    ready = self.operand.make_ready(row, stop)
                geometry = geometry_of(self.operand, row)
                if self.has_stretch(row, geometry, &stretch):
                    total += 2 + first_beyond(self.lines, geometry, stretch.high)
                    total -= first_beyond(self.lines, geometry, stretch.low)
                check_signals(&self.work, 100)
        return total

    cdef bint has_stretch(self, Py_ssize_t row, Py_ssize_t geometry, Stretch* to) noexcept nogil:
        """Return whether `row`, whose line is `geometry`, has a stretch, and if so write it to
        `to`. A row has none if its line has no vertices, or either of its distances is NaN."""
        if self.lines.starts[geometry] == self.lines.starts[geometry + 1]:
            return False
        cdef double length = length_of(self.lines, self.lines.along, geometry)
        cdef double unit = length if self.normalized else 1 / self.lines.call.c.radius
        to[0] = stretch_of(self.starts[row], self.stops[row], length, unit)
        return not (isnan(self.starts[row]) or isnan(self.stops[row]))

    cdef int add_row(self, Py_ssize_t row) except -1 nogil:
        """Add the substring of `row` to `made`, as one geometry. An empty line gives an empty
        point."""
        cdef Py_ssize_t geometry = geometry_of(self.operand, row)
        cdef bint is_missing = isnan(self.starts[row]) or isnan(self.stops[row])
        cdef Stretch stretch
        cdef Place place
        self.made.make_room(1, 1, 1)
        if self.lines.has_z:
            self.made.keep_extras()
        if self.has_stretch(row, geometry, &stretch):
            if stretch.is_point:
                place = place_at(self.lines, geometry, stretch.low)
                self.put_place(self.made.point_count, place, self.shift_to_the_map(place))
                end_sequence(self.made, 1, POINT)
            else:
                self.add_lines(geometry, stretch)
        end_geometry(
            self.made, MISSING if is_missing or not self.lines.is_usable[geometry] else USABLE
        )
        return 0

    cdef int add_lines(self, Py_ssize_t geometry, Stretch stretch) except -1 nogil:
        """Add a line for each part in which `stretch` has some length; or else one of no length."""
        cdef Place first = place_at(self.lines, geometry, stretch.low), start
        cdef Place last = place_at(self.lines, geometry, stretch.high), stop
        if last.vertex <= self.lines.details[first.vertex].part_end:
            return self.add_line(first, last, stretch)
        cdef const double* along = self.lines.along
        cdef Py_ssize_t before = self.made.sequence_count
        cdef Py_ssize_t v = last.vertex if stretch.is_reversed else first.vertex
        cdef Details part
        cdef double low, high
        while first.vertex <= v <= last.vertex:
            part = self.lines.details[v]
            start = first if part.part_start <= first.vertex else Place(part.part_start, 0)
            stop = last if part.part_end >= last.vertex else Place(part.part_end, 0)
            low = max(along[part.part_start], stretch.low)
            high = min(along[part.part_end], stretch.high)
            if high - low > AT_A_VERTEX:
                self.add_line(start, stop, stretch)
            v = part.part_start - 1 if stretch.is_reversed else part.part_end + 1
        return self.add_line(first, first, stretch) if self.made.sequence_count == before else 0

    cdef int add_line(self, Place first, Place last, Stretch stretch) except -1 nogil:
        """Add the line from place `first` to place `last`, which are in one part. It is reversed if
        `stretch` is.

        Planar edges run on past the antimeridian, since they would otherwise go the long way.
        """
        cdef const Vertex* vertices = self.lines.vertices
        cdef Py_ssize_t v, n = 2, at, step = -1 if stretch.is_reversed else 1
        cdef double shift = self.shift_to_the_map(first)
        cdef double turn = 4 * self.lines.unit.angle.right
        for v in range(first.vertex + 1, last.vertex + 1):
            n += self.is_inner(v, stretch, last)
        self.made.make_room(1, 1, n)
        at = self.made.point_count + (n - 1) * stretch.is_reversed
        self.put_place(at, first, shift)
        for v in range(first.vertex + 1, last.vertex + 1):
            shift = shift + turn * vertices[v - 1].laps if self.lines.planar else 0
            if self.is_inner(v, stretch, last):
                at += step
                self.put_place(at, Place(v, 0), shift)
        self.put_place(at + step, last, shift if self.lines.planar else self.shift_to_the_map(last))
        end_sequence(self.made, n, LINE)
        return 0

    cdef inline bint is_inner(self, Py_ssize_t v, Stretch stretch, Place last) noexcept nogil:
        """Return whether vertex `v` goes between the ends of a stretch that stops at `last`.

        A vertex that is as far along as an end is left out, unless a step along a pole parts them.
        """
        cdef double along = self.lines.along[v]
        if is_implied(self.lines, v) or (v == last.vertex and last.share == 0):
            return False
        if along <= stretch.low + AT_A_VERTEX:
            return is_pole_step(self.lines, v - 1)
        return along < stretch.high - AT_A_VERTEX or is_pole_step(self.lines, v)

    cdef inline double shift_to_the_map(self, Place place) noexcept nogil:
        """Return the whole turn of longitude, or 0, that brings `place` onto the map. Only a place
        within a drawn edge that starts on the antimeridian can be off it."""
        cdef const Vertex* edge = self.lines.vertices + place.vertex
        cdef double turn = 4 * self.lines.unit.angle.right
        if edge.kind != DRAWN or place.share == 0:
            return 0
        return -turn * rint((edge.lon + swept_by(&self.lines.unit, edge) / 2) / turn)

    cdef int put_place(self, Py_ssize_t at, Place place, double shift) except -1 nogil:
        """Write `place` as point `at` of `made`, with `shift` added to its longitude. A place
        within a geodesic edge is not final until `solve_waiting` has run."""
        cdef const CCall* call = &self.lines.unit
        cdef const Vertex* edge = self.lines.vertices + place.vertex
        cdef const Details* ends = self.lines.details + place.vertex
        cdef const double* along = self.lines.along + place.vertex
        cdef Coordinate* point = self.made.points + at
        cdef double fraction
        point[0] = Coordinate(edge.lon + shift if shift else edge.lon, edge.lat)
        if self.made.extras:
            self.made.extras[at].values[0] = between(ends.z, ends[place.share > 0].z, place.share)
        if place.share == 0:
            return 0
        if edge.kind == DRAWN:
            fraction = drawn_fraction(call, edge, place.share, along[1] - along[0])
            point.lon += fraction * swept_by(call, edge)
            point.lat += fraction * (edge[1].lat - edge.lat)
            return 0
        self.places[self.waiting.size] = at
        push_fraction(&self.waiting, edge.lat, edge.lon, edge[1].lat, edge[1].lon, place.share)
        return self.solve_waiting() if self.waiting.size == BATCH_ROWS else 0

    cdef int solve_waiting(self) except -1 nogil:
        """Solve the waiting points, and write them to `made`. A point on a meridian keeps the
        longitude that it has."""
        cdef Coordinate* point
        cdef int i, n = self.waiting.size
        solve_fractions(&self.waiting, &self.lines.unit)
        for i in range(n):
            point = self.made.points + self.places[i]
            point.lat = self.waiting.lat[i]
            if self.waiting.lon1[i] != self.waiting.lon2[i]:
                point.lon = self.waiting.lon[i]
        self.waiting.size = 0
        return check_signals(&self.work, 2 * n * distance_cost(&self.lines.unit))
