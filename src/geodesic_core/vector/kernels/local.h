/* Local lines, by series about the mid-latitude phi. make_local_series.py derives them.
 *
 * d and l are the differences of latitude and longitude in radians, x = d^2, y = l^2, and
 * w = cos^2(phi). Nothing is a difference of large terms, so errors are relative to the length.
 */
#ifndef GC_LOCAL_H
#define GC_LOCAL_H

#include "simd/trig.h"

/* The largest d and l, in right angles. The series are cut to suit these. */
#define LATITUDE_REACH (1.0 / 90)
#define LONGITUDE_REACH (1.5 / 90)

/* Whether each of the rows lat1, lon1, lat2, lon2 is within reach, if it is valid. */
INLINE Mask within_reach(const gc_angle_unit *unit, const V *x) {
    const V half_turn = splat(2 * unit->right);
    const V from_opposite = magnitude(sub(magnitude(sub(x[3], x[1])), half_turn));
    return both(within(sub(x[2], x[0]), LATITUDE_REACH * unit->right),
                within(sub(from_opposite, half_turn), LONGITUDE_REACH * unit->right));
}

/* A looser test, from what the general kernels compute anyway. */
INLINE Mask may_be_within_reach(const gc_angle_unit *unit, const V *x) {
    const V half = separation(unit, x[1], x[3]).half;
    return both(within(sub(x[2], x[0]), LATITUDE_REACH * unit->right),
                within(half, 1.01 * LONGITUDE_REACH * PI / 4));
}

/* The general kernels keep the poles, whose azimuths are a convention. */
INLINE Mask off_the_poles(const gc_angle_unit *unit, const V *x) {
    return less(maximum(magnitude(x[0]), magnitude(x[2])), splat(unit->right));
}

typedef struct {
    V d, l, x, y, cos, w;
    V latitudes; /* their sum, in the call's unit */
} Local;

INLINE Local local_of(const gc_angle_unit *unit, const V *in) {
    V east = sub(in[3], in[1]);
    if (bits(less(splat(2 * unit->right), magnitude(east)))) { /* the same bits, for the others */
        const V turns = nearest(east, unit->to_radians * (0.5 / PI));
        east = less_right_angles(unit, east, lost_in(east, in[1], in[3]), scale(turns, 4));
    }
    const V d = scale(sub(in[2], in[0]), unit->to_radians), l = scale(east, unit->to_radians);
    const V latitudes = add(in[0], in[2]), cos = cosine_midway(unit, in[0], in[2]);
    return (Local){d, l, square(d), square(l), cos, square(cos), latitudes};
}

INLINE V sine_of(const gc_angle_unit *unit, const Local *p) {
    return sin_quadrant(scale(p->latitudes, unit->to_radians / 2));
}

#define C(name) \
    horner(p->w, call->ellipsoid->local.name, sizeof call->ellipsoid->local.name / sizeof(double))

INLINE V length_of(const gc_call *call, const Local *p) {
    const double ep2 = call->ellipsoid->ep2;
    const V x = p->x, y = p->y;
    /* m = 1 / (1 + e'^2 w), to the seventh power of its small part. */
    const V t = scale(p->w, -ep2), t2 = square(t), two = add(splat(1), t), four = mad(two, t2, two);
    const V m = mad(four, square(t2), four), n = scale(m, 1 + ep2);

    const V with_x2 = mad(y, mad(y, C(length_22), C(length_21)), C(length_20));
    const V with_x = mad(y, mad(y, C(length_13), C(length_12)), C(length_11));
    const V higher = mad(x, mad(x, mad(y, C(length_31), C(length_30)), with_x2), mul(y, with_x));
    const V parallel = mad(y, mad(y, mad(y, C(length_04), C(length_03)), C(length_02)), n);
    return scale(quick_root(mad(x, mad(n, square(m), higher), mul(mul(p->w, y), parallel))),
                 call->radius);
}

/* The terms of the first two orders of a series that starts at `start`; `further` joins that of
 * y^2. */
#define SECOND_ORDER(name, start, further)                                    \
    mad(p->x, mad(p->x, C(name##_20), mad(p->y, C(name##_11), C(name##_10))), \
        mad(p->y, mad(p->y, add(C(name##_02), further), C(name##_01)), start))

INLINE void local_distance(const gc_call *call, const V *in, V *out) {
    const Local p = local_of(call->angle, in);
    out[0] = length_of(call, &p);
}

/* An azimuth whose size rounding may have taken just past north or south. */
INLINE V bounded_azimuth(const gc_call *call, Split size, V east) {
    const V angle = azimuth_of(call, size, east), half_turn = splat(2 * call->angle->right);
    return call->headings ? flip(minimum(magnitude(angle), half_turn), east)
                          : maximum(angle, splat(0));
}

INLINE void local_inverse(const gc_call *call, const V *in, V *out) {
    const Local line = local_of(call->angle, in), *p = &line;
    const V third = mad(p->x, C(bearing_12), mul(p->y, C(bearing_03)));
    const V stretch = mad(p->w, splat(call->ellipsoid->ep2), splat(1));
    const V size = magnitude(p->l),
            east = mul(mul(mul(size, p->cos), stretch), SECOND_ORDER(bearing, splat(1), third));
    const V turn = mul(mul(size, sine_of(call->angle, p)), SECOND_ORDER(turn, splat(1), splat(0)));

    /* Identical points face the equator, and a meridian keeps the sign of lon2 - lon1. */
    const V north = where(within(add(magnitude(p->d), east), 0), flip(splat(-1), in[0]), p->d);
    const V side = where(within(p->l, 0), sub(in[3], in[1]), p->l);
    const Split mean = upper_atan2(east, north);
    const Split first = {mean.coarse, nmad(turn, splat(0.5), mean.fine)};
    const Split second = {mean.coarse, mad(turn, splat(0.5), mean.fine)};
    const Split back = {sub(splat(2), second.coarse), negate(second.fine)};
    out[0] = length_of(call, p);
    out[1] = bounded_azimuth(call, first, side);
    out[2] = call->headings ? bounded_azimuth(call, second, side)
                            : bounded_azimuth(call, back, negate(side));
}

INLINE void local_edge(const gc_call *call, const V *in, V *out) {
    const Local line = local_of(call->angle, in), *p = &line;
    const V third = mad(p->x, C(area_12), mul(p->y, C(area_03)));
    const V with_x2 = mul(square(p->x), mad(p->x, C(area_30), mul(p->y, C(area_21))));
    const V mean = add(POLYNOMIAL(p->w, call->ellipsoid->zone), SECOND_ORDER(area, with_x2, third));
    out[0] = length_of(call, p);
    out[1] = scale(mul(mul(p->l, sine_of(call->angle, p)), mean), call->radius * call->radius);
    out[2] = p->l;
}

#undef C
#endif
