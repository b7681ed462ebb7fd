# The buffers of `out=`. Rows are solved apart and then copied here, so that an error changes
# nothing, and a buffer may overlap an input in any way.

from cpython.buffer cimport PyBUF_WRITABLE, PyBuffer_Release
from libc.stdint cimport int64_t

from geodesic_core._native.geodesy.core cimport MAX_COLUMNS
from geodesic_core._native.runtime.columns cimport (
    Arguments,
    Column,
    Strided,
    as_column,
    clobbers,
    open_buffer,
)


cdef struct Buffers:
    int count  # of the views that are in use
    Strided arrays[MAX_COLUMNS]
    Py_buffer views[MAX_COLUMNS]


cdef inline bint fits(const Strided* array, const Arguments* x, bint counts) noexcept:
    cdef int k
    if array.ndim != x.ndim or not (array.kind == c"d" or (counts and array.kind == c"q")):
        return False
    for k in range(x.ndim):
        if array.shape[k] != x.shape[k] or (array.shape[k] > 1 and array.strides[k] == 0):
            return False
    return True


cdef inline bint ends_before(const Strided* a, const Strided* b) noexcept:
    cdef size_t end = <size_t>a.data + sizeof(double), start = <size_t>b.data
    cdef int k
    for k in range(a.ndim):
        end += max(0, (a.shape[k] - 1) * a.strides[k])
        start += min(0, (b.shape[k] - 1) * b.strides[k])
    return end <= start


cdef inline bint apart(const Strided* a, const Strided* b, Py_ssize_t rows) noexcept:
    """Whether it is plain that two buffers of one shape share no memory."""
    cdef Column p, q
    if ends_before(a, b) or ends_before(b, a):
        return True
    if a.data == b.data or not (as_column(a, &p) and as_column(b, &q)):
        return False
    return not clobbers(p, sizeof(double), q, rows)


cdef inline bint open_buffers(Buffers* to, tuple out, const Arguments* x, int counts) noexcept:
    """Whether they suit these arguments. `counts` has a bit for each that may hold integers."""
    cdef int c, k
    for c in range(len(out)):
        if not open_buffer(out[c], PyBUF_WRITABLE, &to.views[c], &to.arrays[c]):
            return False
        to.count += 1
        if not fits(&to.arrays[c], x, counts >> c & 1):
            return False
        for k in range(c):
            if not apart(&to.arrays[c], &to.arrays[k], x.rows):
                return False
    return True


cdef inline const double* unpack(
    const Strided* array, int axis, char* data, const double* values
) noexcept nogil:
    """Writes values in C order, and returns the end of them."""
    cdef Py_ssize_t i, n = 1, stride = 0
    if array.ndim:
        n, stride = array.shape[axis], array.strides[axis]
    if axis < array.ndim - 1:
        for i in range(n):
            values = unpack(array, axis + 1, data + i * stride, values)
        return values
    for i in range(n):
        if array.kind == c"d":
            (<double*>(data + i * stride))[0] = values[i]
        else:
            (<int64_t*>(data + i * stride))[0] = <int64_t>values[i]
    return values + n


cdef inline void close_buffers(Buffers* buffers) noexcept:
    cdef int c
    for c in range(buffers.count):
        PyBuffer_Release(&buffers.views[c])
