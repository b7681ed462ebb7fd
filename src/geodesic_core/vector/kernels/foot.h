/* One step of the search for the point of a line that is nearest to a target point. */
#ifndef GC_FOOT_H
#define GC_FOOT_H

#include "simd/trig.h"

/* Takes, at a point of a line: the arc to the target in radians, the azimuth to the target, and the
 * line's heading. Gives, as on a sphere: how far ahead the foot of the perpendicular is, d distance
 * / d along, and the cosine of the least distance. */
INLINE Bits foot_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const Angle arc = sincos_any(&gc_radians, x[0]);
    const V towards = sincos_any(call->angle, sub(x[1], x[2])).cos, ahead = mul(towards, arc.sin);
    (void)evaluations;
    y[0] = signed_atan2(&gc_radians, ahead, arc.cos);
    y[1] = negate(towards);
    y[2] = root(mad(ahead, ahead, square(arc.cos)));
    return bits(within(y[0], 4));
}

#endif
