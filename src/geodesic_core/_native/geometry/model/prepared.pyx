"""Geometries made ready for distances: their vertices, sub-edges, polygons and trees."""

cimport cython
from cpython.buffer cimport PyBUF_READ
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.memoryview cimport PyMemoryView_FromMemory
from libc.math cimport ceil, sqrt
from libc.stdint cimport int8_t, uint8_t

from geodesic_core._native.geodesy.core cimport CCall, Input, Output
from geodesic_core._native.geodesy.validity cimport usable_point
from geodesic_core._native.geometry.model.containment cimport Extent, blocks_needed, bound_polygons
from geodesic_core._native.geometry.model.edges cimport (
    DRAWN,
    END,
    GEODESIC,
    Coordinate,
    drawn_point,
    short_middle,
)
from geodesic_core._native.geometry.model.rings cimport HOLE, SHELL, Resolver, Ring, new_resolver
from geodesic_core._native.index.space cimport (
    CurvatureRadii,
    curvature_radii,
    longest_distance,
    to_cartesian,
)
from geodesic_core._native.index.tree cimport Tree
from geodesic_core._native.ops.exact cimport DISTANCE
from geodesic_core._native.ops.interpolate cimport INTERPOLATE
from geodesic_core._native.runtime.block cimport run_block
from geodesic_core._native.runtime.columns cimport Column, new_array, packed
from geodesic_core._native.runtime.scratch cimport check_signals, distance_cost
from geodesic_core._native.runtime.tolerances cimport BOUND_MARGIN

import numpy as np

cdef enum:
    BATCH = 240
    SMALL = 1 << 12  # bytes

# In equatorial radii. A sub-edge is at most 320 km on the Earth, and four times the mean edge.
cdef double LONGEST_SUB_EDGE = 0.05


cdef int measure_vertices(
    const CCall* call, Vertex* vertex, Py_ssize_t n, Py_ssize_t* work
) except -1 nogil:
    cdef double stage[6][BATCH + 1]
    cdef double* xyz[3]
    cdef Input x[4]
    cdef Output y = stage[5]
    cdef bint edges
    cdef int i, size
    xyz[:] = [&stage[2][0], &stage[3][0], &stage[4][0]]
    x[:] = [&stage[0][0], &stage[1][0], &stage[0][1], &stage[1][1]]
    while n > 0:
        size, edges = <int>min(n, <Py_ssize_t>BATCH), False
        for i in range(size + 1):
            stage[0][i], stage[1][i] = vertex[min(i, n - 1)].lat, vertex[min(i, n - 1)].lon
            edges |= vertex[min(i, n - 1)].kind == GEODESIC
        to_cartesian(call, packed(stage[0]), packed(stage[1]), size, xyz, work)
        if edges:
            run_block(&DISTANCE, call, size, x, &y)
        for i in range(size):
            vertex[i].xyz[:] = [xyz[0][i], xyz[1][i], xyz[2][i]]
            if vertex[i].kind != DRAWN:
                vertex[i].length = y[i] if vertex[i].kind == GEODESIC else 0
        check_signals(work, size * distance_cost(call))
        vertex, n = vertex + size, n - size
    return 0


cdef inline Py_ssize_t cuts_of(const Vertex* vertex, double longest) noexcept nogil:
    if vertex.length <= longest:
        return vertex.kind != END
    return <Py_ssize_t>ceil(vertex.length / longest)


cdef int place_middles(
    Prepared self, SubEdge* sub_edges, const double* fractions, int n, Py_ssize_t* work
) except -1 nogil:
    """Find the middles of up to BATCH sub-edges, which are those fractions along their edges."""
    cdef double stage[7][BATCH]
    cdef double lat[BATCH]
    cdef double lon[BATCH]
    cdef uint8_t places[BATCH]  # of those that are left to INTERPOLATE
    cdef double* xyz[3]
    cdef Input x[5]
    cdef Output y[2]
    cdef const CCall* call = &self.call.c
    cdef const Vertex* edge
    cdef Coordinate middle
    cdef int i, left = 0
    for i in range(n):
        edge = self.vertices + sub_edges[i].vertex
        middle = Coordinate(edge.lon, edge.lat)
        if edge.kind == DRAWN:
            middle = drawn_point(call, edge, fractions[i])
        elif edge.kind == GEODESIC:
            if not (fractions[i] == 0.5 and short_middle(call, edge, &middle)):
                stage[0][left], stage[1][left] = edge.lat, edge.lon
                stage[2][left], stage[3][left] = edge[1].lat, edge[1].lon
                stage[4][left], places[left] = fractions[i], <uint8_t>i
                left += 1
        lat[i], lon[i] = middle.lat, middle.lon
    if left:
        x[:] = [&stage[0][0], &stage[1][0], &stage[2][0], &stage[3][0], &stage[4][0]]
        y[:] = [&stage[5][0], &stage[6][0]]
        run_block(&INTERPOLATE, call, left, x, y)
    for i in range(left):
        lat[places[i]], lon[places[i]] = y[0][i], y[1][i]
    xyz[:] = [&stage[0][0], &stage[1][0], &stage[2][0]]
    to_cartesian(call, packed(lat), packed(lon), n, xyz, work)
    for i in range(n):
        sub_edges[i].middle.lat, sub_edges[i].middle.lon = lat[i], lon[i]
        sub_edges[i].middle.xyz[:] = [xyz[0][i], xyz[1][i], xyz[2][i]]
    return check_signals(work, 2 * n * distance_cost(call))


