"""Geometries that are lines, with the distance to each vertex; and where points are along them."""

cimport cython
from libc.math cimport NAN, cos, remainder
from libc.stdlib cimport free

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geodesy.sums cimport Sum, accumulate, value_of
from geodesic_core._native.geometry.distance.edge_distance cimport EdgePair, earliest
from geodesic_core._native.geometry.distance.operand cimport geometry_of
from geodesic_core._native.geometry.distance.rows cimport RowDistances
from geodesic_core._native.geometry.model.edges cimport DRAWN, drawn_length, swept_by
from geodesic_core._native.geometry.model.packed cimport Packed
from geodesic_core._native.ops.exact cimport DISTANCE
from geodesic_core._native.runtime.block cimport run_row
from geodesic_core._native.runtime.scratch cimport reserve
from geodesic_core._native.runtime.tolerances cimport AT_A_VERTEX


cdef int measure_along(
    Loadable lines, const Vertex* vertices, double** along, Py_ssize_t* room
) except -1 nogil:
    """Fill `along`, an array that grows, with the distance to each of the measured `vertices` of
    `lines` from the start of its geometry.

    Distances are in equatorial radii. The parts of a geometry count as one line, with no distance
    between them.
    """
    cdef const Vertex* edge
    cdef Py_ssize_t owner, v
    cdef Sum total
    reserve(along, room, lines.starts[lines.size], sizeof(double))
    for owner in range(lines.size):
        total = Sum(0, 0)
        for v in range(lines.starts[owner], lines.starts[owner + 1]):
            edge, along[0][v] = vertices + v, value_of(total)
            if edge.kind == DRAWN:
                accumulate(&total, drawn_length(&lines.unit, edge, 1))
            else:
                accumulate(&total, edge.length)
    return 0


cdef class Lines(Prepared):
    """Lines that are ready for distances, and know how far along each vertex is."""

    def __dealloc__(self):
        free(self.along)

    cdef int load(self, Packed packed, Py_ssize_t start, Py_ssize_t stop) except -1 nogil:
        Prepared.load(self, packed, start, stop)
        return measure_along(self, self.vertices, &self.along, &self.along_room)


cdef double distance_along(
    const CCall* call, const Vertex* edge, double lat, double lon
) noexcept nogil:
    """Return the distance along `edge` from its start to the point on it at `lat` and `lon`."""
    cdef double x[4]
    cdef double found, narrowing, east, swept, rise = edge[1].lat - edge.lat
    if edge.kind == DRAWN:
        # Longitude counts for as much as it does on the ground. At a pole it may be any.
        narrowing = cos(lat * call.angle.to_radians)
        east = narrowing * remainder(lon - edge.lon, 4 * call.angle.right)
        swept = narrowing * swept_by(call, edge)
        found = (east * swept + (lat - edge.lat) * rise) / (swept * swept + rise * rise)
        return drawn_length(call, edge, min(max(found, 0), 1))
    x[:] = [edge.lat, edge.lon, lat, lon]
    run_row(&DISTANCE, call, x, &found)
    return found


@cython.final
cdef class RowPositions(RowDistances):
    """The distance along the `Lines` of the second operand to where it is nearest the first's
    point.

    Of parts that are equally near, the earliest wins, as for a route.
    """

    cdef Lines lines
    cdef bint normalized

    def __init__(self, *arguments, bint normalized):
        RowDistances.__init__(self, *arguments)
        self.lines, self.normalized = self.second.loaded, normalized
        self.solver.pairs.any_touch_serves = False

    cdef void report(self, Py_ssize_t row, const EdgePair* pairs, Py_ssize_t n) noexcept nogil:
        cdef const EdgePair* best = earliest(pairs, n)
        if best == NULL:
            self.results[row] = NAN
            return
        cdef const double* ends = self.lines.along + (best.b - self.lines.vertices)
        cdef double length = length_of(self.lines, self.lines.along, geometry_of(self.second, row))
        cdef double along = ends[0]
        if ends[1] > ends[0]:
            along += distance_along(&self.lines.unit, best.b, best.ends[2], best.ends[3])
            along = ends[1] if along > ends[1] - AT_A_VERTEX else along
        if self.normalized:
            self.results[row] = along / length if length else 0
        else:
            self.results[row] = along * self.radius
