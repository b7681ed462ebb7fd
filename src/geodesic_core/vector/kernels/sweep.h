/* Runs a kernel's group functions over a block of rows. A row's result is the same whichever group
 * and whichever pass it falls in. */
#ifndef GC_SWEEP_H
#define GC_SWEEP_H

#include "direct.h"
#include "regional.h"
#include "terms.h"

/* Solves a group of LANES rows, and returns the lanes that it settled. The group is the rows listed
 * in `rows`, or if that is NULL, the rows from `at` on. */
typedef Bits group_function(const gc_call *call, const double *const *x, double *const *y, int at,
                            const int *rows, int evaluations);

/* The group functions of one kernel, and its description. `local` and `regional` may be NULL.
 * `general` also gets the rows that those two leave. */
typedef struct {
    enum { UNSORTED, PAIRS, STARTS } rows; /* how `sort_rows` reads the first four columns */
    group_function *local, *regional, *general;
    int inputs, outputs, latitudes, counts, evaluations, fixed;
} Kernel;

/* Returns a bit for each fixed column of `call`. The result is a constant 0 where no column can be
 * fixed, so that the compiler drops the tests. */
INLINE int fixed_columns(const gc_call *call, int takes) {
    return LANES == 1 || takes == GC_TAKES_COLUMNS ? 0 : call->fixed;
}

/* Loads a group of rows of x into `in`: those listed in `rows`, or if that is NULL, those from `at`
 * on. A column whose bit is set in `fixed` has one value for all rows. */
INLINE void read_group(const double *const *x, int at, const int *rows, int columns, int fixed,
                       V *in) {
    if (LANES > 1 && rows) {
        UNROLL for (int c = 0; c < columns; c++) in[c] =
            fixed >> c & 1 ? splat(*x[c]) : gather(x[c], rows);
    } else {
        UNROLL for (int c = 0; c < columns; c++) in[c] =
            fixed >> c & 1 ? splat(*x[c]) : load(x[c] + at);
    }
}

/* Reads into `terms` the set of `count` terms that starts at column `first`, and returns whether
 * `call` has that set. `inputs` has a bit for each input that the set depends on. */
INLINE int read_terms(const gc_call *call, int at, const int *rows, int first, int count,
                      int inputs, V *terms) {
    if (!call->terms[first]) return 0;
    if ((call->fixed & inputs) == inputs)
        read_group(call->terms + first, at, rows, count, ~0, terms + first);
    else
        read_group(call->terms + first, at, rows, count, 0, terms + first);
    return 1;
}

/* Puts the terms after the four inputs in `in`. It reads those that `call` has, and derives the
 * rest. */
INLINE void add_terms(const gc_call *call, int at, const int *rows, V *in) {
    V *const terms = in + 4;
    if (!read_terms(call, at, rows, GC_LONGITUDES, LONGITUDE_TERMS, 0xa, terms))
        longitude_terms_group(call, (V[]){in[1], in[3]}, terms + GC_LONGITUDES, 0);
    if (!read_terms(call, at, rows, GC_FIRST_LATITUDE, LATITUDE_TERMS, 0x1, terms))
        latitude_terms_group(call, in, terms + GC_FIRST_LATITUDE, 0);
    if (!read_terms(call, at, rows, GC_SECOND_LATITUDE, LATITUDE_TERMS, 0x4, terms))
        latitude_terms_group(call, in + 2, terms + GC_SECOND_LATITUDE, 0);
}

INLINE void write_group(double *const *y, int at, const int *rows, int columns, const V *out) {
    if (LANES > 1 && rows) {
        UNROLL for (int c = 0; c < columns; c++) scatter(y[c], rows, out[c]);
    } else {
        UNROLL for (int c = 0; c < columns; c++) store(y[c] + at, out[c]);
    }
}

/* Which rows of a group are local lines, and which regional. That depends on each row alone. */
typedef struct {
    Bits local, regional;
} Lengths;

INLINE Lengths sort_rows(Kernel k, const gc_call *call, const double *const *x, int at,
                         const int *rows) {
    V in[4];
    if (k.rows == UNSORTED) return (Lengths){0, 0};
    read_group(x, at, rows, 4, k.fixed, in);
    if (k.rows == STARTS) return (Lengths){bits(local_direct_rows(call, in)), 0};
    const Bits local = bits(local_rows(call->angle, in));
    if (local == ALL_LANES || !call->ellipsoid->has_regional) return (Lengths){local, 0};
    return (Lengths){local, bits(regional_rows(call->angle, in)) & ~local};
}

/* Returns the number of evaluations that the last pass of k allows. Rows that need more are close
 * to the antipode, where the scalar code is quicker. */
INLINE int most_evaluations(Kernel k) { return k.evaluations > 2 ? 6 * k.evaluations : 16; }

/* Runs the kernel `block` on each of n rows in turn, lists the unsettled in `left`, and returns
 * their number. The one-lane build needs this, because its group functions know nothing of fixed
 * columns or of terms; in a single row, every column is one value. */
