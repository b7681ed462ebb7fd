/* The lane type V that kernels are written over: a group of rows, held in a few registers. */
#ifndef GC_LANES_H
#define GC_LANES_H

#include <string.h>

#include "registers.h"

#define LANES (REGISTER_LANES * REGISTERS)

typedef struct {
    reg r[REGISTERS];
} V;
typedef struct {
    reg_mask r[REGISTERS];
} Mask;
typedef uint32_t Bits; /* one bit a lane */
#define ALL_LANES (UINT32_MAX >> (32 - LANES))

/* Repeats a statement with the constant i as each register's number. A loop would compile to the
 * same instructions, but GCC's alias analysis of it makes the build several times as long. */
#define WITH_REGISTER(number, statement) \
    {                                    \
        enum { i = number };             \
        statement;                       \
    }
#if REGISTERS == 1
#define EACH(s) WITH_REGISTER(0, s)
#elif REGISTERS == 3
#define EACH(s) WITH_REGISTER(0, s) WITH_REGISTER(1, s) WITH_REGISTER(2, s)
#elif REGISTERS == 4
#define EACH(s) WITH_REGISTER(0, s) WITH_REGISTER(1, s) WITH_REGISTER(2, s) WITH_REGISTER(3, s)
#endif

/* The body of a function that applies an operation to each register. */
#define LIFT(Type, expression)    \
    Type out;                     \
    EACH(out.r[i] = (expression)) \
    return out

INLINE V splat(double x) { LIFT(V, reg_splat(x)); }
INLINE V add(V a, V b) { LIFT(V, a.r[i] + b.r[i]); }
INLINE V sub(V a, V b) { LIFT(V, a.r[i] - b.r[i]); }
INLINE V mul(V a, V b) { LIFT(V, a.r[i] * b.r[i]); }
INLINE V divide(V a, V b) { LIFT(V, a.r[i] / b.r[i]); }
INLINE V negate(V a) { LIFT(V, -a.r[i]); }
INLINE V root(V a) { LIFT(V, reg_sqrt(a.r[i])); }
INLINE V magnitude(V a) { LIFT(V, reg_abs(a.r[i])); }
INLINE V minimum(V a, V b) { LIFT(V, reg_min(a.r[i], b.r[i])); }
INLINE V maximum(V a, V b) { LIFT(V, reg_max(a.r[i], b.r[i])); }
/* Returns a, negated in the lanes where b has its sign bit set. */
INLINE V flip(V a, V b) { LIFT(V, reg_flip(a.r[i], b.r[i])); }
/* For a >= 1, binade returns the largest power of two that is at most a, and exponent returns the
 * logarithm of that power to base 2. */
INLINE V binade(V a) { LIFT(V, reg_binade(a.r[i])); }
INLINE V exponent(V a) { LIFT(V, reg_exponent(a.r[i])); }
/* mad returns a b + c, and nmad returns c - a b. */
INLINE V mad(V a, V b, V c) { LIFT(V, reg_fma(a.r[i], b.r[i], c.r[i])); }
INLINE V nmad(V a, V b, V c) { LIFT(V, reg_fma(-a.r[i], b.r[i], c.r[i])); }

/* Comparisons are false for NaN. */
INLINE Mask less(V a, V b) { LIFT(Mask, reg_less(a.r[i], b.r[i])); }
INLINE Mask at_most(V a, V b) { LIFT(Mask, reg_at_most(a.r[i], b.r[i])); }
INLINE Mask is_nan(V a) { LIFT(Mask, reg_is_nan(a.r[i])); }
INLINE Mask both(Mask a, Mask b) { LIFT(Mask, a.r[i] & b.r[i]); }
INLINE Mask either(Mask a, Mask b) { LIFT(Mask, a.r[i] | b.r[i]); }
INLINE Mask unless(Mask a, Mask b) { LIFT(Mask, a.r[i] & ~b.r[i]); }
INLINE V where(Mask m, V a, V b) { LIFT(V, reg_select(m.r[i], a.r[i], b.r[i])); }

INLINE Bits bits(Mask m) {
    Bits out = 0;
    EACH(out |= (Bits)reg_bits(m.r[i]) << (i * REGISTER_LANES))
    return out;
}

