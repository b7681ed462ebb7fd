/* The data that the vector kernels and the Cython core share, and the kernels' entry points.
 *
 * Symbols follow C. F. F. Karney, "Algorithms for geodesics", J. Geodesy 87 (2013):
 *
 *   beta    reduced latitude                 sigma   arc length on the auxiliary sphere
 *   lambda  longitude difference             omega   the same on the auxiliary sphere
 *   alpha   azimuth                          alpha0  azimuth at the equator
 *
 * To these we add z = sin(beta), its rate dz/dsigma = cos(alpha) cos(beta), and
 * q = cos^2(alpha0) = z^2 + rate^2. docs/architecture.md derives the method.
 */
#ifndef GC_CORE_H
#define GC_CORE_H

#include <float.h>
#include <stddef.h>

#include "kernels/local_series.h"
#include "kernels/regional_fit.h"

/* Exact reductions, two-sums, signed zeros and NaN all need IEEE doubles as the source has them. */
#if defined(__FAST_MATH__) || defined(_M_FP_FAST) || defined(__ASSOCIATIVE_MATH__) || \
    defined(__RECIPROCAL_MATH__) || defined(__NO_SIGNED_ZEROS__) ||                   \
    (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "geodesic-core gives wrong answers with fast-math options; build without them"
#endif
#if defined(FLT_EVAL_METHOD) && (FLT_EVAL_METHOD < 0 || FLT_EVAL_METHOD == 2)
#error "geodesic-core gives wrong answers with x87 arithmetic; build with -msse2 -mfpmath=sse"
#endif
_Static_assert(sizeof 0.1 == sizeof(double), "geodesic-core needs double-precision constants");

#define GC_MAX_TERMS 22 /* more would lose to rounding what they gain in truncation */
#define GC_MAX_COLUMNS 8
#define GC_BLOCK 2400 /* most rows in one kernel call: whole groups of lanes at every level */
/* drawn_edge settles any line whose latitude and longitude both change by less than this. */
#define GC_DRAWN_STEP 0.02 /* in radians */

/* An integrand along a geodesic, as a polynomial in z^2, ready for the reduction formula. */
typedef struct {
    int terms;
    double constant;
    double coefficient[GC_MAX_TERMS];
    double weight[GC_MAX_TERMS];
} gc_series;

/* An ellipsoid of revolution. Constant once built; series are in units of a. */
typedef struct {
    double a, f;
    double ep2;      /* second eccentricity, squared */
    double authalic; /* (authalic radius / a)^2 */
    int vector;      /* whether the vector kernels are accurate at this flattening */
    /* The limits on the last Newton step, divided by sin(sigma), for a distance and an azimuth. */
    double distance_tolerance, azimuth_tolerance;
    gc_series length;    /* ds/dsigma - 1 */
    gc_series longitude; /* d(omega - lambda)/dsigma / sin(alpha0) */
    gc_series spread;    /* the integrand of J, in the reduced length */
    gc_series area;      /* the integrand of I4; odd in z */
    gc_series norm;      /* (1 / sqrt(1 - e^2 u) - 1) / u, a plain polynomial */
    /* `meridian` and `isometric` are plain polynomials P and Q in sin^2(phi). The meridian's length
     * is (1 + constant) phi - sin(phi) cos(phi) P. The isometric latitude is that of a sphere less
     * sin(phi) Q. */
    gc_series meridian, isometric;
    gc_local_series local;
    /* A polynomial in w = cos^2(phi). Times sin(phi), it is the area between the equator and the
     * parallel phi, per radian of longitude. */
    double zone[7];
    int has_regional; /* whether any lines take the regional polynomials */
    gc_regional_fit regional;
} gc_ellipsoid;

/* Degrees or radians. */
typedef struct {
    double right;       /* a right angle, rounded */
    double right_error; /* the true right angle less `right` */
    /* A right angle in two parts, such that right_hi times a small integer is exact. */
    double right_hi, right_lo;
    double to_radians, from_radians;
} gc_angle_unit;

static const gc_angle_unit gc_degrees = {90, 0, 90, 0, 0.017453292519943295, 57.29577951308232};
static const gc_angle_unit gc_radians = {
    1.5707963267948966, 6.123233995736766e-17, 1.5707963267341256, 6.077100506506192e-11, 1, 1};

/* Memory that the caller will convert next. A kernel prefetches one row of it for each row that it
 * solves, so that the fetching overlaps the arithmetic. */
typedef struct {
    int count;
    const char *data[GC_MAX_COLUMNS];
    size_t row_bytes[GC_MAX_COLUMNS];
} gc_upcoming;

/* Where each set of the terms of kernels/terms.h starts among the columns of all the terms. */
enum { GC_FIRST_LATITUDE = 0, GC_SECOND_LATITUDE = 3, GC_LONGITUDES = 6, GC_TERMS = 10 };

/* What a kernel can take in place of broadcast columns. Each level includes the one before. */
enum { GC_TAKES_COLUMNS, GC_TAKES_FIXED, GC_TAKES_TERMS };

/* Everything about a call but its rows. */
typedef struct {
    const gc_ellipsoid *ellipsoid;
    const gc_angle_unit *angle;
    double radius; /* equatorial, in the caller's unit of length */
    int headings; /* give the heading on arrival, not the back azimuth, and angles in [-180, 180] */
    int fixed;    /* a bit for each input that is one value for all rows, and holds only that */
    const gc_upcoming *upcoming; /* or NULL */
    /* The GC_TERMS columns of shared terms. The first column of a set is NULL if the kernel must
     * derive that set, and the terms of fixed inputs are fixed too. `terms` itself may be NULL only
     * if no input is fixed. */
    const double *const *terms;
} gc_call;

/* A vector kernel maps n <= GC_BLOCK rows of the columns x to the columns y, which must not overlap
 * them. It lists in `left` the rows that it did not settle, and returns their number. Those are the
 * invalid, the hard, and perhaps some of the missing. They hold nothing of use, except that y[0] of
 * `inverse` and `edge` is either the settled distance or NaN. */
typedef int gc_bulk(const gc_call *call, int n, const double *const *x, double *const *y,
                    int *left);

typedef struct {
    gc_bulk *run;
    int inputs, outputs;
    int latitudes; /* a bit for each input that is a latitude */
    int counts;    /* a bit for each output that is an integer, and so 0 in a missing row */
    int takes;     /* GC_TAKES_COLUMNS, GC_TAKES_FIXED or GC_TAKES_TERMS */
} gc_vector_kernel;

/* The list of kernels. The arguments of X are: the name; the five numbers of gc_vector_kernel; the
 * number of evaluations that settles most rows; the set of quicker functions for shorter lines, as
 * kernels.c lists them; and whether the kernel serves every flattening. */
#define GC_KERNELS(X)                                                  \
    X(distance, 4, 1, 0x5, 0, GC_TAKES_TERMS, 1, distance, 0)          \
    X(latitude_terms, 1, 3, 0x1, 0, GC_TAKES_COLUMNS, 1, none, 0)      \
    X(longitude_terms, 2, 4, 0, 0, GC_TAKES_FIXED, 1, none, 0)         \
    X(cartesian, 2, 3, 0x1, 0, GC_TAKES_COLUMNS, 1, none, 0)           \
    X(inverse, 4, 3, 0x5, 0, GC_TAKES_TERMS, 2, inverse, 0)            \
    X(edge, 4, 3, 0x5, 0, GC_TAKES_COLUMNS, 2, edge, 0)                \
    X(drawn_edge, 3, 3, 0x3, 0, GC_TAKES_COLUMNS, 1, none, 1)          \
    X(direct, 4, 3, 0x1, 0, GC_TAKES_COLUMNS, 1, direct, 0)            \
    X(foot, 3, 3, 0, 0, GC_TAKES_COLUMNS, 1, none, 0)                  \
    X(rhumb_distance, 4, 1, 0x5, 0, GC_TAKES_COLUMNS, 1, none, 1)      \
    X(rhumb_inverse, 4, 3, 0x5, 0, GC_TAKES_COLUMNS, 1, none, 1)       \
    X(rhumb_direct, 4, 3, 0x1, 0, GC_TAKES_COLUMNS, 1, none, 1)        \
    X(look_angles, 6, 3, 0x9, 0, GC_TAKES_COLUMNS, 1, none, 1)         \
    X(law_of_cosines, 4, 1, 0x5, 0, GC_TAKES_TERMS, 1, none, 0)        \
    X(haversine, 4, 1, 0x5, 0, GC_TAKES_TERMS, 1, none, 0)             \
    X(spherical_vincenty, 4, 1, 0x5, 0, GC_TAKES_TERMS, 1, none, 0)    \
    X(vincenty_inverse, 4, 7, 0x5, 0x48, GC_TAKES_COLUMNS, 6, none, 0) \
    X(vincenty_direct, 4, 3, 0x1, 0, GC_TAKES_COLUMNS, 6, none, 0)

#define GC_MEMBER(name, inputs, outputs, ...)                                                    \
    _Static_assert(inputs <= GC_MAX_COLUMNS && outputs <= GC_MAX_COLUMNS, #name " is too wide"); \
    gc_vector_kernel name;
typedef struct {
    GC_KERNELS(GC_MEMBER)
} gc_kernel_table;

/* The kernels of the level that gc_select_level chose. */
extern const gc_kernel_table gc_kernels;

/* Chooses the best instruction set that the machine has, no higher than `cap` (which may be "").
 * Returns its name, or NULL if `cap` names none. It is called once, at import. */
const char *gc_select_level(const char *cap);

#endif
