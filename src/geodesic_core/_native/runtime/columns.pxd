from cpython.float cimport PyFloat_AS_DOUBLE
from cpython.object cimport PyObject

from geodesic_core._native.geodesy.core cimport MAX_COLUMNS
from geodesic_core._native.runtime.layout cimport MAX_AXES, Source, Strided

cdef enum:
    QUICK_ROWS = 16384  # longer columns gain nothing from skipping the driver
    HOLD_GIL_ROWS = 64  # releasing the GIL would cost more than solving this many rows


cdef struct Column:
    char* data
    Py_ssize_t stride


cdef inline double item(Column column, Py_ssize_t row) noexcept nogil:
    return (<const double*>(column.data + row * column.stride))[0]


cdef inline Column packed(const double* values) noexcept nogil:
    return Column(<char*>values, sizeof(double))


cdef inline Column constant(const double* value) noexcept nogil:
    return Column(<char*>value, 0)


cdef inline Column shifted(Column column, Py_ssize_t rows) noexcept nogil:
    return Column(column.data + rows * column.stride, column.stride)


cdef inline const double* contiguous(Column column, Py_ssize_t n, double* stage) noexcept nogil:
    """Return the first `n` items of `column`: in place if contiguous, or else copied to `stage`."""
    cdef Py_ssize_t i
    if column.stride == sizeof(double):
        return <const double*>column.data
    for i in range(n):
        stage[i] = item(column, i)
    return stage


cdef inline Column column_of(const double[:] values) noexcept nogil:
    return Column(<char*>&values[0], values.strides[0])


cdef inline bint read_number(object value, double* to) noexcept:
    """Read `value` into `to`, and return whether it is a real number with no unit or mask."""
    if isinstance(value, float):
        to[0] = PyFloat_AS_DOUBLE(value)
        return True
    return read_other_number(value, to)


cdef bint read_other_number(object value, double* to) noexcept


# Arguments that are plain enough to need no Python: numbers, lists and tuples of them, Arrow's
# numbers, and buffers that can carry no unit and no mask. Call `release` on this struct after
# `read_broadcast` or `read_arguments`, whatever that returned.
cdef struct Arguments:
    Source sources[MAX_COLUMNS]  # the arguments, broadcast to `shape`
    Column columns[MAX_COLUMNS]  # the arguments as doubles; only `read_arguments` sets them
    Py_ssize_t rows  # -1 if all the arguments are numbers
    int ndim
    Py_ssize_t shape[MAX_AXES]
    int count
    int sequences, held  # a bit for each argument that is a sequence; for each view to release
    bint foreign  # whether a buffer is neither an ndarray nor an array.array: Geod refuses those
    bint stretched  # whether a sequence was broadcast
    double numbers[MAX_COLUMNS]
    double* copies[MAX_COLUMNS]
    Py_ssize_t lengths[MAX_COLUMNS]  # the length of each list, tuple or Arrow column
    Py_buffer views[MAX_COLUMNS]


cdef bint open_buffer(object value, int flags, Py_buffer* view, Strided* to) noexcept
cdef bint read_broadcast(Arguments* to, PyObject** values, int n, Py_ssize_t most) noexcept
cdef bint read_arguments(Arguments* to, PyObject** values, int n, Py_ssize_t most) noexcept
cdef int add_mask(Arguments* to, int c, object mask) except -1
cdef void release(Arguments* arguments) noexcept
cdef object new_array(object shape, Column* column)
cdef double* allocate(Py_ssize_t n) except NULL
cdef object copy_to_array(const void* items, object shape, object dtype)
