/* Lines of constant heading, after C. F. F. Karney, "The area of rhumb polygons" (2023).
 *
 * With m the length of the meridian and psi the isometric latitude, a line goes dm north and
 * (dm / dpsi) dlambda east. Nearly due east both differences vanish, so every one of them is taken
 * already divided by the difference of latitude.
 */
#ifndef GC_RHUMB_H
#define GC_RHUMB_H

#include "simd/trig.h"

/* A polynomial's value at u2, and its divided difference between u1 and u2. */
typedef struct {
    V value, slope;
} Divided;

INLINE Divided divided(const gc_series *series, V u1, V u2) {
    Divided p = {splat(series->coefficient[series->terms - 1]), splat(0)};
    for (int k = series->terms - 2; k >= 0; k--)
        p = (Divided){mad(p.value, u2, splat(series->coefficient[k])), mad(p.slope, u1, p.value)};
    return p;
}

/* Two latitudes, and the quantities that depend on them alone. */
typedef struct {
    Angle phi1, phi2;
    V rise;   /* phi2 - phi1, in radians */
    V shrink; /* sin(rise / 2) / (rise / 2), less 1 */
    V excess; /* dm / dphi - 1 */
} Climb;

INLINE Climb climb_of(const gc_call *call, V lat1, Angle phi1, V lat2) {
    const gc_series *meridian = &call->ellipsoid->meridian;
    const Angle phi2 = sincos_latitude(call->angle, lat2);
    const V rise = scale(sub(lat2, lat1), call->angle->to_radians), half = scale(rise, 0.5);
    const V u = square(half), shrink = mul(u, POLYNOMIAL(u, WIDE_SINE));
    const V cos_half = sin_quadrant(sub(splat(PI / 2), magnitude(half)));
    const V cos_sum = nmad(phi1.sin, phi2.sin, mul(phi1.cos, phi2.cos));
    const V sin_sum = mad(phi1.sin, phi2.cos, mul(phi1.cos, phi2.sin));
    const Divided p = divided(meridian, square(phi1.sin), square(phi2.sin));
    const V wave = mad(mul(mul(phi1.sin, phi1.cos), p.slope), sin_sum, mul(cos_sum, p.value));
    return (Climb){phi1, phi2, rise, shrink,
                   nmad(mad(shrink, cos_half, cos_half), wave, splat(meridian->constant))};
}

/* Returns dm / dpsi, the mean radius of the parallels from lat1 to lat2, whose Climb is c. It is 0
 * if either latitude is a pole. */
INLINE V mean_radius(const gc_call *call, const Climb *c, V lat1, V lat2) {
    const V middle = cosine_midway(call->angle, lat1, lat2), half = scale(magnitude(c->rise), 0.5);
    const V sin_half = mad(half, c->shrink, half), cosines = mul(c->phi1.cos, c->phi2.cos);
    /* On a sphere dpsi = 2 atanh(t) = log(ratio), for t = sin_half / middle. */
    const Mask small = at_most(add(sin_half, sin_half), middle);
    const V ratio = maximum(divide(square(add(middle, sin_half)), cosines), splat(1)),
            power = binade(ratio);
    const V z =
        divide(where(small, sin_half, sub(ratio, power)), where(small, middle, add(ratio, power)));
    const V z2 = square(z), tail = mul(z2, POLYNOMIAL(z2, ARTANH));
    const V artanh = mad(exponent(ratio), splat(0.34657359027997264), mad(z, tail, z));

    const Divided q =
        divided(&call->ellipsoid->isometric, square(c->phi1.sin), square(c->phi2.sin));
    const V flattened =
        mul(mad(mul(c->phi1.sin, add(c->phi1.sin, c->phi2.sin)), q.slope, q.value), middle);
    const V small_part = mad(nmad(flattened, middle, tail), add(splat(1), c->shrink), c->shrink);
    const V above = where(small, middle, half);
    const V below = where(small, add(splat(1), small_part), nmad(flattened, sin_half, artanh));
    const Mask off_poles =
        less(maximum(magnitude(lat1), magnitude(lat2)), splat(call->angle->right));
    return where(off_poles, divide(mad(above, c->excess, above), below), splat(0));
}

