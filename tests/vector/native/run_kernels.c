/* Runs the vector kernels without Python.
 *
 *   run_kernels                           prints the best level, then each kernel's name and widths
 *   run_kernels LEVEL KERNEL ROWS-A-CALL
 *
 * The last reads a gc_ellipsoid, then blocks of the kernel's input columns. It writes the output
 * columns of each block, with NaN in the rows that the kernel left. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

#include "core.h"

static int describe(void) {
    puts(gc_select_level(""));
#define PRINT(name, inputs, outputs, ...) printf("%s %d %d\n", #name, inputs, outputs);
    GC_KERNELS(PRINT)
    return 0;
}

static int run(gc_vector_kernel kernel, int step) {
    static gc_ellipsoid ellipsoid;
    static double in[GC_MAX_COLUMNS][GC_BLOCK], out[GC_MAX_COLUMNS][GC_BLOCK];
    static int left[GC_BLOCK];
    const double *x[GC_MAX_COLUMNS];
    double *y[GC_MAX_COLUMNS];
    if (!fread(&ellipsoid, sizeof ellipsoid, 1, stdin)) return 2;
    const gc_call call = {&ellipsoid, &gc_degrees, ellipsoid.a, 0, 0, NULL, NULL};
    while (fread(in, kernel.inputs * sizeof *in, 1, stdin)) {
        for (int at = 0; at < GC_BLOCK; at += step) {
            for (int c = 0; c < GC_MAX_COLUMNS; c++) x[c] = in[c] + at, y[c] = out[c] + at;
            for (int count = kernel.run(&call, step, x, y, left); count--;)
                for (int c = 0; c < kernel.outputs; c++) y[c][left[count]] = NAN;
        }
        fwrite(out, kernel.outputs * sizeof *out, 1, stdout);
    }
    return 0;
}

int main(int argc, char **argv) {
#ifdef _WIN32
    _setmode(0, _O_BINARY);
    _setmode(1, _O_BINARY);
#endif
    if (argc == 1) return describe();
    const char *level = argc == 4 ? gc_select_level(argv[1]) : NULL;
    if (!level || strcmp(level, argv[1])) return 2;
#define FIND(name, ...) \
    if (!strcmp(argv[2], #name)) return run(gc_kernels.name, atoi(argv[3]));
    GC_KERNELS(FIND)
    return 2;
}
