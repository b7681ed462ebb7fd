"""Runs a routine over ranges of rows: reads a block of each source, solves it, and writes it."""

from libc.math cimport fabs, isnan
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset

from geodesic_core._native.geodesy.core cimport BLOCK, TERMS, Upcoming
from geodesic_core._native.geodesy.validity cimport largest
from geodesic_core._native.runtime.block cimport run_large_block, run_row
from geodesic_core._native.runtime.broadcast cimport (
    FEWEST_SHARING,
    RowRange,
    SharedTerms,
    block_at,
    line_length,
    open_terms,
    update_terms,
)
from geodesic_core._native.runtime.columns cimport HOLD_GIL_ROWS
from geodesic_core._native.runtime.layout cimport ItemType
from geodesic_core._native.runtime.scratch cimport prefetch
from geodesic_core._native.runtime.strided cimport (
    Place,
    add_upcoming,
    any_beyond,
    doubles,
    is_packed,
    is_same_place,
    may_overlap_source,
    place_of,
    read_rows,
    same_items,
    write_rows,
)

cdef enum:
    CHECKED_ROWS = 64  # the rows of one input that `holds_invalid` checks at a time
    ROWS_AHEAD = 256  # how far ahead of those rows it prefetches
    LINE_ROWS = 8  # the doubles in a cache line


# One thread's scratch memory, and the block in hand.
cdef struct Block:
    Py_ssize_t width  # the most rows that the block can hold
    Py_ssize_t line  # the rows in a line, as broadcast.pxd has it
    double* stages  # a staging array for each column, with room for over `width` rows
    int* left
    uint8_t* absent  # whether each row read from the sources is absent; or NULL
    Input x[MAX_COLUMNS]
    Output y[MAX_COLUMNS]
    Place places[MAX_COLUMNS]  # where each input was last read from
    Py_ssize_t filled[MAX_COLUMNS]  # how many rows of each input were last read
    int fixed, changed  # a bit for each input that is one value; a bit for each that was read anew
    bint shares  # whether inputs may be fixed, and `terms` is in use
    SharedTerms terms
    Upcoming upcoming


cdef inline int source_count(const Rows* rows) noexcept nogil:
    return rows.routine.inputs // 2 if rows.legs else rows.routine.inputs


cdef bint open_block(Block* block, const Rows* rows, Py_ssize_t n) noexcept nogil:
    """Allocate the scratch memory of `block` for solving `n` rows. Return False if that fails."""
    cdef int c, columns = rows.routine.inputs + rows.routine.outputs
    block.width = n if rows.solver else min(n, <Py_ssize_t>BLOCK)
    block.line = rows.size
    if not (rows.solver or rows.legs or rows.all_or_nothing):
        block.line = line_length(rows.sources, rows.routine.inputs, rows.size)
    block.shares = rows.routine.takes_terms and not rows.legs and n >= FEWEST_SHARING
    cdef Py_ssize_t items = (columns + TERMS * block.shares) * (block.width + 8)
    block.stages = <double*>malloc((items + block.width + 1) * sizeof(double))
    if block.stages == NULL:
        return False
    block.left = <int*>(block.stages + items)
    block.absent = <uint8_t*>(block.left + block.width) if rows.absent else NULL
    if block.shares:
        open_terms(&block.terms, stage(block, columns), block.width + 8)
    for c in range(rows.routine.inputs):
        block.places[c].is_known = False
    return True


cdef inline double* stage(const Block* block, int column) noexcept nogil:
    return block.stages + column * (block.width + 8)


cdef inline RowRange next_rows(
    const Block* block, const Rows* rows, Py_ssize_t position, Py_ssize_t stop
) noexcept nogil:
    if rows.solver:  # A solver takes the GIL for each block, so it gets all the rows in one.
        return RowRange(position, stop - position)
    if rows.legs and position == 0:  # the first leg is from a point to itself
        return RowRange(0, 1)
    return block_at(position, stop, block.line, rows.size)


cdef void read_block(Block* block, const Rows* rows, RowRange at) noexcept nogil:
    """Set the inputs of `block` to the rows `at`. An input that it already holds is not reread."""
    cdef Py_ssize_t before = rows.legs and at.start > 0, n
    cdef int c, count = source_count(rows)
    cdef const Source* source
    cdef Place place
    if block.absent:
        memset(block.absent, 0, at.size + before)
    block.upcoming.count = block.fixed = block.changed = 0
    for c in range(count):
        source, n = rows.sources + c, at.size + before
        place = place_of(source, at.start - before, n)
        if place.is_fixed and block.shares:
            block.fixed, n = block.fixed | 1 << c, 1
        if not is_same_place(place, block.places[c]) or n > block.filled[c]:
            block.x[c] = read_rows(source, at.start - before, n, stage(block, c), block.absent)
            block.places[c], block.filled[c] = place, n
            block.changed |= 1 << c
        if block.x[c] == stage(block, c) and at.start + at.size < rows.size:
            add_upcoming(&block.upcoming, source, at.start + at.size)
        if rows.legs:
            block.x[count + c] = block.x[c] + before
    if block.absent:
        or_bytes(rows.absent + at.start, block.absent, block.absent + before, at.size)


