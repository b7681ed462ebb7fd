/* The direct problem: two Newton steps on sigma, then spherical trigonometry. Local lines have
 * series of their own. */
#ifndef GC_DIRECT_H
#define GC_DIRECT_H

#include "ellipsoid.h"

/* Returns z and its rate after an arc of `sigma` from `start`. Both pairs hold z in `sin` and the
 * rate in `cos`, since the two turn together like a sine and a cosine. */
INLINE Angle advance(Angle start, Angle sigma) {
    return (Angle){mad(start.sin, sigma.cos, mul(start.cos, sigma.sin)),
                   nmad(start.sin, sigma.sin, mul(start.cos, sigma.cos))};
}

/* Returns minus the periodic part of the integral i from `start` to `end`, which is the part that
 * does not grow with sigma. */
INLINE V periodic(Primitive i, Angle start, Angle end) {
    return sub(mul(mul(end.sin, end.cos), i.p2), mul(mul(start.sin, start.cos), i.p1));
}

/* Returns the lanes of the direct problem x that are valid, and that keep off the poles and do not
 * end on the antimeridian. The scalar code has the conventions for those. `least_cosine` is the
 * smaller cos(beta) of the two ends. */
INLINE Bits settled_ends(const gc_angle_unit *unit, const V *x, V arc, V least_cosine, V lon2) {
    const Mask valid = both(both(within(x[0], unit->right), within(x[1], LARGEST_ANGLE)),
                            both(within(x[2], LARGEST_ANGLE), within(arc, LARGEST_ANGLE)));
    const Mask regular =
        both(less(splat(1e-15), least_cosine), less(magnitude(lon2), splat(2 * unit->right)));
    return bits(both(valid, regular));
}

/* Returns the sine and cosine of `azimuth`. Along a meridian, the sine is a zero with the sign of
 * `given`, which is the azimuth before its reduction. */
INLINE Angle heading_of(Split azimuth, V given) {
    const Angle alpha = sincos_quadrant(azimuth);
    return (Angle){where(within(alpha.sin, 0), flip(splat(0), given), alpha.sin), alpha.cos};
}

/* Maps lat, lon, azimuth, distance to the end's lat, lon and back azimuth. */
INLINE Bits direct_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const gc_ellipsoid *ellipsoid = call->ellipsoid;
    const gc_angle_unit *unit = call->angle;
    const double f = ellipsoid->f;
    const Angle beta = reduced_latitude(call, x[0]);
    const Angle alpha = heading_of(quadrant_of(unit, x[2]), x[2]);
    const V sin_alpha0 = mul(alpha.sin, beta.cos), q = nmad(sin_alpha0, sin_alpha0, splat(1));
    const Angle start = {beta.sin, mul(alpha.cos, beta.cos)};
    (void)evaluations;

    const V mean = f == 0 ? splat(0) : primitive(&ellipsoid->length, q, q, q).mean;
    V arc = divide(x[3], mad(mean, splat(call->radius), splat(call->radius)));
    Angle sigma = sincos_any(&gc_radians, arc), end = advance(start, sigma);
    V lag = splat(0);
    if (f != 0) {
        /* `rest` is the length that was lost in rounding the quotient `arc`. */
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
    /* The last argument equals end.cos, but shares the rounding of the longitude, which matters
     * beside a pole. */
    y[2] = arrival(call, sin_alpha0, nmad(mul(alpha.sin, beta.sin), east, mul(alpha.cos, ahead)));

    return settled_ends(unit, x, arc, minimum(beta.cos, cos_beta2), y[1]);
}

/* Returns the lanes of x that local_direct serves: lines of up to 1/64 of the radius, or 100 km,
 * and so far from a pole that tan(omega / 2) is within SMALL_TANGENT. */
INLINE Mask local_direct_rows(const gc_call *call, const V *x) {
    const gc_angle_unit *unit = call->angle;
    const V to_pole = sub(splat(unit->right), magnitude(x[0]));
    const V reach =
        minimum(splat(call->radius / 64), scale(to_pole, 0.075 * unit->to_radians * call->radius));
    return both(less(magnitude(x[3]), reach),
                both(within(x[1], LARGEST_ANGLE), within(x[2], LARGEST_ANGLE)));
}

