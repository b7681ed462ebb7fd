/* The straight line from one point in space to another, in the east, north and up of the first.
 * Each term is a multiple of a difference between the points, so a short line loses no digits. */
#ifndef GC_LOOK_H
#define GC_LOOK_H

#include <float.h>

#include "simd/trig.h"

/* Maps the lat, lon and height in metres of each of two points to the range, azimuth and elevation
 * of the second from the first. */
INLINE Bits look_angles_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const gc_angle_unit *unit = call->angle;
    const double a = call->ellipsoid->a, e2 = call->ellipsoid->f * (2 - call->ellipsoid->f);
    const V zero = splat(0), one = splat(1);
    const Angle phi1 = sincos_latitude(unit, x[0]), phi2 = sincos_latitude(unit, x[3]);
    const Separation l = separation(unit, x[1], x[4]);
    (void)evaluations;

    /* The sine, and one less the cosine, of the differences in latitude and in longitude. */
    const Angle rise = sincos_latitude(unit, scale(sub(x[3], x[0]), 0.5)),
                turn = half_separation(l);
    const V sin_rise = scale(mul(rise.sin, rise.cos), 2), vers_rise = scale(square(rise.sin), 2);
    const V sin_turn = scale(mul(turn.sin, turn.cos), 2), vers_turn = scale(square(turn.sin), 2);

    /* The normal at a point is n = a / w long, and meets the axis e2 n sin(phi) below the centre.
     */
    const V w1 = root(nmad(scale(phi1.sin, e2), phi1.sin, one));
    const V w2 = root(nmad(scale(phi2.sin, e2), phi2.sin, one));
    const V d_sin = nmad(phi1.sin, vers_rise, mul(phi1.cos, sin_rise)), n2 = divide(splat(a), w2);
    const V d_n =
        divide(mul(scale(mul(n2, d_sin), e2), add(phi1.sin, phi2.sin)), mul(w1, add(w1, w2)));
    const V drop = scale(mad(n2, d_sin, mul(d_n, phi1.sin)), e2);
    const V normal = add(n2, x[5]), radius = mul(normal, phi2.cos), inward = mul(radius, vers_turn);

    const V east = flip(mul(radius, sin_turn), eastward(l));
    const V north = mad(normal, sin_rise, nmad(drop, phi1.cos, mul(inward, phi1.sin)));
    const V sag = mad(normal, vers_rise, mad(inward, phi1.cos, mad(drop, phi1.sin, negate(d_n))));
    const V up = sub(sub(x[5], x[2]), sag);

    const V level = mad(east, east, square(north)), range = root(mad(up, up, level));
    y[0] = scale(range, call->radius / a);
    y[1] = where(less(zero, level), azimuth(call, east, north), zero);
    y[2] = where(less(zero, range), signed_atan2(unit, up, root(level)), zero);
    return bits(both(usable(unit, x[0], x[3], l), within(range, DBL_MAX)));
}

#endif
