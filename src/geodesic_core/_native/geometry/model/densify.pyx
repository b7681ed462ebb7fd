"""Packed geometries with points added along their resolved edges. Nothing is cut here."""

cimport cython
from libc.math cimport ceil, fabs, fmax, rint
from libc.stdlib cimport free

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.model.edges cimport (
    DRAWN,
    GEODESIC,
    Coordinate,
    measure_edges,
    swept_by,
)
from geodesic_core._native.geometry.model.packed cimport (
    LINE,
    MISSING,
    POINT,
    SHELL,
    USABLE,
    Extras,
    Packed,
    after_component,
    end_geometry,
    end_sequence,
)
from geodesic_core._native.geometry.model.rings cimport Resolver, new_resolver
from geodesic_core._native.ops.interpolate cimport FractionBatch, push_fraction, solve_fractions
from geodesic_core._native.runtime.block cimport BATCH_ROWS
from geodesic_core._native.runtime.columns cimport copy_to_array
from geodesic_core._native.runtime.scratch cimport check_signals, distance_cost, reserve
from geodesic_core._native.runtime.tolerances cimport FINEST_SPACING

import numpy as np

cpdef enum:  # what a line or a polygon may need before it can be drawn on the map
    LEAVES_THE_MAP = 1  # The component, or its inside, crosses the antimeridian.
    AT_A_POLE = 2  # The polygon has new points, and may double back along a pole.
    COARSE = 4  # The polygon has new points, and its straight edges on the map may cross.

cdef enum:
    FEW_POINTS = 1 << 18  # This many points fit in any memory, so their size is not checked.

# This many equatorial radii are added to each edge's length, so that z and m change along a pole.
cdef double LEAST_STEP = 1e-9


