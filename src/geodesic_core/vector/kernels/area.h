/* One edge of a polygon (Karney, 2013, section 6). */
#ifndef GC_AREA_H
#define GC_AREA_H

#include "inverse.h"

/* Maps lat1, lon1, lat2, lon2 to the distance, the area S12 down to the equator, and lambda in
 * radians. */
INLINE Bits edge_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const gc_ellipsoid *ellipsoid = call->ellipsoid;
    const Separation l = separation(call->angle, x[1], x[3]);
    const Pair p = pair_of(reduced_latitude(call, x[0]), reduced_latitude(call, x[2]));
    const Mask valid = usable(call->angle, x[0], x[2], l);
    const Solution s = solve(ellipsoid, &p, half_separation(l), valid, 1, evaluations);
    const Arc arc = arc_at(&p, s.half_omega);

    /* half_turn is half of alpha2 - alpha1, by the formula for the spherical excess. */
    const V z1 = p.beta1.sin, d1 = add(p.beta1.cos, splat(1));
    const V z2 = p.beta2.sin, d2 = add(p.beta2.cos, splat(1));
    const V half_turn =
        signed_atan2(&gc_radians, mul(s.half_omega.sin, add(mul(z1, d2), mul(z2, d1))),
                     mul(s.half_omega.cos, mad(z1, z2, mul(d1, d2))));
    const Primitive i = primitive(&ellipsoid->area, arc.q, z1, z2);
    const V area = mad(half_turn, splat(2 * ellipsoid->authalic),
                       mul(arc.sin_alpha0, across_arc(&arc, i.p1, i.p2)));
    const V east = eastward(l);
    y[0] = scale(s.distance, call->radius);
    y[1] = scale(flip(area, east), call->radius * call->radius);
    y[2] = flip(size_of(l), east);
    /* The formula for the excess cancels towards the antipode, and an edge from a pole needs a
     * convention, so both are left unsettled. */
    return s.settled & bits(both(less(splat(0.05), arc.g), less(splat(1e-16), p.cosines)));
}

#endif