OUT_OF_LINE int row_by_row(gc_bulk *block, int inputs, int outputs, const gc_call *call, int n,
                           const double *const *x, double *const *y, int *left) {
    gc_call plain = *call;
    const double *in[GC_MAX_COLUMNS];
    double *out[GC_MAX_COLUMNS];
    int count = 0;
    plain.fixed = 0;
    for (int row = 0; row < n; row++) {
        for (int c = 0; c < inputs; c++) in[c] = x[c] + (call->fixed >> c & 1 ? 0 : row);
        for (int c = 0; c < outputs; c++) out[c] = y[c] + row;
        if (block(&plain, 1, in, out, left + count)) left[count++] = row;
    }
    return count;
}

#if LANES == 1

INLINE int sweep(Kernel k, const gc_call *call, int n, const double *const *x, double *const *y,
                 int *left) {
    int count = 0;
    for (int row = 0; row < n; row++) {
        const Lengths is = sort_rows(k, call, x, row, NULL);
        if (!(is.local && k.local(call, x, y, row, NULL, 0)) &&
            !(k.regional && is.regional && k.regional(call, x, y, row, NULL, 0)) &&
            !k.general(call, x, y, row, NULL, most_evaluations(k)))
            left[count++] = row;
    }
    return count;
}

#else

#define FLUSH 480         /* rows gathered at a time: whole groups at every level */
#define PREFETCH_ROWS 128 /* how far ahead of the current group to prefetch */

/* A group is solved in place if at least this many of its rows need the same shorter function. */
#define MOST (LANES - LANES / 6)

INLINE int count_of(Bits lanes) { return __builtin_popcount(lanes); }

INLINE Bits first_lanes(int n) { return n < LANES ? ~(UINT32_MAX << n) : ALL_LANES; }

typedef struct {
    int *rows, count;
} List;

INLINE void list_lanes(List *list, int first, Bits lanes) {
    for (; lanes; lanes &= lanes - 1) list->rows[list->count++] = first + __builtin_ctz(lanes);
}

/* Appends first + i to `list` for each lane i in `lanes`, as list_lanes does, but with no branch to
 * mispredict. `list` needs room for 32 more rows. */
