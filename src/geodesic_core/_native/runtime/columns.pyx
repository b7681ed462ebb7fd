"""Reads plain arguments as columns of doubles, without entering the interpreter."""

from cpython.buffer cimport (
    PyBUF_FORMAT,
    PyBUF_STRIDES,
    PyBuffer_Release,
    PyObject_CheckBuffer,
    PyObject_GetBuffer,
)
from cpython.exc cimport PyErr_Clear
from cpython.object cimport Py_TYPE
from libc.stdint cimport int32_t, int64_t, uintptr_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy
from libc.string cimport strcmp

from array import ArrayType

import numpy as np

cdef object ndarray = np.ndarray, memmap = np.memmap, empty = np.empty, typed_array = ArrayType
cdef frozenset NUMBERS = frozenset([bool, *[np.dtype(code).type for code in "?bhilqBHILQef"]])


cdef extern from "Python.h":
    double as_double "PyFloat_AsDouble"(object value)
    PyObject* PyErr_Occurred()
    const bint PY_LITTLE_ENDIAN
    int get_buffer "PyObject_GetBuffer"(object value, Py_buffer* view, int flags)


cdef bint read_other_number(object value, double* to) noexcept:
    if not (
        type(value) is int
        or (type(value) is not ndarray and type(value) in NUMBERS)
        or strcmp(Py_TYPE(value).tp_name, b"decimal.Decimal") == 0
    ):
        return False
    to[0] = as_double(value)
    if to[0] == -1 and PyErr_Occurred():  # too large, or a signalling NaN
        PyErr_Clear()
        return False
    return True


cdef double* allocate(Py_ssize_t n) except NULL:
    cdef double* data = <double*>malloc((n + 1) * sizeof(double))
    if data == NULL:
        raise MemoryError
    return data


cdef bint is_plain_buffer(object value) noexcept:
    """What converts itself to an array, as all subclasses of one do, may have a mask or a unit."""
    kind = type(value)
    if kind is ndarray or kind is memoryview or kind is typed_array or kind is memmap:
        return True
    return PyObject_CheckBuffer(value) and not hasattr(kind, "__array__")


cdef char kind_in(const Py_buffer* view) noexcept:
    """The letter of `Strided` for a view's items, or 0."""
    cdef const char* code = view.format
    if code[0] in b"@=" or code[0] == (c"<" if PY_LITTLE_ENDIAN else c">"):
        code += 1
    if code[0] in b"ilq" and not code[1]:
        return c"i" if view.itemsize == 4 else c"q"
    return code[0] if code[0] in b"dfO" and not code[1] else 0


cdef bint open_buffer(object value, int flags, Py_buffer* view, Strided* to) noexcept:
    """Whether it is a plain buffer of aligned numbers. If so, the caller must release the view."""
    if not is_plain_buffer(value):
        return False
    if get_buffer(value, view, flags | PyBUF_STRIDES | PyBUF_FORMAT) < 0:  # dates have no buffer
        PyErr_Clear()
        return False
    cdef uintptr_t offsets = <uintptr_t>view.buf
    cdef Py_ssize_t step = view.itemsize
    cdef int k
    to.data, to.kind, to.ndim = <char*>view.buf, kind_in(view), view.ndim
    if to.kind and view.ndim <= MAX_AXES:
        for k in range(view.ndim - 1, -1, -1):
            to.shape[k] = view.shape[k]
            to.strides[k] = view.strides[k] if view.strides else step  # ctypes gives none
            step, offsets = step * view.shape[k], offsets | <uintptr_t>to.strides[k]
        if offsets % view.itemsize == 0:
            return True
    PyBuffer_Release(view)
    return False


cdef bint as_column(const Strided* array, Column* to) noexcept:
    """Whether one stride walks all the items in C order."""
    cdef Py_ssize_t inner = 1
    cdef int k
    to[0] = Column(array.data, 0)
    for k in range(array.ndim - 1, -1, -1):
        if array.shape[k] > 1:
            if inner == 1:
                to.stride = array.strides[k]
            elif array.strides[k] != inner * to.stride:
                return False
            inner *= array.shape[k]
    return True


cdef double* pack(const Strided* array, int axis, const char* data, double* to) noexcept:
    """Converts items in C order. Returns the end of them, or NULL for an object of another kind."""
    cdef Py_ssize_t i, n = array.shape[axis], stride = array.strides[axis]
    for i in range(n):
        if axis < array.ndim - 1:
            to = pack(array, axis + 1, data + i * stride, to)
            if to == NULL:
                return NULL
            continue
        if array.kind == c"d":
            to[0] = (<double*>(data + i * stride))[0]
        elif array.kind == c"f":
            to[0] = (<float*>(data + i * stride))[0]
        elif array.kind == c"i":
            to[0] = (<int32_t*>(data + i * stride))[0]
        elif array.kind == c"q":
            to[0] = <double>(<int64_t*>(data + i * stride))[0]
        elif not read_number(<object>(<PyObject**>(data + i * stride))[0], to):
            return NULL
        to += 1
    return to


