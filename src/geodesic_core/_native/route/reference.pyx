"""A route's table of distances, and the positions that it gives."""

cimport cython
from cpython.object cimport PyObject
from libc.math cimport fabs, isinf, isnan
from libc.stdlib cimport free

from geodesic_core._native.geodesy.angles cimport compass, longitude, wrapped
from geodesic_core._native.geodesy.core cimport (
    CCall,
    Input,
    Output,
    column_kernel,
    in_radii,
    new_call,
)
from geodesic_core._native.geodesy.sums cimport Sum, accumulate, value_of
from geodesic_core._native.geodesy.validity cimport usable_point
from geodesic_core._native.geometry.model.edges cimport set_leg
from geodesic_core._native.geometry.model.prepared cimport Span, cut_edges, tree_of_sub_edges
from geodesic_core._native.geometry.model.rings cimport new_resolver
from geodesic_core._native.ops.exact cimport INVERSE, DirectBatch, push_direct, solve_directs
from geodesic_core._native.runtime.batch cimport Kernel, make_routine
from geodesic_core._native.runtime.block cimport BATCH_ROWS, BLOCK_ROWS, Routine, run_block
from geodesic_core._native.runtime.columns cimport (
    HOLD_GIL_ROWS,
    QUICK_ROWS,
    Arguments,
    item,
    new_array,
    read_arguments,
    release,
    shifted,
)
from geodesic_core._native.runtime.scratch cimport check_signals, distance_cost


def quick_points(Call call not None, lat, lon, /):
    """Return copies of `lat` and `lon` as arrays, or None unless they are plain input of at most
    QUICK_ROWS rows, with at least one point and none that is invalid or missing."""
    cdef Arguments x
    cdef PyObject* values[2]
    cdef Column y[2]
    cdef Py_ssize_t i
    values[:] = [<PyObject*>lat, <PyObject*>lon]
    try:
        if not read_arguments(&x, values, 2, QUICK_ROWS) or x.rows < 1:
            return None
        copies = new_array(x.rows, y), new_array(x.rows, y + 1)
        for i in range(x.rows):
            (<double*>y[0].data)[i], (<double*>y[1].data)[i] = (
                item(x.columns[0], i), item(x.columns[1], i)
            )
            if not usable_point(&call.c, item(y[0], i), item(y[1], i)):
                return None
        return copies
    finally:
        release(&x)


cdef double leave_from(LinearReference self, Py_ssize_t i, double lat, double lon) noexcept nogil:
    """Set vertex `i` to (`lat`, `lon`), which is the last of its repeats. Return the angle to add
    to a heading that leaves from that position.

    The angle is 0 unless the vertex ends a leg from pole to pole. Such a leg follows the longitude
    at which it arrives, so the vertex keeps that longitude, and the heading turns to make up for
    it.
    """
    cdef double right = self.call.c.angle.right
    self.lat[i], lon = lat, wrapped(self.call.c.angle, lon)
    if i and fabs(lat) == right and self.lat[i - 1] == -lat:
        return (self.lon[i] - lon) * lat / right
    self.lon[i] = lon
    return 0


cdef int fill_table(
    LinearReference self, const double* lat, const double* lon, Py_ssize_t n
) except -1 nogil:
    """Fill the route's table from the `n` vertices `lat`, `lon`, leaving out legs of no length.

    At each end of the route, the headings of arriving and of leaving are the same. A route of a
    single point faces north.
    """
    cdef double length[BLOCK_ROWS]
    cdef double leaving[BLOCK_ROWS]
    cdef double arriving[BLOCK_ROWS]
    cdef Input x[4]
    cdef Output y[3]
    cdef Sum total = Sum(0, 0)
    cdef Py_ssize_t start = 0, last = 0, work = 0
    cdef double turn
    cdef int i, size
    y[:] = [&length[0], &leaving[0], &arriving[0]]
    self.along[0] = self.arriving[0] = 0
    while start < n - 1:
        size = <int>min(n - 1 - start, <Py_ssize_t>BLOCK_ROWS)
        x[:] = [lat + start, lon + start, lat + start + 1, lon + start + 1]
        run_block(&INVERSE, &self.call.c, size, x, y)
        for i in range(size):
            if length[i] > 0:
                turn = leave_from(self, last, x[0][i], x[1][i])
                self.leaving[last] = leaving[i] + turn if turn else leaving[i]
                accumulate(&total, length[i])
                last += 1
                self.along[last], self.arriving[last] = value_of(total), arriving[i]
                self.lon[last] = wrapped(self.call.c.angle, x[3][i])
        check_signals(&work, size * distance_cost(&self.call.c))
        start += size
    leave_from(self, last, lat[n - 1], lon[n - 1])
    self.leaving[last] = self.arriving[last]
    self.arriving[0], self.count = self.leaving[0], last + 1
    return 0


