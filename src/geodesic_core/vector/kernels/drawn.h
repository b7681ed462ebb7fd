/* Integrals along a line that is straight on the map, by Gauss's rule of three points. */
#ifndef GC_DRAWN_H
#define GC_DRAWN_H

#include "simd/trig.h"

/* Maps lat1, lat2 and the change of longitude to the line's length, band and moment.
 *
 * The band is the area between the two parallels, for each radian of longitude. The moment is the
 * area between the line and its middle meridian, positive where the line runs north-east or
 * south-west.
 *
 * This settles the lines for which Gauss's rule is right to 1e-12. Near a pole, the length's
 * integrand has a singularity nearby, unless the line keeps close to one meridian. */
INLINE Bits drawn_edge_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const gc_angle_unit *unit = call->angle;
    const double f = call->ellipsoid->f, e2 = f * (2 - f), node = 0.3872983346207417;
    const V rise = scale(sub(x[1], x[0]), unit->to_radians), swept = scale(x[2], unit->to_radians);
    const V middle = scale(add(x[0], x[1]), 0.5);
    const Angle centre = sincos_latitude(unit, middle);
    V length = splat(0), band = length, moment = length;
    (void)evaluations;
    for (int k = -1; k <= 1; k++) {
        const double weight = k ? 5. / 18 : 8. / 18;
        const Angle phi = k ? rotate(centre, scale(rise, k * node)) : centre;
        const V normal = inverse_root(mad(square(phi.sin), splat(-e2), splat(1)));
        const V meridional = mul(scale(square(normal), 1 - e2), normal), r = mul(normal, phi.cos);
        const V north = mul(meridional, rise), east = mul(r, swept), strip = mul(north, r);
        length = mad(root(mad(north, north, square(east))), splat(weight), length);
        band = mad(strip, splat(weight), band);
        moment = mad(strip, splat(weight * k * node), moment);
    }
    y[0] = scale(length, call->radius);
    y[1] = scale(band, call->radius * call->radius);
    y[2] = mul(scale(moment, call->radius * call->radius), swept);
    const Mask smooth =
        either(within(swept, GC_DRAWN_STEP),
               at_most(magnitude(rise), scale(colatitude(unit, middle), GC_DRAWN_STEP)));
    const Mask valid =
        both(both(within(x[0], unit->right), within(x[1], unit->right)), within(swept, DBL_MAX));
    return bits(both(both(within(rise, GC_DRAWN_STEP), smooth), valid));
}

#endif
