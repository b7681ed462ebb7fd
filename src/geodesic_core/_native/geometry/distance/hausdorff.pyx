"""The discrete Hausdorff distance: the farthest that a vertex of either is from the other's edges.

Chords through the Earth bound each vertex's distance cheaply, and most vertices are soon seen to be
nearer than another is. Only those that may be the farthest are measured, as points.
"""

cimport cython
from libc.math cimport INFINITY, NAN, asin, sqrt
from libc.stdlib cimport free

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.distance.edge_distance cimport EdgePairs, dot, least_of
from geodesic_core._native.geometry.distance.operand cimport geometry_of
from geodesic_core._native.geometry.distance.pairs cimport (
    FEW_SEQUENCES,
    GeometryDistance,
    sequences_in,
)
from geodesic_core._native.geometry.distance.rows cimport PairRows
from geodesic_core._native.geometry.model.edges cimport LONE_POINT, Coordinate, Vertex, stray_of
from geodesic_core._native.geometry.model.packed cimport (
    POINT,
    USABLE,
    Packed,
    end_geometry,
    end_sequence,
)
from geodesic_core._native.geometry.model.prepared cimport (
    SHORT_RUN,
    Prepared,
    Run,
    centre_of,
    radius_of,
    split_run,
    whole_run,
)
from geodesic_core._native.index.space cimport (
    CurvatureRadii,
    curvature_radii,
    longest_distance,
    sure_chord,
)
from geodesic_core._native.runtime.block cimport BATCH_ROWS
from geodesic_core._native.runtime.scratch cimport check_signals, reserve
from geodesic_core._native.runtime.tolerances cimport DISTANCE_NOISE

cdef enum:
    SAMPLES = 16  # vertices that give a first bound


# The search from one vertex. Lengths are in equatorial radii.
cdef struct Nearest:
    const CCall* call
    CurvatureRadii radii
    const Vertex* vertices  # of the other geometry
    const double* xyz
    double least, most  # bounds on the shortest chord to its edges
    double enough  # a chord so short that the vertex cannot be the farthest
    const Vertex* edge  # the edge that gave `most`
    Py_ssize_t work


cdef inline void look_at_edge(Nearest* near, const Vertex* edge) noexcept nogil:
    cdef double along[3]
    cdef double offset[3]
    cdef int c
    for c in range(3):
        along[c] = edge[edge.kind != LONE_POINT].xyz[c] - edge.xyz[c]
        offset[c] = near.xyz[c] - edge.xyz[c]
    cdef double ahead = dot(along, offset), whole = dot(along, along)
    cdef double share = 0 if ahead <= 0 else 1 if ahead >= whole else ahead / whole
    for c in range(3):
        offset[c] -= share * along[c]
    cdef double chord = sqrt(dot(offset, offset))
    cdef double stray = stray_of(near.call, edge)
    cdef double bulge = edge.length * edge.length / (4 * near.radii.least) + stray
    cdef double most = chord + bulge if 0 < share < 1 else chord
    near.least = min(near.least, chord - bulge)
    if most < near.most:
        near.most, near.edge = most, edge


cdef inline double least_chord(const Nearest* near, Run run) noexcept nogil:
    cdef const double* u = centre_of(run).middle.xyz
    cdef const double* v = near.xyz
    return sqrt((u[0] - v[0]) ** 2 + (u[1] - v[1]) ** 2 + (u[2] - v[2]) ** 2) - radius_of(run)


cdef void look_at_run(Nearest* near, Run run) noexcept nogil:
    """Look at the edges of `run`, its nearest part first, until a chord is short enough."""
    cdef Run parts[SHORT_RUN]
    cdef double chords[SHORT_RUN]
    cdef int n, i, best
    near.work += 50
    if run.size <= SHORT_RUN:
        for i in range(run.size):
            look_at_edge(near, near.vertices + run.first[i].vertex)
        return
    n = split_run(run, parts)
    for i in range(n):
        chords[i] = least_chord(near, parts[i])
    while near.most > near.enough:
        best = 0
        for i in range(1, n):
            best = i if chords[i] < chords[best] else best
        if chords[best] >= near.most:
            return
        chords[best] = INFINITY
        look_at_run(near, parts[best])


cdef inline double shortest_distance(CurvatureRadii radii, double chord) noexcept nogil:
    """Return the shortest distance that `chord` can span, less the noise of both."""
    if chord < 1e-4:
        return chord - DISTANCE_NOISE
    return 2 * radii.most * asin(min(chord / (2 * radii.most), 1.0)) - DISTANCE_NOISE


cdef inline double useless_chord(CurvatureRadii radii, double farthest) noexcept nogil:
    """Return a chord so short that it cannot span a distance over `farthest`."""
    return max(sure_chord(radii, farthest) - DISTANCE_NOISE, 0)


cdef struct Suspect:  # a vertex that may be the farthest
    const Vertex* vertex
    Py_ssize_t row
    Py_ssize_t geometry  # that the vertex is measured to
    double most  # an upper bound on its distance