@cython.final
cdef class RouteEdges:
    """The legs of a route as edges, with their sub-edges and a tree of those. It never changes.

    No rule for shapes applies: each leg is the very geodesic that `inverse` gives.
    """

    def __cinit__(self, LinearReference route not None):
        cdef Py_ssize_t i, room = 0, n = route.count
        cdef Py_ssize_t starts[2]
        cdef Span spans[2]
        starts[0], starts[1] = 0, n
        self.unit = in_radii(&route.call.c)
        self.resolver = new_resolver(&self.unit)
        with nogil:
            self.resolver.make_room(n)
            self.vertices, self.resolver.count = self.resolver.vertices, n
            for i in range(n):
                set_leg(&self.unit, self.vertices + i, route.lat, route.lon, i, n)
            cut_edges(self.resolver, starts, 1, &self.sub_edges, &room, spans)
        self.tree = tree_of_sub_edges(route.call, self.sub_edges, spans[1].sub_edge, False)

    def __dealloc__(self):
        free(self.sub_edges)


@cython.final
cdef class LinearReference:
    """A route in the units of one call: those of its checked vertices that differ from the next,
    with the distance to each. It is safe to use from many threads."""

    def __cinit__(self, Call call not None, tuple points not None):
        cdef const double[::1] lat = points[0], lon = points[1]
        cdef Py_ssize_t n = lat.shape[0]
        cdef Column table
        self.call = Call(
            call.ellipsoid, call.c.radius, call.metres, radians=call.radians, headings=True,
            coerce=True,
        )
        self.points, self.memory = points, new_array(5 * n, &table)
        self.along = <double*>table.data
        self.lat, self.lon = self.along + n, self.along + 2 * n
        self.leaving, self.arriving = self.along + 3 * n, self.along + 4 * n
        with nogil:
            fill_table(self, &lat[0], &lon[0], n)

    def __reduce__(self):
        return LinearReference, (self.call, self.points)

    @property
    def length(self):
        return self.along[self.count - 1]

    @property
    def table(self):
        """Return a view whose five rows are `along`, `lat`, `lon`, `leaving` and `arriving`."""
        return self.memory.reshape(5, -1)[:, : self.count]

    @property
    def tangents(self):
        """Return the `tangents` that `place_in_order` needs, or None if they have not been set. The
        first value that is set stays."""
        with cython.critical_section(self):
            tangents = self.kept_tangents
        return tangents

    @tangents.setter
    def tangents(self, tangents):
        with cython.critical_section(self):
            if self.kept_tangents is None:
                self.kept_tangents = tangents

    cdef bint has_edges(self) noexcept:
        cdef bint found
        with cython.critical_section(self):
            found = self.kept_edges is not None
        return found

    cdef RouteEdges edges(self):
        """Return the route's legs as searches need them. The first call builds them."""
        cdef RouteEdges made
        if not self.has_edges():
            made = RouteEdges(self)
            with cython.critical_section(self):
                if self.kept_edges is None:
                    self.kept_edges = made
        return self.kept_edges  # nothing writes it again

    cdef bint place(
        self, Column at, Py_ssize_t n, const Column* to, Py_ssize_t* legs
    ) noexcept nogil:
        """Write the latitude, longitude and azimuth at each of the `n` distances `at` to the three
        columns `to`. Return whether no distance is infinite.

        Unless `legs` is NULL, also write there the number of the leg that each position is on.
        """
        cdef const CCall* call = &self.call.c
        cdef CCall given = new_call(call.ellipsoid, call.angle, call.radius, headings=False)
        cdef DirectBatch batch
        cdef Py_ssize_t vertex[BATCH_ROWS]
        cdef const double* starts = self.along
        cdef Py_ssize_t count = self.count, done = 0, width, half, v
        cdef double distance
        cdef double row[3]
        cdef bint valid = True
        cdef int i, c, size
        while done < n:
            size, width = <int>min(n - done, <Py_ssize_t>BATCH_ROWS), count
            for i in range(size):
                batch.distance[i], vertex[i] = item(at, done + i), 0
            while width > 1:  # all the rows bisect in step, so that their loads overlap
                half = width // 2
                for i in range(size):
                    vertex[i] += half * (starts[vertex[i] + half] <= batch.distance[i])
                width -= half
            batch.size = 0
            for i in range(size):
                distance, v = batch.distance[i], vertex[i]
                if legs:
                    legs[done + i] = v
                if not (isnan(distance) or isinf(distance)):
                    distance = min(max(distance, 0), starts[count - 1]) - starts[v]
                push_direct(&batch, self.lat[v], self.lon[v], self.leaving[v], distance)
            valid &= solve_directs(&batch, call)
            for i in range(size):
                row[:] = [batch.lat2[i], batch.lon2[i], batch.azimuth2[i]]
                if batch.distance[i] == 0:
                    row[1], row[2] = batch.lon1[i], batch.azimuth1[i]
                row[1], row[2] = longitude(&given, row[1]), compass(call.angle, row[2])
                for c in range(3):
                    (<double*>shifted(to[c], done + i).data)[0] = row[c]
            done += size
        return valid


cdef Routine AT = make_routine(column_kernel(NULL, inputs=1, outputs=3, latitudes=0), NULL)


@cython.final
cdef class At(Kernel):
    """The kernel that maps a distance along a route to a latitude, a longitude and an azimuth."""

    cdef LinearReference route

    def __init__(self, LinearReference route not None):
        self.routine, self.route = &AT, route

    cdef int run(self, const CCall* call, Py_ssize_t n, const Column* x, const Column* y) except -1:
        if n <= HOLD_GIL_ROWS:
            return self.route.place(x[0], n, y, NULL)
        with nogil:
            return self.route.place(x[0], n, y, NULL)

    def __reduce__(self):
        return At, (self.route,)
