"""Geometries made ready for distances: their vertices, sub-edges, polygons and trees."""

cimport cython
from cpython.buffer cimport PyBUF_READ
from cpython.memoryview cimport PyMemoryView_FromMemory
from libc.math cimport ceil, sqrt
from libc.stdlib cimport free

from geodesic_core._native.geodesy.core cimport CCall, in_radii
from geodesic_core._native.geometry.model.containment cimport Extent, blocks_needed, bound_polygons
from geodesic_core._native.geometry.model.edges cimport (
    DRAWN,
    END,
    GEODESIC,
    Coordinate,
    drawn_point,
    measure_edges,
    set_leg,
    short_middle,
)
from geodesic_core._native.geometry.model.packed cimport SHELL, USABLE, Packed
from geodesic_core._native.geometry.model.rings cimport new_resolver
from geodesic_core._native.index.space cimport (
    CurvatureRadii,
    curvature_radii,
    longest_distance,
    to_cartesian,
)
from geodesic_core._native.index.tree cimport Tree
from geodesic_core._native.index.walk cimport Probe
from geodesic_core._native.ops.interpolate cimport FractionBatch, push_fraction, solve_fractions
from geodesic_core._native.runtime.block cimport BATCH_ROWS
from geodesic_core._native.runtime.columns cimport Column, shifted
from geodesic_core._native.runtime.scratch cimport check_signals, distance_cost, reserve
from geodesic_core._native.runtime.tolerances cimport BOUND_MARGIN

import numpy as np

# In equatorial radii. A sub-edge is at most 320 km on the Earth, and four times the mean edge.
cdef double LONGEST_SUB_EDGE = 0.05


cdef int put_in_space(
    const CCall* call, const double* lat, const double* lon, double* xyz, Py_ssize_t n,
    Py_ssize_t stride, Py_ssize_t* work,
) except -1 nogil:
    """Set the `xyz` of n structs, which are `stride` bytes apart, from their `lat` and `lon`."""
    cdef double x[BATCH_ROWS]
    cdef double y[BATCH_ROWS]
    cdef double z[BATCH_ROWS]
    cdef double* axes[3]
    cdef Column lats = Column(<char*>lat, stride), lons = Column(<char*>lon, stride)
    cdef Py_ssize_t start = 0, size, i
    axes[:] = [&x[0], &y[0], &z[0]]
    while start < n:
        size = min(n - start, <Py_ssize_t>BATCH_ROWS)
        to_cartesian(call, shifted(lats, start), shifted(lons, start), size, axes, work)
        for i in range(size):
            xyz[0], xyz[1], xyz[2] = x[i], y[i], z[i]
            xyz = <double*>(<char*>xyz + stride)
        start += size
    return 0


cdef inline Py_ssize_t cuts_of(const Vertex* vertex, double longest) noexcept nogil:
    if vertex.length <= longest:
        return vertex.kind != END
    return <Py_ssize_t>ceil(vertex.length / longest)


cdef struct WaitingMiddles:  # of sub-edges on geodesics
    FractionBatch rows
    SubEdge* sub_edges[BATCH_ROWS]


cdef int solve_middles(Prepared self, WaitingMiddles* waiting) except -1 nogil:
    cdef int i, n = waiting.rows.size
    solve_fractions(&waiting.rows, &self.unit)
    for i in range(n):
        waiting.sub_edges[i].middle.lat = waiting.rows.lat[i]
        waiting.sub_edges[i].middle.lon = waiting.rows.lon[i]
    waiting.rows.size = 0
    return check_signals(&self.resolver.work, 2 * n * distance_cost(&self.unit))


cdef inline int place_middle(
    Prepared self, SubEdge* sub_edge, double fraction, WaitingMiddles* waiting
) except -1 nogil:
    cdef const Vertex* edge = self.vertices + sub_edge.vertex
    cdef Coordinate middle = Coordinate(edge.lon, edge.lat)
    if edge.kind == DRAWN:
        middle = drawn_point(&self.unit, edge, fraction)
    elif edge.kind == GEODESIC and (fraction != 0.5 or not short_middle(&self.unit, edge, &middle)):
        waiting.sub_edges[waiting.rows.size] = sub_edge
        push_fraction(&waiting.rows, edge.lat, edge.lon, edge[1].lat, edge[1].lon, fraction)
        return solve_middles(self, waiting) if waiting.rows.size == BATCH_ROWS else 0
    sub_edge.middle.lat, sub_edge.middle.lon = middle.lat, middle.lon
    return 0


