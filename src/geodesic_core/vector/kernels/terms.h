/* The terms of a pair of points that depend on one latitude alone, or on the two longitudes alone.
 *
 * Where arguments broadcast, many rows have the same terms. The caller then derives them once, with
 * the two kernels here, and passes them in gc_call. Otherwise the kernel derives them for each
 * group by the same two functions, so a row's bits do not depend on which it was.
 */
#ifndef GC_TERMS_H
#define GC_TERMS_H

#include "ellipsoid.h"

/* The places of the terms in their set. */
enum { SIN_BETA, COS_BETA, COS_PHI, LATITUDE_TERMS };
enum { HALF_SIN, HALF_COS, EASTWARD, HAVERSINE, LONGITUDE_TERMS };
_Static_assert(GC_SECOND_LATITUDE == GC_FIRST_LATITUDE + LATITUDE_TERMS &&
                   GC_LONGITUDES == GC_SECOND_LATITUDE + LATITUDE_TERMS &&
                   GC_TERMS == GC_LONGITUDES + LONGITUDE_TERMS,
               "core.h must leave room for each set of terms");

/* Maps a latitude to its terms. The terms of an invalid latitude are never used. */
INLINE Bits latitude_terms_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const Angle beta = reduced_latitude(call, x[0]);
    (void)evaluations;
    y[SIN_BETA] = beta.sin;
    y[COS_BETA] = beta.cos;
    y[COS_PHI] = sin_quadrant(colatitude(call->angle, x[0]));
    return ALL_LANES;
}

/* Maps lon1, lon2 to the terms of their difference, lambda. */
INLINE Bits longitude_terms_group(const gc_call *call, const V *x, V *y, int evaluations) {
    const Separation l = separation(call->angle, x[0], x[1]);
    const Angle half = half_separation(l);
    const V s2 = square(sin_octant(l.half));
    (void)evaluations;
    y[HALF_SIN] = half.sin;
    y[HALF_COS] = half.cos;
    y[EASTWARD] = eastward(l);
    y[HAVERSINE] = where(l.odd, sub(splat(1), s2), s2); /* sin^2(lambda / 2) */
    return ALL_LANES;
}

/* Derives all the terms of lat1, lon1, lat2 and lon2, which start x, and puts them after those
 * four. */
INLINE void derive_terms(const gc_call *call, V *x) {
    longitude_terms_group(call, (V[]){x[1], x[3]}, x + 4 + GC_LONGITUDES, 0);
    latitude_terms_group(call, x, x + 4 + GC_FIRST_LATITUDE, 0);
    latitude_terms_group(call, x + 2, x + 4 + GC_SECOND_LATITUDE, 0);
}

/* A kernel that takes terms finds them in x after lat1, lon1, lat2 and lon2. TERM and the functions
 * below read them. The compiler drops all work on terms that a kernel does not read. */
#define TERM(x, set, name) (x)[4 + GC_##set + name]

INLINE Angle first_beta(const V *x) {
    return (Angle){TERM(x, FIRST_LATITUDE, SIN_BETA), TERM(x, FIRST_LATITUDE, COS_BETA)};
}
INLINE Angle second_beta(const V *x) {
    return (Angle){TERM(x, SECOND_LATITUDE, SIN_BETA), TERM(x, SECOND_LATITUDE, COS_BETA)};
}
INLINE Angle half_longitude(const V *x) {
    return (Angle){TERM(x, LONGITUDES, HALF_SIN), TERM(x, LONGITUDES, HALF_COS)};
}

/* Returns the lanes of x whose terms hold: the latitudes are valid, and the longitudes are not too
 * far apart to reduce. */
INLINE Mask usable_pair(const gc_call *call, const V *x) {
    return usable(call->angle, x[0], x[2], separation(call->angle, x[1], x[3]));
}

#endif