@cython.final
cdef class Densifier:
    """The state of one pass, which makes `dense` from `given`."""

    cdef Dense dense
    cdef Packed given
    cdef Resolver resolver
    cdef const CCall* call
    cdef double* cuts  # for each resolved vertex, how many points stand for it and its edge
    cdef Py_ssize_t cut_room
    cdef FractionBatch waiting  # points on geodesics that are yet to be solved
    cdef Py_ssize_t places[BATCH_ROWS]  # the index in `dense.points` of each waiting point

    def __dealloc__(self):
        free(self.cuts)

    cdef inline bint is_wanted(self, Py_ssize_t row) noexcept nogil:
        return self.given.statuses[row] == USABLE and self.dense.spacings[row] > 0

    cdef int resolve(self) except -1 nogil:
        """Resolve the vertices of every wanted geometry, and measure their edges."""
        cdef Py_ssize_t row, s, i, kept = 0
        reserve(&self.dense.norths, &self.dense.north_room, self.given.sequence_count, 1)
        self.resolver.make_room(self.given.point_count)
        for row in range(self.given.size):
            s = self.given.firsts[row]
            while self.is_wanted(row) and s < self.given.firsts[row + 1]:
                for i in range(self.resolver.read(self.given, s, NULL, False)):
                    self.resolver.add_vertices(self.resolver.rings + i)
                    self.dense.norths[kept] = <int8_t>self.resolver.rings[i].north
                    s, kept = s + 1, kept + 1
        return measure_edges(
            self.call, self.resolver.vertices, self.resolver.count, &self.resolver.work
        )

    cdef double count_points(self) except -1 nogil:
        """Fill `cuts`, and return how many points `dense` will have."""
        cdef const Vertex* vertices = self.resolver.vertices
        cdef Py_ssize_t row, s, v = 0
        cdef double total = 0, spacing
        cdef int role
        reserve(&self.cuts, &self.cut_room, self.resolver.count, sizeof(double))
        for row in range(self.given.size):
            if not self.is_wanted(row):
                continue
            for s in range(self.given.firsts[row], self.given.firsts[row + 1]):
                role = self.given.sequence_roles[s]
                while vertices[v].kind >= GEODESIC:
                    spacing = self.dense.spacing_for(row, role, vertices + v)
                    self.cuts[v] = fmax(ceil(vertices[v].length / spacing), 1)
                    total, v = total + self.cuts[v], v + 1
                self.cuts[v] = 1
                total, v = total + 1, v + 1
        return total

    cdef int place_points(self) except -1 nogil:
        cdef Py_ssize_t row, s, v = 0
        for row in range(self.given.size):
            if self.is_wanted(row):
                for s in range(self.given.firsts[row], self.given.firsts[row + 1]):
                    v = self.add_sequence(s, v)
            end_geometry(self.dense, USABLE if self.is_wanted(row) else MISSING)
        self.solve_waiting()
        self.count_laps()
        return 0

    cdef Py_ssize_t add_sequence(self, Py_ssize_t s, Py_ssize_t first) except -1 nogil:
        """Add sequence `s` to `dense`, from its resolved vertices, which start at index `first`.
        Return the index after the last of them."""
        cdef const Vertex* vertices = self.resolver.vertices
        cdef Py_ssize_t stop = first + 1, at = self.dense.point_count, v, cut
        while vertices[stop - 1].kind >= GEODESIC:
            stop += 1
        if self.given.extras:
            self.add_extras(self.given.extras + self.given.starts[s], first, stop)
        for v in range(first, stop):
            self.dense.points[at] = Coordinate(vertices[v].lon, vertices[v].lat)
            for cut in range(1, <Py_ssize_t>self.cuts[v]):
                self.add_point(vertices + v, cut / self.cuts[v], at + cut)
            at += <Py_ssize_t>self.cuts[v]
        if self.given.sequence_roles[s] == POINT:  # A point keeps even a longitude off the map.
            self.dense.points[at - 1] = self.given.points[self.given.starts[s]]
        end_sequence(self.dense, at - self.dense.point_count, self.given.sequence_roles[s])
        return stop

    cdef inline int add_point(
        self, const Vertex* edge, double fraction, Py_ssize_t place
    ) except -1 nogil:
        """Write the point at `fraction` of `edge` to `dense.points[place]`. A point on a geodesic
        is not there until `solve_waiting` has run."""
        cdef double turn = 4 * self.call.angle.right, lon
        if edge.kind == DRAWN:
            lon = edge.lon + fraction * swept_by(self.call, edge)
            lon = lon - turn * rint(lon / turn) if fabs(lon) > turn / 2 else lon
            self.dense.points[place] = Coordinate(
                lon, edge.lat + fraction * (edge[1].lat - edge.lat)
            )
            return 0
        self.places[self.waiting.size] = place
        push_fraction(&self.waiting, edge.lat, edge.lon, edge[1].lat, edge[1].lon, fraction)
        return self.solve_waiting() if self.waiting.size == BATCH_ROWS else 0

    cdef int solve_waiting(self) except -1 nogil:
        cdef int i, n = self.waiting.size
        solve_fractions(&self.waiting, self.call)
        for i in range(n):
            self.dense.points[self.places[i]] = Coordinate(self.waiting.lon[i], self.waiting.lat[i])
        self.waiting.size = 0
        return check_signals(&self.resolver.work, 2 * n * distance_cost(self.call))

    cdef void count_laps(self) noexcept nogil:
        """Fill `dense.edge_laps`, and put the points of a meridian or the equator exactly on it."""
        cdef const Vertex* edge
        cdef Coordinate* points = self.dense.points
        cdef Py_ssize_t v, i, at = 0, n
        cdef double swept, turn = 4 * self.call.angle.right, missed
        for v in range(self.resolver.count):
            edge, n = self.resolver.vertices + v, <Py_ssize_t>self.cuts[v]
            self.dense.edge_laps[at] = 0
            if edge.kind >= GEODESIC:
                swept = swept_by(self.call, edge)
                for i in range(at, at + n):
                    if swept == 0 and i + 1 < at + n:
                        points[i + 1].lon = edge.lon
                    if edge.lat == edge[1].lat == 0:
                        points[i].lat = edge.lat
                    missed = points[i].lon - points[i + 1].lon
                    self.dense.edge_laps[i] = 0
                    if edge.laps or fabs(missed) > turn / 4:
                        self.dense.edge_laps[i] = <int32_t>rint((missed + swept / n) / turn)
            at += n

    cdef void add_extras(
        self, const Extras* given, Py_ssize_t first, Py_ssize_t stop
    ) noexcept nogil:
        """Write the z and m of the points of one sequence, whose resolved vertices run from `first`
        up to `stop`. `given` has the values at its given vertices, between which they change
        evenly."""
        cdef const Vertex* vertices = self.resolver.vertices
        cdef Extras* to = self.dense.extras + self.dense.point_count
        cdef Py_ssize_t v, end, cut
        cdef double step = LEAST_STEP * self.call.radius, whole, before, fraction, length
        while first < stop - 1:
            end, whole, before = first + 1, vertices[first].length + step, 0
            while vertices[end].added:  # Pass over the vertices that resolving added.
                end, whole = end + 1, whole + vertices[end].length + step
            for v in range(first, end):
                length = vertices[v].length + step
                for cut in range(<Py_ssize_t>self.cuts[v]):
                    fraction = before / whole + cut / self.cuts[v] * (length / whole)
                    to[0], to = between(given, fraction), to + 1
                before += length
            first, given = end, given + 1
        to[0] = given[0]


