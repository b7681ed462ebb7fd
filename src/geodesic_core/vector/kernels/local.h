/* Local lines, by series about the mid-latitude phi. make_local_series.py derives them.
 *
 * d and l are the differences of latitude and longitude in radians, x = d^2, y = l^2, and
 * w = cos^2(phi). Nothing is a difference of large terms, so errors are relative to the length.
 */
#ifndef GC_LOCAL_H
#define GC_LOCAL_H

#include "simd/trig.h"

/* The largest d and l of a local line, in right angles. The series are cut to suit these limits. */
#define LATITUDE_REACH (1.0 / 90)
#define LONGITUDE_REACH (1.5 / 90)

/* Returns a number whose magnitude is |lambda| for the rows `in`, and whose sign has no meaning. If
 * the longitudes differ by over a turn and a half, it is too large, but never too small. */
INLINE V longitude_gap(const gc_angle_unit *unit, const V *in) {
    const V half_turn = splat(2 * unit->right);
    return sub(magnitude(sub(magnitude(sub(in[3], in[1])), half_turn)), half_turn);
}

/* Returns the lanes of `in` whose latitudes are both short of the poles. The general kernels keep
 * the poles, whose azimuths are a convention, and invalid latitudes. */
INLINE Mask off_the_poles(const gc_angle_unit *unit, const V *in) {
    return less(maximum(magnitude(in[0]), magnitude(in[2])), splat(unit->right));
}

/* Returns the lanes that are local lines. `in` is lat1, lon1, lat2, lon2. */
INLINE Mask local_rows(const gc_angle_unit *unit, const V *in) {
    return both(both(within(sub(in[2], in[0]), LATITUDE_REACH * unit->right),
                     within(longitude_gap(unit, in), LONGITUDE_REACH * unit->right)),
                off_the_poles(unit, in));
}

/* Returns lon2 - lon1 of the rows `in`, less whole turns. */
INLINE V longitude_change(const gc_angle_unit *unit, const V *in) {
    const V east = sub(in[3], in[1]);
    /* If no lane needs reducing, skip the reduction, which would give the same bits. */
    if (!bits(less(splat(2 * unit->right), magnitude(east)))) return east;
    const V turns = nearest(east, unit->to_radians * (0.5 / PI));
    return less_right_angles(unit, east, lost_in(east, in[1], in[3]), scale(turns, 4));
}

INLINE V sine_midway(const gc_angle_unit *unit, const V *in) {
    return sin_quadrant(scale(add(in[0], in[2]), unit->to_radians / 2));
}

/* Writes both azimuths of the rows `in` to `out`. (east, north) is the direction of the mean of the
 * two headings, and `half_turn` is half their difference, both as if the line ran east. `change` is
 * the change of longitude, which is negative for a line that runs west. */
INLINE void azimuths_about(const gc_call *call, const V *in, V change, V east, V north, V half_turn,
                           V *out) {
    /* Identical points face the equator, and a meridian keeps the sign of lon2 - lon1. */
    const Mask identical = within(add(magnitude(north), east), 0);
    const V side = where(within(change, 0), sub(in[3], in[1]), change);
    const Split mean = upper_atan2(east, where(identical, flip(splat(-1), in[0]), north));
    out[0] = bounded_azimuth(call, (Split){mean.coarse, sub(mean.fine, half_turn)}, side);
    out[1] = bounded_arrival(call, (Split){mean.coarse, add(mean.fine, half_turn)}, side);
}

typedef struct {
    V d, l, x, y, cos, w;
} Local;

INLINE Local local_of(const gc_angle_unit *unit, const V *in) {
    const V d = scale(sub(in[2], in[0]), unit->to_radians);
    const V l = scale(longitude_change(unit, in), unit->to_radians);
    const V cos = cosine_midway(unit, in[0], in[2]);
    return (Local){d, l, square(d), square(l), cos, square(cos)};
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

/* Evaluates the series `name` to second order in x and y. `start` is its constant term, and
 * `further` is added to the coefficient of y^2. */
#define SECOND_ORDER(name, start, further)                                    \
    mad(p->x, mad(p->x, C(name##_20), mad(p->y, C(name##_11), C(name##_10))), \
        mad(p->y, mad(p->y, add(C(name##_02), further), C(name##_01)), start))

INLINE Bits local_distance(const gc_call *call, const V *in, V *out) {
    const Local p = local_of(call->angle, in);
    out[0] = length_of(call, &p);
    return ALL_LANES;
}

INLINE Bits local_inverse(const gc_call *call, const V *in, V *out) {
    const Local line = local_of(call->angle, in), *p = &line;
    const V third = mad(p->x, C(bearing_12), mul(p->y, C(bearing_03)));
    const V stretch = mad(p->w, splat(call->ellipsoid->ep2), splat(1));
    const V size = magnitude(p->l),
            east = mul(mul(mul(size, p->cos), stretch), SECOND_ORDER(bearing, splat(1), third));
    const V turn =
        mul(mul(size, sine_midway(call->angle, in)), SECOND_ORDER(turn, splat(1), splat(0)));
    out[0] = length_of(call, p);
    azimuths_about(call, in, p->l, east, p->d, scale(turn, 0.5), out + 1);
    return ALL_LANES;
}

INLINE Bits local_edge(const gc_call *call, const V *in, V *out) {
    const Local line = local_of(call->angle, in), *p = &line;
    const V third = mad(p->x, C(area_12), mul(p->y, C(area_03)));
    const V with_x2 = mul(square(p->x), mad(p->x, C(area_30), mul(p->y, C(area_21))));
    const V mean = add(POLYNOMIAL(p->w, call->ellipsoid->zone), SECOND_ORDER(area, with_x2, third));
    out[0] = length_of(call, p);
    out[1] = scale(mul(mul(p->l, sine_midway(call->angle, in)), mean), call->radius * call->radius);
    out[2] = p->l;
    return ALL_LANES;
}

#undef C
#endif
