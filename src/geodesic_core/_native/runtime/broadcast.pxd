# Does the work of broadcast arguments once for all the rows that share it.
#
# A line is a stretch of rows along which every broadcast source moves at one stride, such as one
# parallel of a grid. Blocks are cut to suit the lines, so that a broadcast source is either fixed,
# with one value for the whole block, or has the very values that it had in the block before. The
# terms of such sources (vector/kernels/terms.h) are derived once, and kept until they change.

from geodesic_core._native.geodesy.core cimport (
    BLOCK,
    FIRST_LATITUDE,
    LONGITUDES,
    SECOND_LATITUDE,
    TERMS,
    CCall,
    Input,
    Output,
)
from geodesic_core._native.runtime.layout cimport Source, Strided
from geodesic_core._native.runtime.simd cimport VECTOR

cdef enum:
    LONG_LINE = 192  # in rows. Shorter lines would not fill the vectors, so a block holds several.
    BAND_LINES = 64  # the lines that are solved together, so that writes to a file stay close
    FEWEST_SHARING = 48  # the fewest rows of a call that repay deriving any terms separately


cdef struct RowRange:
    Py_ssize_t start, size


cdef inline bint is_broadcast(const Strided* array) noexcept nogil:
    """Return whether `array` repeats its values along its inner axis, or along the next."""
    return array.depth > 0 and (array.inner.stride == 0 or array.outer[0].stride == 0)


cdef inline Py_ssize_t line_length(
    const Source* sources, int count, Py_ssize_t size
) noexcept nogil:
    """Return the number of rows in a line. It divides `size`, and is `size` with no broadcast."""
    cdef Py_ssize_t line = size
    cdef int c
    for c in range(count):
        if is_broadcast(&sources[c].values):
            line = min(line, sources[c].values.inner.length)
    return line


cdef inline RowRange block_at(
    Py_ssize_t position, Py_ssize_t stop, Py_ssize_t line, Py_ssize_t size
) noexcept nogil:
    """Return the rows of the block that starts once `position` of `size` rows are solved.

    The block ends by position `stop`. Rows are solved in C order unless a line is longer than a
    block. Then each band of lines is cut into strips as wide as a block, and solved strip by strip.
    """
    if line == size:
        return RowRange(position, min(stop - position, <Py_ssize_t>BLOCK))
    if line < LONG_LINE:
        return RowRange(position, min(stop - position, BLOCK // line * line - position % line))
    cdef Py_ssize_t in_band = position % (BAND_LINES * line), band_start = position - in_band
    cdef Py_ssize_t lines = min((size - band_start) // line, <Py_ssize_t>BAND_LINES)
    cdef Py_ssize_t strip_start = in_band // (lines * BLOCK) * BLOCK  # along the line
    cdef Py_ssize_t width = min(line - strip_start, <Py_ssize_t>BLOCK)
    cdef Py_ssize_t in_strip = in_band - strip_start * lines, along = in_strip % width
    return RowRange(
        band_start + in_strip // width * line + strip_start + along,
        min(stop - position, width - along),
    )


# The terms that a thread has derived from lat1, lon1, lat2 and lon2.
cdef struct SharedTerms:
    Output stages[TERMS]  # each has room for a block
    Input columns[TERMS]  # for CCall.terms
    Py_ssize_t rows[TERMS]  # at the first term of each set: how many rows the set's stages hold


cdef inline void open_terms(SharedTerms* shared, double* memory, Py_ssize_t pitch) noexcept nogil:
    cdef int c
    for c in range(TERMS):
        shared.columns[c] = shared.stages[c] = memory + c * pitch
        shared.rows[c] = 0


cdef inline void update_set(
    SharedTerms* shared, int first, const CCall* call, Py_ssize_t n, const Input* x, int changed,
    int* left,
) noexcept nogil:
    """Decide whether the kernel gets the set of terms that starts at `first`, and derive it if so.

    The terms of inputs that differ from the block before are left to the kernel, which derives them
    only for the rows that need them. Fixed inputs are the exception, since they are one row.
    """
    cdef int inputs = 0b1010 if first == LONGITUDES else 0b1 if first == FIRST_LATITUDE else 0b100
    cdef bint is_fixed = call.fixed & inputs == inputs
    cdef int needed = 1 if is_fixed else <int>n
    cdef CCall deriving = call[0]
    cdef Input arguments[2]
    if changed & inputs:
        shared.rows[first] = 0
    if shared.rows[first] < needed and (is_fixed or not changed & inputs):
        if first == LONGITUDES:
            deriving.fixed = (call.fixed >> 1 & 1) | (call.fixed >> 2 & 2)
            arguments[:] = [x[1], x[3]]
            VECTOR.longitude_terms.run(&deriving, needed, arguments, shared.stages + first, left)
        else:
            arguments[0] = x[0] if first == FIRST_LATITUDE else x[2]
            VECTOR.latitude_terms.run(&deriving, needed, arguments, shared.stages + first, left)
        shared.rows[first] = needed
    shared.columns[first] = shared.stages[first] if shared.rows[first] >= needed else NULL


cdef inline const Input* update_terms(
    SharedTerms* shared, const CCall* call, Py_ssize_t n, const Input* x, int changed, int* left
) noexcept nogil:
    """Return the terms of the block of `n` rows `x`, for `CCall.terms`, or NULL if it shares none.

    This must be called for every block in turn. `changed` has a bit for each input that differs
    from the block before. `left` is scratch.
    """
    update_set(shared, FIRST_LATITUDE, call, n, x, changed, left)
    update_set(shared, SECOND_LATITUDE, call, n, x, changed, left)
    update_set(shared, LONGITUDES, call, n, x, changed, left)
    if call.fixed or changed != 0b1111:
        return shared.columns
    return NULL