INLINE reg reg_load(const double *from) {
    reg value;
    memcpy(&value, from, sizeof value);
    return value;
}
INLINE void reg_store(double *to, reg value) { memcpy(to, &value, sizeof value); }

INLINE V load(const double *from) { LIFT(V, reg_load(from + i * REGISTER_LANES)); }
INLINE void store(double *to, V a){EACH(reg_store(to + i * REGISTER_LANES, a.r[i]))}

/* The gather and scatter functions load and store the rows whose indices are listed in `rows`. */
INLINE reg reg_gather(const double *from, const int *rows) {
    double lanes[REGISTER_LANES];
    UNROLL for (int k = 0; k < REGISTER_LANES; k++) lanes[k] = from[rows[k]];
    return reg_load(lanes);
}
INLINE void reg_scatter(double *to, const int *rows, reg value) {
    double lanes[REGISTER_LANES];
    reg_store(lanes, value);
    UNROLL for (int k = 0; k < REGISTER_LANES; k++) to[rows[k]] = lanes[k];
}
INLINE V gather(const double *from, const int *rows) {
    LIFT(V, reg_gather(from, rows + i * REGISTER_LANES));
}
INLINE void scatter(double *to, const int *rows, V a) {
    EACH(reg_scatter(to, rows + i * REGISTER_LANES, a.r[i]));
}

INLINE V square(V a) { return mul(a, a); }
INLINE V scale(V a, double factor) { return mul(a, splat(factor)); }
INLINE Mask within(V a, double limit) { return at_most(magnitude(a), splat(limit)); }

/* Returns the integer nearest to a * factor, for products below 2^51. */
INLINE V nearest(V a, double factor) {
    const V shift = splat(0x1.8p52);
    return sub(mad(a, splat(factor), shift), shift);
}

/* The rough_ functions are good to 14 bits or better; inverse_root is good to rounding. */
#ifdef reg_rsqrt14
#define HAS_ESTIMATES 1
INLINE V rough_inverse_root(V a) { LIFT(V, reg_rsqrt14(a.r[i])); }
INLINE V rough_root(V a) { return mul(a, rough_inverse_root(a)); }
INLINE V rough_recip(V a) { LIFT(V, reg_recip14(a.r[i])); }
INLINE V inverse_root(V a) {
    const V r = rough_inverse_root(a);
    const V e = nmad(mul(a, r), r, splat(1));
    return mad(mul(r, e), mad(mad(e, splat(5. / 16), splat(3. / 8)), e, splat(1. / 2)), r);
}
/* Returns the square root of a to within two roundings, without using the divider. a must be 0, or
 * at least 1e-300. */
INLINE V quick_root(V a) { return mul(a, inverse_root(maximum(a, splat(1e-300)))); }
#else
#define HAS_ESTIMATES 0
INLINE V quick_root(V a) { return root(a); }
INLINE V inverse_root(V a) { return divide(splat(1), root(a)); }
/* Single precision is no quicker here: the kernels wait for multiply-adds, not for the divider. */
INLINE V rough_recip(V a) { return divide(splat(1), a); }
INLINE V rough_inverse_root(V a) { return inverse_root(a); }
INLINE V rough_root(V a) { return root(a); }
#endif

/* Returns c[0] + c[1] u + ..., with n terms, by Horner's rule. Use it where other work will hide
 * its latency. */
INLINE V horner(V u, const double *c, int n) {
    V sum = splat(c[n - 1]);
    UNROLL for (int k = n - 2; k >= 0; k--) sum = mad(sum, u, splat(c[k]));
    return sum;
}

/* Evaluates the polynomial in u whose coefficients are the fixed array c, lowest power first, as
 * two interleaved Horner chains. */
#define POLYNOMIAL(u, c) polynomial(u, c, (int)(sizeof c / sizeof *c))
INLINE V polynomial(V u, const double *c, int n) {
    const V u2 = square(u);
    V lead = splat(c[n - 1]), next = splat(c[n - 2]);
    UNROLL for (int k = n - 3; k >= 0; k -= 2) lead = mad(lead, u2, splat(c[k]));
    UNROLL for (int k = n - 4; k >= 0; k -= 2) next = mad(next, u2, splat(c[k]));
    return n % 2 ? mad(next, u, lead) : mad(lead, u, next);
}

#endif
