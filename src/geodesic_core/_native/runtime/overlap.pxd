# Runs a routine over a compiled caller's columns, which may share memory in any way.

from libc.stdint cimport intptr_t
from libc.stdlib cimport free, malloc

from geodesic_core._native.geodesy.core cimport MAX_COLUMNS, CCall
from geodesic_core._native.runtime.batch cimport OUT_OF_MEMORY, try_columns
from geodesic_core._native.runtime.block cimport Routine
from geodesic_core._native.runtime.columns cimport Column, item, packed


cdef inline bint below(Column a, Py_ssize_t size, Column b, Py_ssize_t n) noexcept nogil:
    """Whether all n items of `a`, each of `size` bytes, lie before those of `b`."""
    return (
        <intptr_t>a.data + max(0, (n - 1) * a.stride) + size
        <= <intptr_t>b.data + min(0, (n - 1) * b.stride)
    )


cdef inline bint clobbers(Column y, Py_ssize_t size, Column x, Py_ssize_t n) noexcept nogil:
    """Whether writing a row of `y`, in items of `size` bytes, might change another row of `x`."""
    cdef Py_ssize_t step = max(x.stride, -x.stride), offset
    if below(y, size, x, n) or below(x, sizeof(double), y, n):
        return False
    if x.stride != y.stride or step == 0:
        return True
    if x.data == y.data:
        return False
    # Columns of one table interleave without touching.
    offset = ((<intptr_t>y.data - <intptr_t>x.data) % step + step) % step
    return offset < <Py_ssize_t>sizeof(double) or offset + size > step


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
