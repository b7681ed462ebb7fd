/* Vincenty's (1975) long-line loop and direct solution over lanes. The names are those of the
 * mirrors in vincenty.pyx, which take every row that needs more. Each lane stops where the mirror
 * would. */
#ifndef GC_VINCENTY_H
#define GC_VINCENTY_H

#include "direct.h"

#define TOL 1e-14
#define EPS 1e-15
#define DIRECT_EPS 0.5e-13

/* Returns (omega - lambda) / (f sin(alpha0)). `product` is cosal2 costm, which needs no
 * division. */
INLINE V lag_factor(double f, V cosal2, V sig, Angle arc, V product) {
    const V share = mad(cosal2, splat(-3 * f * f / 16), splat((1 + f) * f / 4));
    const V c = mul(share, cosal2), c_costm = mul(share, product);
    const V wave = mad(nmad(c, c, mul(add(c_costm, c_costm), c_costm)), arc.cos, c_costm);
    const V sum = mad(wave, arc.sin, sig);
    return nmad(c, sum, sum);
}

/* The listings' biga and bigb, which scales_of derives from their bigf. */
typedef struct {
    V biga, bigb;
} Scales;

INLINE Scales scales_of(const gc_ellipsoid *ellipsoid, V cosal2) {
    const V bige = root(mad(cosal2, splat(ellipsoid->ep2), splat(1)));
    const V bigf = divide(sub(bige, splat(1)), add(bige, splat(1))), bigf2 = square(bigf);
    return (Scales){divide(mad(bigf2, splat(0.25), splat(1)), sub(splat(1), bigf)),
                    mul(bigf, nmad(bigf2, splat(0.375), splat(1)))};
}

/* Returns the listings' dsig, by which sigma exceeds the scaled distance. */
INLINE V arc_excess(V bigb, Angle arc, V costm) {
    const V costm2 = square(costm);
    const V z = mul(mul(scale(bigb, 1. / 6), costm), mul(mad(square(arc.sin), splat(4), splat(-3)),
                                                         mad(costm2, splat(4), splat(-3))));
    const V inner = sub(mul(arc.cos, mad(costm2, splat(2), splat(-1))), z);
    return mul(mul(bigb, arc.sin), mad(scale(bigb, 0.25), inner, costm));
}

/* The great circle that a trial longitude on the auxiliary sphere gives. */
typedef struct {
    Angle lambda, arc;
    V temp, sinal;
} Circle;

INLINE Circle circle_at(Angle lambda, Angle u1, Angle u2) {
    const V temp = sub(mul(u1.cos, u2.sin), mul(mul(u1.sin, u2.cos), lambda.cos));
    const V east = mul(u2.cos, lambda.sin), sinsig2 = mad(temp, temp, square(east));
    const V over = inverse_root(maximum(sinsig2, splat(1e-300)));
    const Angle arc = {mul(sinsig2, over),
                       mad(mul(u1.cos, u2.cos), lambda.cos, mul(u1.sin, u2.sin))};
    return (Circle){lambda, arc, temp, mul(mul(u1.cos, east), minimum(over, splat(1 / EPS)))};
}

/* Returns the angle to - from in radians, which must be within pi / 150. The first term left out is
 * under 1e-16. */
INLINE V small_difference(Angle from, Angle to) {
    static const double TAYLOR[] = {1. / 6, 3. / 40, 5. / 112};
    const V x = nmad(to.cos, from.sin, mul(to.sin, from.cos)), u = square(x);
    return mad(mul(x, u), horner(u, TAYLOR, 3), x);
}

/* Maps lat1, lon1, lat2, lon2 to the distance, azimuth, back azimuth, iterations, sigma, lam and
 * kind. */
