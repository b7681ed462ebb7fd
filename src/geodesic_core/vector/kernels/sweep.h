/* Runs a kernel's group functions over a block of rows. A row's result is the same whichever group
 * and whichever pass it falls in. */
#ifndef GC_SWEEP_H
#define GC_SWEEP_H

#include "simd/trig.h"

/* Maps the LANES rows from `at` on, and returns those that it settled. `effort` is the most
 * evaluations. For the function of local lines it is instead the fewest rows worth working on: with
 * fewer, that writes nothing, and returns the rows that it would settle. */
typedef Bits group_function(const gc_call *call, const double *const *x, double *const *y, int at,
                            int effort);

typedef struct {
    group_function *general, *local; /* the second may be NULL */
    int inputs, outputs, evaluations;
} Kernel;

/* Rows that need more than this are close to the antipode, where the code for one row is quicker.
 */
INLINE int most_evaluations(Kernel k) { return k.evaluations > 2 ? 6 * k.evaluations : 16; }

#if LANES == 1

INLINE int count_of(Bits lanes) { return (int)lanes; }

INLINE int sweep(Kernel k, const gc_call *call, int n, const double *const *x, double *const *y,
                 int *left) {
    int count = 0;
    for (int row = 0; row < n; row++)
        if (!(k.local && k.local(call, x, y, row, 1)) &&
            !k.general(call, x, y, row, most_evaluations(k)))
            left[count++] = row;
    return count;
}

#else

#define PREFETCH_ROWS 128 /* ahead of the group in hand */

/* With this many local lines in a group, it is cheaper to gather its other rows than those. */
#define MANY_LOCAL (LANES / 4 + 1)

INLINE int count_of(Bits lanes) { return __builtin_popcount(lanes); }

typedef struct {
    int *rows, count;
} List;

INLINE void list_lanes(List *list, int first, Bits lanes) {
    for (; lanes; lanes &= lanes - 1) list->rows[list->count++] = first + __builtin_ctz(lanes);
}

/* Gathers the listed rows into full groups, and lists in `open` those that are not settled. */
INLINE void gathered(group_function *group, int inputs, int outputs, int effort,
                     const gc_call *call, const double *const *x, double *const *y, List listed,
                     List *open) {
    double in[GC_MAX_COLUMNS][LANES], out[GC_MAX_COLUMNS][LANES];
    const double *from[GC_MAX_COLUMNS];
    double *to[GC_MAX_COLUMNS];
    for (int c = 0; c < GC_MAX_COLUMNS; c++) from[c] = in[c], to[c] = out[c];
    if (listed.count) memset(out, 0, outputs * sizeof *out);
    for (int first = 0; first < listed.count; first += LANES) {
        const int *rows = listed.rows + first;
        const int filled = listed.count - first < LANES ? listed.count - first : LANES;
        for (int lane = 0; lane < LANES; lane++) {
            const int row = rows[lane < filled ? lane : 0];
            UNROLL for (int c = 0; c < inputs; c++) in[c][lane] = x[c][row];
        }
        const Bits settled = group(call, from, to, 0, effort);
        for (int lane = 0; lane < filled; lane++) {
            const int row = rows[lane];
            UNROLL for (int c = 0; c < outputs; c++) y[c][row] = out[c][lane];
        }
        for (Bits rest = ~settled & (ALL_LANES >> (LANES - filled)); rest; rest &= rest - 1)
            open->rows[open->count++] = rows[__builtin_ctz(rest)];
    }
}

/* Each whole group first gets, where it lies, what most of its rows need: the series for local
 * lines, or a few evaluations. The rest are gathered by what they need, so that one odd row does
 * not hold up its neighbours. The last pass starts the slow ones again with many evaluations. */
INLINE int sweep(Kernel k, const gc_call *call, int n, const double *const *x, double *const *y,
                 int *left) {
    int near_rows[GC_BLOCK], far_rows[GC_BLOCK], row = 0;
    List near = {near_rows, 0}, far = {far_rows, 0}, slow = {left, 0}, open = {left, 0};
    for (; row + LANES <= n; row += LANES) {
        UNROLL for (int line = 0; line < LANES; line += 8) {
            const size_t ahead = (size_t)(row + PREFETCH_ROWS + line) * sizeof(double);
            UNROLL for (int c = 0; c < k.inputs; c++)
                PREFETCH((const void *)((uintptr_t)x[c] + ahead));
            UNROLL for (int c = 0; c < k.outputs; c++)
                PREFETCH((const void *)((uintptr_t)y[c] + ahead));
        }
        const Bits local = k.local ? k.local(call, x, y, row, MANY_LOCAL) : 0;
        if (local && count_of(local) >= MANY_LOCAL) {
            list_lanes(&far, row, ALL_LANES ^ local);
        } else {
            list_lanes(&slow, row, ALL_LANES ^ (k.general(call, x, y, row, k.evaluations) | local));
            list_lanes(&near, row, local);
        }
    }
    list_lanes(k.local ? &near : &slow, row, ~(UINT32_MAX << (n - row)));
    if (k.local) {
        gathered(k.local, 4, k.outputs, 1, call, x, y, near, &slow);
        gathered(k.general, k.inputs, k.outputs, k.evaluations, call, x, y, far, &slow);
    }
    gathered(k.general, k.inputs, k.outputs, most_evaluations(k), call, x, y, slow, &open);
    return open.count;
}

#endif

#endif
