/* The inverse problem: Newton's method on omega, the longitude on the auxiliary sphere.
 *
 * Every expression for the distance is symmetric in the two points, down to its rounding.
 */
#ifndef GC_INVERSE_H
#define GC_INVERSE_H

#include "terms.h"

/* Below this cos^2(sigma / 2), 13 micrometres from the antipode, omega cannot fix the azimuth. */
#define ANTIPODAL 1e-24

/* The quantities of a pair of points that stay fixed while omega moves. */
typedef struct {
    Angle beta1, beta2;
    V rise, middle; /* half the difference and half the sum of the two z */
    V cosines;      /* cos(beta1) cos(beta2) */
    V h0, g0;       /* squared sines of half the difference and half the sum of the two beta */
} Pair;

INLINE Pair pair_of(Angle beta1, Angle beta2) {
    const V rise = scale(sub(beta2.sin, beta1.sin), 0.5),
            middle = scale(add(beta2.sin, beta1.sin), 0.5);
    const V across = square(scale(sub(beta2.cos, beta1.cos), 0.5));
    return (Pair){beta1,
                  beta2,
                  rise,
                  middle,
                  mul(beta1.cos, beta2.cos),
                  mad(rise, rise, across),
                  mad(middle, middle, across)};
}

/* The great circle through the pair at one omega. */
typedef struct {
    V h,
        g; /* squared sine and cosine of sigma / 2: sums of squares, so accurate at both extremes */
    V sin_sigma, cosecant; /* sin(sigma) / 2, and 2 / sin(sigma) */
    V sin_alpha0, q;
    V climb, bend; /* the rate of z is climb + bend at the start and climb - bend at the end */
} Arc;

INLINE V arc_h(const Pair *p, Angle half_omega) {
    return mad(p->cosines, square(half_omega.sin), p->h0);
}
INLINE V arc_g(const Pair *p, Angle half_omega) {
    return mad(p->cosines, square(half_omega.cos), p->g0);
}

INLINE Arc arc_at(const Pair *p, Angle half_omega) {
    const V h = arc_h(p, half_omega), g = arc_g(p, half_omega), hg = mul(h, g);
    const V cosecant = inverse_root(maximum(hg, splat(TINY)));
    const V sin_alpha0 = mul(mul(p->cosines, mul(half_omega.sin, half_omega.cos)), cosecant);
    return (Arc){h,
                 g,
                 mul(hg, cosecant),
                 cosecant,
                 sin_alpha0,
                 nmad(sin_alpha0, sin_alpha0, splat(1)),
                 mul(mul(p->rise, g), cosecant),
                 mul(mul(p->middle, h), cosecant)};
}

/* Returns the change of rate * t along `arc`, where t is t1 at the start and t2 at the end. */
INLINE V across_arc(const Arc *arc, V t1, V t2) {
    return nmad(arc->bend, add(t2, t1), mul(arc->climb, sub(t2, t1)));
}

INLINE V integral(const gc_series *series, const Pair *p, const Arc *arc, V sigma) {
    const V z1 = p->beta1.sin, z2 = p->beta2.sin;
    const Primitive i = primitive(series, arc->q, z1, z2);
    return mad(i.mean, sigma, negate(across_arc(arc, mul(z1, i.p1), mul(z2, i.p2))));
}

/* Returns a Newton step from omega = lambda, on the first two terms of the longitude integral. The
 * step needs five digits only, so it takes estimates and no inverse trigonometry. */
INLINE V first_step(const gc_ellipsoid *ellipsoid, const Pair *p, Angle half_lambda) {
    const double f = ellipsoid->f, c = ellipsoid->longitude.coefficient[0];
    const V h = arc_h(p, half_lambda), g = arc_g(p, half_lambda);
    const V cosine = rough_root(maximum(g, splat(TINY)));
    const V cosecant2 = rough_recip(maximum(mul(h, g), splat(TINY)));
    const V x = mul(p->cosines, mul(half_lambda.sin, half_lambda.cos));
    const V sin2_alpha0 = mul(square(x), cosecant2);
    const V a = mul(square(p->rise), g), b = mul(square(p->middle), h);
    const V mean = nmad(sin2_alpha0, splat(c), splat(f + c));
    /* The product spares a division, but would join the errors of two estimates. */
    const V secant = HAS_ESTIMATES ? rough_inverse_root(maximum(g, splat(TINY)))
                                   : mul(mul(cosine, h), cosecant2);
    const V ratio = mul(POLYNOMIAL(cosine, ROUGH_ARC), secant); /* 2 sigma / sin(sigma) */
    const V gap = mul(x, mad(ratio, mean, mul(scale(cosecant2, 2 * c), sub(b, a))));
    const V turning = mul(mul(ratio, cosecant2), nmad(b, h, mul(a, g)));
    return divide(gap, nmad(turning, splat(f / 2), nmad(sin2_alpha0, splat(f), splat(1))));
}

typedef struct {
    V distance; /* in units of a; NaN where it did not settle */
    Angle half_omega;
    Bits settled;
} Solution;

/* Solves for omega in the `valid` lanes of the pair p, in at most `evaluations` evaluations. On
 * entry, `half_omega` is half of lambda.
 *
 * With `precise`, it goes on until omega itself has converged, as azimuths and areas need. The
 * distance is frozen when it first settles, so it does not depend on `precise`, `evaluations` or
 * other lanes. */