/* Maps lat1, lon1, lat2, lon2 to the distance. Also sets `east` and `north` to the components of
 * that distance, in equatorial radii. */
INLINE Bits rhumb_between(const gc_call *call, const V *x, V *y, V *east, V *north) {
    const gc_angle_unit *unit = call->angle;
    const Separation l = separation(unit, x[1], x[3]);
    const Climb c = climb_of(call, x[0], sincos_latitude(unit, x[0]), x[2]);
    const Mask tie = within(l.half, 2 * unit->right_error);
    *north = mad(c.rise, c.excess, c.rise);
    *east = flip(mul(size_of(l), mean_radius(call, &c, x[0], x[2])),
                 where(both(tie, l.odd), splat(1), eastward(l)));
    y[0] = scale(root(mad(*east, *east, square(*north))), call->radius);
    return bits(usable(unit, x[0], x[2], l));
}

INLINE Bits rhumb_distance_group(const gc_call *call, const V *x, V *y, int evaluations) {
    V east, north;
    (void)evaluations;
    return rhumb_between(call, x, y, &east, &north);
}

/* Maps lat1, lon1, lat2, lon2 to the distance, azimuth and back azimuth. Identical points face
 * north. */
INLINE Bits rhumb_inverse_group(const gc_call *call, const V *x, V *y, int evaluations) {
    V east, north;
    const Bits settled = rhumb_between(call, x, y, &east, &north);
    const Mask identical = within(add(magnitude(east), magnitude(north)), 0);
    const Split size = upper_atan2(east, where(identical, splat(1), north));
    (void)evaluations;
    y[1] = azimuth_of(call, size, east);
    y[2] = azimuth_of(call, (Split){sub(splat(2), size.coarse), negate(size.fine)}, negate(east));
    return settled;
}

/* Maps lat, lon, azimuth, distance to the end's lat, lon and back azimuth. The latitude is NaN for
 * a line that goes past a pole. */
INLINE Bits rhumb_direct_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const gc_angle_unit *unit = call->angle;
    const double f = call->ellipsoid->f, e2 = f * (2 - f);
    const Angle phi1 = sincos_latitude(unit, x[0]), alpha = sincos_any(unit, x[2]);
    const V length = divide(x[3], splat(call->radius)), north = mul(length, alpha.cos);
    const V right = splat(unit->right);
    V lat2 = x[0], reached, missing = north, sine = phi1.sin;
    Climb c;
    (void)evaluations;
    for (int step = 0;; step++) { /* Newton's method */
        const V w = nmad(scale(sine, e2), sine, splat(1));
        reached = mad(mul(missing, mul(w, root(w))), splat(unit->from_radians / (1 - e2)), lat2);
        lat2 = maximum(minimum(reached, right), negate(right));
        c = climb_of(call, x[0], phi1, lat2);
        if (step == (call->ellipsoid->vector ? 3 : 8)) break;
        missing = nmad(c.rise, c.excess, sub(north, c.rise));
        sine = c.phi2.sin;
    }
    /* At a pole, or from one, any longitude is as good as the start's. */
    const V radius = mean_radius(call, &c, x[0], lat2);
    const V swept = where(less(splat(0), radius), divide(mul(length, alpha.sin), radius), splat(0));
    /* A line to a pole may overshoot it by 30 nm of rounding. */
    const Mask on_earth = within(reached, unit->right * (1 + 3e-15));
    y[0] = where(on_earth, lat2, splat(NAN));
    y[1] = longitude_after(unit, x[1], (Split){splat(0), swept});
    y[2] = arrival(call, alpha.sin, alpha.cos);
    const Mask valid = both(both(within(x[0], unit->right), within(x[1], LARGEST_ANGLE)),
                            both(within(x[2], LARGEST_ANGLE), within(length, LARGEST_ANGLE)));
    return bits(both(both(valid, on_earth), less(magnitude(y[1]), splat(2 * unit->right))));
}

#endif
