/* Regional lines, out to 45 degrees of arc, by polynomials that make_regional_fit.py fits.
 *
 * With phi the mid-latitude, and d and l the differences of latitude and of longitude:
 *
 *   x = sin^2(d / 2)                  w = cos^2(phi)         w - x = cos(phi1) cos(phi2)
 *   h = x + (w - x) sin^2(l / 2)      v = w x                u = (1 - w)(1 - x)
 *
 * h, v and u are symmetric in the two points, and smooth at the poles. So are the squared length,
 * omega - lambda, and what the ellipsoid adds to a sphere's area, once their plain factors are
 * taken out. Each is then a polynomial in h, u and v n^2, where n = 1 / (1 - e^2 u) spares many
 * terms. Nothing is a difference of large terms, so errors are relative to the length.
 */
#ifndef GC_REGIONAL_H
#define GC_REGIONAL_H

#include "local.h"

/* Returns the lanes that the regional polynomials serve. `in` is lat1, lon1, lat2, lon2. */
INLINE Mask regional_rows(const gc_angle_unit *unit, const V *in) {
    const double reach = GC_REGIONAL_REACH * unit->right,
                 per_half_turn = unit->to_radians * (1 / PI);
    const V l = longitude_gap(unit, in);
    /* This parabola is never below cos(phi). */
    const V cos_phi =
        nmad(square(add(in[0], in[2])), splat(per_half_turn * per_half_turn), splat(1));
    const V east = mul(l, cos_phi), size2 = mad(east, east, square(sub(in[2], in[0])));
    return both(both(at_most(size2, splat(reach * reach)), within(l, unit->right)),
                off_the_poles(unit, in));
}

typedef struct {
    V half_d, half_l; /* d / 2 and l / 2, in radians */
    V sin_d, sin_l;   /* sin(d / 2) and sin(l / 2) */
    V cos_phi, x, w;
    V h, u, vn2, n;
} Regional;

INLINE Regional regional_of(const gc_call *call, const V *in) {
    const gc_angle_unit *unit = call->angle;
    const double f = call->ellipsoid->f;
    Regional p;
    p.half_l = scale(longitude_change(unit, in), unit->to_radians / 2);
    p.cos_phi = cosine_midway(unit, in[0], in[2]);
    p.w = square(p.cos_phi);
    p.half_d = scale(sub(in[2], in[0]), unit->to_radians / 2);
    p.sin_d = sin_octant(p.half_d);
    p.x = square(p.sin_d);
    const V sin2_phi = sub(splat(1), p.w);
    p.u = nmad(p.x, sin2_phi, sin2_phi);
    p.n = divide(splat(1), nmad(p.u, splat(f * (2 - f)), splat(1)));
    p.sin_l = sin_octant(p.half_l);
    p.h = mad(sub(p.w, p.x), square(p.sin_l), p.x);
    p.vn2 = mul(mul(p.w, p.x), square(p.n));
    return p;
}

/* The state of three nested Horner's rules: in v n^2 outermost, then in h, then in u. Every field
 * but the lanes is known at compile time, so the compiler leaves only the multiply-adds. */
typedef struct {
    const double *coefficient;
    int rows, columns; /* how many terms `sum` and `row` hold so far */
    V sum, row;
} Horner;

INLINE void add_term(Horner *s, const Regional *p, int power_of_h, int count) {
    if (count) {
        const V term = horner(p->u, s->coefficient, count);
        s->row = s->columns++ ? mad(s->row, p->h, term) : term;
    } else {
        s->row = mul(s->row, p->h);
    }
    if (power_of_h == 0) {
        s->sum = s->rows++ ? mad(s->sum, p->vn2, s->row) : s->row;
        s->columns = 0;
    }
    s->coefficient += count;
}

