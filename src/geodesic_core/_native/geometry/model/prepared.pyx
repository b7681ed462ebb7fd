"""Geometries made ready for distances: their vertices, sub-edges, polygons and trees."""

cimport cython
from cpython.buffer cimport PyBUF_READ
from cpython.memoryview cimport PyMemoryView_FromMemory
from libc.math cimport ceil, sqrt
from libc.stdlib cimport free

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.model.containment cimport Extent, blocks_needed, bound_polygons
from geodesic_core._native.geometry.model.edges cimport (
    DRAWN,
    END,
    GEODESIC,
    Coordinate,
    drawn_point,
    measure_edges,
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
    """Return how many sub-edges, of at most `longest`, the edge from `vertex` has."""
    if vertex.length <= longest:
        return vertex.kind != END
    return <Py_ssize_t>ceil(vertex.length / longest)


cdef struct WaitingMiddles:  # of sub-edges on geodesics
    FractionBatch rows
    SubEdge* sub_edges[BATCH_ROWS]


cdef int solve_middles(Resolver resolver, WaitingMiddles* waiting) except -1 nogil:
    cdef int i, n = waiting.rows.size
    solve_fractions(&waiting.rows, resolver.call)
    for i in range(n):
        waiting.sub_edges[i].middle.lat = waiting.rows.lat[i]
        waiting.sub_edges[i].middle.lon = waiting.rows.lon[i]
    waiting.rows.size = 0
    return check_signals(&resolver.work, 2 * n * distance_cost(resolver.call))


cdef inline int place_middle(
    Resolver resolver, SubEdge* sub_edge, double fraction, WaitingMiddles* waiting
) except -1 nogil:
    """Put the middle of `sub_edge` at that `fraction` of its edge, now or once `waiting` is
    solved."""
    cdef const Vertex* edge = resolver.vertices + sub_edge.vertex
    cdef const CCall* call = resolver.call
    cdef Coordinate middle = Coordinate(edge.lon, edge.lat)
    if edge.kind == DRAWN:
        middle = drawn_point(call, edge, fraction)
    elif edge.kind == GEODESIC and (fraction != 0.5 or not short_middle(call, edge, &middle)):
        waiting.sub_edges[waiting.rows.size] = sub_edge
        push_fraction(&waiting.rows, edge.lat, edge.lon, edge[1].lat, edge[1].lon, fraction)
        return solve_middles(resolver, waiting) if waiting.rows.size == BATCH_ROWS else 0
    sub_edge.middle.lat, sub_edge.middle.lon = middle.lat, middle.lon
    return 0


cdef int cut_edges(
    Resolver resolver, const Py_ssize_t* starts, Py_ssize_t size, SubEdge** sub_edges,
    Py_ssize_t* room, Span* spans,
) except -1 nogil:
    """Measure the resolver's vertices, and cut their edges into `sub_edges`, an array that grows.

    The vertices are those of `size` geometries, which begin at `starts`. This sets the `sub_edge`
    of `size` + 1 `spans`. The resolver's call has lengths in equatorial radii.
    """
    cdef Py_ssize_t n = resolver.count, owner, i, cut, cuts, count = 0
    cdef Py_ssize_t* work = &resolver.work
    cdef Vertex* vertices = resolver.vertices
    cdef const CCall* call = resolver.call
    cdef WaitingMiddles waiting
    cdef SubEdge* sub_edge
    cdef double share, total = 0
    put_in_space(call, &vertices.lat, &vertices.lon, vertices.xyz, n, sizeof(Vertex), work)
    measure_edges(call, vertices, n, work)
    for i in range(n):
        total += vertices[i].length
    cdef double longest = min(4 * total / max(n, 1) + BOUND_MARGIN, LONGEST_SUB_EDGE)
    for i in range(n):
        count += cuts_of(vertices + i, longest)
    reserve(sub_edges, room, count + 1, sizeof(SubEdge))
    count = waiting.rows.size = 0
    for owner in range(size):
        spans[owner].sub_edge = count
        for i in range(starts[owner], starts[owner + 1]):
            cuts = cuts_of(vertices + i, longest)
            share = 1.0 / cuts if cuts > 1 else 1
            for cut in range(cuts):
                sub_edge, count = sub_edges[0] + count, count + 1
                sub_edge.middle.radius = vertices[i].length * share / 2 + BOUND_MARGIN
                sub_edge.vertex, sub_edge.owner = i, owner
                place_middle(resolver, sub_edge, (cut + 0.5) * share, &waiting)
    spans[size].sub_edge = count
    solve_middles(resolver, &waiting)
    cdef Probe* first = &sub_edges[0].middle
    return put_in_space(call, &first.lat, &first.lon, first.xyz, count, sizeof(SubEdge), work)


cdef double farthest_from(
    CurvatureRadii radii, const SubEdge* centre, Run run, int levels
) noexcept nogil:
    """Return a bound on the distance from `centre` to any of `run`, from its parts `levels`
    down."""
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
    """Take the edges of no length out of the last sequence, which begins at `start`.

    They would all tie for the nearest. A sequence that has no other edge keeps one.
    """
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
    """Fill in the vertices, the sequences and the polygons, and where each geometry's start."""
    cdef Py_ssize_t owner, s, i, first, sequences = 0, polygons = 0
    cdef Polygon* polygon
    cdef bint north, is_polygon
    for owner in range(self.size):
        self.starts[owner], self.spans[owner] = self.resolver.count, Span(0, sequences, polygons)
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
    self.starts[self.size] = self.resolver.count
    self.spans[self.size] = Span(0, sequences, polygons)
    return 0


cdef object field_of(const void* first, Py_ssize_t n, size_t stride, object dtype):
    """Return a view of a field of 8 bytes in n > 0 structs, given its address in the `first`."""
    memory = PyMemoryView_FromMemory(<char*>first, (n - 1) * stride + 8, PyBUF_READ)
    return np.ndarray(n, dtype, memory, 0, (stride,))


cdef Tree tree_of_circles(
    Call call, const double* lat, const double* lon, const double* radius, const int64_t* owner,
    Py_ssize_t n, size_t stride,
):
    """Return the tree of n > 0 structs, given those fields of the first. `owner` may be NULL."""
    return Tree(
        call, field_of(lat, n, stride, np.float64), field_of(lon, n, stride, np.float64),
        field_of(radius, n, stride, np.float64),
        field_of(owner, n, stride, np.int64).copy() if owner else None,
    )


cdef Tree empty_tree(Call call):
    nothing = np.empty(0)
    return Tree(call, nothing, nothing, nothing)


cdef Tree tree_of_sub_edges(Call call, const SubEdge* first, Py_ssize_t n, bint with_owners):
    if n == 0:
        return empty_tree(call)
    return tree_of_circles(
        call, &first.middle.lat, &first.middle.lon, &first.middle.radius,
        &first.owner if with_owners else NULL, n, sizeof(SubEdge),
    )


cdef Tree tree_of_polygons(Call call, const Polygon* first, Py_ssize_t n, bint with_owners):
    if n == 0:
        return empty_tree(call)
    return tree_of_circles(
        call, &first.lat, &first.lon, &first.radius, &first.owner if with_owners else NULL, n,
        sizeof(Polygon),
    )


cdef class Prepared(Loadable):
    """Geometries that are ready for distances, with all their vertices, sub-edges and polygons."""

    def __cinit__(self, *arguments):
        self.resolver, self.trees = new_resolver(&self.unit), {}
        self.blocks.call = &self.unit

    def __dealloc__(self):
        free(self.sub_edges)
        free(self.sequences)
        free(self.polygons)
        free(self.spans)
        free(self.blocks.levels[0])

    cdef int load(self, Packed packed, Py_ssize_t start, Py_ssize_t stop) except -1 nogil:
        cdef Py_ssize_t first = packed.firsts[start], last = packed.firsts[stop]
        cdef Py_ssize_t i, polygons, blocks
        cdef Py_ssize_t points = packed.starts[last] - packed.starts[first]
        if self.has_trees:
            with gil:
                self.trees, self.has_trees = {}, False
        self.loads, self.resolver.count = self.loads + 1, 0
        self.resize(stop - start)
        reserve(&self.spans, &self.span_room, self.size + 1, sizeof(Span))
        reserve(&self.sequences, &self.sequence_room, last - first, sizeof(Py_ssize_t))
        self.resolver.make_room(points + points // 16 + 1)  # resolving adds a few vertices
        resolve(self, packed, start)
        self.vertices = self.resolver.vertices
        cut_edges(
            self.resolver, self.starts, self.size, &self.sub_edges, &self.sub_edge_room, self.spans
        )
        polygons, self.blocks.vertices = self.spans[self.size].polygon, self.vertices
        if polygons:
            blocks = blocks_needed(self.resolver.count)
            reserve(&self.blocks.levels[0], &self.block_room, blocks, sizeof(Extent))
            bound_polygons(&self.blocks, self.resolver.count, self.polygons, polygons, BOUND_MARGIN)
        for i in range(self.size):
            bound_runs(curvature_radii(&self.unit), whole_run(self, i), &self.resolver.work)
        return 0

    cdef Tree new_tree(self, Py_ssize_t first, Py_ssize_t stop, bint polygons, bint with_owners):
        """Return a tree of the `polygons`, or else the sub-edges, of geometries `first` to `stop`.

        Its rows count from the first polygon or sub-edge of those geometries.
        """
        cdef Span start = self.spans[first], end = self.spans[stop]
        if polygons:
            return tree_of_polygons(
                self.call, self.polygons + start.polygon, end.polygon - start.polygon, with_owners
            )
        return tree_of_sub_edges(
            self.call, self.sub_edges + start.sub_edge, end.sub_edge - start.sub_edge, with_owners
        )

    cdef const CTree* tree_of(self, Py_ssize_t geometry, bint polygons) except NULL:
        """Return the `new_tree` of one geometry, which is kept until the next load."""
        cdef Tree tree
        with cython.critical_section(self):
            tree = self.trees.get((geometry, polygons))
        if tree is None:  # threads may each build it, and the first to finish wins
            tree = self.new_tree(geometry, geometry + 1, polygons, False)
            with cython.critical_section(self):
                tree, self.has_trees = self.trees.setdefault((geometry, polygons), tree), True
        return &tree.c
