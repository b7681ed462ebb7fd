/* For floor.py. With COUNT, counts the lane operations of the one-row kernels as they run on the
 * pairs in a file. Without, times this CPU's widest multiply-add, division and square root. */
#include <stdio.h>
#include <time.h>

#ifdef COUNT
#include "kernels/kernels.c"

#define QUIET __attribute__((no_instrument_function))
static long arithmetic, divisions, roots, others;

QUIET void __cyg_profile_func_exit(void *function, void *caller) {}
QUIET void __cyg_profile_func_enter(void *f, void *caller) {
    arithmetic += f == add || f == sub || f == mul || f == mad || f == nmad;
    divisions += f == divide;
    roots += f == root;
    others += f == magnitude || f == minimum || f == maximum || f == flip || f == less ||
              f == at_most || f == where;
}

int main(void) {
    static gc_ellipsoid ellipsoid;
    static double in[4][GC_BLOCK], out[GC_BLOCK];
    static int left[GC_BLOCK];
    if (!fread(&ellipsoid, sizeof ellipsoid, 1, stdin) || !fread(in, sizeof in, 1, stdin)) return 1;
    const gc_call call = {&ellipsoid, &gc_degrees, ellipsoid.a, 0};
    const double *x[] = {in[0], in[1], in[2], in[3]}, n = GC_BLOCK;
    double *y[] = {out};
    for (int k = 0; k < 2; k++) {
        arithmetic = divisions = roots = others = 0;
        (k ? GC_TABLE.haversine : GC_TABLE.distance).run(&call, GC_BLOCK, x, y, left);
        printf("%f %f %f %f\n", arithmetic / n, divisions / n, roots / n, others / n);
    }
}

#else
#include "simd/registers.h"

#define CHAINS 12 /* independent, so that latency does not count */
#define STEPS 20000

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec * 1e9 + t.tv_nsec;
}

/* Prints the least nanoseconds a lane, over about a second. The asm keeps each result live. */
#define TIME(expression)                                                                       \
    {                                                                                          \
        double best = INFINITY;                                                                \
        for (const double end = now() + 1e9; now() < end;) {                                   \
            reg r[CHAINS];                                                                     \
            const double start = now();                                                        \
            UNROLL for (int i = 0; i < CHAINS; i++) r[i] = x;                                  \
            for (int step = 0; step < STEPS; step++) UNROLL for (int i = 0; i < CHAINS; i++) { \
                    __asm__ volatile("" : "+v"(x));                                            \
                    r[i] = (expression);                                                       \
                    __asm__ volatile("" : "+v"(r[i]));                                         \
                }                                                                              \
            best = fmin(best, now() - start);                                                  \
        }                                                                                      \
        printf("%f ", best / STEPS / CHAINS / REGISTER_LANES);                                 \
    }

int main(void) {
    reg x = reg_splat(0.7654321), y = reg_splat(1.2345678);
    TIME(reg_fma(x, y, r[i]))
    TIME(y / x)
    TIME(reg_sqrt(x))
}
#endif
