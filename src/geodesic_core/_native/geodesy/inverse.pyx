"""The general solver of the inverse problem, after Karney (2013), sections 4 and 5.

It takes every valid pair on every ellipsoid: Newton's method on the starting azimuth, inside a
bracket. It works on a standard form of the pair, in which the first point is the farther from the
equator and south of it, and the second lies to the east.

The safeguards round that iteration follow Karney's implementation in GeographicLib as well as the
paper: the standard form, the stand-in for a zero cosine, the cases of the meridian, the equator and
very short lines, the bracket with its bisection, and the last looser step.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport M_PI, atan2, copysign, cos, fabs, hypot, sin, sqrt

from geodesic_core._native.geodesy.angles cimport Angle, Separation, direction, minus, separation
from geodesic_core._native.geodesy.core cimport CCall, CEllipsoid
from geodesic_core._native.geodesy.span cimport (
    TINY,
    Geodesic,
    excess_length,
    extend,
    leaving,
    longitude_lag,
    reduced_latitude,
    scales,
    stretch,
)

cdef enum:
    NEWTON_STEPS = 20  # after these, every second step bisects
    MOST_STEPS = 260  # room to bisect down to a heading 1e-20 off due east, and 53 bits more
    ASTROID_STEPS = 50

# For points under 6 cm apart, f sigma^2 is lost in rounding, so a sphere of the local size is
# exact.
cdef double SHORT_ARC = 1e-8
# Points at opposite latitudes, such as (30, 0) and (-30, 179.8), are on the astroid's axis, where
# its root k is 0 and a divisor. This is the rounding of that offset, in units of the astroid.
cdef double ON_AXIS = 1e-13
# (30, 0) and (-30, 179.477) are by the astroid's cusp. Up to this far outside the cusp, the root k
# is too small to give a better start than 0 does.
cdef double PAST_CUSP = 1e-5
# On a prolate body, ends 180 degrees of longitude apart at a cusp would start due south, which is a
# root but not the shortest line. This keeps that first heading 1e-5 radians off the meridian.
cdef double OFF_MERIDIAN = 1e-10
# For ends at a cusp of a prolate body, the slope of Newton's step is m12 at a conjugate point,
# which is 0 to within this much rounding.
cdef double SLOPE_NOISE = 1e-12
# The relative tolerance of the astroid's root, for any nearly antipodal pair. The astroid is itself
# right only to order f, so more digits would be wasted.
cdef double ASTROID_DIGITS = 1e-6
# On long lines the miss is a difference of angles near pi, which may never round to within one
# epsilon. After a Newton step from within NEARLY_THERE, the rest is noise of up to MISS_NOISE.
cdef double NEARLY_THERE = 16 * DBL_EPSILON, MISS_NOISE = 8 * DBL_EPSILON


cdef struct Pair:
    Angle beta1, beta2
    Separation lam


cdef inline double upper_angle(Angle a) noexcept nogil:
    """Return `a` in radians. It is known to be in [0, pi], even if its sine rounded below 0."""
    return atan2(a.sin if a.sin > 0 else 0, a.cos)


cdef double shoot(
    const CEllipsoid* ellipsoid, const Pair* p, Angle alpha1, Geodesic* line
) noexcept nogil:
    """Follow the heading `alpha1` from `p.beta1` to `p.beta2`, and set `line` to that geodesic.

    Return by how many radians its longitude overshoots `p.lam`.
    """
    cdef Angle beta1 = p.beta1, beta2 = p.beta2, omega, gap
    if beta1.sin == 0 and alpha1.cos == 0:
        alpha1.cos = -TINY  # the equator itself has been ruled out
    cdef double rate1 = alpha1.cos * beta1.cos, widening
    if beta1.cos < -beta1.sin:
        widening = (beta2.cos - beta1.cos) * (beta2.cos + beta1.cos)
    else:
        widening = (beta1.sin - beta2.sin) * (beta1.sin + beta2.sin)
    cdef double rate2 = sqrt(rate1 * rate1 + widening) if widening > 0 else fabs(rate1)

    line.span = leaving(beta1, alpha1)
    line.span.sigma2 = direction(beta2.sin, rate2)
    line.span.sigma12 = upper_angle(minus(line.span.sigma2, line.span.sigma1))
    line.alpha1 = alpha1
    line.alpha2 = Angle(line.span.alpha0.sin / beta2.cos, rate2 / beta2.cos)
    omega = minus(
        Angle(line.span.alpha0.sin * beta2.sin, rate2),
        Angle(line.span.alpha0.sin * beta1.sin, rate1),
    )
    gap = minus(Angle(omega.sin if omega.sin > 0 else 0, omega.cos), p.lam.angle)
    return atan2(gap.sin, gap.cos) - longitude_lag(ellipsoid, &line.span)


cdef bint along_meridian(const CEllipsoid* ellipsoid, const Pair* p, Geodesic* line) noexcept nogil:
    cdef bint from_pole = p.beta1.cos == TINY
    if not (from_pole or p.lam.angle.sin == 0):
        return False
    line.alpha1 = p.lam.angle
    line.alpha2 = Angle(0, 1)
    line.span.alpha0 = Angle(0, 1)
    line.span.sigma1 = Angle(p.beta1.sin, line.alpha1.cos * p.beta1.cos)
    line.span.sigma2 = p.beta2
    line.span.sigma12 = upper_angle(minus(line.span.sigma2, line.span.sigma1))
    if line.span.sigma12 < 3 * TINY:  # one pole under two longitudes: (90, 0) and (90, 30)
        line.span.sigma1 = line.span.sigma2
        line.span.sigma12 = 0
    line.length = line.span.sigma12 + excess_length(ellipsoid, &line.span)
    # On a prolate body a meridian stops being shortest at its conjugate point.
    return (
        ellipsoid.f >= 0
        or from_pole
        or line.span.sigma12 < SHORT_ARC
        or scales(ellipsoid, &line.span).reduced_length >= 0
    )


cdef bint along_equator(const CEllipsoid* ellipsoid, const Pair* p, Geodesic* line) noexcept nogil:
    if p.beta1.sin != 0 or p.lam.supplement < ellipsoid.f * M_PI:
        return False
    cdef double sigma = p.lam.size / (1 - ellipsoid.f)
    line.alpha1 = line.alpha2 = Angle(1, 0)
    line.span = leaving(p.beta1, line.alpha1)
    extend(&line.span, sigma, Angle(sin(sigma), cos(sigma)))
    line.length = p.lam.size
    return True


cdef inline Angle great_circle_heading(Angle beta1, Angle beta2, Angle omega) noexcept nogil:
    """Return the great-circle heading from `beta1` to `beta2`, `omega` apart in longitude.

    Its sine and cosine are both scaled by the sine of the arc.
    """
    cdef double swing = beta2.cos * beta1.sin * omega.sin * omega.sin / (1 + fabs(omega.cos))
    if omega.cos >= 0:
        return Angle(beta2.cos * omega.sin, minus(beta2, beta1).sin + swing)
    return Angle(beta2.cos * omega.sin, minus(beta2, Angle(-beta1.sin, beta1.cos)).sin - swing)


cdef double astroid(double x, double y) noexcept nogil:
    """Return the positive root k of (x / (1 + k))^2 + (y / k)^2 = 1, to six digits, for y != 0."""
    cdef double k = max(fabs(y), fabs(x) - 1), a, b, step
    cdef int _
    # Start below the root, where the left side is convex and falling.
    for _ in range(ASTROID_STEPS):
        a = (x / (1 + k)) ** 2
        b = (y / k) ** 2
        step = (a + b - 1) / (2 * (a / (1 + k) + b / k))
        k += step
        if not step > ASTROID_DIGITS * k:
            break
    return k


cdef Angle antipodal_heading(const CEllipsoid* ellipsoid, const Pair* p) noexcept nogil:
    """Return a first heading for the nearly antipodal pair `p`, as a vector of any length.

    Near the antipode, the geodesics from a point envelop an astroid.
    """
    cdef Geodesic vertex
    vertex.span = leaving(p.beta1, Angle(1, 0))
    extend(&vertex.span, M_PI, Angle(0, -1))
    cdef double size = fabs(longitude_lag(ellipsoid, &vertex.span)), k, lag
    cdef double west = p.lam.supplement / size
    cdef double south = -minus(p.beta2, Angle(-p.beta1.sin, p.beta1.cos)).sin / (size * p.beta1.cos)
    # The astroid of a prolate body is that of an oblate one, turned by a right angle.
    if ellipsoid.f > 0:
        if south < ON_AXIS and west < 1 + PAST_CUSP:  # on the cut, where k = 0
            west = min(west, 1)
            return Angle(west, -sqrt(1 - west * west))
        k = astroid(west, max(south, ON_AXIS))
        lag = size * west * k / (1 + k)
    else:
        if west < ON_AXIS and south < 1 + PAST_CUSP:
            south = min(south, 1 - OFF_MERIDIAN)
            return Angle(sqrt(1 - south * south), -south)
        k = astroid(south, max(west, ON_AXIS))
        lag = min(size * west * (1 + k) / k, M_PI / 2)
    return great_circle_heading(p.beta1, p.beta2, Angle(sin(lag), -cos(lag)))


cdef bint first_guess(const CEllipsoid* ellipsoid, const Pair* p, Geodesic* line) noexcept nogil:
    """Set `line.alpha1` to a first heading for the pair `p`.

    Return True if the line is so short that this has solved the whole of `line`.
    """
    cdef Angle beta1 = p.beta1, beta2 = p.beta2, omega = p.lam.angle, rise = minus(beta2, beta1)
    cdef bint near = rise.cos >= 0 and rise.sin < 0.5 and p.lam.size * beta2.cos < 0.5
    cdef double speed = 1, size
    if near:  # a sphere of the local size is closer
        speed = (1 - ellipsoid.f) * stretch(
            ellipsoid, direction(beta1.sin + beta2.sin, beta1.cos + beta2.cos).sin
        )
        size = min(p.lam.size / speed, M_PI)
        omega = Angle(sin(size), cos(size))
    cdef Angle heading = great_circle_heading(beta1, beta2, omega), back
    cdef Angle arc = Angle(
        hypot(heading.sin, heading.cos), beta1.sin * beta2.sin + beta1.cos * beta2.cos * omega.cos
    )
    if near and arc.sin < SHORT_ARC:
        back = great_circle_heading(beta2, beta1, omega)
        line.alpha1 = line.alpha2 = Angle(1, 0)
        if arc.sin > TINY:
            line.alpha1 = direction(heading.sin, heading.cos)
            line.alpha2 = direction(back.sin, -back.cos)
        line.span = leaving(beta1, line.alpha1)
        extend(&line.span, arc.sin, arc)
        line.length = speed * arc.sin
        return True
    size = fabs(ellipsoid.f)
    if arc.cos < 0 and size < 0.25 and arc.sin < 3 * size * M_PI * beta1.cos * beta1.cos:
        heading = antipodal_heading(ellipsoid, p)
    line.alpha1 = direction(heading.sin, heading.cos) if heading.sin > TINY else Angle(1, 0)
    return False


cdef void iterate(const CEllipsoid* ellipsoid, const Pair* p, Geodesic* line) noexcept nogil:
    """Move line.alpha1 to the one root in (0, pi) at which the overshoot rises through zero."""
    cdef Angle alpha = line.alpha1, low = Angle(TINY, 1), high = Angle(TINY, -1), trial
    cdef double miss = 0, slope, step, tolerance = DBL_EPSILON
    cdef int count
    for count in range(MOST_STEPS):
        miss = shoot(ellipsoid, p, alpha, line)
        if line.alpha2.cos == 0:  # vertex to vertex: the limit of the quotient below
            slope = -2 * (1 - ellipsoid.f) * stretch(ellipsoid, p.beta1.sin) / p.beta1.sin
        else:
            slope = scales(ellipsoid, &line.span).reduced_length / (line.alpha2.cos * p.beta2.cos)
        # A prolate body has a false root at due south, past the conjugate point.
        if not fabs(miss) > tolerance and not (ellipsoid.f < 0 and slope < -SLOPE_NOISE):
            break
        if miss > 0 or (ellipsoid.f < 0 and slope < 0 and miss > -tolerance):
            high = alpha
        else:
            low = alpha
        if slope > 0 and (count < NEWTON_STEPS or count % 2):
            step = -miss / slope
            trial = direction(alpha.sin + step * alpha.cos, alpha.cos - step * alpha.sin)
            if trial.sin > 0 and minus(trial, low).sin >= 0 and minus(high, trial).sin >= 0:
                alpha = trial
                if fabs(miss) < NEARLY_THERE:
                    tolerance = MISS_NOISE
                continue
        alpha = direction(low.sin + high.sin, low.cos + high.cos)
    line.length = line.span.sigma12 + (
        excess_length(ellipsoid, &line.span) - line.span.alpha0.sin * miss
    )


cdef double turn_of(
    const CEllipsoid* ellipsoid, const Pair* p, const Geodesic* line
) noexcept nogil:
    """Return alpha2 - alpha1 of `line`, in radians.

    All but long lines use the formula for the spherical excess, which does not cancel.
    """
    cdef double omega = p.lam.size + longitude_lag(ellipsoid, &line.span)
    cdef double z1 = p.beta1.sin, z2 = p.beta2.sin, d1 = 1 + p.beta1.cos, d2 = 1 + p.beta2.cos
    if omega < 2 and z2 - z1 < 1.5 and p.beta1.cos > TINY:
        return 2 * atan2(sin(omega / 2) * (z1 * d2 + z2 * d1), cos(omega / 2) * (z1 * z2 + d1 * d2))
    cdef Angle turn = minus(line.alpha2, line.alpha1)
    return -M_PI if turn.sin == 0 and turn.cos < 0 else atan2(turn.sin, turn.cos)


cdef Geodesic solve_inverse(
    const CCall* call, double lat1, double lon1, double lat2, double lon2
) noexcept nogil:
    """Return the shortest geodesic between the valid points `lat1`, `lon1` and `lat2`, `lon2`."""
    cdef const CEllipsoid* ellipsoid = call.ellipsoid
    cdef Geodesic line
    cdef Pair p
    cdef bint swap = fabs(lat1) < fabs(lat2)
    if swap:
        lat1, lat2 = lat2, lat1
    cdef double south = copysign(1, -lat1)
    p.lam = separation(call.angle, lon1, lon2)
    p.beta1 = reduced_latitude(ellipsoid, call.angle, south * lat1)
    p.beta2 = reduced_latitude(ellipsoid, call.angle, south * lat2)
    # Where rounding has made the latitudes equal in size in the part (sine or cosine) that `shoot`
    # compares, make the other part equal too.
    if p.beta2.cos <= p.beta1.cos if p.beta1.cos < -p.beta1.sin else (
        fabs(p.beta2.sin) >= -p.beta1.sin
    ):
        p.beta2 = Angle(copysign(p.beta1.sin, p.beta2.sin), p.beta1.cos)

    if not (
        along_meridian(ellipsoid, &p, &line)
        or along_equator(ellipsoid, &p, &line)
        or first_guess(ellipsoid, &p, &line)
    ):
        iterate(ellipsoid, &p, &line)

    cdef double east = p.lam.east, north = -south if swap else south
    line.length = max(line.length, 0)
    line.turn = turn_of(ellipsoid, &p, &line) * east * south
    line.lam = p.lam.size * east
    if swap:
        line.alpha1, line.alpha2 = line.alpha2, line.alpha1
        line.span.sigma1, line.span.sigma2 = line.span.sigma2, line.span.sigma1
    line.alpha1 = Angle(line.alpha1.sin * east, line.alpha1.cos * north)
    line.alpha2 = Angle(line.alpha2.sin * east, line.alpha2.cos * north)
    line.span.alpha0.sin *= east
    line.span.sigma1 = Angle(line.span.sigma1.sin * south, line.span.sigma1.cos * north)
    line.span.sigma2 = Angle(line.span.sigma2.sin * south, line.span.sigma2.cos * north)
    return line
