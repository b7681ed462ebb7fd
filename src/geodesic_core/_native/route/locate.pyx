"""Where points are beside a route: how far along it, and how far to its right."""

cimport cython
from cpython.object cimport PyObject
from libc.math cimport INFINITY, NAN, isnan, sin

from geodesic_core._native.geodesy.angles cimport longitude
from geodesic_core._native.geodesy.core cimport CCall, Input, Output
from geodesic_core._native.geometry.edge_distance cimport (
    EdgePair,
    EdgePairs,
    add_pair,
    earliest,
    edge_pair,
    free_pairs,
    measure,
)
from geodesic_core._native.geometry.edges cimport LONE_POINT, Vertex
from geodesic_core._native.geometry.prepared cimport Prepared, SubEdge
from geodesic_core._native.index.space cimport longest_chord, to_cartesian
from geodesic_core._native.index.walk cimport Walk, close, point_probe, row_found, search_anew
from geodesic_core._native.ops.exact cimport DIRECT, INVERSE
from geodesic_core._native.runtime.block cimport run_block
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.columns cimport (
    Arguments,
    Column,
    column_of,
    item,
    new_array,
    packed,
    read_arguments,
    release,
    shifted,
)

cdef enum:
    BATCH = 96  # points. More would not fit in a small stack.
    MOST_PAIRS = 480  # that wait to be measured
    QUICK = 1024

cdef enum:  # the rows of a route's table
    ALONG, LAT, LON, LEAVING, ARRIVING

cdef double AT_A_VERTEX = 2e-14  # in equatorial radii


