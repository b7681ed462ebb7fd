# Runs a routine over a block of rows: its vector kernel first, then whatever that leaves.
# Validation happens here, on the leftover rows alone, since no kernel settles an invalid row.

from libc.math cimport NAN, isnan

from geodesic_core._native.geodesy.core cimport MAX_COLUMNS, Bulk, CCall, Input, Output
from geodesic_core._native.geodesy.validity cimport invalid

# Routines call each other, and the whole chain must fit in 128 KiB, which is all that musl gives a
# thread. So a routine that keeps rows on the stack takes at most this many. Both limits are whole
# groups of lanes.
cdef enum:
    BLOCK_ROWS = 480
    BATCH_ROWS = 240  # the rows in a batch such as PairBatch, of which a caller may have two

# Solves one valid row. On entry y[0] is what the vector kernel made of it, or NaN.
ctypedef void (*Row)(const CCall*, const double* x, double* y) noexcept nogil


cdef struct Routine:
    Bulk bulk  # the vector kernel, or NULL
    Row row
    int inputs, outputs
    int latitudes  # a bit for each input that is a latitude
    int counts  # a bit for each output that is an integer, which is 0 where others are NaN
    bint takes_terms  # whether `bulk` takes fixed columns and terms, as broadcast.pxd gives them
    bint mirror  # whether scalar calls skip the vector kernel
    bint refuses  # whether a NaN from `row` means that the row is invalid


cdef inline bint check_and_solve(
    const Routine* routine, const CCall* call, const double* x, double* y
) noexcept nogil:
    """Solve the row `x` into `y` without the vector kernel. Return False if `x` is invalid.

    A missing or invalid row gets NaN, or 0 in an integer output.
    """
    cdef bint valid = True, missing = False
    cdef int c
    for c in range(routine.inputs):
        missing |= isnan(x[c]) != 0
        valid &= not invalid(call, x[c], routine.latitudes >> c & 1)
    if valid and not missing:
        routine.row(call, x, y)
        valid = not (routine.refuses and isnan(y[0]))
    else:
        for c in range(routine.outputs):
            y[c] = 0 if routine.counts >> c & 1 else NAN
    return valid


cdef inline bint run_block(
    const Routine* routine, const CCall* call, int n, const Input* x, const Output* y
) noexcept nogil:
    """Solve `n` rows of the columns `x` into `y`, and return whether no row was invalid.

    `n` is at most BLOCK_ROWS, and `y` must not overlap `x`.
    """
    cdef int left[BLOCK_ROWS]
    return run_large_block(routine, call, n, x, y, left)


cdef inline bint run_large_block(
    const Routine* routine, const CCall* call, int n, const Input* x, const Output* y, int* left
) noexcept nogil:
    """Do as `run_block` does, for up to BLOCK rows. `left` is scratch with room for `n` ints."""
    cdef double arguments[MAX_COLUMNS]
    cdef double results[MAX_COLUMNS]
    cdef bint vector = routine.bulk != NULL, valid = True
    cdef int i, c, row
    for i in range(routine.bulk(call, n, x, y, left) if vector else n):
        row = left[i] if vector else i
        for c in range(routine.inputs):
            arguments[c] = x[c][0 if call.fixed >> c & 1 else row]
        results[0] = y[0][row] if vector else NAN
        valid &= check_and_solve(routine, call, arguments, results)
        for c in range(routine.outputs):
            y[c][row] = results[c]
    return valid


cdef inline bint run_row(
    const Routine* routine, const CCall* call, const double* x, double* y
) noexcept nogil:
    """Solve the one row `x` into `y`. Return False if `x` is invalid, but not if it is missing."""
    cdef Input inputs[MAX_COLUMNS]
    cdef Output outputs[MAX_COLUMNS]
    cdef int c, left
    y[0] = NAN
    if routine.bulk != NULL and not routine.mirror:
        for c in range(routine.inputs):
            inputs[c] = x + c
        for c in range(routine.outputs):
            outputs[c] = y + c
        if routine.bulk(call, 1, inputs, outputs, &left) == 0:
            return True
    return check_and_solve(routine, call, x, y)
