/* The three spherical formulas. Each maps lat1, lon1, lat2, lon2 to a distance. */
#ifndef GC_SPHERICAL_H
#define GC_SPHERICAL_H

#include "simd/trig.h"

INLINE V arc_length(const gc_call *call, V h, V g) {
    const Split sigma = arc_from_halves(h, g);
    return scale(add(sigma.coarse, sigma.fine), call->radius);
}

/* sin^2(lambda / 2) */
INLINE V haversine_of(Separation l) {
    const V s2 = square(sincos_octant(l.half).sin);
    return where(l.odd, sub(splat(1), s2), s2);
}

INLINE Bits law_of_cosines_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const gc_angle_unit *unit = call->angle;
    const Separation l = separation(unit, x[1], x[3]);
    const Angle phi1 = sincos_latitude(unit, x[0]), phi2 = sincos_latitude(unit, x[2]);
    const V cos_lambda = nmad(haversine_of(l), splat(2), splat(1));
    const V cosine = mad(mul(phi1.cos, phi2.cos), cos_lambda, mul(phi1.sin, phi2.sin));
    const V half = maximum(minimum(scale(cosine, 0.5), splat(0.5)), splat(-0.5));
    (void)evaluations;
    y[0] = arc_length(call, sub(splat(0.5), half), add(splat(0.5), half));
    return bits(usable(unit, x[0], x[2], l));
}

INLINE Bits haversine_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const gc_angle_unit *unit = call->angle;
    const Separation l = separation(unit, x[1], x[3]);
    const V rise = sin_quadrant(scale(sub(x[0], x[2]), unit->to_radians / 2));
    const V cosines =
        mul(sin_quadrant(colatitude(unit, x[0])), sin_quadrant(colatitude(unit, x[2])));
    const V h = minimum(mad(cosines, haversine_of(l), square(rise)), splat(1));
    (void)evaluations;
    y[0] = arc_length(call, h, sub(splat(1), h));
    return bits(usable(unit, x[0], x[2], l));
}

/* Vincenty's formula for the sphere. */
INLINE Bits spherical_vincenty_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const gc_angle_unit *unit = call->angle;
    const Separation l = separation(unit, x[1], x[3]);
    const Angle phi1 = sincos_latitude(unit, x[0]), phi2 = sincos_latitude(unit, x[2]);
    const Angle half = half_separation(l);
    const V cos_lambda = nmad(scale(half.sin, 2), half.sin, splat(1));
    const V east = mul(phi2.cos, mul(scale(half.sin, 2), half.cos));
    const V north = nmad(mul(phi1.sin, phi2.cos), cos_lambda, mul(phi1.cos, phi2.sin));
    const V cosine = mad(mul(phi1.cos, phi2.cos), cos_lambda, mul(phi1.sin, phi2.sin));
    const Split sigma = upper_atan2(root(mad(east, east, square(north))), cosine);
    (void)evaluations;
    y[0] = scale(mad(sigma.coarse, splat(PI / 2), sigma.fine), call->radius);
    return bits(usable(unit, x[0], x[2], l));
}

#endif