INLINE Solution solve(const gc_ellipsoid *ellipsoid, const Pair *p, Angle half_omega, Mask valid,
                      int precise, int evaluations) {
    if (ellipsoid->f == 0) {
        const V g = arc_g(p, half_omega);
        const Split sigma = arc_from_halves(arc_h(p, half_omega), g);
        return (Solution){where(valid, add(sigma.coarse, sigma.fine), splat(NAN)), half_omega,
                          bits(precise ? both(valid, less(splat(ANTIPODAL), g)) : valid)};
    }
    const Bits wanted = bits(valid);
    V step = first_step(ellipsoid, p, half_omega), delta = splat(0), distance = splat(NAN);
    Mask measured = less(delta, delta), done = measured;
    for (int evaluation = 0;; evaluation++) {
        /* Stop short of omega = pi. The residual is concave there, so Newton's method then walks
         * back to the root from one side. */
        const V half_step = minimum(scale(step, 0.5), magnitude(half_omega.cos));
        half_omega = rotate(half_omega, half_step);
        delta = mad(half_step, splat(2), delta);
        if (precise && (evaluation == evaluations || bits(done) == wanted)) break;

        const Arc arc = arc_at(p, half_omega);
        const Split parts = arc_from_halves(arc.h, arc.g);
        const V sigma = add(parts.coarse, parts.fine);
        const int measuring = !precise || bits(measured) != wanted;
        const V stretch = measuring ? integral(&ellipsoid->length, p, &arc, sigma) : sigma;
        const V lag = integral(&ellipsoid->longitude, p, &arc, sigma);
        const V residual =
            mad(arc.sin_alpha0, lag, negate(delta)); /* the longitude still missing */
        /* `turning` is d sin(alpha0) / d omega. It gives d lambda / d omega to first order in f. */
        const V turning =
            mul(nmad(arc.bend, arc.bend, square(arc.climb)), scale(arc.cosecant, 0.5));
        step = divide(residual,
                      nmad(lag, turning, mad(arc.q, splat(ellipsoid->f), splat(1 - ellipsoid->f))));

        const Mask regular = both(valid, less(splat(ANTIPODAL), arc.g));
        if (measuring) {
            /* ds / dlambda = a sin(alpha0) carries the distance over the residual, to second order.
             */
            const V carry = mad(scale(turning, 0.5), step, arc.sin_alpha0);
            const V excess = mad(carry, residual, stretch);
            const V limit = scale(arc.sin_sigma, 2 * ellipsoid->distance_tolerance);
            const Mask close = both(regular, at_most(magnitude(step), limit));
            /* Where h underflows, only the excess is left, and it may be negative. */
            const V length = magnitude(add(parts.coarse, add(parts.fine, excess)));
            distance = where(measured, distance, where(close, length, distance));
            measured = either(measured, close);
        }
        if (precise) {
            /* The floor of 1e-20 is the rounding noise of the residual on lines of micrometres. */
            const V limit =
                mad(arc.sin_sigma, splat(2 * ellipsoid->azimuth_tolerance), scale(arc.g, 1e-20));
            step = where(done, splat(0), step);
            done = either(done, both(both(measured, regular), at_most(magnitude(step), limit)));
        } else if (evaluation + 1 == evaluations || bits(measured) == wanted) {
            break;
        }
    }
    return (Solution){distance, half_omega, bits(precise ? done : measured)};
}

/* Maps lat1, lon1, lat2, lon2 and their terms to the distance. */
INLINE Bits distance_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const Pair p = pair_of(first_beta(x), second_beta(x));
    const Mask valid = usable_pair(call, x);
    const Solution s = solve(call->ellipsoid, &p, half_longitude(x), valid, 0, evaluations);
    y[0] = scale(s.distance, call->radius);
    return s.settled;
}

/* Maps lat1, lon1, lat2, lon2 and their terms to the distance, azimuth and back azimuth. */
INLINE Bits inverse_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const Pair p = pair_of(first_beta(x), second_beta(x));
    const Mask valid = usable_pair(call, x);
    const Solution s = solve(call->ellipsoid, &p, half_longitude(x), valid, 1, evaluations);
    const Angle beta1 = p.beta1, beta2 = p.beta2, half = s.half_omega;

    /* sin(beta1 + beta2) comes from g0, as the iteration saw it: near the antipode a second
     * rounding of this small number would turn the azimuth. */
    const V cos2_mean = mad(square(add(beta1.cos, beta2.cos)), splat(0.25), square(p.rise));
    const V sin_sum = flip(root(scale(mul(p.g0, cos2_mean), 4)), add(x[0], x[2]));
    const V sin_difference = sub(mul(beta1.cos, beta2.sin), mul(beta1.sin, beta2.cos));
    const V climb = mul(sin_difference, square(half.cos)), bend = mul(sin_sum, square(half.sin));
    const V east = TERM(x, LONGITUDES, EASTWARD);
    const V sin_omega = flip(magnitude(scale(mul(half.sin, half.cos), 2)), east);
    /* Identical points face the equator, as in GeographicLib. */
    const Mask identical = within(add(magnitude(sin_difference), half.sin), 0);
    const V north = where(identical, flip(splat(-1), x[0]), climb);
    y[0] = scale(s.distance, call->radius);
    y[1] = azimuth(call, mul(beta2.cos, sin_omega), add(north, bend));
    y[2] = arrival(call, mul(beta1.cos, sin_omega), sub(north, bend));
    /* The general solver has the conventions for poles, and for lines that underflow. */
    return s.settled & bits(both(less(splat(1e-16), p.cosines), within(add(y[1], y[2]), 720)));
}

#endif
