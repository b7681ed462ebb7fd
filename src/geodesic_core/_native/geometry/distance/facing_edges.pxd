# Whether two edges may be nearest between the ends of both, which they can be if one is drawn. The
# shortest line is then perpendicular to both.

from libc.math cimport fabs, hypot

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.distance.drawn_feet cimport curvature_of
from geodesic_core._native.geometry.distance.edge_distance cimport EdgePair, dot
from geodesic_core._native.geometry.model.edges cimport (
    DRAWN,
    LONE_POINT,
    Vertex,
    follows_a_parallel,
    stray_of,
    swept_by,
)
from geodesic_core._native.index.space cimport CurvatureRadii, curvature_radii
from geodesic_core._native.runtime.tolerances cimport BOUND_MARGIN


cdef inline bint are_ends_near_enough(
    const CCall* call, const Vertex* edge, const double* ends, double nearest
) noexcept nogil:
    """Return whether the `ends` of `edge`, at those distances from the other edge, allow a
    perpendicular shorter than `nearest`.

    Each distance is at most the hypotenuse of the perpendicular and the edge, give or take its
    curve.
    """
    cdef double most = max(ends[0], ends[1]) - 4 * stray_of(call, edge) - BOUND_MARGIN
    return most <= 0 or most * most <= nearest * nearest + edge.length * edge.length


cdef inline bint may_be_parallel(
    const CCall* call, const EdgePair* pair, double nearest
) noexcept nogil:
    """Return whether the edges are parallel enough to share a perpendicular shorter than `nearest`.

    On a sphere, both would be parallel to its axis there. On the ellipsoid, the perpendicular
    twists.
    """
    cdef CurvatureRadii radii = curvature_radii(call)
    cdef const Vertex* a = pair.a
    cdef const Vertex* b = pair.b
    cdef double u[3]
    cdef double v[3]
    cdef double turn = (1 / radii.least - 1 / radii.most) * nearest
    cdef int c
    turn += a.length * (curvature_of(call, a) + 1 / radii.least)
    turn += b.length * (curvature_of(call, b) + 1 / radii.least)
    for c in range(3):
        u[c], v[c] = a[1].xyz[c] - a.xyz[c], b[1].xyz[c] - b.xyz[c]
    return not dot(u, v) ** 2 < (1 - turn * turn - 1e-14) * dot(u, u) * dot(v, v)


cdef inline (double, double) clairaut_range(const CCall* call, const Vertex* edge) noexcept nogil:
    """Return bounds on Clairaut's constant for the geodesics that are perpendicular to an edge."""
    cdef CurvatureRadii radii = curvature_radii(call)
    if edge.kind != DRAWN:
        return 0, 1
    cdef double first = hypot(edge.xyz[0], edge.xyz[1])
    cdef double last = hypot(edge[1].xyz[0], edge[1].xyz[1])
    cdef double widest = 1 if edge.lat * edge[1].lat < 0 else max(first, last)
    cdef double slope = fabs(swept_by(call, edge) / (edge[1].lat - edge.lat))
    return (
        1 / hypot(1 / min(first, last), slope / radii.least) * (1 - 1e-12),
        1 / hypot(1 / widest, slope / radii.most) * (1 + 1e-12),
    )


cdef inline bint may_face_each_other(
    const CCall* call, const EdgePair* pair, double nearest
) noexcept nogil:
    """Return whether the edges may be nearest between the ends of both, and under `nearest` apart.

    The pair's ends must have been measured or bounded.
    """
    if LONE_POINT in (pair.a.kind, pair.b.kind):
        return False
    if not (
        are_ends_near_enough(call, pair.a, pair.end_bounds, nearest)
        and are_ends_near_enough(call, pair.b, pair.end_bounds + 2, nearest)
    ):
        return False
    if follows_a_parallel(call, pair.a) and follows_a_parallel(call, pair.b):
        return False  # parallels are as near at an end as anywhere
    cdef (double, double) of_a = clairaut_range(call, pair.a), of_b = clairaut_range(call, pair.b)
    return not (of_a[1] < of_b[0] or of_b[1] < of_a[0]) and may_be_parallel(call, pair, nearest)