cdef inline void or_bytes(
    uint8_t* to, const uint8_t* a, const uint8_t* b, Py_ssize_t n
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        to[i] = a[i] | b[i]


cdef bint solve_scalars(Block* block, const Rows* rows) noexcept nogil:
    cdef double x[MAX_COLUMNS]
    cdef double y[MAX_COLUMNS]
    cdef int c
    for c in range(rows.routine.inputs):
        x[c] = block.x[c][0]
    cdef bint valid = run_row(rows.routine, rows.call, x, y)
    for c in range(rows.routine.outputs):
        block.y[c][0] = y[c]
    return valid


cdef int solve_block(Block* block, const Rows* rows, Py_ssize_t n) except -1 nogil:
    if rows.solver:
        return rows.solver(rows.owner, rows.call, n, block.x, block.y)
    if rows.is_scalar:
        return solve_scalars(block, rows)
    cdef CCall call = rows.call[0]
    call.upcoming = &block.upcoming if block.upcoming.count else NULL
    call.fixed = block.fixed
    if block.shares:
        call.terms = update_terms(&block.terms, &call, n, block.x, block.changed, block.left)
    return run_large_block(rows.routine, &call, <int>n, block.x, block.y, block.left)


cdef inline double limit_of(const Rows* rows, int c) noexcept nogil:
    return largest(rows.call, rows.routine.latitudes >> c & 1)


cdef void mark_invalid(
    const Block* block, const Rows* rows, Py_ssize_t n, uint8_t* absent
) noexcept nogil:
    cdef Py_ssize_t i
    cdef double limit
    cdef bint refused
    cdef int c
    for c in range(rows.routine.inputs):
        limit = limit_of(rows, c)
        for i in range(n):
            absent[i] |= fabs(block.x[c][0 if block.fixed >> c & 1 else i]) > limit
    for i in range(n if rows.routine.refuses else 0):
        refused = isnan(block.y[0][i])
        for c in range(rows.routine.inputs):
            refused = refused and not isnan(block.x[c][i])
        absent[i] |= refused


cdef bint holds_invalid(const Block* block, const Rows* rows, Py_ssize_t n) noexcept nogil:
    """Return whether an input of `block` that was read anew holds an invalid value.

    No input has more than `n` rows. The inputs are checked in turns, since memory delivers several
    streams faster than it does one. Without the prefetch, some CPUs take four times as long.
    """
    cdef Py_ssize_t start = 0, size
    cdef bint found = False
    cdef int c, line
    while start < n:
        for c in range(source_count(rows)):
            size = min(block.filled[c] - start, <Py_ssize_t>CHECKED_ROWS)
            if block.changed >> c & 1 and size > 0:
                found |= any_beyond(block.x[c] + start, size, limit_of(rows, c))
                for line in range(CHECKED_ROWS // LINE_ROWS):
                    prefetch(block.x[c] + start + ROWS_AHEAD + line * LINE_ROWS)
        start += CHECKED_ROWS
    return found


cdef int check_blocks(
    Block* block, const Rows* rows, Py_ssize_t start, Py_ssize_t stop
) except -1 nogil:
    cdef RowRange at
    cdef int c
    for c in range(rows.routine.outputs):
        block.y[c] = stage(block, rows.routine.inputs + c)
    while start < stop:
        at = next_rows(block, rows, start, stop)
        read_block(block, rows, at)
        if holds_invalid(block, rows, at.size + 1):
            return False
        if rows.routine.refuses and not solve_block(block, rows, at.size):
            return False
        start += at.size
    return True


cdef int solve_blocks(
    Block* block, const Rows* rows, Py_ssize_t start, Py_ssize_t stop
) except -1 nogil:
    cdef const Routine* routine = rows.routine
    cdef bint staged[MAX_COLUMNS]
    cdef bint valid = True
    cdef RowRange at
    cdef int c, k
    for c in range(routine.outputs):
        staged[c] = rows.all_or_nothing or not is_packed(&rows.targets[c])
        for k in range(source_count(rows)):
            staged[c] |= rows.targets[c].data == rows.sources[k].values.data
    while start < stop:
        at = next_rows(block, rows, start, stop)
        read_block(block, rows, at)
        for c in range(routine.outputs):
            if staged[c]:
                block.y[c] = stage(block, routine.inputs + c)
            else:
                block.y[c] = <double*>rows.targets[c].data + at.start
        if not solve_block(block, rows, at.size):
            if rows.all_or_nothing:
                return False
            valid = False
            if rows.absent:
                mark_invalid(block, rows, at.size, rows.absent + at.start)
        for c in range(routine.outputs):
            if staged[c]:
                write_rows(&rows.targets[c], at.start, at.size, block.y[c])
        start += at.size
    return valid


ctypedef int (*Pass)(Block*, const Rows*, Py_ssize_t, Py_ssize_t) except -1 nogil


cdef inline int run_pass(
    Pass over_blocks, const Rows* rows, Py_ssize_t start, Py_ssize_t stop
) except -1 nogil:
    cdef Block block
    if not open_block(&block, rows, stop - start):
        with gil:
            raise MemoryError
    try:
        return over_blocks(&block, rows, start, stop)
    finally:
        free(block.stages)


cdef int check_rows(const Rows* rows, Py_ssize_t start, Py_ssize_t stop) except -1 nogil:
    """Return whether the rows from `start` to `stop` are all valid. No target is written."""
    return run_pass(check_blocks, rows, start, stop)


cdef int solve_rows(const Rows* rows, Py_ssize_t start, Py_ssize_t stop) except -1 nogil:
    """Solve and write the rows from `start` to `stop`, and return whether all were valid.

    A target may be the same array as a source, but must not overlap a source in any other way.
    """
    return run_pass(solve_blocks, rows, start, stop)


cdef bint is_in_the_way(const Rows* rows, const Source* source) noexcept nogil:
    """Return whether writing a row of `rows` might change a value of `source` before it is read."""
    cdef int c
    for c in range(rows.routine.outputs):
        if may_overlap_source(&rows.targets[c], source):
            if rows.legs or not same_items(&rows.targets[c], &source.values):
                return True
    return False


cdef bint detach(Rows* rows) noexcept nogil:
    """Copy each source that the targets might overwrite too early. Return False without memory.

    The caller frees `rows.copies`.
    """
    cdef Source* source
    cdef const double* values
    cdef double* copy
    cdef int c, count = 0, chosen = 0
    for c in range(source_count(rows) if rows.size else 0):
        if is_in_the_way(rows, rows.sources + c):
            count, chosen = count + 1, chosen | 1 << c
    if count:
        copy = rows.copies = <double*>malloc(count * rows.size * sizeof(double))
        if copy == NULL:
            return False
    for c in range(source_count(rows)):
        if chosen >> c & 1:
            source = rows.sources + c
            values = read_rows(source, 0, rows.size, copy, NULL)
            if values != copy:
                memcpy(copy, values, rows.size * sizeof(double))
            free(source.values.outer)
            source.values, source.chunks = doubles(copy, rows.size, sizeof(double)), NULL
            copy += rows.size
    return True


cdef void describe_columns(
    Rows* rows, Source* sources, const Routine* routine, const CCall* call, Py_ssize_t n,
    const Column* x, const Column* y,
) noexcept nogil:
    cdef int c
    start_rows(rows, routine, call, n, sources)
    for c in range(routine.inputs):
        sources[c].values = doubles(x[c].data, n, x[c].stride)
        sources[c].mask.data, sources[c].chunks = NULL, NULL
    for c in range(routine.outputs):
        rows.targets[c] = doubles(y[c].data, n, y[c].stride)


cdef int run_columns(
    const Routine* routine, const CCall* call, Py_ssize_t n, const Column* x, const Column* y
) except -1 nogil:
    """Solve `n` rows of the columns `x` into `y`, and return whether all were valid.

    The columns may overlap only as `solve_rows` allows.
    """
    cdef Source sources[MAX_COLUMNS]
    cdef Rows rows
    describe_columns(&rows, sources, routine, call, n, x, y)
    return solve_rows(&rows, 0, n)


cdef int run_released(
    const Routine* routine, const CCall* call, Py_ssize_t n, const Column* x, const Column* y
) except -1:
    """Call `run_columns` with the GIL released, unless `n` is too small to repay that."""
    if n <= HOLD_GIL_ROWS:
        return run_columns(routine, call, n, x, y)
    with nogil:
        return run_columns(routine, call, n, x, y)


cdef bint run_detached(
    const Routine* routine, const CCall* call, Py_ssize_t n, const Column* x, const Column* y
) noexcept nogil:
    """Solve `n` rows of the columns `x` into `y`, which may overlap them in any way.

    This serves compiled callers, so integer outputs are written as C ints. Return False, with
    nothing written, if memory ran out.
    """
    cdef Source sources[MAX_COLUMNS]
    cdef Rows rows
    cdef Block block
    cdef int c
    describe_columns(&rows, sources, routine, call, n, x, y)
    for c in range(routine.outputs):
        if routine.counts >> c & 1:
            rows.targets[c].type = ItemType(c"i", sizeof(int), False)
    cdef bint has_memory = detach(&rows) and open_block(&block, &rows, n)
    if has_memory:
        solve_blocks(&block, &rows, 0, n)
        free(block.stages)
    free(rows.copies)
    return has_memory