INLINE void list_many_lanes(List *list, int first, Bits lanes) {
#ifdef reg_list
    reg_list(list->rows + list->count, first, lanes);
    reg_list(list->rows + list->count + count_of(lanes & 0xffff), first + 16, lanes >> 16);
    list->count += count_of(lanes);
#else
    typedef int four __attribute__((vector_size(4 * sizeof(int))));
    static const four SET_BITS[16] = {{0},    {0},       {1},       {0, 1},      {2},    {0, 2},
                                      {1, 2}, {0, 1, 2}, {3},       {0, 3},      {1, 3}, {0, 1, 3},
                                      {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};
    static const char COUNTS[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    UNROLL for (int lane = 0; lane < LANES; lane += 4) {
        const four rows = SET_BITS[lanes >> lane & 15] + (first + lane);
        memcpy(list->rows + list->count, &rows, sizeof rows);
        list->count += COUNTS[lanes >> lane & 15];
    }
#endif
}

INLINE List take(List *list, int count) {
    list->count -= count;
    return (List){list->rows + list->count, count};
}

/* Runs `group` on the `listed` rows in full groups, and appends to `open` those that it does not
 * settle. The two lists may be the same memory. */
OUT_OF_LINE void gathered(group_function *group, int evaluations, const gc_call *call,
                          const double *const *x, double *const *y, List listed, List *open) {
    int padded[LANES];
    for (int first = 0; first < listed.count; first += LANES) {
        const int *rows = listed.rows + first, n = listed.count - first;
        if (n < LANES) {
            for (int i = 0; i < LANES; i++) padded[i] = rows[i < n ? i : 0];
            rows = padded;
        }
        Bits lanes = ~group(call, x, y, 0, rows, evaluations) & first_lanes(n);
        for (; lanes; lanes &= lanes - 1) open->rows[open->count++] = rows[__builtin_ctz(lanes)];
    }
}

#define CACHE_LINE 64

OUT_OF_LINE void prefetch_upcoming(const gc_upcoming *next, int row) {
    for (int c = 0; c < next->count; c++) {
        const size_t bytes = next->row_bytes[c], step = bytes > CACHE_LINE ? bytes : CACHE_LINE;
        const uintptr_t start = (uintptr_t)next->data[c] + row * bytes;
        for (size_t at = 0; at < LANES * bytes; at += step) PREFETCH((const void *)(start + at));
    }
}

INLINE void prefetch(Kernel k, const gc_call *call, const double *const *x, double *const *y,
                     int row) {
    if (call->upcoming) prefetch_upcoming(call->upcoming, row);
    UNROLL for (int line = 0; line < LANES; line += 8) {
        const size_t ahead = (size_t)(row + PREFETCH_ROWS + line) * sizeof(double);
        UNROLL for (int c = 0; c < k.inputs; c++) if (!(k.fixed >> c & 1))
            PREFETCH((const void *)((uintptr_t)x[c] + ahead));
        UNROLL for (int c = 0; c < k.outputs; c++)
            PREFETCH((const void *)((uintptr_t)y[c] + ahead));
    }
}

/* The rows of a group that hold a NaN and no invalid value. */
typedef struct {
    Mask mask;
    Bits lanes;
} Missing;

INLINE Missing missing_rows(Kernel k, const gc_call *call, const double *const *x, int at) {
    V in[GC_MAX_COLUMNS];
    read_group(x, at, NULL, k.inputs, k.fixed, in);
    V sum = in[0];
    UNROLL for (int c = 1; c < k.inputs; c++) sum = add(sum, in[c]);
    Mask mask = is_nan(sum);
    if (!bits(mask)) return (Missing){mask, 0};
    UNROLL for (int c = 0; c < k.inputs; c++) {
        const double largest = k.latitudes >> c & 1 ? call->angle->right : DBL_MAX;
        mask = unless(mask, less(splat(largest), magnitude(in[c])));
    }
    return (Missing){mask, bits(mask)};
}

INLINE void write_missing(Kernel k, double *const *y, int at, Mask missing) {
    UNROLL for (int c = 0; c < k.outputs; c++)
        store(y[c] + at, where(missing, splat(k.counts >> c & 1 ? 0 : NAN), load(y[c] + at)));
}

/* Runs the kernel k over n rows, lists the unsettled in `left`, and returns their number.
 *
 * A group whose rows mostly need the same function is solved in place. Other rows are listed by
 * what they need, and gathered into full groups, so that one odd row does not hold up its
 * neighbours. A missing row goes along with any group. The last pass starts the slow rows again
 * with many evaluations. */
INLINE int sweep(Kernel k, const gc_call *call, int n, const double *const *x, double *const *y,
                 int *left) {
    int listed[3][FLUSH + 2 * 32], row = 0;
    List local = {listed[0], 0}, regional = {listed[1], 0}, far = {listed[2], 0};
    List slow = {left, 0}, open = {left, 0};
    Bits shorter_before = 0;
    for (; row + LANES <= n; row += LANES) {
        prefetch(k, call, x, y, row);
        Lengths is = sort_rows(k, call, x, row, NULL);
        const Bits shorter = is.local | is.regional;
        Missing missing = {0};
        if (shorter != ALL_LANES) missing = missing_rows(k, call, x, row);
        Bits rest = ALL_LANES & ~(shorter | missing.lanes);
        if (k.local && count_of(is.local | missing.lanes) >= MOST) {
            rest |= is.local & ~k.local(call, x, y, row, NULL, 0);
            is.local = 0;
        } else if (k.regional && count_of(is.regional | missing.lanes) >= MOST) {
            rest |= is.regional & ~k.regional(call, x, y, row, NULL, 0);
            is.regional = 0;
        } else if (!(shorter | shorter_before)) {
            /* The group before must have had no shorter line either. One such group alone is
             * chance, and a branch on that would be mispredicted. */
            list_lanes(&slow, row, rest & ~k.general(call, x, y, row, NULL, k.evaluations));
            rest = 0;
        }
        if (missing.lanes) write_missing(k, y, row, missing.mask);
        shorter_before = shorter;
        if (!(is.local | is.regional | rest)) continue;
        if (is.local) list_many_lanes(&local, row, is.local);
        if (k.regional) list_many_lanes(&regional, row, is.regional);
        list_many_lanes(&far, row, rest);
        /* Gather while the rows are in the first-level cache. */
        if (local.count >= FLUSH) gathered(k.local, 0, call, x, y, take(&local, FLUSH), &slow);
        if (regional.count >= FLUSH)
            gathered(k.regional, 0, call, x, y, take(&regional, FLUSH), &slow);
        if (far.count >= FLUSH)
            gathered(k.general, k.evaluations, call, x, y, take(&far, FLUSH), &slow);
    }
    Bits rest = first_lanes(n - row);
    if (k.rows != UNSORTED && rest) {
        int last[LANES];
        for (int i = 0; i < LANES; i++) last[i] = row + i < n ? row + i : row;
        const Lengths is = sort_rows(k, call, x, 0, last);
        list_lanes(&local, row, rest & is.local);
        list_lanes(&regional, row, rest & is.regional);
        rest &= ~(is.local | is.regional);
    }
    list_lanes(&slow, row, rest);
    if (k.rows != UNSORTED) {
        gathered(k.local, 0, call, x, y, local, &slow);
        gathered(k.regional, 0, call, x, y, regional, &slow);
        while (far.count % LANES) slow.rows[slow.count++] = far.rows[--far.count];
        gathered(k.general, k.evaluations, call, x, y, far, &slow);
    }
    gathered(k.general, most_evaluations(k), call, x, y, slow, &open);
    return open.count;
}

#endif

#endif
