# Runs a routine over a compiled caller's columns, which may share memory in any way.

from libc.stdlib cimport free, malloc

from geodesic_core._native.geodesy.core cimport MAX_COLUMNS, CCall
from geodesic_core._native.runtime.batch cimport OUT_OF_MEMORY, try_columns
from geodesic_core._native.runtime.block cimport Routine
from geodesic_core._native.runtime.columns cimport Column, clobbers, item, packed


cdef inline bint run_detached(
    const Routine* routine, const CCall* call, Py_ssize_t n, const Column* x, const Column* y
) noexcept nogil:
    """Copies first each input that an output would clobber. Counts are written as C ints.

    Returns False, with nothing written, if memory ran out.
    """
    cdef Column inputs[MAX_COLUMNS]
    cdef double* copies = NULL
    cdef Py_ssize_t i, size, used = 0, wanted = 0
    cdef int c, k, endangered = 0
    cdef bint done
    for c in range(routine.inputs):
        for k in range(routine.outputs):
            size = sizeof(int) if routine.counts >> k & 1 else sizeof(double)
            endangered |= (n > 1 and clobbers(y[k], size, x[c], n)) << c
        wanted += n * (endangered >> c & 1)
    if wanted:
        copies = <double*>malloc(wanted * sizeof(double))
        if copies == NULL:
            return False
    for c in range(routine.inputs):
        inputs[c] = x[c]
        if endangered >> c & 1:
            inputs[c] = packed(copies + used)
            for i in range(n):
                copies[used + i] = item(x[c], i)
            used += n
    done = try_columns(routine, call, n, inputs, y, routine.counts) != OUT_OF_MEMORY
    free(copies)
    return done