cdef int cut_edges(Prepared self) except -1 nogil:
    """Measure the resolved vertices, and make their sub-edges."""
    cdef Py_ssize_t n = self.resolver.count, owner, i, cut, cuts, count = 0
    cdef Py_ssize_t* work = &self.resolver.work
    cdef Vertex* vertices = self.resolver.vertices
    cdef WaitingMiddles waiting
    cdef SubEdge* sub_edge
    cdef double share, total = 0
    self.vertices = vertices
    put_in_space(&self.unit, &vertices.lat, &vertices.lon, vertices.xyz, n, sizeof(Vertex), work)
    measure_edges(&self.unit, vertices, n, work)
    for i in range(n):
        total += vertices[i].length
    cdef double longest = min(4 * total / max(n, 1) + BOUND_MARGIN, LONGEST_SUB_EDGE)
    for i in range(n):
        count += cuts_of(vertices + i, longest)
    reserve(&self.sub_edges, &self.sub_edge_room, count + 1, sizeof(SubEdge))
    count = waiting.rows.size = 0
    for owner in range(self.size):
        self.spans[owner].sub_edge = count
        for i in range(self.spans[owner].vertex, self.spans[owner + 1].vertex):
            cuts = cuts_of(vertices + i, longest)
            share = 1.0 / cuts if cuts > 1 else 1
            for cut in range(cuts):
                sub_edge, count = self.sub_edges + count, count + 1
                sub_edge.middle.radius = vertices[i].length * share / 2 + BOUND_MARGIN
                sub_edge.vertex, sub_edge.owner = i, owner
                place_middle(self, sub_edge, (cut + 0.5) * share, &waiting)
    self.spans[self.size].sub_edge = count
    solve_middles(self, &waiting)
    cdef Probe* first = &self.sub_edges.middle
    return put_in_space(&self.unit, &first.lat, &first.lon, first.xyz, count, sizeof(SubEdge), work)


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


cdef void drop_repeats(Resolver resolver, Py_ssize_t start) noexcept nogil:
    """Take the edges of no length out of the last sequence, which begins at `start`. They would all
    tie for the nearest. If it has no other edge, it keeps one."""
    cdef Vertex* vertices = resolver.vertices
    cdef Py_ssize_t i, kept = start, last = resolver.count - 1
    cdef const Vertex* edge
    for i in range(start, last + 1):
        edge = vertices + i
        if edge.kind == GEODESIC and edge.lat == edge[1].lat and edge.lon == edge[1].lon:
            if kept > start or i < last - 1:
                continue
        if kept < i:
            vertices[kept] = edge[0]
        kept += 1
    vertices[start].first, resolver.count = True, kept


cdef int resolve(Prepared self, Packed packed, Py_ssize_t start) except -1 nogil:
    """Fill in the vertices, the sequences and the polygons, and the spans of those."""
    cdef Py_ssize_t owner, s, i, first, sequences = 0, polygons = 0
    cdef Polygon* polygon
    cdef bint north, is_polygon
    for owner in range(self.size):
        self.spans[owner] = Span(self.resolver.count, 0, sequences, polygons)
        s = packed.firsts[start + owner]
        while s < packed.firsts[start + owner + 1] and packed.statuses[start + owner] == USABLE:
            first, north, is_polygon = self.resolver.count, False, packed.sequence_roles[s] == SHELL
            for i in range(self.resolver.read(packed, s, NULL, False)):
                self.sequences[sequences] = self.resolver.count
                self.resolver.add_vertices(self.resolver.rings + i)
                drop_repeats(self.resolver, self.sequences[sequences])
                north ^= self.resolver.rings[i].north
                s, sequences = s + 1, sequences + 1
            if is_polygon:
                reserve(&self.polygons, &self.polygon_room, polygons + 1, sizeof(Polygon))
                polygon, polygons = self.polygons + polygons, polygons + 1
                polygon.start, polygon.stop = first, self.resolver.count
                polygon.owner, polygon.north = owner, north
    self.spans[self.size] = Span(self.resolver.count, 0, sequences, polygons)
    return 0