@cython.final
cdef class Direction:
    """The distances from the vertices of `source` to the edges of `target`."""

    cdef Prepared source, target, points
    cdef Packed packed
    cdef GeometryDistance solver
    cdef Suspect* suspects
    cdef Py_ssize_t count, room

    def __cinit__(self, Prepared source not None, Prepared target not None):
        self.source, self.target = source, target
        self.points, self.packed = Prepared(target.call), Packed()
        self.solver = GeometryDistance.__new__(GeometryDistance, self.points, target)

    def __dealloc__(self):
        free(self.suspects)

    cdef double sieve(
        self, Py_ssize_t row, Py_ssize_t i, Py_ssize_t j, double farthest, bint samples,
        Py_ssize_t* work,
    ) except -1 nogil:
        """List the vertices of geometry i that may be over `farthest` from geometry j.

        Return `farthest`, raised to a distance that some vertex is sure to have. With `samples`,
        look at only a few vertices, and list none.
        """
        cdef Py_ssize_t start = self.source.starts[i], stop = self.source.starts[i + 1]
        cdef Py_ssize_t step = (stop - start) // SAMPLES if samples else 1
        cdef bint has_runs = sequences_in(self.target, j) <= FEW_SEQUENCES
        cdef const Vertex* vertex
        cdef Nearest near
        near.call, near.radii = &self.target.unit, curvature_radii(&self.target.unit)
        near.vertices, near.edge = self.target.vertices, NULL
        near.enough = useless_chord(near.radii, farthest)
        while start < stop and step >= 1 + samples:
            vertex, start = self.source.vertices + start, start + step
            if vertex.added:
                continue
            near.xyz, near.least, near.most, near.work = vertex.xyz, INFINITY, INFINITY, 20
            if near.edge:  # the nearest edge to the last vertex is a good guess
                look_at_edge(&near, near.edge)
            if near.most > near.enough and has_runs:
                look_at_run(&near, whole_run(self.target, j))
            check_signals(work, near.work)
            if near.most <= near.enough:
                continue
            if has_runs and shortest_distance(near.radii, near.least) > farthest:
                farthest = shortest_distance(near.radii, near.least)
                near.enough = useless_chord(near.radii, farthest)
            if not samples:
                reserve(&self.suspects, &self.room, self.count + 1, sizeof(Suspect))
                self.suspects[self.count] = Suspect(
                    vertex, row, j, longest_distance(near.radii, near.most) + DISTANCE_NOISE
                )
                self.count += 1
        return farthest

    cdef void drop_nearer(self, Py_ssize_t first, double farthest) noexcept nogil:
        cdef Py_ssize_t i, count = self.count
        self.count = first
        for i in range(first, count):
            self.suspects[self.count] = self.suspects[i]
            self.count += self.suspects[i].most >= farthest

    cdef int measure_suspects(self, double[::1] results, double radius) except -1 nogil:
        """Raise each row's result to the distances of its suspects."""
        cdef EdgePairs* pairs = &self.solver.pairs
        cdef Py_ssize_t firsts[BATCH_ROWS + 1]
        cdef const Suspect* suspect
        cdef Py_ssize_t start = 0, n, i, done
        cdef double distance
        while start < self.count:
            n = self.load_points(start)
            pairs.count = firsts[0] = done = 0
            for i in range(n):
                pairs.group += 1
                self.solver.add_edges(i, self.suspects[start + i].geometry, INFINITY)
                firsts[i + 1] = pairs.count
                if pairs.count < BATCH_ROWS and i + 1 < n:
                    continue
                self.solver.measure_pairs(0)
                while done <= i:
                    suspect = self.suspects + start + done
                    distance = least_of(pairs.items + firsts[done], firsts[done + 1] - firsts[done])
                    results[suspect.row] = max(results[suspect.row], distance * radius)
                    done += 1
                pairs.count = firsts[done] = 0
            start += n
        self.count = 0
        return 0

    cdef Py_ssize_t load_points(self, Py_ssize_t start) except -1 nogil:
        """Prepare a batch of the suspects, from `start` on. Return their number."""
        cdef Py_ssize_t n = min(self.count - start, <Py_ssize_t>BATCH_ROWS), i
        cdef const Vertex* vertex
        self.packed.size = self.packed.sequence_count = self.packed.point_count = 0
        self.packed.make_room(n, n, n)
        for i in range(n):
            vertex = self.suspects[start + i].vertex
            self.packed.points[i] = Coordinate(vertex.lon, vertex.lat)
            end_sequence(self.packed, 1, POINT)
            end_geometry(self.packed, USABLE)
        self.points.load(self.packed, 0, n)
        return n


@cython.final
cdef class RowHausdorff(PairRows):
    cdef Direction forth, back

    def __init__(self, *arguments):
        PairRows.__init__(self, *arguments)
        self.forth = Direction(self.first.loaded, self.second.loaded)
        self.back = Direction(self.second.loaded, self.first.loaded)

    cdef int measure_rows(self, Py_ssize_t stop, Py_ssize_t until) except -1 nogil:
        cdef Py_ssize_t* work = &self.work
        cdef Py_ssize_t row, i, j, before_forth, before_back
        cdef double farthest
        cdef int samples
        while self.row < stop and self.forth.count + self.back.count < 2 * BATCH_ROWS:
            row, self.row = self.row, self.row + 1
            i, j = geometry_of(self.first, row), geometry_of(self.second, row)
            self.results[row] = NAN
            if not (whole_run(self.forth.source, i).size and whole_run(self.forth.target, j).size):
                continue
            self.results[row] = farthest = 0
            before_forth, before_back = self.forth.count, self.back.count
            for samples in range(1, -1, -1):
                farthest = self.forth.sieve(row, i, j, farthest, samples, work)
                farthest = self.back.sieve(row, j, i, farthest, samples, work)
            self.forth.drop_nearer(before_forth, farthest)
            self.back.drop_nearer(before_back, farthest)
        work[0] += 1000 * (self.forth.count + self.back.count)
        self.forth.measure_suspects(self.results, self.radius)
        return self.back.measure_suspects(self.results, self.radius)
