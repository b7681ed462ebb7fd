# The nearest point of a drawn edge to a vertex, for many at once.
#
# The squared distance is convex along the edge unless the vertex is near the centre of its curve.
# So the secant method finds the one foot of a perpendicular, or an end. Each step is a batch of
# inverse problems, and most vertices need two. Any other is marked `NOT_CONVEX`.

from libc.math cimport cos, fabs, remainder, sin, sqrt

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.distance.edge_distance cimport NOT_CONVEX, EdgePair, dot, offer
from geodesic_core._native.geometry.model.edges cimport (
    DRAWN,
    Coordinate,
    Vertex,
    drawn_point,
    follows_a_parallel,
    sine_at_most,
    swept_by,
)
from geodesic_core._native.index.space cimport curvature_radii
from geodesic_core._native.ops.exact cimport PairBatch, push_pair, solve_inverses
from geodesic_core._native.runtime.block cimport BATCH_ROWS
from geodesic_core._native.runtime.tolerances cimport TOUCH

cdef enum:
    MOST_STEPS = 12


cdef struct Foot:
    EdgePair* pair
    const Vertex* point
    const Vertex* edge
    int end  # which of the pair's four ends the point is
    double fraction, low, high  # the trial, and a bracket that starts beyond the ends
    double last_fraction, last_ahead


cdef struct WaitingFeet:
    int size
    Foot feet[BATCH_ROWS]
    PairBatch lines


cdef inline double curvature_of(const CCall* call, const Vertex* edge) noexcept nogil:
    """Return a bound on how sharply `edge` turns on the surface. It is infinite along a pole."""
    if edge.kind != DRAWN:
        return 0
    cdef double unit = call.angle.to_radians, least = curvature_radii(call).least
    cdef double top = max(fabs(edge.lat), fabs(edge[1].lat)), swept = swept_by(call, edge) * unit
    cdef double north = (edge[1].lat - edge.lat) * unit
    cdef double east = 0.99 * swept * sine_at_most((call.angle.right - top) * unit)
    cdef double speed = sqrt(north * north + east * east)
    # At the heading h on a sphere, it is sin(lat) (1 + cos^2 h) times the rate of the longitude.
    cdef double turning = 1 + (north / speed) ** 2 * (1 + 8 * fabs(call.ellipsoid.f))
    cdef double on_sphere = sine_at_most(top * unit) * fabs(swept) / speed * turning
    return (on_sphere + 5 * fabs(call.ellipsoid.f)) / least


cdef inline double parallel_longitude(
    const CCall* call, const Vertex* arc, double lon
) noexcept nogil:
    """Return the longitude at which `arc`, an edge along a parallel, is nearest to a point at
    `lon`."""
    cdef double half = swept_by(call, arc) / 2
    cdef double offset = remainder(lon - (arc.lon + half), 4 * call.angle.right)
    return arc[offset * half > 0].lon if fabs(offset) > fabs(half) else lon


cdef inline void push_foot(
    WaitingFeet* waiting, EdgePair* pair, const Vertex* point, const Vertex* edge, int end
) noexcept nogil:
    """Add the search for the foot of `point` on `edge`. Its first trial is the foot on the
    chord."""
    cdef double chord[3]
    cdef double offset[3]
    cdef int c
    for c in range(3):
        chord[c], offset[c] = edge[1].xyz[c] - edge.xyz[c], point.xyz[c] - edge.xyz[c]
    cdef double along = dot(chord, offset), whole = dot(chord, chord)
    cdef double fraction = 0 if along <= 0 else 1 if along >= whole else along / whole
    waiting.feet[waiting.size] = Foot(pair, point, edge, end, fraction, -1, 2, 0, 0)
    waiting.size += 1