cdef object as_table(const void* structs, Py_ssize_t n, size_t size):
    """A view of n structs, as rows of doubles."""
    if n == 0:
        return np.empty((0, size // sizeof(double)))
    memory = PyMemoryView_FromMemory(<char*>structs, n * size, PyBUF_READ)
    return np.frombuffer(memory).reshape(n, size // sizeof(double))


cdef class Prepared:
    """Checked geometries, ready for distances. Once loaded, it is safe to use from many threads.

    A geometry that is not usable has no vertices.
    """

    def __cinit__(self, Call call not None, Packed packed=None):
        self.call, self.unit = call, in_radii(&call.c)
        self.resolver, self.trees = new_resolver(&self.unit), {}
        self.blocks.call = &self.unit

    def __init__(self, Call call not None, Packed packed=None):
        if packed is not None:
            with nogil:
                self.load(packed, 0, packed.size)

    def __dealloc__(self):
        free(self.sub_edges)
        free(self.sequences)
        free(self.polygons)
        free(self.spans)
        free(self.blocks.levels[0])

    cdef int load(self, Packed packed, Py_ssize_t start, Py_ssize_t stop) except -1 nogil:
        """Replace its geometries with those rows, in the same memory."""
        cdef Py_ssize_t first = packed.firsts[start], last = packed.firsts[stop], i, polygons
        cdef Py_ssize_t points = packed.starts[last] - packed.starts[first]
        if self.has_trees:
            with gil:
                self.trees, self.has_trees = {}, False
        self.size, self.loads, self.resolver.count = stop - start, self.loads + 1, 0
        reserve(&self.spans, &self.span_room, self.size + 1, sizeof(Span))
        reserve(&self.sequences, &self.sequence_room, last - first, sizeof(Py_ssize_t))
        self.resolver.make_room(points + points // 16 + 1)  # resolving adds a few vertices
        resolve(self, packed, start)
        cut_edges(self)
        polygons, self.blocks.vertices = self.spans[self.size].polygon, self.vertices
        if polygons:
            i = blocks_needed(self.resolver.count)
            reserve(&self.blocks.levels[0], &self.block_room, i, sizeof(Extent))
            bound_polygons(&self.blocks, self.resolver.count, self.polygons, polygons, BOUND_MARGIN)
        for i in range(self.size):
            bound_runs(curvature_radii(&self.unit), whole_run(self, i), &self.resolver.work)
        return 0

    cdef int load_route(self, const double* lat, const double* lon, Py_ssize_t n) except -1 nogil:
        """One line. No rule for shapes applies to its legs."""
        cdef Py_ssize_t i
        self.resolver.make_room(n)
        for i in range(n):
            set_leg(&self.unit, self.resolver.vertices + i, lat, lon, i, n)
        self.size, self.resolver.count = 1, n
        reserve(&self.spans, &self.span_room, 2, sizeof(Span))
        self.spans[0], self.spans[1] = Span(0, 0, 0, 0), Span(n, 0, 0, 0)
        return cut_edges(self)

    cdef Tree new_tree(self, Py_ssize_t first, Py_ssize_t stop, bint polygons, bint with_owners):
        """Of the sub-edges or the polygons of those geometries. Its rows count from their first."""
        cdef Span start = self.spans[first], end = self.spans[stop]
        if polygons:
            n = end.polygon - start.polygon
            table = as_table(self.polygons + start.polygon, n, sizeof(Polygon))
        else:
            n = end.sub_edge - start.sub_edge
            table = as_table(self.sub_edges + start.sub_edge, n, sizeof(SubEdge))
        # Both structs begin with a latitude, a longitude and a radius, and end in an owner.
        owners = table.view(np.int64)[:, -1].copy() if with_owners else None
        return Tree(self.call, table[:, 0], table[:, 1], table[:, 2], owners)

    cdef const CTree* tree_of(self, Py_ssize_t geometry, bint polygons) except NULL:
        """The `new_tree` of one geometry, which is kept."""
        cdef Tree tree
        with cython.critical_section(self):
            tree = self.trees.get((geometry, polygons))
        if tree is None:  # threads may each build it, and the first to finish wins
            tree = self.new_tree(geometry, geometry + 1, polygons, False)
            with cython.critical_section(self):
                tree, self.has_trees = self.trees.setdefault((geometry, polygons), tree), True
        return &tree.c