cdef inline Extras between(const Extras* ends, double fraction) noexcept nogil:
    cdef Extras found = ends[0]
    cdef int c
    if fraction > 0:  # An end may be infinite, and 0 times that is NaN.
        for c in range(2):
            found.values[c] += fraction * (ends[1].values[c] - ends[0].values[c])
    return found


cdef class Dense(Packed):
    """A copy of the checked geometries `given`, with points at most `spacings[row]` apart.

    A geometry whose spacing is not positive is missing. Longitudes are on the map, and `laps` says
    where edges leave it. `check_size` is called with a large number of points, and raises if they
    would not fit.
    """

    def __init__(
        self, Call call not None, Packed given not None, const double[:] spacings, check_size
    ):
        cdef Densifier densifier = Densifier.__new__(Densifier)
        cdef double points
        self.call, self.spacings, self.structure = call, spacings, given.structure
        densifier.dense, densifier.given = self, given
        densifier.call, densifier.resolver = &call.c, new_resolver(&call.c)
        with nogil:
            densifier.resolve()
            points = densifier.count_points()
            if points > FEW_POINTS:
                with gil:
                    check_size(points)
            self.make_room(given.size, given.sequence_count, <Py_ssize_t>points)
            reserve(&self.edge_laps, &self.lap_room, <Py_ssize_t>points, sizeof(int32_t))
            if given.extras:
                self.keep_extras()
            densifier.place_points()

    def __dealloc__(self):
        free(self.edge_laps)
        free(self.norths)

    cdef double spacing_for(self, Py_ssize_t row, int role, const Vertex* edge) noexcept nogil:
        """Return the greatest distance between points on `edge`, which is in geometry `row`, in a
        sequence of the given `role`. A subclass may vary it from edge to edge."""
        return self.spacings[row]

    @property
    def laps(self):
        """Return how often the edge from each point crosses the antimeridian eastwards, net."""
        return copy_to_array(self.edge_laps, self.point_count, np.int32)

    @property
    def north(self):
        """Return the `Ring.north` of each sequence, which rings.pxd defines."""
        return copy_to_array(self.norths, self.sequence_count, np.bool_)

    def unfinished(self, Packed given not None, /):
        """Return a tuple for each line or polygon that needs more work before it can be drawn.

        The tuple has its row, its first sequence here, its first sequence in `given`, and its
        flags, which are a sum of LEAVES_THE_MAP, AT_A_POLE and COARSE.
        """
        cdef list found = []
        cdef Py_ssize_t row, s, source
        cdef int flags
        for row in range(self.size):
            for s in range(self.firsts[row], self.firsts[row + 1]):
                if LINE <= self.sequence_roles[s] <= SHELL:
                    source = given.firsts[row] + s - self.firsts[row]
                    flags = flags_of(self, row, s, given, source)
                    if flags:
                        found.append((row, s, source, flags))
        return found


cdef int flags_of(Dense dense, Py_ssize_t row, Py_ssize_t first, Packed given, Py_ssize_t source):
    """Return the flags of the component that starts at sequence `first` of `dense`. It is in
    geometry `row`, and was made from the component at sequence `source` of `given`."""
    cdef Py_ssize_t stop = after_component(dense, first), i
    cdef Py_ssize_t before = given.starts[source + stop - first] - given.starts[source]
    cdef bint leaves = False, at_a_pole = False
    for i in range(first, stop):
        leaves |= dense.norths[i]
    for i in range(dense.starts[first], dense.starts[stop]):
        leaves |= dense.edge_laps[i] != 0
        at_a_pole |= fabs(dense.points[i].lat) == dense.call.c.angle.right
    if dense.sequence_roles[first] == LINE or dense.starts[stop] - dense.starts[first] == before:
        return LEAVES_THE_MAP * leaves
    cdef bint coarse = dense.spacings[row] > FINEST_SPACING * dense.call.c.radius
    return LEAVES_THE_MAP * leaves | AT_A_POLE * at_a_pole | COARSE * coarse
