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

/* What a general function adds to its result unless it is sure that no row is a local line. */
#define MAY_BE_LOCAL (LANES == 1 ? 0 : (Bits)1 << 31)

typedef struct {
    group_function *general, *local; /* the second may be NULL */
    int inputs, outputs, evaluations, fixed;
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

#define STAGE (4 * LANES) /* rows gathered at a time */
#define FLUSH (2 * STAGE)
#define PREFETCH_ROWS 128 /* ahead of the group in hand */

/* With this many local lines in a group, it is cheaper to gather its other rows than those. */
#define MANY_LOCAL (LANES / 4 + 1)

INLINE int count_of(Bits lanes) { return __builtin_popcount(lanes); }

INLINE Bits first_lanes(int n) { return n < LANES ? ~(UINT32_MAX << n) : ALL_LANES; }

typedef struct {
    int *rows, count;
} List;

INLINE void list_lanes(List *list, int first, Bits lanes) {
    for (; lanes; lanes &= lanes - 1) list->rows[list->count++] = first + __builtin_ctz(lanes);
}

/* The same where about half the lanes are set, so that the loop's end would be mispredicted. The
 * list needs room for 32 more. */
INLINE void list_many_lanes(List *list, int first, Bits lanes) {
#ifdef reg_list
    reg_list(list->rows + list->count, first, lanes);
    reg_list(list->rows + list->count + count_of(lanes & 0xffff), first + 16, lanes >> 16);
    list->count += count_of(lanes);
#else
    list_lanes(list, first, lanes);
#endif
}

/* One for all the passes of a sweep. With one each, GCC would take 60 KiB of stack. */
typedef struct {
    double in[GC_MAX_COLUMNS][STAGE], out[GC_MAX_COLUMNS][STAGE];
} Stage;

/* Gathers the listed rows into full groups, and lists in `open` those that are not settled. */
INLINE void gathered(Kernel k, group_function *group, int inputs, int effort, const gc_call *call,
                     const double *const *x, double *const *y, List listed, List *open,
                     Stage *stage) {
    double (*const in)[STAGE] = stage->in, (*const out)[STAGE] = stage->out;
    const double *columns[GC_MAX_COLUMNS], *from[GC_MAX_COLUMNS];
    double *to[GC_MAX_COLUMNS];
    UNROLL for (int c = 0; c < inputs; c++) columns[c] = x[c],
                                            from[c] = k.fixed >> c & 1 ? x[c] : in[c];
    UNROLL for (int c = 0; c < k.outputs; c++) to[c] = out[c];
    for (int first = 0; first < listed.count; first += STAGE) {
        const int *rows = listed.rows + first;
        const int n = listed.count - first < STAGE ? listed.count - first : STAGE;
        Bits rest[STAGE / LANES];
        for (int i = 0; i < n || i % LANES; i++) {
            const int row = rows[i < n ? i : 0];
            UNROLL for (int c = 0; c < inputs; c++) if (!(k.fixed >> c & 1)) in[c][i] =
                columns[c][row];
        }
        for (int at = 0; at < n; at += LANES)
            rest[at / LANES] = ~group(call, from, to, at, effort) & first_lanes(n - at);
        UNROLL for (int c = 0; c < k.outputs; c++) {
            double *column = y[c];
            for (int i = 0; i < n; i++) memcpy(column + rows[i], &out[c][i], sizeof(double));
        }
        for (int at = 0; at < n; at += LANES)
            for (Bits lanes = rest[at / LANES]; lanes; lanes &= lanes - 1)
                open->rows[open->count++] = rows[at + __builtin_ctz(lanes)];
    }
}

/* Each whole group first gets, where it lies, what the one before mostly needed: the series for
 * local lines, or a few evaluations. The rest are gathered by what they need, so that one odd row
 * does not hold up its neighbours. The last pass starts the slow ones again with many evaluations.
 */
INLINE int sweep(Kernel k, const gc_call *call, int n, const double *const *x, double *const *y,
                 int *left) {
    int near_rows[GC_BLOCK], far_rows[FLUSH + 32], row = 0, expect_local = k.local != NULL;
    Stage stage;
    List near = {near_rows, 0}, far = {far_rows, 0}, slow = {left, 0}, open = {left, 0};
    for (; row + LANES <= n; row += LANES) {
        UNROLL for (int line = 0; line < LANES; line += 8) {
            const size_t ahead = (size_t)(row + PREFETCH_ROWS + line) * sizeof(double);
            UNROLL for (int c = 0; c < k.inputs; c++) if (!(k.fixed >> c & 1))
                PREFETCH((const void *)((uintptr_t)x[c] + ahead));
            UNROLL for (int c = 0; c < k.outputs; c++)
                PREFETCH((const void *)((uintptr_t)y[c] + ahead));
        }
        Bits local = expect_local ? k.local(call, x, y, row, MANY_LOCAL) : 0;
        if (local && count_of(local) >= MANY_LOCAL) {
            list_many_lanes(&far, row, ALL_LANES ^ local);
            if (far.count >= FLUSH) { /* while they are in the first-level cache */
                far.count -= FLUSH;
                gathered(k, k.general, k.inputs, k.evaluations, call, x, y,
                         (List){far_rows + far.count, FLUSH}, &slow, &stage);
            }
            continue;
        }
        const Bits settled = k.general(call, x, y, row, k.evaluations);
        expect_local = k.local && settled & MAY_BE_LOCAL;
        if (expect_local) {
            local = k.local(call, x, y, row, LANES + 1);
            list_lanes(&near, row, local);
        }
        list_lanes(&slow, row, ALL_LANES & ~(settled | local));
    }
    list_lanes(k.local ? &near : &slow, row, first_lanes(n - row));
    if (k.local) {
        gathered(k, k.local, 4, 1, call, x, y, near, &slow, &stage);
        gathered(k, k.general, k.inputs, k.evaluations, call, x, y, far, &slow, &stage);
    }
    gathered(k, k.general, k.inputs, most_evaluations(k), call, x, y, slow, &open, &stage);
    return open.count;
}

#endif

#endif