cdef bint read_value(Arguments* to, int c, object value, Py_ssize_t most, Strided* array) noexcept:
    cdef tuple items
    cdef Py_ssize_t i
    array.data, array.kind, array.ndim = <char*>&to.numbers[c], c"d", 0
    if type(value) is list or type(value) is tuple:
        if len(value) > most:
            return False
        items = tuple(value)
        to.copies[c] = <double*>malloc((len(items) + 1) * sizeof(double))
        array.data, array.ndim = <char*>to.copies[c], 1
        array.shape[0], array.strides[0] = len(items), sizeof(double)
        if to.copies[c] == NULL:
            return False
        for i in range(len(items)):
            if not read_number(items[i], to.copies[c] + i):
                return False
    elif not read_number(value, &to.numbers[c]):
        if not open_buffer(value, 0, &to.views[c], array):
            return False
        to.held |= 1 << c
        to.foreign |= type(value) is not ndarray and type(value) is not typed_array
    return True


cdef bint join_shape(Arguments* to, const Strided* array) noexcept:
    """Broadcasts the shape so far, which has all its axes already, with that of one more array."""
    cdef Py_ssize_t* shape = to.shape + (to.ndim - array.ndim)
    cdef int k
    for k in range(array.ndim):
        if shape[k] == 1:
            shape[k] = array.shape[k]
        elif array.shape[k] != 1 and array.shape[k] != shape[k]:
            return False
    return True


cdef bint flatten(Arguments* to, int c, Strided* array) noexcept:
    """Makes the column of one argument, which is a copy unless it holds doubles at one stride."""
    cdef int k, own, added = to.ndim - array.ndim
    cdef double* copy
    if array.ndim == 0:
        array.shape[0], array.strides[0] = 1, 0
        return pack(array, 0, array.data, &to.numbers[c]) != NULL
    to.sequences |= 1 << c
    for k in range(to.ndim - 1, -1, -1):
        own = k >= added and array.shape[k - added] == to.shape[k]
        array.shape[k], array.strides[k] = to.shape[k], array.strides[k - added] if own else 0
        to.stretched |= not own
    array.ndim = to.ndim
    if to.rows == 0 or (array.kind == c"d" and as_column(array, &to.columns[c])):
        return True
    copy = <double*>malloc(to.rows * sizeof(double))
    cdef bint done = copy != NULL and pack(array, 0, array.data, copy) != NULL
    free(to.copies[c])
    to.copies[c], to.columns[c] = copy, packed(copy)
    return done


cdef bint read_broadcast(Arguments* to, PyObject** values, int n, Py_ssize_t most) noexcept:
    """Whether they are all plain, and broadcast to at most `most` rows."""
    cdef Strided arrays[MAX_COLUMNS]
    cdef double rows = 1  # this cannot overflow
    cdef int c, k
    to.ndim = to.count = to.sequences = to.held = to.foreign = to.stretched = 0
    for c in range(n):
        to.copies[c], to.columns[c], to.count = NULL, constant(&to.numbers[c]), c + 1
        if not read_value(to, c, <object>values[c], most, &arrays[c]):
            return False
        to.ndim = max(to.ndim, arrays[c].ndim)
    for k in range(to.ndim):
        to.shape[k] = 1
    for c in range(n):
        if not join_shape(to, &arrays[c]):
            return False
    for k in range(to.ndim):
        rows *= to.shape[k]
    if rows > most:
        return False
    to.rows = <Py_ssize_t>rows if to.ndim else -1
    for c in range(n):
        if not flatten(to, c, &arrays[c]):
            return False
    return True


cdef bint read_arguments(Arguments* to, PyObject** values, int n, Py_ssize_t most) noexcept:
    """Whether they are all plain, and the sequences among them have one length of up to `most`."""
    return read_broadcast(to, values, n, most) and to.ndim <= 1 and not to.stretched


cdef void release(Arguments* arguments) noexcept:
    cdef int c
    for c in range(arguments.count):
        free(arguments.copies[c])
        if arguments.held >> c & 1:
            PyBuffer_Release(&arguments.views[c])


cdef object new_array(object shape, Column* column):
    """An empty float64 array, and its column, which lasts as long as it does."""
    cdef Py_buffer view
    made = empty(shape)
    PyObject_GetBuffer(made, &view, 0)
    column[0] = Column(<char*>view.buf, sizeof(double))
    PyBuffer_Release(&view)
    return made


cdef object copy_to_array(const void* items, object shape, object dtype):
    """A new array of that shape and type, with a copy of some items."""
    cdef Py_buffer view
    made = empty(shape, dtype)
    PyObject_GetBuffer(made, &view, 0)
    if view.len:
        memcpy(view.buf, items, view.len)
    PyBuffer_Release(&view)
    return made
