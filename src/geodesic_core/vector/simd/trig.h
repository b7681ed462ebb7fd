/* Trigonometry over lanes, in degrees or radians. Reductions are exact in degrees. */
#ifndef GC_TRIG_H
#define GC_TRIG_H

#include "core.h"
#include "coefficients.h"
#include "lanes.h"

#define PI 3.141592653589793

/* Larger angles are left to the scalar code: right_hi times a larger count would round. */
#define LARGEST_ANGLE 1e5

typedef struct {
    V sin, cos;
} Angle;

/* The three _octant functions take x in radians, with |x| <= pi/4. */
INLINE V sin_octant(V x) {
    const V u = square(x);
    return mad(mul(x, u), POLYNOMIAL(u, SINE), x);
}
INLINE V cos_octant(V x) {
    const V u = square(x);
    return mad(u, POLYNOMIAL(u, COSINE), splat(1));
}
INLINE Angle sincos_octant(V x) { return (Angle){sin_octant(x), cos_octant(x)}; }

/* Returns sin(x), for |x| <= pi/2 radians. */
INLINE V sin_quadrant(V x) {
    const V u = square(x);
    return mad(mul(x, u), POLYNOMIAL(u, WIDE_SINE), x);
}

INLINE Angle swapped(Mask m, Angle a) {
    return (Angle){where(m, a.cos, a.sin), where(m, a.sin, a.cos)};
}

/* Returns a right angle less |latitude|, in radians. */
INLINE V colatitude(const gc_angle_unit *unit, V latitude) {
    const V rest = sub(splat(unit->right), magnitude(latitude));
    return mad(rest, splat(unit->to_radians), splat(unit->right_error));
}

/* Returns the cosine of the mean of lat1 and lat2. It adds their colatitudes, each of which is
 * exact near its pole, where the sum of the latitudes would not be. */
INLINE V cosine_midway(const gc_angle_unit *unit, V lat1, V lat2) {
    const V sum = add(lat1, lat2), right = splat(unit->right);
    const V rest = add(sub(right, flip(lat1, sum)), sub(right, flip(lat2, sum)));
    return sin_quadrant(mad(rest, splat(unit->to_radians / 2), splat(unit->right_error)));
}

INLINE Angle sincos_latitude(const gc_angle_unit *unit, V latitude) {
    const V x = scale(magnitude(latitude), unit->to_radians), co = colatitude(unit, latitude);
    const Angle a = swapped(less(co, x), sincos_octant(minimum(co, x)));
    return (Angle){flip(a.sin, latitude), a.cos};
}

/* Returns x + small, less `count` right angles. `count` is a whole number. */
INLINE V less_right_angles(const gc_angle_unit *unit, V x, V small, V count) {
    return add(nmad(count, splat(unit->right_hi), x), nmad(count, splat(unit->right_lo), small));
}

/* An angle in two parts, so that its user rounds their sum only once. */
typedef struct {
    V coarse, fine;
} Split;

/* Splits x into `coarse`, a whole number of right angles from -2 to 2, and `fine`, of at most pi/4
 * radians. Whole turns are dropped. |x| must be at most LARGEST_ANGLE. */
INLINE Split quadrant_of(const gc_angle_unit *unit, V x) {
    const V count = nearest(x, unit->to_radians * (2 / PI));
    const V rest = less_right_angles(unit, x, splat(0), count);
    return (Split){nmad(nearest(count, 0.25), splat(4), count), scale(rest, unit->to_radians)};
}

INLINE Angle sincos_quadrant(Split x) {
    const Angle a = sincos_octant(x.fine);
    const V c = sub(splat(1), magnitude(x.coarse)), s = mad(x.coarse, c, x.coarse);
    return (Angle){mad(a.sin, c, mul(a.cos, s)), nmad(a.sin, s, mul(a.cos, c))};
}

INLINE Angle sincos_any(const gc_angle_unit *unit, V x) {
    return sincos_quadrant(quadrant_of(unit, x));
}

