# The nearest point of a drawn edge to a vertex, for many at once.
#
# The squared distance is convex along the edge unless the vertex is near the centre of its curve.
# So the secant method finds the one foot of a perpendicular, or an end. Each step is a batch of
# inverse problems, and most vertices need two. The few others are left to `BY_CHORDS`.

from libc.math cimport cos, fabs, remainder, sin, sqrt

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.distance.edge_distance cimport BY_CHORDS, EdgePair, dot, offer
from geodesic_core._native.geometry.model.edges cimport (
    Coordinate,
    Vertex,
    drawn_point,
    follows_a_parallel,
    sine_at_most,
    stray_of,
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
    bint on_b  # whether the point is
    double fraction, low, high  # the trial, and a bracket that starts beyond the ends
    double last_fraction, last_ahead


cdef struct WaitingFeet:
    int size
    Foot feet[BATCH_ROWS]
    PairBatch lines


cdef inline double curvature_of(const CCall* call, const Vertex* edge) noexcept nogil:
    """A bound on how sharply an edge turns on the surface. It is infinite along a pole."""
    cdef double unit = call.angle.to_radians, stray = stray_of(call, edge)
    if stray == 0:
        return 0
    cdef double top = max(fabs(edge.lat), fabs(edge[1].lat))
    cdef double north = (edge[1].lat - edge.lat) * unit
    cdef double east = swept_by(call, edge) * unit * sine_at_most((call.angle.right - top) * unit)
    return 8 * stray / (0.99 * curvature_radii(call).least ** 2 * (north * north + east * east))


cdef inline double parallel_longitude(const CCall* call, const Vertex* arc, double lon) noexcept nogil:
    """Where an edge along a parallel is nearest to any point at that longitude."""
    cdef double half = swept_by(call, arc) / 2
    cdef double offset = remainder(lon - (arc.lon + half), 4 * call.angle.right)
    return arc[offset * half > 0].lon if fabs(offset) > fabs(half) else lon


cdef inline void push_foot(
    WaitingFeet* waiting, EdgePair* pair, const Vertex* point, const Vertex* edge, bint on_b
) noexcept nogil:
    """The first trial is the foot on the chord."""
    cdef double chord[3]
    cdef double offset[3]
    cdef int c
    for c in range(3):
        chord[c], offset[c] = edge[1].xyz[c] - edge.xyz[c], point.xyz[c] - edge.xyz[c]
    cdef double along = dot(chord, offset), whole = dot(chord, chord)
    cdef double fraction = 0 if along <= 0 else 1 if along >= whole else along / whole
    waiting.feet[waiting.size] = Foot(pair, point, edge, on_b, fraction, -1, 2, 0, 0)
    waiting.size += 1


cdef inline bint take_step(
    const CCall* call, Foot* foot, double lat, double distance, double azimuth, bint is_first
) noexcept nogil:
    """From the trial, given the line from there to the point. Returns whether it moved."""
    cdef double unit = call.angle.to_radians, f = call.ellipsoid.f, e2 = f * (2 - f)
    cdef double normal = 1 / sqrt(1 - e2 * sin(lat * unit) ** 2), at = foot.fraction
    cdef double north = (1 - e2) * normal * normal * normal * (foot.edge[1].lat - foot.edge.lat) * unit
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
    if foot.low == 1 or foot.high == 0 or not rest * rest > TOUCH / 64 * max(distance, TOUCH):
        return False
    foot.last_fraction, foot.last_ahead, foot.fraction = at, ahead, min(max(at + step, 0), 1)
    if not foot.low < foot.fraction < foot.high:
        foot.fraction = (max(foot.low, 0) + min(foot.high, 1)) / 2
    return True


cdef inline bint is_convex(const CCall* call, const Vertex* edge, double distance) noexcept nogil:
    """Whether the squared distance is, along an edge that has a point at that distance."""
    cdef double radius = curvature_radii(call).least, arc = (distance + edge.length) / radius
    # The tangent of that arc is at most this, up to 1 radian.
    return arc < 1 and curvature_of(call, edge) * radius * arc * (1 + 0.56 * arc * arc) < 0.8


cdef inline void solve_feet(const CCall* call, WaitingFeet* waiting) noexcept nogil:
    """Offers each foot to its pair. The call has headings, and a radius of 1."""
    cdef PairBatch* lines = &waiting.lines
    cdef Coordinate trial
    cdef Foot* foot
    cdef int i, step = 0
    while waiting.size:
        lines.size = 0
        for i in range(waiting.size):
            foot = waiting.feet + i
            if follows_a_parallel(call, foot.edge):
                trial = Coordinate(parallel_longitude(call, foot.edge, foot.point.lon), foot.edge.lat)
            else:
                trial = drawn_point(call, foot.edge, foot.fraction)
            push_pair(lines, trial.lat, trial.lon, foot.point.lat, foot.point.lon)
        solve_inverses(lines, call)
        waiting.size, step = 0, step + 1
        for i in range(lines.size):
            foot = waiting.feet + i
            offer(foot.pair, lines.distance[i], &foot.point.lat, lines.lat1[i], lines.lon1[i], foot.on_b)
            if follows_a_parallel(call, foot.edge):
                continue
            if step == MOST_STEPS or (step == 1 and not is_convex(call, foot.edge, lines.distance[i])):
                foot.pair.wanted |= BY_CHORDS
            elif take_step(call, foot, lines.lat1[i], lines.distance[i], lines.azimuth1[i], step == 1):
                waiting.feet[waiting.size] = foot[0]
                waiting.size += 1
