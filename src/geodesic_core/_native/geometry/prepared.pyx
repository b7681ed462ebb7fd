"""Geometries made ready for distances: their vertices, the sub_edges of their edges, their polygons."""

cimport cython
from libc.math cimport INFINITY, M_PI, ceil, cos, fabs, isinf, remainder
from libc.stdlib cimport calloc, free

from geodesic_core._native.geodesy.core cimport Input, Output
from geodesic_core._native.geodesy.span cimport reduced_latitude
from geodesic_core._native.geometry.containment cimport extent_of
from geodesic_core._native.index.scratch cimport check_signals
from geodesic_core._native.index.space cimport curvature_of, to_cartesian
from geodesic_core._native.geometry.tracing cimport Trace, trace
from geodesic_core._native.index.tree cimport Tree
from geodesic_core._native.ops.exact cimport DISTANCE
from geodesic_core._native.ops.interpolate cimport INTERPOLATE
from geodesic_core._native.geometry.rings cimport Coordinate
from geodesic_core._native.runtime.block cimport run_block
from geodesic_core._native.runtime.columns cimport Column, new_array, packed

import numpy as np

cdef enum:
    BATCH = 480

cdef double LONGEST_SUB_EDGE = 0.05
# Added to every radius: 1.3 micrometres on the Earth, which covers the error of a closest point.
cdef double MARGIN = 2e-13


cdef inline double swept_by(const CCall* call, const Vertex* vertex) noexcept nogil:
    return remainder(vertex[1].lon - vertex.lon, 4 * call.angle.right)


cdef int measure_vertices(CPrepared* o, Py_ssize_t n, Py_ssize_t* work) except -1 nogil:
    cdef double stage[6][BATCH + 1]
    cdef double* xyz[3]
    cdef Input x[4]
    cdef Output y = stage[5]
    cdef Vertex* vertex = o.vertices
    cdef int i, size
    xyz[:] = [&stage[2][0], &stage[3][0], &stage[4][0]]
    x[:] = [&stage[0][0], &stage[1][0], &stage[0][1], &stage[1][1]]
    while n > 0:
        size = <int>min(n, <Py_ssize_t>BATCH)
        for i in range(size + 1):
            stage[0][i], stage[1][i] = vertex[min(i, n - 1)].lat, vertex[min(i, n - 1)].lon
        to_cartesian(o.call, packed(stage[0]), packed(stage[1]), size, xyz, work)
        for i in range(size):
            if vertex[i].kind >= GEODESIC:
                run_block(&DISTANCE, o.call, size, x, &y)
                break
        for i in range(size):
            vertex[i].xyz[:] = [xyz[0][i], xyz[1][i], xyz[2][i]]
            vertex[i].length = y[i] if vertex[i].kind == GEODESIC else 0
            if vertex[i].kind == PARALLEL:
                vertex[i].length = (
                    fabs(swept_by(o.call, vertex + i)) * o.call.angle.to_radians
                    * reduced_latitude(o.call.ellipsoid, o.call.angle, vertex[i].lat).cos
                )
        check_signals(work, size * (30 if o.call.ellipsoid.vector else 1500))
        vertex, n = vertex + size, n - size
    return 0


cdef inline Py_ssize_t cuts_of(const Vertex* vertex, double longest) noexcept nogil:
    if vertex.length <= longest:
        return vertex.kind != NOTHING
    return <Py_ssize_t>ceil(vertex.length / longest)


cdef int place_sub_edges(CPrepared* o, SubEdge* sub_edges, int n, Py_ssize_t* work) except -1 nogil:
    """Find the middles of up to BATCH sub_edges, whose fractions are in their latitudes."""
    cdef double stage[7][BATCH]
    cdef double* xyz[3]
    cdef Input x[5]
    cdef Output y[2]
    cdef const Vertex* vertex
    cdef bint edges = False
    cdef int i
    for i in range(5):
        x[i] = stage[i]
    y[:] = [&stage[5][0], &stage[6][0]]
    for i in range(n):
        vertex = o.vertices + sub_edges[i].vertex
        stage[5][i] = stage[0][i] = vertex.lat
        stage[6][i] = stage[1][i] = vertex.lon
        edges |= vertex.kind != DOT
        vertex += vertex.kind != DOT
        stage[2][i], stage[3][i], stage[4][i] = vertex.lat, vertex.lon, sub_edges[i].lat
    if edges:
        run_block(&INTERPOLATE, o.call, n, x, y)
    for i in range(n):
        vertex = o.vertices + sub_edges[i].vertex
        if vertex.kind == PARALLEL:
            y[0][i], y[1][i] = vertex.lat, vertex.lon + swept_by(o.call, vertex) * stage[4][i]
    xyz[:] = [&stage[0][0], &stage[1][0], &stage[2][0]]
    to_cartesian(o.call, packed(y[0]), packed(y[1]), n, xyz, work)
    for i in range(n):
        sub_edges[i].lat, sub_edges[i].lon = y[0][i], y[1][i]
        sub_edges[i].xyz[:] = [xyz[0][i], xyz[1][i], xyz[2][i]]
    return check_signals(work, n * (60 if o.call.ellipsoid.vector else 3000))