/* small_sin and small_cos_minus_one take |x| <= pi/200 radians. At pi/150 the error is 4e-16. */
INLINE V small_sin(V x) {
    const V u = square(x);
    return mad(mul(x, u), mad(u, splat(1. / 120), splat(-1. / 6)), x);
}
INLINE V small_cos_minus_one(V x) {
    const V u = square(x);
    return mul(u, mad(u, mad(u, splat(-1. / 720), splat(1. / 24)), splat(-0.5)));
}

/* Returns the angle a turned by x radians. x must be small enough for small_sin. */
INLINE Angle rotate(Angle a, V x) {
    const V s = small_sin(x), c = small_cos_minus_one(x);
    return (Angle){add(a.sin, mad(a.cos, s, mul(a.sin, c))),
                   add(a.cos, nmad(a.sin, s, mul(a.cos, c)))};
}

/* The difference of two longitudes, without the rounding of their subtraction. */
typedef struct {
    V rounded;
    V half;   /* half of what is left after whole half turns, in radians: at most pi/4 */
    Mask odd; /* whether the number of those half turns is odd */
} Separation;

/* Returns the rounding error of d, which is lon2 - lon1 as computed. */
INLINE V lost_in(V d, V lon1, V lon2) {
    const V part = sub(d, lon2);
    return sub(sub(lon2, sub(d, part)), add(lon1, part));
}

INLINE Separation separation(const gc_angle_unit *unit, V lon1, V lon2) {
    const V d = sub(lon2, lon1), lost = lost_in(d, lon1, lon2);
    const V half_turns = nearest(d, unit->to_radians * (1 / PI));
    const V rest = less_right_angles(unit, d, lost, add(half_turns, half_turns));
    const V parity = nmad(nearest(half_turns, 0.5), splat(2), half_turns);
    return (Separation){d, scale(rest, unit->to_radians / 2), less(splat(0), magnitude(parity))};
}

/* Returns the sine and cosine of |lambda| / 2, where lambda is l reduced to at most a half turn. */
INLINE Angle half_separation(Separation l) {
    return swapped(l.odd, sincos_octant(magnitude(l.half)));
}

/* Returns |lambda| in radians, where lambda is l reduced to at most a half turn. */
INLINE V size_of(Separation l) {
    const V rest = scale(magnitude(l.half), 2);
    return where(l.odd, sub(splat(PI), rest), rest);
}

/* Returns a number with the sign of l reduced to at most a half turn. At 0 and at a half turn, the
 * sign is that of lon2 - lon1. */
INLINE V eastward(Separation l) {
    return where(within(l.half, 0), l.rounded, where(l.odd, negate(l.half), l.half));
}

/* Returns the arc in [0, pi] whose half has squared sine h and squared cosine g. Both parts of the
 * result are in radians. */
INLINE Split arc_from_halves(V h, V g) {
    const V least = minimum(h, g), minus_cos = sub(h, g);
    const Mask middle = less(splat(0.25), least), near = less(h, g);
    const V x = where(middle, minus_cos, root(least)), u = where(middle, square(minus_cos), least);
    const V arcsine = mad(mul(x, u), POLYNOMIAL(u, ARCSINE), x);
    const V factor = where(near, splat(2), splat(-2));
    return (Split){where(middle, splat(PI / 2), where(near, splat(0), splat(PI))),
                   where(middle, arcsine, mul(factor, arcsine))};
}

/* Returns atan2(|y|, x), or NaN at the origin. `coarse` is in right angles and is a multiple of
 * 1/2; `fine` is in radians. */
INLINE Split upper_atan2(V y, V x) {
    const V ay = magnitude(y), ax = magnitude(x), low = minimum(ax, ay), high = maximum(ax, ay);
    const Mask diagonal = less(scale(high, 0.41421356237309503), low);
    const V t = divide(where(diagonal, sub(low, high), low), where(diagonal, add(low, high), high));
    const V u = square(t), fine = mad(mul(t, u), POLYNOMIAL(u, ARCTANGENT), t);
    /* Measure from the y axis, where the reflection in it is a change of sign. */
    const V lean = sub(ax, ay), side = negate(x);
    const V coarse = where(diagonal, splat(0.5), where(less(ax, ay), splat(0), splat(1)));
    return (Split){add(splat(1), flip(coarse, side)), flip(flip(fine, lean), x)};
}

