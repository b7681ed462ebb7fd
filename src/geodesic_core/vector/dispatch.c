/* Chooses an instruction set, and forwards each kernel call to its build. */
#include <math.h>
#include <string.h>

#include "core.h"
#if defined(GC_AVX)
#include "x86.h"
#endif

/* Each level is built twice: for many rows, and for one row with the same roundings. */
typedef struct {
    const char *name;
    int rank;
    const gc_kernel_table *many, *one;
} level;

extern const gc_kernel_table gc_avx512_many, gc_avx512_one, gc_avx2_many, gc_avx2_one, gc_sse2_many,
    gc_neon_many, gc_scalar_one;

static const level levels[] = {
#if defined(GC_AVX)
    {"avx512", 3, &gc_avx512_many, &gc_avx512_one},
    {"avx2", 2, &gc_avx2_many, &gc_avx2_one},
#endif
#if defined(GC_X86)
    {"sse2", 1, &gc_sse2_many, &gc_scalar_one},
#elif defined(GC_ARM)
    {"neon", 1, &gc_neon_many, &gc_scalar_one},
#endif
    {"scalar", 0, &gc_scalar_one, &gc_scalar_one},
};

static const level *chosen;

static int highest_rank(void) {
#if defined(GC_AVX)
    const int width = usable_width(read_x86_features());
    return width == 512 ? 3 : width == 256 ? 2 : 1;
#else
    return 1;
#endif
}

static int rank_of(const char *name) {
    if (!*name || !strcmp(name, "avx512")) return 3;
    if (!strcmp(name, "avx2")) return 2;
    if (!strcmp(name, "sse2") || !strcmp(name, "neon")) return 1;
    return strcmp(name, "scalar") ? -1 : 0;
}

const char *gc_select_level(const char *cap) {
    const int allowed = rank_of(cap), present = highest_rank();
    const level *best = levels;
    if (allowed < 0) return NULL;
    while (best->rank > allowed || best->rank > present) best++;
    chosen = best;
    return best->name;
}

/* Up to this many rows, taking them one by one beats padding a group of vectors. */
#define FEW_ROWS 2

/* Lists all n rows in `left` as unsettled, sets `first_output` to NaN, and returns n. This stands
 * in for a kernel on an ellipsoid that it does not serve. */
static int leave_all(int n, double *first_output, int *left) {
    for (int row = 0; row < n; row++) first_output[row] = NAN, left[row] = row;
    return n;
}

#define FORWARD(name, inputs, outputs, latitudes, counts, takes, usual, shorter, any)       \
    static int forward_##name(const gc_call *call, int n, const double *const *x,           \
                              double *const *y, int *left) {                                \
        if (!any && !call->ellipsoid->vector) return leave_all(n, y[0], left);              \
        return (n <= FEW_ROWS ? chosen->one : chosen->many)->name.run(call, n, x, y, left); \
    }
GC_KERNELS(FORWARD)

#define ENTRY(name, inputs, outputs, latitudes, counts, takes, ...) \
    {forward_##name, inputs, outputs, latitudes, counts, takes},
const gc_kernel_table gc_kernels = {GC_KERNELS(ENTRY)};
