from libc.math cimport fabs
from libc.stdint cimport int8_t

from geodesic_core._native.geodesy.angles cimport wrapped
from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.runtime.block cimport Routine
from geodesic_core._native.runtime.tolerances cimport SAME_ANGLE


cdef struct Coordinate:  # as Shapely lays it out
    double lon, lat


cdef enum Kind:  # of the edge that leaves a vertex
    END  # there is none: the vertex ends its line or ring
    LONE_POINT  # the vertex is a point geometry, which counts as an edge of no length
    GEODESIC
    DRAWN  # a straight line on the map. A step along a pole is one, of no length.


# A resolved vertex. Its edge ends at the next one in memory. Lengths are in equatorial radii.
cdef struct Vertex:
    double lat, lon  # on the map: the longitude is wrapped
    double xyz[3]  # set when the geometry is prepared
    double length  # set by `measure_edges`. For a drawn edge, it is an upper bound.
    int laps  # how often the edge crosses the antimeridian eastwards, less how often westwards
    int8_t kind
    int8_t first  # whether it starts its line or ring
    int8_t added  # whether resolving added it
    int8_t directed  # whether the edge, taken backwards, might be another geodesic


cdef inline double rounding(const CCall* call) noexcept nogil:
    """Return SAME_ANGLE, in the call's unit."""
    return SAME_ANGLE / 90 * call.angle.right


cdef inline double on_the_map(const CCall* call, double lon) noexcept nogil:
    """Return `lon` wrapped, unless it is only a rounding beyond the antimeridian."""
    return wrapped(call.angle, lon) if fabs(lon) > 2 * call.angle.right + rounding(call) else lon


cdef inline void set_leg(
    const CCall* call, Vertex* vertex, const double* lat, const double* lon, Py_ssize_t i,
    Py_ssize_t n,
) noexcept nogil:
    """Make `vertex` the ith of a route's n. Its leg is the very geodesic that `inverse` gives."""
    vertex.lat, vertex.lon, vertex.laps = lat[i], on_the_map(call, lon[i]), 0
    vertex.kind = GEODESIC if i + 1 < n else END if i else LONE_POINT
    vertex.directed = i + 1 < n and lat[i] == -lat[i + 1]


cdef inline double swept_by(const CCall* call, const Vertex* edge) noexcept nogil:
    """Return the signed change of longitude along `edge`."""
    return edge[1].lon - edge.lon + 4 * call.angle.right * edge.laps


cdef inline bint crosses_meridian(const Vertex* edge, double lon) noexcept nogil:
    """Return whether `edge` crosses the meridian `lon`, in [-180, 180), an odd number of times.

    A vertex on the meridian counts as west of it. Nothing is rounded, so the edges of a ring agree.
    """
    return edge.kind >= GEODESIC and (edge.laps + (edge[1].lon > lon) - (edge.lon > lon)) & 1


cdef inline bint follows_a_parallel(const CCall* call, const Vertex* edge) noexcept nogil:
    """Return whether `edge` keeps to one latitude, as a point does, and the equator."""
    if edge.kind == DRAWN:
        return fabs(edge[1].lat - edge.lat) <= rounding(call)
    return edge.kind == LONE_POINT or edge.lat == edge[1].lat == 0


cdef inline double sine_at_most(double x) noexcept nogil:
    """Return an upper bound on sin(x) that is within 0.5%, for x up to a right angle in radians."""
    return x * (1 - x * x * (1.0 / 6 - x * x / 120))


cdef inline double stray_of(const CCall* call, const Vertex* edge) noexcept nogil:
    """Return a bound, in radii, on how far each point of `edge` is from the point at the same
    fraction of the geodesic between its ends.

    That is an eighth of a drawn edge's acceleration along the surface, with a quarter to spare.
    """
    if edge.kind != DRAWN:
        return 0
    cdef double unit = call.angle.to_radians, f = call.ellipsoid.f
    cdef double rise = fabs(edge[1].lat - edge.lat) * unit
    cdef double swept = fabs(swept_by(call, edge)) * unit
    cdef double low = min(fabs(edge.lat), fabs(edge[1].lat)) * (edge.lat * edge[1].lat > 0)
    cdef double sine = sine_at_most(max(fabs(edge.lat), fabs(edge[1].lat)) * unit)
    cdef double cosine = sine_at_most((call.angle.right - low) * unit)
    cdef double most = max((1 - f) * (1 - f), 1 / (1 - f))  # the largest radius of curvature
    cdef double bend = sine * swept * (swept * cosine + 2 * rise) + 5 * fabs(f) * rise * rise
    return most * bend * (1.25 / 8)


cdef Routine DRAWN_EDGE  # as vector/kernels/drawn.h, for a line of any length

cdef bint passes_north(const CCall* call, const Vertex* edge, double lat, double lon) noexcept nogil

cdef bint short_middle(const CCall* call, const Vertex* edge, Coordinate* middle) noexcept nogil

cdef Coordinate drawn_point(const CCall* call, const Vertex* edge, double fraction) noexcept nogil
cdef (double, double) drawn_length_and_area(const CCall* call, const Vertex* edge) noexcept nogil
cdef double drawn_length(const CCall* call, const Vertex* edge, double fraction) noexcept nogil
cdef double drawn_speed(const CCall* call, const Vertex* edge) noexcept nogil
cdef int measure_edges(
    const CCall* call, Vertex* vertices, Py_ssize_t n, Py_ssize_t* work
) except -1 nogil