@cython.final
cdef class Locator:
    """One thread's work on a route, given prepared and as a table in the call's units."""

    cdef Prepared route
    cdef const double[:, ::1] table
    cdef Call call
    cdef Walk walk
    cdef EdgePairs pairs

    def __cinit__(self, Prepared route not None, const double[:, ::1] table, Call call):
        self.route, self.table, self.call = route, table, call
        self.walk.call = self.pairs.call = &route.call.c
        self.walk.tree, self.walk.k = route.tree_of(0, False), 1

    def __dealloc__(self):
        close(&self.walk)
        free_pairs(&self.pairs)

    cdef int add_candidates(self, const Vertex* point) except -1 nogil:
        """Pair a point with the legs that may be nearest."""
        cdef const SubEdge* found
        cdef EdgePair pair
        cdef Py_ssize_t c
        cdef double limit = search_anew(
            &self.walk, point_probe(point.lat, point.lon, point.xyz), INFINITY
        )
        cdef double chord = longest_chord(self.walk.tree.curvature, limit)
        for c in range(self.walk.count):
            found = self.route.sub_edges + row_found(&self.walk, c)
            pair = edge_pair(point, self.route.vertices + found.vertex, 0, 0)
            add_pair(&self.pairs, &pair, point.xyz, found.middle.xyz, chord)
        return 0

    cdef int place(self, Column lat, Column lon, int n, Column* to) except -1 nogil:
        """Up to BATCH points. Returns whether none is invalid."""
        cdef Vertex points[BATCH]
        cdef Py_ssize_t starts[BATCH + 1]
        cdef Py_ssize_t legs[BATCH]
        cdef double found[4][BATCH]  # the point, and the nearest point of the route
        cdef double space[3][BATCH]
        cdef double* xyz[3]
        cdef const EdgePair* pair
        cdef int i, j, done = 0
        xyz[:] = [&space[0][0], &space[1][0], &space[2][0]]
        cdef int valid = to_cartesian(self.walk.call, lat, lon, n, xyz, &self.walk.work)
        self.pairs.count = 0
        for i in range(n):
            found[0][i] = points[i].lat = item(lat, i)
            found[1][i] = points[i].lon = item(lon, i)
            points[i].xyz[:] = [xyz[0][i], xyz[1][i], xyz[2][i]]
            points[i].kind, points[i].length, points[i].directed = LONE_POINT, 0, False
            starts[i] = self.pairs.count
            if not isnan(xyz[0][i]):
                self.add_candidates(points + i)
            starts[i + 1] = self.pairs.count
            if self.pairs.count < MOST_PAIRS and i + 1 < n:
                continue
            measure(&self.pairs, &self.walk.work)
            for j in range(done, i + 1):
                pair = earliest(self.pairs.items + starts[j], starts[j + 1] - starts[j])
                legs[j], found[2][j], found[3][j] = 0, NAN, NAN
                if pair:
                    legs[j] = pair.b - self.route.vertices
                    found[2][j], found[3][j] = pair.ends[2], pair.ends[3]
            self.pairs.count, done = 0, i + 1
        self.describe(n, legs, found, to)
        return valid

    cdef void describe(
        self, int n, const Py_ssize_t* legs, double[4][BATCH] found, Column* to
    ) noexcept nogil:
        cdef CCall call = CCall(self.call.c.ellipsoid, self.call.c.angle, self.call.c.radius, True)
        cdef double start[3][BATCH]
        cdef double onward[3][BATCH]
        cdef double here[3][BATCH]
        cdef double aside[3][BATCH]
        cdef double row[4]
        cdef double side, near = AT_A_VERTEX * call.radius, unit = call.angle.to_radians
        cdef Py_ssize_t vertex, last = self.table.shape[1] - 1
        cdef int i, c
        for i in range(n):
            for c in range(3):
                start[c][i] = self.table[LAT + c, legs[i]]
        solve(True, &call, n, start[0], start[1], found[2], found[3], onward)
        solve(False, &call, n, start[0], start[1], start[2], onward[0], here)
        solve(True, &call, n, found[2], found[3], found[0], found[1], aside)
        for i in range(n):
            vertex = min(legs[i] + 1, last)
            row[0] = self.table[ALONG, legs[i]] + onward[0][i]
            if row[0] > self.table[ALONG, vertex]:
                row[0] = self.table[ALONG, vertex]
            vertex = legs[i] if onward[0][i] <= near else vertex
            side = sin((aside[1][i] - here[2][i]) * unit)
            if onward[0][i] <= near or self.table[ALONG, vertex] - row[0] <= near:
                # Past a bend, the side is that of the line which halves it.
                side = sin((aside[1][i] - self.table[LEAVING, vertex]) * unit)
                side += sin((aside[1][i] - self.table[ARRIVING, vertex]) * unit)
            row[1] = -aside[0][i] if side < -1e-15 and last and aside[0][i] else aside[0][i]
            row[2], row[3] = found[2][i], longitude(&self.call.c, found[3][i])
            for c in range(4):
                (<double*>shifted(to[c], i).data)[0] = row[c]

    cdef int place_all(self, Column lat, Column lon, Py_ssize_t n, Column* to) except -1 nogil:
        cdef Column y[4]
        cdef Py_ssize_t done = 0
        cdef int c, valid = True
        while done < n:
            for c in range(4):
                y[c] = shifted(to[c], done)
            valid &= self.place(
                shifted(lat, done), shifted(lon, done), <int>min(n - done, <Py_ssize_t>BATCH), y
            )
            done += BATCH
        return valid

    def fill(self, const double[:] lat, const double[:] lon, outputs):
        cdef Column y[4]
        cdef double[:] target
        cdef int c, valid
        for c in range(4):
            target = outputs[c]
            y[c] = column_of(target)
        with nogil:
            valid = self.place_all(column_of(lat), column_of(lon), lat.shape[0], y)
        return valid != 0

    def quick(self, lat, lon, /):
        """The four results for a few plain and valid points, or None."""
        cdef Arguments x
        cdef PyObject* values[2]
        cdef Column y[4]
        cdef double row[4]
        cdef int c
        values[:] = [<PyObject*>lat, <PyObject*>lon]
        try:
            if not read_arguments(&x, values, 2, QUICK):
                return None
            y[:] = [packed(row), packed(row + 1), packed(row + 2), packed(row + 3)]
            found = [new_array(x.rows, y + c) for c in range(4 if x.sequences else 0)]
            if self.place_all(x.columns[0], x.columns[1], x.rows if x.sequences else 1, y):
                return tuple(found) or (row[0], row[1], row[2], row[3])
        finally:
            release(&x)


cdef void solve(
    bint inverse, const CCall* call, int n, Input a, Input b, Input c, Input d, double[3][BATCH] to
) noexcept nogil:
    cdef Input x[4]
    cdef Output y[3]
    x[:] = [a, b, c, d]
    y[:] = [&to[0][0], &to[1][0], &to[2][0]]
    run_block(&INVERSE if inverse else &DIRECT, call, n, x, y)
