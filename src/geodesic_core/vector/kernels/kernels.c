/* Runs each kernel's group function over a block of rows. Compiled once for each instruction set
 * and width; GC_TABLE names the result. */
#include "area.h"
#include "direct.h"
#include "inverse.h"
#include "spherical.h"

/* Rows that need more evaluations than this are close to a cusp of the astroid at the antipode,
 * where the general solver is quicker. */
#define MOST_EVALUATIONS 16

/* Maps the LANES rows from `at` on, and returns those that it settled. */
typedef Bits group_function(const gc_call *call, const double *const *x, double *const *y, int at,
                            int evaluations);

#if LANES == 1

INLINE int sweep(group_function *group, int inputs, int outputs, int evaluations,
                 const gc_call *call, int n, const double *const *x, double *const *y, int *left) {
    int count = 0;
    (void)inputs, (void)outputs, (void)evaluations;
    for (int row = 0; row < n; row++)
        if (!group(call, x, y, row, MOST_EVALUATIONS)) left[count++] = row;
    return count;
}

#else

#define PREFETCH_ROWS 128 /* ahead of the group in hand */

/* The first pass gives every whole group the few evaluations that most rows need. The second
 * gathers what is left, and the tail, into full groups and starts them again with many, so one slow
 * row does not hold up its neighbours. A row's result is the same in either pass. */
INLINE int sweep(group_function *group, int inputs, int outputs, int evaluations,
                 const gc_call *call, int n, const double *const *x, double *const *y, int *left) {
    int pending = 0, row = 0;
    for (; row + LANES <= n; row += LANES) {
        UNROLL for (int line = 0; line < LANES; line += 8) {
            const size_t ahead = (size_t)(row + PREFETCH_ROWS + line) * sizeof(double);
            UNROLL for (int c = 0; c < inputs; c++)
                PREFETCH((const void *)((uintptr_t)x[c] + ahead));
            UNROLL for (int c = 0; c < outputs; c++)
                PREFETCH((const void *)((uintptr_t)y[c] + ahead));
        }
        for (Bits open = ALL_LANES ^ group(call, x, y, row, evaluations); open; open &= open - 1)
            left[pending++] = row + __builtin_ctz(open);
    }
    while (row < n) left[pending++] = row++;

    double in[GC_MAX_COLUMNS][LANES], out[GC_MAX_COLUMNS][LANES];
    const double *from[GC_MAX_COLUMNS];
    double *to[GC_MAX_COLUMNS];
    int count = 0;
    for (int c = 0; c < GC_MAX_COLUMNS; c++) from[c] = in[c], to[c] = out[c];
    for (int first = 0; first < pending; first += LANES) {
        const int filled = pending - first < LANES ? pending - first : LANES;
        for (int lane = 0; lane < LANES; lane++) {
            row = left[first + (lane < filled ? lane : 0)];
            UNROLL for (int c = 0; c < inputs; c++) in[c][lane] = x[c][row];
        }
        const Bits settled = group(call, from, to, 0, MOST_EVALUATIONS);
        for (int lane = 0; lane < filled; lane++) {
            row = left[first + lane];
            UNROLL for (int c = 0; c < outputs; c++) y[c][row] = out[c][lane];
            if (!(settled >> lane & 1)) left[count++] = row;
        }
    }
    return count;
}

#endif

#define DEFINE(name, inputs, outputs, usual)                                                      \
    static Bits name##_at(const gc_call *call, const double *const *x, double *const *y, int at,  \
                          int evaluations) {                                                      \
        V in[inputs], out[outputs];                                                               \
        UNROLL for (int c = 0; c < inputs; c++) in[c] = load(x[c] + at);                          \
        const Bits settled = name##_group(call, in, out, evaluations);                            \
        UNROLL for (int c = 0; c < outputs; c++) store(y[c] + at, out[c]);                        \
        return settled;                                                                           \
    }                                                                                             \
    static int name##_block(const gc_call *call, int n, const double *const *x, double *const *y, \
                            int *left) {                                                          \
        return sweep(name##_at, inputs, outputs, usual, call, n, x, y, left);                     \
    }
GC_KERNELS(DEFINE)

#define ENTRY(name, inputs, outputs, usual) {name##_block, inputs, outputs},
const gc_kernel_table GC_TABLE = {GC_KERNELS(ENTRY)};
