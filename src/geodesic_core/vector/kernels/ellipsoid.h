/* What the ellipsoid adds to a great circle: reduced latitude, and integrals along the arc. */
#ifndef GC_ELLIPSOID_H
#define GC_ELLIPSOID_H

#include "simd/trig.h"

#define TINY 1e-150 /* keeps reciprocals finite, as for identical points */

INLINE Angle reduced_latitude(const gc_call *call, V latitude) {
    const gc_ellipsoid *ellipsoid = call->ellipsoid;
    const Angle phi = sincos_latitude(call->angle, latitude);
    if (ellipsoid->f == 0) return phi;
    /* ((1 - f) sin, cos) is so near unit length that a polynomial normalises it. */
    const gc_series *norm = &ellipsoid->norm;
    const V u = square(phi.sin);
    V excess = splat(norm->coefficient[norm->terms - 1]);
    for (int k = norm->terms - 2; k >= 0; k--) excess = mad(excess, u, splat(norm->coefficient[k]));
    excess = mul(excess, u);
    return (Angle){
        mad(phi.sin, mad(excess, splat(1 - ellipsoid->f), splat(-ellipsoid->f)), phi.sin),
        mad(phi.cos, excess, phi.cos)};
}

/* Maps lat, lon to the Cartesian x, y and z, in equatorial radii. */
INLINE Bits cartesian_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const Angle beta = reduced_latitude(call, x[0]), lambda = sincos_any(call->angle, x[1]);
    (void)evaluations;
    y[0] = mul(beta.cos, lambda.cos);
    y[1] = mul(beta.cos, lambda.sin);
    y[2] = scale(beta.sin, 1 - call->ellipsoid->f);
    return bits(both(within(x[0], call->angle->right), within(x[1], LARGEST_ANGLE)));
}

/* An integrand that is even in z integrates to  mean sigma - [z rate P(z^2)],  and one that is odd
 * to  -[rate P(z^2)].  p1 and p2 are P at the two ends. */
typedef struct {
    V mean, p1, p2;
} Primitive;

INLINE Primitive primitive(const gc_series *series, V q, V z1, V z2) {
    const V u1 = square(z1), u2 = square(z2);
    int k = series->terms - 1;
    V v = splat(series->coefficient[k]);
    V p1 = splat(series->coefficient[k] * series->weight[k]), p2 = p1;
    while (k--) {
        v = mad(v, q, splat(series->coefficient[k]));
        const V term = scale(v, series->weight[k]);
        p1 = mad(p1, u1, term);
        p2 = mad(p2, u2, term);
    }
    return (Primitive){mad(v, q, splat(series->constant)), p1, p2};
}

#endif
