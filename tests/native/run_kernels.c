/* Runs one vector kernel without Python: run_kernels LEVEL KERNEL ROWS-A-CALL.
 *
 * Reads a gc_ellipsoid, then blocks of four columns. Writes three columns for each block, with NaN
 * in the rows that the kernel left. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core.h"

int main(int argc, char **argv) {
    static gc_ellipsoid ellipsoid;
    static double in[4][GC_BLOCK], out[3][GC_BLOCK];
    static int left[GC_BLOCK];
    gc_bulk *kernel = NULL;
    const char *level = argc == 4 ? gc_select_level(argv[1]) : NULL;
    if (!level || strcmp(level, argv[1])) return 2;
#define FIND(name, inputs, outputs, ...) \
    if (inputs == 4 && outputs <= 3 && !strcmp(argv[2], #name)) kernel = gc_kernels.name.run;
    GC_KERNELS(FIND)
    if (!kernel || !fread(&ellipsoid, sizeof ellipsoid, 1, stdin)) return 2;

    const gc_call call = {&ellipsoid, &gc_degrees, ellipsoid.a, 0};
    const int step = atoi(argv[3]);
    while (fread(in, sizeof in, 1, stdin)) {
        for (int at = 0; at < GC_BLOCK; at += step) {
            const double *x[] = {in[0] + at, in[1] + at, in[2] + at, in[3] + at};
            double *y[] = {out[0] + at, out[1] + at, out[2] + at};
            for (int count = kernel(&call, step, x, y, left); count--;)
                for (int c = 0; c < 3; c++) y[c][left[count]] = NAN;
        }
        fwrite(out, sizeof out, 1, stdout);
    }
    return 0;
}
