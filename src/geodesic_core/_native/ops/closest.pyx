"""The point of a geodesic segment that is nearest to another point.

On a sphere the distance along a line has one minimum a lap, and a change in the sign of its slope
brackets it. An ellipsoid adds one hard case: from near the line's own pole, all of the line is
about equally far, and the flattening decides among several shallow minima. There we subdivide until
a cubic through each piece shows that it hides nothing lower.
"""

from libc.math cimport INFINITY, M_PI, atan2, cos, fabs, sin

from geodesic_core._native.geodesy.angles cimport longitude
from geodesic_core._native.geodesy.core cimport CCall, column_kernel, in_radii
from geodesic_core._native.ops.exact cimport DIRECT, INVERSE
from geodesic_core._native.ops.projections cimport project
from geodesic_core._native.runtime.batch cimport kernel, make_routine
from geodesic_core._native.runtime.block cimport run_row

cdef enum:
    MOST_STEPS = 120  # the steps to find one foot, which are enough to bisect on every second step
    MOST_DEPTH = 30
    MOST_PROBES = 4000

# GAIN and STEP are in equatorial radii. They are 100 nm and 20 nm on the Earth, which is above the
# noise of a distance and of a position.
cdef double GAIN = 1.5e-14, STEP = 3e-15


cdef struct Probe:
    double along, distance  # the distances from the start of the segment, and to the point
    double slope  # d distance / d along
    double lat, lon


# The state of the search along one segment for its nearest point to another point.
cdef struct ClosestSearch:
    CCall call  # in equatorial radii, with headings
    double lat, lon  # the point
    double lat1, lon1, azimuth  # the segment
    Probe best
    double score
    int probes


cdef Probe look(
    ClosestSearch* s, double along, double lat, double lon, double heading
) noexcept nogil:
    cdef double x[4]
    cdef double y[3]
    x[:] = [lat, lon, s.lat, s.lon]
    run_row(&INVERSE, &s.call, x, y)
    s.probes += 1
    return Probe(along, y[0], -cos((y[1] - heading) * s.call.angle.to_radians), lat, lon)


cdef Probe probe(ClosestSearch* s, double along) noexcept nogil:
    cdef double x[4]
    cdef double y[3]
    x[:] = [s.lat1, s.lon1, s.azimuth, along]
    run_row(&DIRECT, &s.call, x, y)
    return look(s, along, y[0], y[1], y[2])


cdef void offer(ClosestSearch* s, Probe p, bint minimum) noexcept nogil:
    """Make `p` the best probe of `s` if it is nearer than the best so far.

    Distances are flat near a minimum, so a probe that is not known to be a `minimum` must win by
    GAIN, which is more than their noise.
    """
    cdef double score = p.distance + (0 if minimum or p.distance == 0 else GAIN)
    if score < s.score:
        s.best = p
        s.score = score


cdef inline double to_foot(Probe p) noexcept nogil:
    """Return how far ahead of `p` the foot of the perpendicular would be on a sphere."""
    return atan2(-p.slope * sin(p.distance), cos(p.distance))


cdef Probe foot(ClosestSearch* s, Probe low, Probe high) noexcept nogil:
    """Return the probe at a minimum between `low`, where the distance falls, and `high`.

    The distance rises at `high`. The search is the secant method, kept within that bracket.
    """
    cdef Probe now = low if low.distance < high.distance else high, last
    cdef double ahead = to_foot(now), step = ahead, before, along
    cdef int count
    for count in range(MOST_STEPS):
        if fabs(step) < STEP or high.along - low.along < STEP:
            break
        along = now.along + step
        if not low.along < along < high.along or (count > 8 and count % 2):
            along = (low.along + high.along) / 2
        last, before = now, ahead
        now = probe(s, along)
        if now.slope < 0:
            low = now
        else:
            high = now
        ahead = to_foot(now)
        step = ahead if fabs(ahead) < STEP else ahead * (now.along - last.along) / (before - ahead)
        if fabs(step) < STEP <= fabs(ahead) * 1e-3:  # a jump in to_foot misled the secant
            step = INFINITY
    return now


cdef inline bint nearly_level(const ClosestSearch* s, Probe p) noexcept nogil:
    """Return whether the slope at `p` is so small that the flattening may decide the minima.

    The flattening adds a ripple of a few f to the slope that a sphere would give.
    """
    cdef double ripple = 16 * fabs(s.call.ellipsoid.f)
    return fabs(p.slope) < ripple and fabs(p.distance - M_PI / 2) < ripple


cdef void explore(ClosestSearch* s, Probe a, Probe b, double error, int depth) noexcept nogil:
    """Offer to `s` the minima between the probes `a` and `b`.

    `error` bounds the error of the cubic through those probes, and `depth` counts the recursion.
    """
    cdef double width = b.along - a.along, height, rise
    cdef Probe middle
    if depth == MOST_DEPTH or s.probes > MOST_PROBES:
        return
    if a.slope < 0 < b.slope:
        middle = foot(s, a, b)
        offer(s, middle, True)
        middle.slope = 0
    elif not (nearly_level(s, a) and nearly_level(s, b)):
        return
    elif min(  # the cubic lies above its Bezier control points
        a.distance, a.distance + a.slope * width / 3, b.distance - b.slope * width / 3, b.distance
    ) - error > s.score - 2 * GAIN:
        return
    else:
        middle = probe(s, a.along + width / 2)
        offer(s, middle, False)
        # What the cubic missed here is some sixteen times what it will miss on each half.
        height = (a.distance + b.distance) / 2 + (a.slope - b.slope) * width / 8
        rise = 1.5 * (b.distance - a.distance) - (a.slope + b.slope) * width / 4
        error = fabs(height - middle.distance) + fabs(rise - middle.slope * width) / 4
    explore(s, a, middle, error, depth + 1)
    explore(s, middle, b, error, depth + 1)


cdef void closest_row(const CCall* call, const double* x, double* y) noexcept nogil:
    """Write to `y` the distance, latitude, longitude and fraction of the closest point.

    `x` has the latitude and longitude of the point, and then of each end of the segment.
    """
    cdef ClosestSearch s
    cdef double line[3]
    s.call = in_radii(call)
    run_row(&INVERSE, &s.call, x + 2, line)
    s.lat, s.lon, s.lat1, s.lon1, s.azimuth = x[0], x[1], x[2], x[3], line[1]
    s.score = INFINITY
    s.probes = 0
    cdef Probe a = look(&s, 0, x[2], x[3], line[1]), end = look(&s, line[0], x[4], x[5], line[2]), b
    offer(&s, a, a.slope >= 0 or line[0] == 0)
    offer(&s, end, end.slope <= 0)

    # Pieces of under an eighth of a lap cannot hold both the minimum and the maximum.
    cdef int piece, pieces = 1 + <int>(line[0] / (M_PI / 4))
    for piece in range(1, pieces + 1):
        b = end if piece == pieces else probe(&s, line[0] * piece / pieces)
        offer(&s, b, False)
        if s.score > 0 and line[0] > 0:
            explore(&s, a, b, INFINITY, 0)
        a = b
    y[0] = s.best.distance * call.radius
    y[1] = s.best.lat
    y[2] = longitude(call, s.best.lon)
    y[3] = s.best.along / line[0] if line[0] > 0 else 0


CLOSEST_POINT = make_routine(
    column_kernel(project, inputs=6, outputs=4, latitudes=0b10101), closest_row
)
closest_point = kernel(&CLOSEST_POINT, __name__, "closest_point", 2048)
