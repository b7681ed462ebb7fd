/* Vincenty's (1975) long-line loop and direct solution over lanes. The names are those of the
 * mirrors in vincenty.pyx, which take every row that needs more. Each lane stops where the mirror
 * would. */
#ifndef GC_VINCENTY_H
#define GC_VINCENTY_H

#include "direct.h"

#define TOL 1e-14
#define EPS 1e-15
#define DIRECT_EPS 0.5e-13

INLINE V coefficient_c(double f, V cosal2) {
    return mul(mad(cosal2, splat(-3 * f * f / 16), splat((1 + f) * f / 4)), cosal2);
}

/* omega - lambda, over f sin(alpha0). */
INLINE V lag_factor(V c, V sig, Angle arc, V costm) {
    const V wave = mad(mul(mad(add(costm, costm), costm, splat(-1)), arc.cos), c, costm);
    return mul(mad(mul(wave, arc.sin), c, sig), sub(splat(1), c));
}

/* The listings' bigf, and from it their biga and bigb. */
typedef struct {
    V biga, bigb;
} Scales;

INLINE Scales scales_of(const gc_ellipsoid *ellipsoid, V cosal2) {
    const V bige = root(mad(cosal2, splat(ellipsoid->ep2), splat(1)));
    const V bigf = divide(sub(bige, splat(1)), add(bige, splat(1))), bigf2 = square(bigf);
    return (Scales){divide(mad(bigf2, splat(0.25), splat(1)), sub(splat(1), bigf)),
                    mul(bigf, nmad(bigf2, splat(0.375), splat(1)))};
}

/* The listings' dsig. */
INLINE V arc_excess(V bigb, Angle arc, V costm) {
    const V costm2 = square(costm);
    const V z = mul(mul(scale(bigb, 1. / 6), costm), mul(mad(square(arc.sin), splat(4), splat(-3)),
                                                         mad(costm2, splat(4), splat(-3))));
    const V inner = sub(mul(arc.cos, mad(costm2, splat(2), splat(-1))), z);
    return mul(mul(bigb, arc.sin), mad(scale(bigb, 0.25), inner, costm));
}

/* lat1, lon1, lat2, lon2 -> distance, azimuth, back azimuth, iterations, sigma, lam, kind */
INLINE Bits vincenty_inverse_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const gc_angle_unit *unit = call->angle;
    const double f = call->ellipsoid->f;
    const Separation l = separation(unit, x[1], x[3]);
    const Angle u1 = reduced_latitude(call, x[0]), u2 = reduced_latitude(call, x[2]);
    const Angle half = half_separation(l);
    const Angle start = {mul(add(half.sin, half.sin), half.cos),
                         mul(sub(half.cos, half.sin), add(half.cos, half.sin))};
    const V dlon = size_of(l), cosines = mul(u1.cos, u2.cos), sines = mul(u1.sin, u2.sin);
    const V rising = mul(u1.cos, u2.sin), falling = mul(u1.sin, u2.cos);
    /* Within rounding of a half turn, the mirror decides which loop it is in. */
    const V room = sub(splat(PI - 1e-9), dlon);

    /* test, prev and lam are kept less dlon. A lane that has stopped repeats its last iteration. */
    V test = splat(0), prev = test, lam = test, it = test, temp, sig, cosal2, costm;
    Angle lambda, arc;
    Mask good = both(usable(unit, x[0], x[2], l), less(splat(1e-15), cosines)), going = good;
    for (int evaluation = 1;; evaluation++) {
        lambda = rotate(start, test);
        temp = sub(rising, mul(falling, lambda.cos));
        arc = (Angle){root(mad(temp, temp, square(mul(u2.cos, lambda.sin)))),
                      mad(cosines, lambda.cos, sines)};
        const Split parts = upper_atan2(arc.sin, arc.cos);
        sig = mad(parts.coarse, splat(PI / 2), parts.fine);
        const V sinal = divide(mul(cosines, lambda.sin), maximum(arc.sin, splat(EPS)));
        cosal2 = nmad(sinal, sinal, splat(1));
        costm = nmad(divide(sines, maximum(cosal2, splat(EPS))), splat(2), arc.cos);
        lam = mul(scale(sinal, f), lag_factor(coefficient_c(f, cosal2), sig, arc, costm));
        it = where(going, splat(evaluation), it);

        const V step = sub(lam, test);
        good = both(good, less(lam, room));
        going = unless(both(going, good), less(magnitude(step), splat(TOL)));
        if (!bits(going) || evaluation == evaluations) break;
        V next = lam;
        if (evaluation > 5) {
            const V damped = scale(mad(lam, splat(2), mad(test, splat(3), prev)), 1. / 6);
            next = where(less(mul(step, sub(test, prev)), splat(0)), damped, lam);
        }
        prev = test;
        test = where(going, next, test);
    }

    const Scales big = scales_of(call->ellipsoid, cosal2);
    const V east = eastward(l), sinlam = flip(lambda.sin, east);
    const Mask identical = within(arc.sin, 0);
    y[0] = mul(scale(big.biga, (1 - f) * call->radius), sub(sig, arc_excess(big.bigb, arc, costm)));
    y[1] = azimuth(call, mul(u2.cos, sinlam), where(identical, splat(1), temp));
    y[2] = azimuth(call, negate(mul(u1.cos, sinlam)),
                   where(identical, splat(1), sub(falling, mul(rising, lambda.cos))));
    y[3] = it;
    y[4] = scale(sig, unit->from_radians);
    y[5] = scale(flip(add(dlon, lam), east), unit->from_radians);
    y[6] = splat(1);
    return bits(both(unless(good, going), within(add(y[1], y[2]), 720)));
}