cdef int cut_edges(CPrepared* o, Py_ssize_t size, double longest, Py_ssize_t* work) except -1 nogil:
    cdef Py_ssize_t owner, i, cut, cuts, count = 0, placed = 0, runs = 0
    cdef SubEdge* sub_edge
    cdef double share
    for owner in range(size):
        o.spans[owner].sub_edge, o.spans[owner].run = count, runs
        for i in range(o.spans[owner].vertex, o.spans[owner + 1].vertex):
            o.runs[runs] = i
            runs += o.vertices[i].first
            cuts = cuts_of(o.vertices + i, longest)
            share = 1.0 / cuts if cuts > 1 else 1
            for cut in range(cuts):
                sub_edge = o.sub_edges + count
                sub_edge.radius = o.vertices[i].length * share / 2 + MARGIN
                sub_edge.lat, sub_edge.vertex, sub_edge.owner = (cut + 0.5) * share, i, owner
                count += 1
                if count - placed == BATCH:
                    place_sub_edges(o, o.sub_edges + placed, BATCH, work)
                    placed = count
    o.spans[size].sub_edge, o.spans[size].run = count, runs
    return place_sub_edges(o, o.sub_edges + placed, <int>(count - placed), work)


cdef inline void widen(Extent* whole, Extent part) noexcept nogil:
    whole.west, whole.east = min(whole.west, part.west), max(whole.east, part.east)
    whole.south, whole.north = min(whole.south, part.south), max(whole.north, part.north)


cdef void bound_polygon(CPrepared* o, Polygon* polygon) noexcept nogil:
    """Give it its extent and its ball, and put its edges in the blocks of the lowest level."""
    cdef Extent edge, whole = Extent(INFINITY, -INFINITY, INFINITY, -INFINITY)
    cdef double right = o.call.angle.right, unit = o.call.angle.to_radians
    cdef Py_ssize_t i
    for i in range(polygon.start, polygon.stop):
        edge = extent_of(o, o.vertices + i)
        widen(&whole, edge)
        widen(o.blocks[0] + (i >> FAN), edge)
    polygon.lat, polygon.lon, polygon.radius = 0, 0, 2 * M_PI
    if polygon.north or isinf(whole.west):  # it may be anywhere
        polygon.extent = Extent(-INFINITY, INFINITY, -INFINITY, INFINITY)
        return
    polygon.extent = whole
    whole.south, whole.north = max(whole.south, -right), min(whole.north, right)
    polygon.lat, polygon.lon = (whole.south + whole.north) / 2, (whole.west + whole.east) / 2
    # Any point in it can be reached along the middle parallel, and then along a meridian.
    polygon.radius = MARGIN + curvature_of(o.call).most * unit / 2 * (
        whole.north - whole.south + (whole.east - whole.west) * cos(polygon.lat * unit)
    )


cdef void bound_polygons(CPrepared* o, Py_ssize_t vertices, Py_ssize_t polygons) noexcept nogil:
    cdef Py_ssize_t i, n
    cdef int level
    for level in range(LEVELS):
        n = (vertices >> FAN * (level + 1)) + 1
        if level + 1 < LEVELS:
            o.blocks[level + 1] = o.blocks[level] + n
        for i in range(n):
            o.blocks[level][i] = Extent(INFINITY, -INFINITY, INFINITY, -INFINITY)
        for i in range((vertices >> FAN * level) + 1 if level else 0):
            widen(o.blocks[level] + (i >> FAN), o.blocks[level - 1][i])
        for i in range(0 if level else polygons):
            bound_polygon(o, o.polygons + i)


