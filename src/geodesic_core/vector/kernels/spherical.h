/* The three spherical formulas. Each maps lat1, lon1, lat2, lon2 and their terms to a distance. The
 * call's ellipsoid is a sphere, so the reduced latitude beta is the latitude phi itself. */
#ifndef GC_SPHERICAL_H
#define GC_SPHERICAL_H

#include "terms.h"

INLINE V arc_length(const gc_call *call, V h, V g) {
    const Split sigma = arc_from_halves(h, g);
    return scale(add(sigma.coarse, sigma.fine), call->radius);
}

INLINE Bits law_of_cosines_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const Angle phi1 = first_beta(x), phi2 = second_beta(x);
    const V cos_lambda = nmad(TERM(x, LONGITUDES, HAVERSINE), splat(2), splat(1));
    const V cosine = mad(mul(phi1.cos, phi2.cos), cos_lambda, mul(phi1.sin, phi2.sin));
    const V half = maximum(minimum(scale(cosine, 0.5), splat(0.5)), splat(-0.5));
    (void)evaluations;
    y[0] = arc_length(call, sub(splat(0.5), half), add(splat(0.5), half));
    return bits(usable_pair(call, x));
}

INLINE Bits haversine_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const V rise = sin_quadrant(scale(sub(x[0], x[2]), call->angle->to_radians / 2));
    const V cosines = mul(TERM(x, FIRST_LATITUDE, COS_PHI), TERM(x, SECOND_LATITUDE, COS_PHI));
    const V h = minimum(mad(cosines, TERM(x, LONGITUDES, HAVERSINE), square(rise)), splat(1));
    (void)evaluations;
    y[0] = arc_length(call, h, sub(splat(1), h));
    return bits(usable_pair(call, x));
}

INLINE Bits spherical_vincenty_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const Angle phi1 = first_beta(x), phi2 = second_beta(x), half = half_longitude(x);
    const V cos_lambda = nmad(scale(half.sin, 2), half.sin, splat(1));
    const V east = mul(phi2.cos, mul(scale(half.sin, 2), half.cos));
    const V north = nmad(mul(phi1.sin, phi2.cos), cos_lambda, mul(phi1.cos, phi2.sin));
    const V cosine = mad(mul(phi1.cos, phi2.cos), cos_lambda, mul(phi1.sin, phi2.sin));
    const Split sigma = upper_atan2(root(mad(east, east, square(north))), cosine);
    (void)evaluations;
    y[0] = scale(mad(sigma.coarse, splat(PI / 2), sigma.fine), call->radius);
    return bits(usable_pair(call, x));
}

#endif