INLINE Bits vincenty_inverse_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const gc_angle_unit *unit = call->angle;
    const double f = call->ellipsoid->f;
    const Separation l = separation(unit, x[1], x[3]);
    const Angle u1 = reduced_latitude(call, x[0]), u2 = reduced_latitude(call, x[2]);
    const Angle half = half_separation(l);
    const Angle start = {mul(add(half.sin, half.sin), half.cos),
                         mul(sub(half.cos, half.sin), add(half.cos, half.sin))};
    const V dlon = size_of(l), twice_sines = mul(add(u1.sin, u1.sin), u2.sin);
    /* Within rounding of a half turn, the mirror decides which loop it is in. */
    const V room = sub(splat(PI - 1e-9), dlon);

    /* sigma moves no more than lambda does, so only its first value takes an arctangent. */
    Circle line = circle_at(start, u1, u2);
    const Angle first_arc = line.arc;
    const Split parts = upper_atan2(first_arc.sin, first_arc.cos);
    const V first_sig = mad(parts.coarse, splat(PI / 2), parts.fine);

    /* Within 8 degrees of the antipode, the steps that follow one of size TOL can add up to over
     * 0.1 micrometres. So a row there is left to the mirror if rounding could decide whether it
     * takes another step. */
    const V doubt = where(less(first_arc.cos, splat(-0.99)), splat(1.5e-15), splat(-1));

    /* test, prev and lam are stored with dlon subtracted. A lane that has stopped repeats its last
     * iteration. */
    V test = splat(0), prev = test, lam = test, it = test, sig = first_sig, cosal2, product;
    Mask good = both(usable(unit, x[0], x[2], l), less(splat(1e-15), mul(u1.cos, u2.cos)));
    Mask going = good;
    for (int evaluation = 1;; evaluation++) {
        cosal2 = nmad(line.sinal, line.sinal, splat(1));
        product = mad(cosal2, line.arc.cos, negate(twice_sines));
        lam = mul(scale(line.sinal, f), lag_factor(f, cosal2, sig, line.arc, product));
        it = where(going, splat(evaluation), it);

        const V step = sub(lam, test);
        const V beyond = sub(magnitude(step), splat(TOL));
        good = both(good, both(less(lam, room), less(doubt, magnitude(beyond))));
        going = unless(both(going, good), less(beyond, splat(0)));
        if (!bits(going) || evaluation == evaluations) break;
        V next = lam;
        if (evaluation > 5) {
            const V damped = scale(mad(lam, splat(2), mad(test, splat(3), prev)), 1. / 6);
            next = where(less(mul(step, sub(test, prev)), splat(0)), damped, lam);
        }
        prev = test;
        test = where(going, next, test);
        line = circle_at(rotate(start, test), u1, u2);
        sig = add(first_sig, small_difference(first_arc, line.arc));
    }

    const Scales big = scales_of(call->ellipsoid, cosal2);
    const V costm = sub(line.arc.cos, divide(twice_sines, maximum(cosal2, splat(EPS))));
    const V east = eastward(l), sinlam = flip(line.lambda.sin, east);
    const V back = sub(mul(u1.sin, u2.cos), mul(mul(u1.cos, u2.sin), line.lambda.cos));
    const Mask identical = within(line.arc.sin, 0);
    y[0] = mul(scale(big.biga, (1 - f) * call->radius),
               sub(sig, arc_excess(big.bigb, line.arc, costm)));
    y[1] = azimuth(call, mul(u2.cos, sinlam), where(identical, splat(1), line.temp));
    y[2] = azimuth(call, negate(mul(u1.cos, sinlam)), where(identical, splat(1), back));
    y[3] = it;
    y[4] = scale(sig, unit->from_radians);
    y[5] = scale(flip(add(dlon, lam), east), unit->from_radians);
    y[6] = splat(1);
    return bits(both(unless(good, going), within(add(y[1], y[2]), 720)));
}

/* Maps lat, lon, azimuth, distance to the end's lat, lon and back azimuth. */
INLINE Bits vincenty_direct_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const gc_angle_unit *unit = call->angle;
    const double f = call->ellipsoid->f;
    const Angle u = reduced_latitude(call, x[0]), faz = sincos_any(unit, x[2]);
    const Angle start = {u.sin, mul(u.cos, faz.cos)};
    const V sa = mul(u.cos, faz.sin), c2a = nmad(sa, sa, splat(1));
    const Scales big = scales_of(call->ellipsoid, c2a);
    const V tu = divide(x[3], scale(big.biga, (1 - f) * call->radius));
    const Angle whole = sincos_any(&gc_radians, tu);
    /* baz is twice the arc from the equator to the start. On a line along the equator it is
     * undefined, but is multiplied by zero. */
    const V over =
        divide(splat(1), maximum(mad(start.sin, start.sin, square(start.cos)), splat(TINY)));
    const Angle baz = {mul(mul(add(start.sin, start.sin), start.cos), over),
                       mul(mul(sub(start.cos, start.sin), add(start.cos, start.sin)), over)};

    /* A step is up to 0.3 micrometres, so a row is left to the mirror if rounding could decide
     * whether it takes one more. */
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
        nmad(scale(sa, f), lag_factor(f, c2a, add(tu, next), arc, mul(c2a, cz)), lambda.fine);
    y[0] = signed_atan2(unit, end.sin, scale(cosu2, 1 - f));
    y[1] = longitude_after(unit, x[1], lambda);
    y[2] = arrival(call, sa, end.cos);
    /* Near a pole the azimuth magnifies every rounding, so only the mirror can match the listing
     * there. */
    good = both(good, less(splat(0.03), cosu2));
    return bits(unless(good, going)) & settled_ends(unit, x, tu, minimum(u.cos, cosu2), y[1]);
}

#endif
