/* The direct problem: two Newton steps on sigma, then spherical trigonometry. */
#ifndef GC_DIRECT_H
#define GC_DIRECT_H

#include "ellipsoid.h"

/* z and its rate at a point of the geodesic, which turn together like a sine and a cosine. */
INLINE Angle advance(Angle start, Angle sigma) {
    return (Angle){mad(start.sin, sigma.cos, mul(start.cos, sigma.sin)),
                   nmad(start.sin, sigma.sin, mul(start.cos, sigma.cos))};
}

/* The part of an integral that does not grow with sigma, negated. */
INLINE V periodic(Primitive i, Angle start, Angle end) {
    return sub(mul(mul(end.sin, end.cos), i.p2), mul(mul(start.sin, start.cos), i.p1));
}

/* The code for one row has the conventions for the poles and the antimeridian. */
INLINE Bits settled_ends(const gc_angle_unit *unit, const V *x, V arc, V least_cosine, V lon2) {
    const Mask valid = both(both(within(x[0], unit->right), within(x[1], LARGEST_ANGLE)),
                            both(within(x[2], LARGEST_ANGLE), within(arc, LARGEST_ANGLE)));
    const Mask regular =
        both(less(splat(1e-15), least_cosine), less(magnitude(lon2), splat(2 * unit->right)));
    return bits(both(valid, regular));
}

/* lat, lon, azimuth, distance -> lat, lon, back azimuth */
INLINE Bits direct_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const gc_ellipsoid *ellipsoid = call->ellipsoid;
    const gc_angle_unit *unit = call->angle;
    const double f = ellipsoid->f;
    const Angle beta = reduced_latitude(call, x[0]);
    Angle alpha = sincos_any(unit, x[2]);
    alpha.sin = where(within(alpha.sin, 0), flip(splat(0), x[2]), alpha.sin);
    const V sin_alpha0 = mul(alpha.sin, beta.cos), q = nmad(sin_alpha0, sin_alpha0, splat(1));
    const Angle start = {beta.sin, mul(alpha.cos, beta.cos)};
    (void)evaluations;

    const V mean = f == 0 ? splat(0) : primitive(&ellipsoid->length, q, q, q).mean;
    V arc = divide(x[3], mad(mean, splat(call->radius), splat(call->radius)));
    Angle sigma = sincos_any(&gc_radians, arc), end = advance(start, sigma);
    V lag = splat(0);
    if (f != 0) {
        /* What the rounding of that quotient left over. */
        const V rest =
            nmad(mean, arc, scale(nmad(arc, splat(call->radius), x[3]), 1 / call->radius));
        V moved = splat(0);
        for (int pass = 0; pass < 2; pass++) {
            const V wave =
                periodic(primitive(&ellipsoid->length, q, start.sin, end.sin), start, end);
            const V missing = sub(add(rest, wave), mad(mean, moved, moved));
            const V speed2 = mad(square(end.sin), splat(f * (2 - f)), splat((1 - f) * (1 - f)));
            const V step = mul(missing, inverse_root(speed2));
            moved = add(moved, step);
            sigma = rotate(sigma, step);
            end = advance(start, sigma);
        }
        const Primitive i = primitive(&ellipsoid->longitude, q, start.sin, end.sin);
        lag = mul(sin_alpha0, mad(i.mean, add(arc, moved), negate(periodic(i, start, end))));
    }

    const V cos_beta2 = root(mad(end.cos, end.cos, square(sin_alpha0)));
    const V east = mul(sigma.sin, alpha.sin);
    const V ahead = nmad(mul(beta.sin, sigma.sin), alpha.cos, mul(beta.cos, sigma.cos));
    Split lambda = flipped(upper_atan2(east, ahead), east);
    lambda.fine = sub(lambda.fine, lag);
    y[0] = where(within(x[3], 0), x[0], signed_atan2(unit, end.sin, scale(cos_beta2, 1 - f)));
    y[1] = longitude_after(unit, x[1], lambda);
    /* This is end.cos again, but with the rounding of the longitude, which matters beside a pole.
     */
    y[2] = arrival(call, sin_alpha0, nmad(mul(alpha.sin, beta.sin), east, mul(alpha.cos, ahead)));

    return settled_ends(unit, x, arc, minimum(beta.cos, cos_beta2), y[1]);
}

#endif