/* small_atan takes |t| <= SMALL_TANGENT, where the first term left out is 1e-18 of the whole. */
#define SMALL_TANGENT 0.04
INLINE V small_atan(V t) {
    static const double TAYLOR[] = {-1. / 3, 1. / 5, -1. / 7, 1. / 9, -1. / 11};
    const V u = square(t);
    return mad(mul(t, u), horner(u, TAYLOR, 5), t);
}

INLINE Split flipped(Split a, V sign) { return (Split){flip(a.coarse, sign), flip(a.fine, sign)}; }

/* Returns origin + a in `unit`, where a is split as upper_atan2 splits its result. */
INLINE V in_unit(const gc_angle_unit *unit, Split a, V origin) {
    const V fine = mad(a.fine, splat(unit->from_radians), scale(a.coarse, unit->right_lo));
    return add(mad(a.coarse, splat(unit->right_hi), origin), fine);
}

INLINE V signed_atan2(const gc_angle_unit *unit, V y, V x) {
    return flip(in_unit(unit, upper_atan2(y, x), splat(0)), y);
}

/* Returns the azimuth with magnitude `size` and the sign of `east`, in the range that `call` asks
 * for. */
INLINE V azimuth_of(const gc_call *call, Split size, V east) {
    const gc_angle_unit *unit = call->angle;
    if (call->headings) return flip(in_unit(unit, size, splat(0)), east);
    Split a = flipped(size, east);
    a.coarse = add(a.coarse, sub(splat(2), flip(splat(2), east)));
    const V angle = in_unit(unit, a, splat(0));
    return where(at_most(splat(4 * unit->right), angle), splat(0), angle);
}

INLINE V azimuth(const gc_call *call, V east, V north) {
    return azimuth_of(call, upper_atan2(east, north), east);
}

/* Returns the longitude start + lambda, less whole turns. lambda is split as upper_atan2 splits its
 * result. */
INLINE V longitude_after(const gc_angle_unit *unit, V start, Split lambda) {
    const V laps = nearest(in_unit(unit, lambda, start), unit->to_radians * (0.5 / PI));
    lambda.coarse = nmad(laps, splat(4), lambda.coarse);
    return in_unit(unit, lambda, start);
}

/* Returns the azimuth to report at the second point, where the direction of travel is (east,
 * north). */
INLINE V arrival(const gc_call *call, V east, V north) {
    const V sense = splat(call->headings ? 1 : -1);
    return azimuth(call, mul(east, sense), mul(north, sense));
}

/* Returns azimuth_of(call, size, east), clamped in case rounding has taken `size` just past north
 * or south. */
INLINE V bounded_azimuth(const gc_call *call, Split size, V east) {
    const V angle = azimuth_of(call, size, east), half_turn = splat(2 * call->angle->right);
    return call->headings ? flip(minimum(magnitude(angle), half_turn), east)
                          : maximum(angle, splat(0));
}

/* Returns the azimuth to report at the second point, clamped as in bounded_azimuth. The heading
 * there has magnitude `size` and the sign of `east`. */
INLINE V bounded_arrival(const gc_call *call, Split size, V east) {
    const Split back = {sub(splat(2), size.coarse), negate(size.fine)};
    return call->headings ? bounded_azimuth(call, size, east)
                          : bounded_azimuth(call, back, negate(east));
}

/* Returns the lanes where lat1 and lat2 are valid, and the difference of longitudes l is small
 * enough to be reduced here. */
INLINE Mask usable(const gc_angle_unit *unit, V lat1, V lat2, Separation l) {
    return both(both(within(lat1, unit->right), within(lat2, unit->right)),
                within(l.rounded, LARGEST_ANGLE));
}

#endif