@cython.final
cdef class Prepared:
    """`size` geometries, from checked runs. It is safe to use from many threads.

    `shells` lists the runs that are not holes, by owner. A geometry with none is missing.
    """

    def __cinit__(
        self, Call call not None, const double[:, ::1] xy, const int64_t[::1] ends,
        const int8_t[::1] roles, const int64_t[::1] owners, const int64_t[::1] shells,
        Py_ssize_t size, bint plain=False,
    ):
        cdef Column memory
        cdef Py_ssize_t i, sub_edges = 0
        cdef double total = 0, longest
        self.call = Call(call.ellipsoid, 1, radians=call.radians, headings=True, coerce=True)
        self.size, self.trees, self.c.call = size, {}, &self.call.c
        self.c.spans = <Span*>calloc(size + 1, sizeof(Span))
        if self.c.spans == NULL:
            raise MemoryError
        cdef Trace traced = Trace(self.c.call, NULL, NULL, 0, 0, 0)
        with nogil:
            trace_all(&traced, self.c.spans, size, xy, ends, roles, owners, shells, plain)
        self.vertex_table = new_array((traced.vertex_count + 1) * sizeof(Vertex) // 8, &memory)
        self.c.vertices = <Vertex*>memory.data
        self.polygon_table = new_array(traced.polygon_count * 10, &memory).reshape(-1, 10)
        self.c.polygons = <Polygon*>memory.data
        self.block_table = new_array(4 * (traced.vertex_count // 15 + LEVELS + 1), &memory)
        self.c.blocks[0] = <Extent*>memory.data
        traced = Trace(self.c.call, self.c.vertices, self.c.polygons, 0, 0, traced.work)
        with nogil:
            trace_all(&traced, self.c.spans, size, xy, ends, roles, owners, shells, plain)
            measure_vertices(&self.c, traced.vertex_count, &traced.work)
            if traced.polygon_count:
                bound_polygons(&self.c, traced.vertex_count, traced.polygon_count)
            for i in range(traced.vertex_count):
                total += self.c.vertices[i].length
            longest = min(4 * total / max(traced.vertex_count, 1) + MARGIN, LONGEST_SUB_EDGE)
            for i in range(traced.vertex_count):
                sub_edges += cuts_of(self.c.vertices + i, longest)
        self.run_table = new_array(roles.shape[0] + 1, &memory)
        self.c.runs = <Py_ssize_t*>memory.data
        self.sub_edge_table = new_array(8 * sub_edges, &memory).reshape(-1, 8)
        self.c.sub_edges = <SubEdge*>memory.data
        with nogil:
            cut_edges(&self.c, size, longest, &traced.work)

    def __dealloc__(self):
        free(self.c.spans)

    def build_trees(self):
        """Those over all the geometries, now and not on first need."""
        self.tree_of(-1, False)
        self.tree_of(-1, True)

    cdef const CTree* tree_of(self, Py_ssize_t geometry, bint polygons) except NULL:
        """The tree of the sub_edges or the polygons of one geometry, or with -1 of all.

        Its rows count from that geometry's first.
        """
        cdef Tree tree = self.trees.get((geometry, polygons))
        cdef const Span* span = self.c.spans + max(geometry, 0)
        if tree is None:
            table, owners = self.polygon_table if polygons else self.sub_edge_table, None
            if geometry >= 0 and polygons:
                table = table[span.polygon : span[1].polygon]
            elif geometry >= 0:
                table = table[span.sub_edge : span[1].sub_edge]
            elif not polygons:
                owners = table.view(np.int64)[:, 7].copy()
            tree = Tree(self.call, table[:, 0], table[:, 1], table[:, 2], owners)
            tree = self.trees.setdefault((geometry, polygons), tree)
        return &tree.c


cdef int trace_all(
    Trace* to, Span* spans, Py_ssize_t size, const double[:, ::1] xy, const int64_t[::1] ends,
    const int8_t[::1] roles, const int64_t[::1] owners, const int64_t[::1] shells, bint plain,
) except -1 nogil:
    cdef Py_ssize_t owner, at = 0
    for owner in range(size + 1):
        spans[owner].vertex, spans[owner].polygon = to.vertex_count, to.polygon_count
        while at < shells.shape[0] and owners[shells[at]] == owner:
            trace(
                to, <const Coordinate*>&xy[0, 0], &ends[0], &roles[0], shells[at], roles.shape[0],
                <int>owner, plain,
            )
            at += 1
    return 0