#define ADD_TERM(j, i, count) add_term(&s, p, i, count);
#define DEFINE_FIT(name, TERMS)                                        \
    INLINE V name##_fit(const gc_call *call, const Regional *p) {      \
        Horner s = {call->ellipsoid->regional.name, 0, 0, p->h, p->h}; \
        TERMS(ADD_TERM)                                                \
        return s.sum;                                                  \
    }
DEFINE_FIT(length, GC_LENGTH_TERMS)
DEFINE_FIT(omega, GC_OMEGA_TERMS)
DEFINE_FIT(area, GC_AREA_TERMS)

INLINE V regional_length(const gc_call *call, const Regional *p) {
    return scale(quick_root(mul(p->n, length_fit(call, p))), call->radius);
}

/* Maps lat1, lon1, lat2, lon2 to the distance. */
INLINE Bits regional_distance(const gc_call *call, const V *in, V *out) {
    const Regional p = regional_of(call, in);
    out[0] = regional_length(call, &p);
    return ALL_LANES;
}

/* Maps lat1, lon1, lat2, lon2 to the distance, azimuth and back azimuth. */
INLINE Bits regional_inverse(const gc_call *call, const V *in, V *out) {
    const double f = call->ellipsoid->f, e2 = f * (2 - f);
    const Regional p = regional_of(call, in);
    const V sin_phi = sine_midway(call->angle, in), cos_d = cos_octant(p.half_d);

    /* Delambre's analogies want half the sum and half the difference of the reduced latitudes.
     * Geodetic ones serve, with a factor above / below, made of sqrt(1 - e^2 sin^2) at each end. */
    const V level = mul(sin_phi, cos_d);
    const V sin1 = nmad(p.cos_phi, p.sin_d, level), sin2 = mad(p.cos_phi, p.sin_d, level);
    const V roots = add(quick_root(nmad(square(sin1), splat(e2), splat(1))),
                        quick_root(nmad(square(sin2), splat(e2), splat(1))));
    const V above = mad(roots, roots, scale(square(mul(sin_phi, p.sin_d)), -4 * e2));
    const V below = scale(roots, 2 * (1 - f));
    out[0] = regional_length(call, &p);

    /* The fit is tan((omega - lambda) / 2) / ((w - x) sin(l / 2) cos(l / 2)). The two parts of
     * half_omega share a factor, which cancels. */
    const V lag = omega_fit(call, &p);
    const V sin_l = magnitude(p.sin_l), cos_l = cos_octant(p.half_l);
    const Angle half_omega = {mad(mul(sin_l, sub(p.w, p.h)), lag, sin_l),
                              mad(mul(cos_l, sub(p.x, p.h)), lag, cos_l)};
    const V east = mul(mul(half_omega.sin, p.cos_phi), above);
    const V rise = mul(mul(half_omega.cos, p.sin_d), below);
    const V half_turn = signed_atan2(&gc_radians, mul(mul(half_omega.sin, sin_phi), below),
                                     mul(mul(half_omega.cos, cos_d), above));
    azimuths_about(call, in, p.half_l, east, rise, half_turn, out + 1);
    return ALL_LANES;
}

/* Maps lat1, lon1, lat2, lon2 to the distance, the area down to the equator, and lambda in
 * radians. */
INLINE Bits regional_edge(const gc_call *call, const V *in, V *out) {
    const Regional p = regional_of(call, in);
    /* On a sphere, t / d is the tangent of half the area. */
    const V t = mul(p.sin_l, sine_midway(call->angle, in));
    const V d = root(mul(sub(splat(1), p.x), nmad(p.sin_l, p.sin_l, splat(1))));
    out[0] = regional_length(call, &p);
    const V rest = mul(mul(mul(t, d), sub(p.w, p.x)), area_fit(call, &p));
    const V area = mad(signed_atan2(&gc_radians, t, d), splat(2 * call->ellipsoid->authalic), rest);
    out[1] = scale(area, call->radius * call->radius);
    out[2] = add(p.half_l, p.half_l);
    return ALL_LANES;
}

#endif