cdef int cut_edges(Prepared self, double longest, Py_ssize_t* work) except -1 nogil:
    cdef Py_ssize_t owner, i, cut, cuts, count = 0, placed = 0
    cdef double fractions[BATCH]
    cdef SubEdge* sub_edge
    cdef double share
    for owner in range(self.size):
        self.spans[owner].sub_edge = count
        for i in range(self.spans[owner].vertex, self.spans[owner + 1].vertex):
            cuts = cuts_of(self.vertices + i, longest)
            share = 1.0 / cuts if cuts > 1 else 1
            for cut in range(cuts):
                sub_edge, fractions[count - placed] = self.sub_edges + count, (cut + 0.5) * share
                sub_edge.middle.radius = self.vertices[i].length * share / 2 + BOUND_MARGIN
                sub_edge.vertex, sub_edge.owner = i, owner
                count += 1
                if count - placed == BATCH:
                    place_middles(self, self.sub_edges + placed, fractions, BATCH, work)
                    placed = count
    self.spans[self.size].sub_edge = count
    return place_middles(self, self.sub_edges + placed, fractions, <int>(count - placed), work)


cdef double farthest_from(
    CurvatureRadii radii, const SubEdge* centre, Run run, int levels
) noexcept nogil:
    """A bound on the distance from a centre to any of a run, by its parts that many levels down."""
    cdef Run parts[SHORT_RUN]
    cdef double most = 0
    cdef int i
    if levels == 0 or run.size == 1:
        most = sqrt(squared_chord(centre, centre_of(run)))
        return longest_distance(radii, most) + radius_of(run)
    for i in range(split_run(run, parts)):
        most = max(most, farthest_from(radii, centre, parts[i], levels - 1))
    return most


cdef int bound_runs(CurvatureRadii radii, Run run, Py_ssize_t* work) except -1 nogil:
    cdef Run parts[SHORT_RUN]
    cdef int i
    if run.size > SHORT_RUN:
        for i in range(split_run(run, parts)):
            bound_runs(radii, parts[i], work)
    if run.size > 1:
        centre_of(run).run_radius = farthest_from(radii, centre_of(run), run, 2)
    return check_signals(work, 100)


cdef int add_parts(
    Prepared self, Resolver resolver, const int64_t[::1] owners, const int64_t[::1] parts
) except -1 nogil:
    cdef Py_ssize_t owner, at = 0, sequences = 0, polygons = 0, start, first, i
    cdef Py_ssize_t count = resolver.sequences if parts is None else parts.shape[0]
    cdef Polygon* polygon
    cdef bint north
    for owner in range(self.size + 1):
        self.spans[owner] = Span(resolver.count, 0, sequences, polygons)
        while at < count and (parts is None or owners[parts[at]] == owner):
            start, north, first = resolver.count, False, at if parts is None else parts[at]
            at += 1
            if resolver.roles[first] == HOLE:  # which was read with its shell
                continue
            for i in range(resolver.read(first, NULL, False)):
                self.sequences[sequences] = resolver.count
                sequences += resolver.rings[i].size > 0
                resolver.add_vertices(resolver.rings + i)
                north ^= resolver.rings[i].north
            if resolver.roles[first] == SHELL and resolver.count > start:
                polygon, polygons = self.polygons + polygons, polygons + 1
                polygon.start, polygon.stop = start, resolver.count
                polygon.owner, polygon.north = <int>owner, north
    return 0


cdef int add_legs(Prepared self, Resolver resolver) except -1 nogil:
    """A route's legs are the geodesics that `inverse` gives, so no rule for shapes applies."""
    cdef Ring line
    cdef Py_ssize_t i
    line.points, line.size, line.plain = resolver.points, resolver.ends[0], True
    resolver.add_vertices(&line)
    for i in range(line.size - 1):
        resolver.vertices[i].directed = line.points[i].lat == -line.points[i + 1].lat
    self.spans[0], self.spans[1] = Span(0, 0, 0, 0), Span(line.size, 0, 0, 0)
    return 0


