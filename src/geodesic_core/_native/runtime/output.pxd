# The arrays that a call's rows are written to: new ones, or the buffers of `out=`.

from cpython.buffer cimport PyBUF_WRITABLE, PyBuffer_Release
from libc.stdlib cimport free

from geodesic_core._native.geodesy.core cimport MAX_COLUMNS
from geodesic_core._native.runtime.block cimport Routine
from geodesic_core._native.runtime.columns cimport Arguments, Column, new_array, open_buffer
from geodesic_core._native.runtime.layout cimport ItemType, Strided
from geodesic_core._native.runtime.rows cimport Rows
from geodesic_core._native.runtime.strided cimport doubles, lay_out, may_overlap


cdef struct Buffers:
    int count  # the number of views that are in use
    Py_buffer views[MAX_COLUMNS]


cdef inline object shape_of(const Arguments* x):
    cdef int k
    return x.rows if x.ndim == 1 else [x.shape[k] for k in range(x.ndim)]


cdef inline tuple new_targets(Rows* rows, const Arguments* x):
    cdef Column column
    cdef int c
    shape, parts = shape_of(x), []
    for c in range(rows.routine.outputs):
        part = new_array(shape, &column)
        rows.targets[c] = doubles(column.data, rows.size, sizeof(double))
        if rows.routine.counts >> c & 1:
            part, rows.targets[c].type.kind = part.view("int64"), c"i"
        parts.append(part)
    return tuple(parts)


cdef inline bint can_hold(ItemType type, const Routine* routine, int c) noexcept:
    """Return whether output `c` of `routine` may be written as `type`.

    Only the output of a routine that has no others, such as a distance, may be a float32.
    """
    if type.size == sizeof(float):
        return type.kind == c"f" and routine.outputs == 1
    if type.size != sizeof(double):
        return False
    return type.kind == c"f" or (type.kind == c"i" and routine.counts >> c & 1)


cdef inline bint has_shape_of(const Py_buffer* view, const Arguments* x) noexcept:
    """Return whether `view` has an item of its own for each row of `x`."""
    cdef int k
    if view.ndim != x.ndim:
        return False
    for k in range(x.ndim):
        if view.shape[k] != x.shape[k]:
            return False
        if x.rows and view.shape[k] > 1 and view.strides and view.strides[k] == 0:
            return False
    return True


cdef inline bint open_targets(Rows* rows, Buffers* to, tuple out, const Arguments* x) noexcept:
    """Make the buffers `out` the targets of `rows`, and return whether they suit the arguments `x`.

    The caller must call `close_targets` whatever the result.
    """
    cdef Strided* target
    cdef int c
    if len(out) != rows.routine.outputs:
        return False
    for c in range(rows.routine.outputs):
        target = &rows.targets[c]
        if not open_buffer(out[c], PyBUF_WRITABLE, &to.views[c], target):
            return False
        target.outer, to.count = NULL, c + 1
        if not (can_hold(target.type, rows.routine, c) and has_shape_of(&to.views[c], x)):
            return False
        if not lay_out(target, &to.views[c], x.ndim, x.shape):
            return False
    return True


cdef inline bint targets_may_overlap(const Rows* rows) noexcept:
    cdef int c, k
    for c in range(rows.routine.outputs):
        for k in range(c):
            if may_overlap(&rows.targets[c], &rows.targets[k]):
                return True
    return False


cdef inline void close_targets(Rows* rows, Buffers* buffers) noexcept:
    cdef int c
    free(rows.copies)
    for c in range(buffers.count):
        free(rows.targets[c].outer)
        PyBuffer_Release(&buffers.views[c])