cdef inline bint take_step(
    const CCall* call, Foot* foot, double lat, double distance, double azimuth, bint is_first
) noexcept nogil:
    """Move the trial, which is at `lat`, given the `distance` and `azimuth` from it to the point.

    Return whether the new trial is worth measuring. If not, it is the foot, at the same distance.
    """
    cdef double unit = call.angle.to_radians, f = call.ellipsoid.f, e2 = f * (2 - f)
    cdef double normal = 1 / sqrt(1 - e2 * sin(lat * unit) ** 2), at = foot.fraction
    cdef double rise = (foot.edge[1].lat - foot.edge.lat) * unit
    cdef double north = (1 - e2) * normal * normal * normal * rise
    cdef double east = normal * cos(lat * unit) * swept_by(call, foot.edge) * unit
    cdef double speed = sqrt(north * north + east * east)
    cdef double towards = (north * cos(azimuth * unit) + east * sin(azimuth * unit)) / speed
    cdef double ahead = distance * towards / speed, step = ahead  # as a fraction of the edge
    if not is_first and ahead != foot.last_ahead:
        step *= (at - foot.last_fraction) / (foot.last_ahead - ahead)
    if ahead > 0:
        foot.low = at
    else:
        foot.high = at
    # What is left to gain is the square of the step over twice the distance, or at most the step.
    cdef double rest = max(fabs(step), fabs(ahead)) * speed
    foot.last_fraction, foot.last_ahead, foot.fraction = at, ahead, min(max(at + step, 0), 1)
    if foot.low == 1 or foot.high == 0 or not rest * rest > TOUCH / 64 * max(distance, TOUCH):
        if not foot.low <= foot.fraction <= foot.high or foot.low == 1 or foot.high == 0:
            foot.fraction = at
        return False
    if not foot.low < foot.fraction < foot.high:
        foot.fraction = (max(foot.low, 0) + min(foot.high, 1)) / 2
    return True


cdef inline bint is_convex(const CCall* call, const Vertex* edge, double distance) noexcept nogil:
    """Return whether the squared distance from a point is surely convex along `edge`, given its
    `distance` from some place on that edge."""
    cdef double radius = curvature_radii(call).least, arc = (distance + edge.length) / radius
    # The tangent of that arc is at most this, up to 1 radian.
    return arc < 1 and curvature_of(call, edge) * radius * arc * (1 + 0.56 * arc * arc) < 0.8


cdef inline void solve_feet(const CCall* call, WaitingFeet* waiting) noexcept nogil:
    """Find each waiting foot, and offer it to its pair. `call` is as `in_radii` makes it."""
    cdef PairBatch* lines = &waiting.lines
    cdef Coordinate trial
    cdef Foot* foot
    cdef double distance
    cdef int i, step = 0
    while waiting.size:
        lines.size = 0
        for i in range(waiting.size):
            foot = waiting.feet + i
            if follows_a_parallel(call, foot.edge):
                trial = Coordinate(
                    parallel_longitude(call, foot.edge, foot.point.lon), foot.edge.lat
                )
            else:
                trial = drawn_point(call, foot.edge, foot.fraction)
            push_pair(lines, trial.lat, trial.lon, foot.point.lat, foot.point.lon)
        solve_inverses(lines, call)
        waiting.size, step = 0, step + 1
        for i in range(lines.size):
            foot = waiting.feet + i
            trial, distance = Coordinate(lines.lon1[i], lines.lat1[i]), lines.distance[i]
            if not follows_a_parallel(call, foot.edge):
                if step == MOST_STEPS or (step == 1 and not is_convex(call, foot.edge, distance)):
                    foot.pair.wanted |= NOT_CONVEX << foot.end
                if step < MOST_STEPS and take_step(
                    call, foot, trial.lat, distance, lines.azimuth1[i], step == 1
                ):
                    waiting.feet[waiting.size] = foot[0]
                    waiting.size += 1
                    continue
                trial = drawn_point(call, foot.edge, foot.fraction)
            offer(foot.pair, distance, &foot.point.lat, trial.lat, trial.lon, foot.end >> 1)
            foot.pair.end_bounds[foot.end] = distance