/* lat, lon, azimuth, distance -> lat, lon, back azimuth */
INLINE Bits vincenty_direct_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const gc_angle_unit *unit = call->angle;
    const double f = call->ellipsoid->f;
    const Angle u = reduced_latitude(call, x[0]), faz = sincos_any(unit, x[2]);
    const Angle start = {u.sin, mul(u.cos, faz.cos)};
    const V sa = mul(u.cos, faz.sin), c2a = nmad(sa, sa, splat(1));
    const Scales big = scales_of(call->ellipsoid, c2a);
    const V tu = divide(x[3], scale(big.biga, (1 - f) * call->radius));
    const Angle whole = sincos_any(&gc_radians, tu);
    /* Twice the arc from the equator to the start. Along the equator it is multiplied by nothing.
     */
    const V over =
        divide(splat(1), maximum(mad(start.sin, start.sin, square(start.cos)), splat(TINY)));
    const Angle baz = {mul(mul(add(start.sin, start.sin), start.cos), over),
                       mul(mul(sub(start.cos, start.sin), add(start.cos, start.sin)), over)};

    /* A step is up to 0.3 micrometres, so where rounding decides on one more, the mirror does. */
    const V doubt = mad(magnitude(tu), splat(4.5e-16), splat(1e-17));
    V last = splat(0), next, cz;
    Angle arc;
    Mask good = within(tu, 8), going = good;
    for (int evaluation = 1;; evaluation++) {
        arc = rotate(whole, last);
        cz = nmad(baz.sin, arc.sin, mul(baz.cos, arc.cos));
        next = arc_excess(big.bigb, arc, cz);
        const V beyond = sub(magnitude(sub(next, last)), splat(DIRECT_EPS));
        good = both(good, less(doubt, magnitude(beyond)));
        going = both(both(going, good), less(splat(0), beyond));
        if (!bits(going) || evaluation == evaluations) break;
        last = where(going, next, last);
    }

    const Angle end = advance(start, arc);
    const V cosu2 = root(mad(sa, sa, square(end.cos))), east = mul(arc.sin, faz.sin);
    Split lambda =
        flipped(upper_atan2(east, nmad(mul(u.sin, arc.sin), faz.cos, mul(u.cos, arc.cos))), east);
    lambda.fine =
        nmad(scale(sa, f), lag_factor(coefficient_c(f, c2a), add(tu, next), arc, cz), lambda.fine);
    y[0] = signed_atan2(unit, end.sin, scale(cosu2, 1 - f));
    y[1] = longitude_after(unit, x[1], lambda);
    y[2] = arrival(call, sa, end.cos);
    /* Near a pole the azimuth magnifies every rounding, so only the mirror gives the listing's. */
    good = both(good, less(splat(0.03), cosu2));
    return bits(unless(good, going)) & settled_ends(unit, x, tu, minimum(u.cos, cosu2), y[1]);
}

#endif
