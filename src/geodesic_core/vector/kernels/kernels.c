/* Makes a kernel of each group function. Compiled once for each instruction set and width; GC_TABLE
 * names the result. */
#include "area.h"
#include "direct.h"
#include "foot.h"
#include "inverse.h"
#include "local.h"
#include "look.h"
#include "rhumb.h"
#include "spherical.h"
#include "sweep.h"
#include "vincenty.h"

#define DEFINE_LOCAL(name, function, outputs, fixed)                                          \
    enum { name##_exists = 1 };                                                               \
    OUT_OF_LINE Bits name##_at(const gc_call *call, const double *const *x, double *const *y, \
                               int at, int fewest) {                                          \
        V in[4], out[outputs];                                                                \
        UNROLL for (int c = 0; c < 4; c++) in[c] =                                            \
            fixed >> c & 1 ? splat(*x[c]) : load(x[c] + at);                                  \
        const Mask near = within_reach(call->angle, in);                                      \
        if (!bits(near)) return 0;                                                            \
        const Bits local = bits(both(near, off_the_poles(call->angle, in)));                  \
        if (count_of(local) < fewest) return local;                                           \
        function(call, in, out);                                                              \
        UNROLL for (int c = 0; c < outputs; c++) store(y[c] + at, out[c]);                    \
        return local;                                                                         \
    }
DEFINE_LOCAL(local_distance, local_distance, 1, 0)
DEFINE_LOCAL(local_inverse, local_inverse, 3, 0)
DEFINE_LOCAL(local_edge, local_edge, 3, 0)
DEFINE_LOCAL(local_fan, local_distance, 1, 0x3)
#define none_at NULL
enum { none_exists };

#define DEFINE(name, inputs, outputs, usual, local, fixed, any)                                   \
    OUT_OF_LINE Bits name##_at(const gc_call *call, const double *const *x, double *const *y,     \
                               int at, int evaluations) {                                         \
        V in[inputs < 4 ? 4 : inputs], out[outputs];                                              \
        UNROLL for (int c = 0; c < inputs; c++) in[c] =                                           \
            fixed >> c & 1 ? splat(*x[c]) : load(x[c] + at);                                      \
        const int suspect = local##_exists && bits(may_be_within_reach(call->angle, in));         \
        const Bits settled =                                                                      \
            name##_group(call, in, out, evaluations) | (suspect ? MAY_BE_LOCAL : 0);              \
        UNROLL for (int c = 0; c < outputs; c++) store(y[c] + at, out[c]);                        \
        return settled;                                                                           \
    }                                                                                             \
    static int name##_block(const gc_call *call, int n, const double *const *x, double *const *y, \
                            int *left) {                                                          \
        return sweep((Kernel){name##_at, local##_at, inputs, outputs, usual, fixed}, call, n, x,  \
                     y, left);                                                                    \
    }
GC_KERNELS(DEFINE)

#define ENTRY(name, inputs, outputs, ...) {name##_block, inputs, outputs},
const gc_kernel_table GC_TABLE = {GC_KERNELS(ENTRY)};
