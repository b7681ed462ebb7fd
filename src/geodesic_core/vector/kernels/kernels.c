/* Makes a kernel of each group function. Compiled once for each instruction set and width; GC_TABLE
 * names the result. */
#include "area.h"
#include "direct.h"
#include "drawn.h"
#include "foot.h"
#include "inverse.h"
#include "local.h"
#include "look.h"
#include "regional.h"
#include "rhumb.h"
#include "spherical.h"
#include "sweep.h"
#include "vincenty.h"

#define DEFINE_GROUP(name, expression, inputs, outputs, fixed)                                \
    OUT_OF_LINE Bits name##_at(const gc_call *call, const double *const *x, double *const *y, \
                               int at, const int *rows, int evaluations) {                    \
        V in[inputs], out[outputs];                                                           \
        read_group(x, at, rows, inputs, fixed, in);                                           \
        const Bits settled = expression;                                                      \
        write_group(y, at, rows, outputs, out);                                               \
        (void)evaluations;                                                                    \
        return settled;                                                                       \
    }
DEFINE_GROUP(local_distance, local_distance(call, in, out), 4, 1, 0)
DEFINE_GROUP(local_fan, local_distance(call, in, out), 4, 1, 0x3)
DEFINE_GROUP(local_inverse, local_inverse(call, in, out), 4, 3, 0)
DEFINE_GROUP(local_edge, local_edge(call, in, out), 4, 3, 0)
DEFINE_GROUP(local_direct, local_direct(call, in, out), 4, 3, 0)
DEFINE_GROUP(regional_distance, regional_distance(call, in, out), 4, 1, 0)
DEFINE_GROUP(regional_fan, regional_distance(call, in, out), 4, 1, 0x3)
DEFINE_GROUP(regional_inverse, regional_inverse(call, in, out), 4, 3, 0)
DEFINE_GROUP(regional_edge, regional_edge(call, in, out), 4, 3, 0)

/* What GC_KERNELS names for shorter lines. Each of these functions reads the first four columns. */
#define SHORTER_distance PAIRS, local_distance_at, regional_distance_at
#define SHORTER_fan PAIRS, local_fan_at, regional_fan_at
#define SHORTER_inverse PAIRS, local_inverse_at, regional_inverse_at
#define SHORTER_edge PAIRS, local_edge_at, regional_edge_at
#define SHORTER_direct STARTS, local_direct_at, NULL
#define SHORTER_none UNSORTED, NULL, NULL

#define DEFINE(name, inputs, outputs, latitudes, counts, usual, shorter, fixed, any)              \
    DEFINE_GROUP(name, name##_group(call, in, out, evaluations), inputs, outputs, fixed)          \
    static int name##_block(const gc_call *call, int n, const double *const *x, double *const *y, \
                            int *left) {                                                          \
        const Kernel k = {SHORTER_##shorter, name##_at, inputs, outputs,                          \
                          latitudes,         counts,    usual,  fixed};                           \
        return sweep(k, call, n, x, y, left);                                                     \
    }
GC_KERNELS(DEFINE)

#define ENTRY(name, inputs, outputs, latitudes, counts, ...) \
    {name##_block, inputs, outputs, latitudes, counts},
const gc_kernel_table GC_TABLE = {GC_KERNELS(ENTRY)};
