# Runs a routine over ranges of rows. Every elementwise call comes this way, a block at a time.

from libc.stdint cimport uint8_t

from geodesic_core._native.geodesy.core cimport MAX_COLUMNS, CCall, Input, Output
from geodesic_core._native.runtime.block cimport Routine
from geodesic_core._native.runtime.columns cimport Column
from geodesic_core._native.runtime.layout cimport Source, Strided

# Solves rows for a routine that has no functions of its own. Returns whether all were valid.
ctypedef int (*Solver)(void* owner, const CCall*, Py_ssize_t, Input*, Output*) except -1 nogil


cdef struct Rows:
    const Routine* routine
    const CCall* call
    Solver solver  # solves the blocks in place of the routine's functions; or NULL
    void* owner
    Py_ssize_t size
    Source* sources
    bint legs  # whether the routine takes the previous row of the sources, and then the current one
    bint is_scalar  # whether the one row is solved by `run_row`, as a call on numbers is
    bint all_or_nothing  # for a single block: whether an invalid row leaves the targets unwritten
    Strided targets[MAX_COLUMNS]
    uint8_t* absent  # gets 1 for each row that is masked, null or invalid, and else 0; or NULL
    double* copies  # the copies that `detach` made of sources that overlap the targets


cdef inline void start_rows(
    Rows* rows, const Routine* routine, const CCall* call, Py_ssize_t size, Source* sources
) noexcept nogil:
    """Set up `rows` to run `routine` over `size` rows of `sources`. The caller sets the targets."""
    rows.routine, rows.call, rows.size, rows.sources = routine, call, size, sources
    rows.solver, rows.absent, rows.copies = NULL, NULL, NULL
    rows.legs = rows.is_scalar = rows.all_or_nothing = False


cdef bint detach(Rows* rows) noexcept nogil
cdef int check_rows(const Rows* rows, Py_ssize_t start, Py_ssize_t stop) except -1 nogil
cdef int solve_rows(const Rows* rows, Py_ssize_t start, Py_ssize_t stop) except -1 nogil

cdef int run_columns(
    const Routine* routine, const CCall* call, Py_ssize_t n, const Column* x, const Column* y
) except -1 nogil

cdef int run_released(
    const Routine* routine, const CCall* call, Py_ssize_t n, const Column* x, const Column* y
) except -1

cdef bint run_detached(
    const Routine* routine, const CCall* call, Py_ssize_t n, const Column* x, const Column* y
) noexcept nogil
