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

/* Defines name_at, a group_function that reads a group, evaluates `expression` and writes the
 * results. It heeds the call's fixed columns and terms only if `shared` is set. */
#define DEFINE_GROUP(name, expression, inputs, outputs, takes, shared)                        \
    OUT_OF_LINE Bits name##_at(const gc_call *call, const double *const *x, double *const *y, \
                               int at, const int *rows, int evaluations) {                    \
        V in[inputs + GC_TERMS], out[outputs];                                                \
        read_group(x, at, rows, inputs, shared ? fixed_columns(call, takes) : 0, in);         \
        if (takes == GC_TAKES_TERMS && shared) add_terms(call, at, rows, in);                 \
        if (takes == GC_TAKES_TERMS && !shared) derive_terms(call, in);                       \
        const Bits settled = expression;                                                      \
        write_group(y, at, rows, outputs, out);                                               \
        (void)evaluations;                                                                    \
        return settled;                                                                       \
    }
#define DEFINE_SHORTER(name, outputs, takes) \
    DEFINE_GROUP(name, name(call, in, out), 4, outputs, takes, 1)
DEFINE_SHORTER(local_distance, 1, GC_TAKES_FIXED)
DEFINE_SHORTER(local_inverse, 3, GC_TAKES_FIXED)
DEFINE_SHORTER(local_edge, 3, GC_TAKES_COLUMNS)
DEFINE_SHORTER(local_direct, 3, GC_TAKES_COLUMNS)
DEFINE_SHORTER(regional_distance, 1, GC_TAKES_FIXED)
DEFINE_SHORTER(regional_inverse, 3, GC_TAKES_FIXED)
DEFINE_SHORTER(regional_edge, 3, GC_TAKES_COLUMNS)

/* Each set of functions for shorter lines that GC_KERNELS names: how rows are sorted, the local
 * function, and the regional one. Each of these functions reads the first four columns. */
#define SHORTER_distance PAIRS, local_distance_at, regional_distance_at
#define SHORTER_inverse PAIRS, local_inverse_at, regional_inverse_at
#define SHORTER_edge PAIRS, local_edge_at, regional_edge_at
#define SHORTER_direct STARTS, local_direct_at, NULL
#define SHORTER_none UNSORTED, NULL, NULL

/* The general function is compiled twice for a kernel that takes more than columns, since the
 * tests for what a block shares would cost one that shares nothing a tenth of its speed. */
#define DEFINE(name, inputs, outputs, latitudes, counts, takes, usual, shorter, any)              \
    DEFINE_GROUP(name, name##_group(call, in, out, evaluations), inputs, outputs, takes, 0)       \
    DEFINE_GROUP(name##_shared, name##_group(call, in, out, evaluations), inputs, outputs, takes, \
                 1)                                                                               \
    static int name##_block(const gc_call *call, int n, const double *const *x, double *const *y, \
                            int *left) {                                                          \
        group_function *general = name##_at;                                                      \
        if (LANES > 1 && takes != GC_TAKES_COLUMNS && (call->fixed || call->terms))               \
            general = name##_shared_at;                                                           \
        const Kernel k = {SHORTER_##shorter, general, inputs, outputs,                            \
                          latitudes,         counts,  usual,  fixed_columns(call, takes)};        \
        if (LANES == 1 && takes != GC_TAKES_COLUMNS && call->fixed)                               \
            return row_by_row(name##_block, inputs, outputs, call, n, x, y, left);                \
        return sweep(k, call, n, x, y, left);                                                     \
    }
GC_KERNELS(DEFINE)

#define ENTRY(name, inputs, outputs, latitudes, counts, takes, ...) \
    {name##_block, inputs, outputs, latitudes, counts, takes},
const gc_kernel_table GC_TABLE = {GC_KERNELS(ENTRY)};