cdef void* claim(Prepared self, Py_ssize_t n, size_t size) except NULL:
    """Room for n structs of that size. NumPy asks for huge pages, but is slow for a few."""
    cdef Column column
    if (n + 1) * size <= SMALL:
        self.memory.append(PyBytes_FromStringAndSize(NULL, (n + 1) * size))
        return PyBytes_AS_STRING(self.memory[len(self.memory) - 1])
    self.memory.append(new_array((n + 1) * size // sizeof(double), &column))
    return column.data


cdef object as_table(const void* structs, Py_ssize_t n, size_t size):
    """A view of n structs, as rows of doubles."""
    memory = PyMemoryView_FromMemory(<char*>structs, n * size, PyBUF_READ)
    return np.frombuffer(memory).reshape(n, size // sizeof(double))


@cython.final
cdef class Prepared:
    """`size` geometries, from checked and packed ones. It is safe to use from many threads.

    `parts` lists their sequences, by owner. A geometry with none is missing. With no `parts`, all
    the sequences are one geometry, which may be a `route`.
    """

    def __cinit__(
        self, Call call not None, const double[:, ::1] xy, const int64_t[::1] ends,
        const int8_t[::1] roles, const int64_t[::1] owners=None, const int64_t[::1] parts=None,
        Py_ssize_t size=1, bint route=False,
    ):
        cdef Py_ssize_t i, sub_edges = 0, polygons = 0
        cdef double total = 0, longest
        cdef bint radians = call.c.angle.to_radians == 1
        self.call = Call.__new__(Call, call.ellipsoid, 1.0, 1.0, radians, True, True)
        self.size, self.trees, self.memory, self.spare_marks = size, {}, [], []
        cdef Resolver resolver = new_resolver(&self.call.c, xy, ends, roles)
        for i in range(roles.shape[0]):
            polygons += roles[i] == SHELL
        self.spans = <Span*>claim(self, size + 1, sizeof(Span))
        self.sequences = <Py_ssize_t*>claim(self, roles.shape[0], sizeof(int64_t))
        self.polygons = <Polygon*>claim(self, polygons, sizeof(Polygon))
        resolver.make_room(xy.shape[0] + xy.shape[0] // 16 + 1)  # resolving adds a few vertices
        with nogil:
            if route:
                add_legs(self, resolver)
            else:
                add_parts(self, resolver, owners, parts)
            self.vertices, polygons = resolver.vertices, self.spans[size].polygon
            measure_vertices(&self.call.c, self.vertices, resolver.count, &resolver.work)
            for i in range(resolver.count):
                total += self.vertices[i].length
            longest = min(4 * total / max(resolver.count, 1) + BOUND_MARGIN, LONGEST_SUB_EDGE)
            for i in range(resolver.count):
                sub_edges += cuts_of(self.vertices + i, longest)
        self.memory.append(resolver.memory)
        self.sub_edges = <SubEdge*>claim(self, sub_edges, sizeof(SubEdge))
        self.blocks.call, self.blocks.vertices = &self.call.c, self.vertices
        if polygons:
            blocks = blocks_needed(resolver.count)
            self.blocks.levels[0] = <Extent*>claim(self, blocks, sizeof(Extent))
        with nogil:
            if polygons:
                bound_polygons(&self.blocks, resolver.count, self.polygons, polygons, BOUND_MARGIN)
            cut_edges(self, longest, &resolver.work)
            for i in range(0 if route else size):
                bound_runs(curvature_radii(&self.call.c), whole_run(self, i), &resolver.work)

    def build_trees(self):
        """Those over all the geometries, now and not on first need."""
        self.tree_of(-1, False)
        self.tree_of(-1, True)

    cdef const CTree* tree_of(self, Py_ssize_t geometry, bint polygons) except NULL:
        """The tree of the sub-edges or the polygons of one geometry, or with -1 of all.

        Its rows count from that geometry's first.
        """
        cdef Tree tree
        cdef const Span* start = self.spans + max(geometry, 0)
        cdef const Span* stop = self.spans + self.size if geometry < 0 else start + 1
        with cython.critical_section(self):
            tree = self.trees.get((geometry, polygons))
        if tree is None:  # threads may each build it, and the first to finish wins
            owners = None
            if polygons:
                n = stop.polygon - start.polygon
                table = as_table(self.polygons + start.polygon, n, sizeof(Polygon))
            else:
                n = stop.sub_edge - start.sub_edge
                table = as_table(self.sub_edges + start.sub_edge, n, sizeof(SubEdge))
                if geometry < 0:
                    owners = table.view(np.int64)[:, -1].copy()
            # Both structs begin with a latitude, a longitude and a bounding radius.
            tree = Tree(self.call, table[:, 0], table[:, 1], table[:, 2], owners)
            with cython.critical_section(self):
                tree = self.trees.setdefault((geometry, polygons), tree)
        return &tree.c


def prepare_one(Call call not None, xy, ends, roles, /):
    """One geometry, unchecked. None if it has a point that is missing or invalid."""
    cdef const double[:, ::1] points = xy
    cdef Py_ssize_t i
    for i in range(points.shape[0]):
        if not usable_point(&call.c, points[i, 1], points[i, 0]):
            return None
    return Prepared.__new__(Prepared, call, xy, ends, roles)
