"""Where points are beside a route: how far along it, and how far to its right."""

cimport cython
from libc.math cimport INFINITY, NAN, isnan, sin

from geodesic_core._native.geodesy.angles cimport longitude
from geodesic_core._native.geodesy.core cimport CCall, column_kernel, in_radii, new_call
from geodesic_core._native.geodesy.validity cimport invalid
from geodesic_core._native.geometry.distance.edge_distance cimport (
    EdgePair,
    EdgePairs,
    add_pair,
    earliest,
    edge_pair,
    free_pairs,
    measure_edge_pairs,
)
from geodesic_core._native.geometry.model.edges cimport LONE_POINT, Vertex, set_leg
from geodesic_core._native.geometry.model.prepared cimport SubEdge
from geodesic_core._native.index.space cimport longest_chord, to_cartesian
from geodesic_core._native.index.walk cimport (
    Query,
    Walk,
    close,
    nearest_in,
    point_probe,
    row_found,
    search_anew,
)
from geodesic_core._native.ops.exact cimport (
    DirectBatch,
    PairBatch,
    push_direct,
    push_pair,
    solve_directs,
    solve_distances,
    solve_inverses,
)
from geodesic_core._native.route.reference cimport LinearReference, RouteEdges
from geodesic_core._native.runtime.batch cimport Kernel, make_routine
from geodesic_core._native.runtime.block cimport Routine
from geodesic_core._native.runtime.columns cimport Column, item, packed, shifted
from geodesic_core._native.runtime.tolerances cimport AT_A_VERTEX, TOUCH

cdef enum:
    POINTS = 96  # that are placed at a time. More would not fit in a small stack.
    MOST_PAIRS = 480  # of a point and a leg that may wait to be measured
    FEW_PAIRS = 8  # Up to so many pairs of a point and a leg are not worth building a tree for.


cdef struct Placed:  # some points, and the leg and the point of the route that each goes to
    Py_ssize_t leg[POINTS]
    double lat[POINTS]
    double lon[POINTS]
    double route_lat[POINTS]
    double route_lon[POINTS]