/* Solves the direct problem by Taylor series about the start, as changes added to the inputs.
 *
 * ds/dsigma is its value at the start, `speed`, times sqrt(1 + p sin(2 sigma) + m sin^2(sigma)).
 * Integrating that gives tau = s / speed as a series in sigma, which is here reversed. The terms
 * left out move the end by under 0.3 nm at the Earth's size and a flattening of 1/150. */
INLINE Bits local_direct(const gc_call *call, const V *x, V *y) {
    const gc_angle_unit *unit = call->angle;
    const double f = call->ellipsoid->f, e2 = f * (2 - f), polar2 = (1 - f) * (1 - f);
    const Split azimuth = quadrant_of(unit, x[2]);
    const Angle beta = reduced_latitude(call, x[0]), alpha = heading_of(azimuth, x[2]);
    const Angle start = {beta.sin, mul(alpha.cos, beta.cos)};

    const V speed2 = mad(square(beta.sin), splat(e2), splat(polar2)), pace = inverse_root(speed2);
    const V tau = mul(scale(x[3], 1 / call->radius), pace), k = scale(square(pace), e2);
    const V p = mul(k, mul(start.sin, start.cos)), p2 = square(p);
    const V m = mul(k, nmad(start.sin, start.sin, square(start.cos)));
    const V c3 = mad(p2, splat(2. / 3), scale(m, -1. / 6));
    const V c4 = mul(p, mad(p2, splat(-7. / 6), mad(m, splat(13. / 24), splat(1. / 6))));
    const V c5 = mad(m, mad(p2, splat(-47. / 30), mad(m, splat(13. / 120), splat(1. / 30))),
                     scale(p2, -19. / 30));
    const V c6 = mul(p, mad(m, splat(-71. / 180), splat(-1. / 45)));
    const V higher = mad(mad(mad(c6, tau, c5), tau, c4), tau, c3);
    const V gain = mul(square(tau), mad(higher, tau, scale(p, -0.5))), arc = add(tau, gain);

    /* omega - lambda integrates e^2 sin(alpha0) / (1 + ds/dsigma), taken to second order in the
     * relative change of ds/dsigma. That change integrates to -gain, and its square to `second`. */
    const V share = divide(splat(1), add(splat(1), pace));
    const V second =
        mul(mul(square(arc), arc), mad(mul(p, m), scale(arc, 0.25), scale(p2, 1. / 3)));
    const V lag = mul(mul(mul(alpha.sin, beta.cos), nmad(share, splat(e2), splat(e2))),
                      mad(share, mad(share, second, gain), arc));

    const Angle sigma = {small_sin(arc), add(splat(1), small_cos_minus_one(arc))};
    const V east = mul(sigma.sin, alpha.sin), north = mul(sigma.sin, alpha.cos);
    const V ahead = nmad(beta.sin, north, mul(beta.cos, sigma.cos));
    const V z2 = advance(start, sigma).sin, cos_beta2 = quick_root(mad(east, east, square(ahead)));
    const V half_omega = divide(east, add(cos_beta2, ahead));    /* tan(omega / 2) */
    const V rise = nmad(mul(beta.sin, east), half_omega, north); /* sin(beta2 - beta1) */
    const V cosines = mul(beta.cos, cos_beta2), sines = mul(beta.sin, z2);
    const V climb = small_atan(divide(scale(rise, 1 - f), mad(cosines, splat(polar2), sines)));
    const V half_turn =
        small_atan(divide(mul(half_omega, add(beta.sin, z2)), add(add(cosines, sines), splat(1))));

    const V lambda = mad(small_atan(half_omega), splat(2), negate(lag));
    const V turned = flip(mad(half_turn, splat(2), azimuth.fine), alpha.sin);
    y[0] = where(within(x[3], 0), x[0], mad(climb, splat(unit->from_radians), x[0]));
    y[1] = longitude_after(unit, x[1], (Split){splat(0), lambda});
    y[2] = bounded_arrival(call, (Split){magnitude(azimuth.coarse), turned}, alpha.sin);
    return bits(less(magnitude(y[1]), splat(2 * unit->right)));
}

#endif