@cython.final
cdef class Locator:
    """One thread's work on a route, for some number of points."""

    cdef LinearReference route
    cdef RouteEdges edges  # or None for a few pairs, whose legs are in `few`
    cdef CCall unit  # the route's call, with lengths in equatorial radii
    cdef Walk walk
    cdef EdgePairs pairs
    cdef Vertex* vertices
    cdef Vertex few[FEW_PAIRS + 1]

    def __cinit__(self, LinearReference route not None, Py_ssize_t points):
        cdef Py_ssize_t i
        self.route, self.vertices = route, self.few
        self.unit = in_radii(&route.call.c)
        self.pairs.call = &self.unit
        if route.has_edges() or not 0 < (route.count - 1) * points <= FEW_PAIRS:
            self.edges = route.edges()
            self.vertices = self.edges.vertices
            return
        for i in range(route.count):
            set_leg(&self.unit, self.few + i, route.lat, route.lon, i, route.count)

    def __dealloc__(self):
        close(&self.walk)
        free_pairs(&self.pairs)

    cdef int add_candidates(self, const Vertex* point) except -1 nogil:
        """Pair a point with the legs that may be nearest."""
        cdef const SubEdge* found
        cdef EdgePair pair
        cdef Py_ssize_t c
        if self.edges is None:
            for c in range(self.route.count - 1):
                pair = edge_pair(point, self.few + c, 0, 0)
                add_pair(&self.pairs, &pair, point.xyz, point.xyz, 0)
            return 0
        cdef Query nearest = nearest_in(&self.edges.tree.c, &self.unit, 1)
        cdef double limit = search_anew(
            &self.walk, &nearest, point_probe(point.lat, point.lon, point.xyz), INFINITY
        )
        cdef double chord = longest_chord(nearest.tree.radii, limit)
        for c in range(self.walk.count):
            found = self.edges.sub_edges + row_found(&self.walk, nearest.tree, c)
            pair = edge_pair(point, self.vertices + found.vertex, 0, 0)
            add_pair(&self.pairs, &pair, point.xyz, found.middle.xyz, chord)
        return 0

    cdef int place_at(self, const Column* x, int n, Column* to) except -1 nogil:
        """Do as `place` does, for points whose distances along the route are given in x[2]."""
        cdef Placed placed
        cdef double unused[POINTS]
        cdef Column y[3]
        cdef int i, valid = True
        y[:] = [packed(placed.route_lat), packed(placed.route_lon), packed(unused)]
        self.route.place(x[2], n, y, placed.leg)
        for i in range(n):
            placed.lat[i], placed.lon[i] = item(x[0], i), item(x[1], i)
            valid &= not invalid(&self.unit, placed.lat[i], True)
            valid &= not invalid(&self.unit, placed.lon[i], False)
        self.describe(n, &placed, to, x + 2)
        return valid

    cdef int place(self, Column lat, Column lon, int n, Column* to) except -1 nogil:
        """Locate n <= POINTS points, and write their rows `to` four columns. Return whether all are
        valid."""
        cdef Vertex points[POINTS]
        cdef Py_ssize_t starts[POINTS + 1]
        cdef Placed placed
        cdef double space[3][POINTS]
        cdef double* xyz[3]
        cdef const EdgePair* pair
        cdef int i, j, done = 0
        xyz[:] = [&space[0][0], &space[1][0], &space[2][0]]
        cdef int valid = to_cartesian(&self.unit, lat, lon, n, xyz, &self.walk.work)
        self.pairs.count = 0
        for i in range(n):
            placed.lat[i] = points[i].lat = item(lat, i)
            placed.lon[i] = points[i].lon = item(lon, i)
            points[i].xyz[:] = [xyz[0][i], xyz[1][i], xyz[2][i]]
            points[i].kind, points[i].length, points[i].directed = LONE_POINT, 0, False
            starts[i] = self.pairs.count
            if not isnan(xyz[0][i]):
                self.add_candidates(points + i)
            starts[i + 1] = self.pairs.count
            if self.pairs.count < MOST_PAIRS and i + 1 < n:
                continue
            measure_edge_pairs(&self.pairs, 0, &self.walk.work)
            for j in range(done, i + 1):
                pair = earliest(self.pairs.items + starts[j], starts[j + 1] - starts[j])
                placed.leg[j], placed.route_lat[j], placed.route_lon[j] = 0, NAN, NAN
                if pair:
                    placed.leg[j] = pair.b - self.vertices
                    placed.route_lat[j], placed.route_lon[j] = pair.ends[2], pair.ends[3]
            self.pairs.count, done = 0, i + 1
        self.describe(n, &placed, to, NULL)
        return valid

    cdef void describe(
        self, int n, const Placed* placed, Column* to, const Column* along
    ) noexcept nogil:
        """Write the along, offset, lat and lon of n `placed` points. `along` is given, or NULL."""
        cdef CCall call = self.route.call.c
        cdef CCall given = new_call(call.ellipsoid, call.angle, call.radius, headings=False)
        cdef DirectBatch onward  # from the start of each leg to the route's point
        cdef PairBatch aside  # from the route's point to the given one
        cdef double row[4]
        cdef double side, near = AT_A_VERTEX * call.radius, unit = call.angle.to_radians
        cdef Py_ssize_t vertex, last = self.route.count - 1
        cdef const double* lat = self.route.lat
        cdef const double* lon = self.route.lon
        cdef int i, c
        aside.size = 0  # it first serves to measure from the start of each leg to the route's point
        for i in range(n):
            vertex = placed.leg[i]
            push_pair(&aside, lat[vertex], lon[vertex], placed.route_lat[i], placed.route_lon[i])
        solve_distances(&aside, &call)
        onward.size = aside.size = 0
        for i in range(n):
            vertex = placed.leg[i]
            push_direct(
                &onward, lat[vertex], lon[vertex], self.route.leaving[vertex], aside.distance[i]
            )
            push_pair(
                &aside, placed.route_lat[i], placed.route_lon[i], placed.lat[i], placed.lon[i]
            )
        solve_directs(&onward, &call)
        solve_inverses(&aside, &call)
        for i in range(n):
            vertex = min(placed.leg[i] + 1, last)
            row[0] = self.route.along[placed.leg[i]] + onward.distance[i]
            if row[0] > self.route.along[vertex]:
                row[0] = self.route.along[vertex]
            vertex = placed.leg[i] if onward.distance[i] <= near else vertex
            side = sin((aside.azimuth1[i] - onward.azimuth2[i]) * unit)
            if onward.distance[i] <= near or self.route.along[vertex] - row[0] <= near:
                # Past a bend, the side is that of the line which halves it.
                side = sin((aside.azimuth1[i] - self.route.leaving[vertex]) * unit)
                side += sin((aside.azimuth1[i] - self.route.arriving[vertex]) * unit)
            row[1] = aside.distance[i]
            if side < -1e-15 and last and row[1]:
                row[1] = -row[1]
            if along:
                row[0] = item(along[0], i)
                row[1] = 0 if aside.distance[i] <= TOUCH * call.radius else row[1]
            row[2], row[3] = placed.route_lat[i], longitude(&given, placed.route_lon[i])
            for c in range(4):
                (<double*>shifted(to[c], i).data)[0] = row[c]

    cdef int place_all(
        self, const Column* inputs, int width, Py_ssize_t n, const Column* to
    ) except -1 nogil:
        cdef Column x[3]
        cdef Column y[4]
        cdef Py_ssize_t done = 0
        cdef int c, size, valid = True
        while done < n:
            for c in range(4):
                y[c] = shifted(to[c], done)
            for c in range(width):
                x[c] = shifted(inputs[c], done)
            size, done = <int>min(n - done, <Py_ssize_t>POINTS), done + POINTS
            valid &= self.place(x[0], x[1], size, y) if width == 2 else self.place_at(x, size, y)
        return valid


cdef Routine LOCATE[2]  # without a distance, and with one
LOCATE[:] = [
    make_routine(column_kernel(NULL, inputs=2, outputs=4, latitudes=0b1), NULL),
    make_routine(column_kernel(NULL, inputs=3, outputs=4, latitudes=0b1), NULL),
]


@cython.final
cdef class Locate(Kernel):
    """Maps lat, lon and, if `known`, the distance along a route, to along, offset, lat and lon."""

    cdef LinearReference route

    def __init__(self, LinearReference route not None, bint known=False):
        self.routine, self.route, self.piece = &LOCATE[known], route, 1 << 13

    cdef int run(self, const CCall* call, Py_ssize_t n, const Column* x, const Column* y) except -1:
        cdef Locator locator = Locator(self.route, n)
        if n == 1:
            return locator.place_all(x, self.routine.inputs, n, y)
        with nogil:
            return locator.place_all(x, self.routine.inputs, n, y)

    def __reduce__(self):
        return Locate, (self.route, self.routine == &LOCATE[1])
