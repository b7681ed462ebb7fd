"""Reads plain arguments as columns of doubles, without entering the interpreter."""

cimport cython
from cpython.buffer cimport (
    PyBUF_FORMAT,
    PyBUF_STRIDES,
    PyBuffer_Release,
    PyObject_CheckBuffer,
    PyObject_GetBuffer,
)
from cpython.exc cimport PyErr_Clear
from cpython.object cimport Py_TYPE
from cpython.sequence cimport PySequence_Fast_GET_ITEM, PySequence_Fast_GET_SIZE
from libc.math cimport NAN
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, strcmp

from geodesic_core._native.runtime.arrow cimport ArrowNumbers
from geodesic_core._native.runtime.layout cimport ItemType
from geodesic_core._native.runtime.strided cimport double_type, is_column, lay_out, read_rows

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
    """Return whether `value` is a buffer that can carry no mask and no unit.

    An object with `__array__`, such as a subclass of ndarray other than memmap, may carry either.
    """
    kind = type(value)
    if kind is ndarray or kind is memoryview or kind is typed_array or kind is memmap:
        return True
    if isinstance(value, (bytes, bytearray)):  # these are text, not small integers
        return False
    return PyObject_CheckBuffer(value) and not hasattr(kind, "__array__")


cdef ItemType type_in(const Py_buffer* view) noexcept:
    """Return the item type of `view`. Its kind is 0 unless items are real numbers or objects."""
    cdef const char* code = view.format
    cdef ItemType found = ItemType(0, <char>view.itemsize, False)
    if code[0] in b"@=^<>!":
        found.swapped = code[0] in b">!" if PY_LITTLE_ENDIAN else code[0] == c"<"
        code += 1
    if code[0] and not code[1]:
        if code[0] in b"dfeg":
            found.kind = c"f"
        elif code[0] in b"bhilqn":
            found.kind = c"i"
        elif code[0] in b"BHILQN?":
            found.kind = c"u"
        elif code[0] == c"O":
            found.kind = c"O"
    return found


cdef bint open_buffer(object value, int flags, Py_buffer* view, Strided* to) noexcept:
    """Open `view` on `value`, and return whether `value` is a plain buffer of numbers or objects.

    On success, `to.type` is set and the caller must release `view`.
    """
    if not is_plain_buffer(value):
        return False
    if get_buffer(value, view, flags | PyBUF_STRIDES | PyBUF_FORMAT) < 0:  # dates have no buffer
        PyErr_Clear()
        return False
    to.type = type_in(view)
    if not to.type.kind:
        PyBuffer_Release(view)
    return to.type.kind != 0


cdef bint read_list(object items, Py_ssize_t n, bint allows_none, double* to) except -1:
    """Read `n` plain numbers from the list or tuple `items` into `to`, and return whether it could.

    With `allows_none`, None reads as NaN. Another thread may be changing the list, so its length is
    checked at each item.
    """
    cdef Py_ssize_t i = 0
    with cython.critical_section(items):
        while i < n == PySequence_Fast_GET_SIZE(items):
            item = <object>PySequence_Fast_GET_ITEM(items, i)
            if allows_none and item is None:
                to[i] = NAN
            elif not read_number(item, to + i):
                break
            i += 1
    return i == n


def list_as_array(items, /):
    """Return the list or tuple `items` as a float64 array, with NaN for None.

    Return None if `items` is empty, or holds anything else that is not a plain number.
    """
    cdef Column column
    cdef double first
    cdef Py_ssize_t n = len(items)
    if n and (items[0] is None or read_number(items[0], &first)):
        array = new_array(n, &column)
        if read_list(items, n, True, <double*>column.data):
            return array


cdef bint read_objects(const Py_buffer* view, int axis, const char* data, double** to) noexcept:
    """Read the objects of `view` at `data`, from `axis` inwards. Return whether all are numbers.

    The numbers must be plain. They are written at `to[0]` in C order, and `to[0]` moves past them.
    """
    cdef Py_ssize_t i
    cdef PyObject* item
    if axis == view.ndim:
        item = (<PyObject**>data)[0]  # An item is NULL in a new array of ctypes.
        to[0] += 1
        return item != NULL and read_number(<object>item, to[0] - 1)
    for i in range(view.shape[axis]):
        if not read_objects(view, axis + 1, data + i * view.strides[axis], to):
            return False
    return True


cdef bint read_value(Arguments* to, int c, object value, Py_ssize_t most) noexcept:
    """Describe `value` as argument `c` of `to`, and return whether it is plain.

    Every argument gets a view, even if it is no buffer. A list, a tuple or an array of objects is
    copied, and is refused if it has more than `most` items.
    """
    cdef Py_buffer* view = &to.views[c]
    cdef Source* source = &to.sources[c]
    cdef double* end
    view.buf, view.ndim, view.itemsize = &to.numbers[c], 0, sizeof(double)
    view.shape, view.strides = &to.lengths[c], NULL
    source.values.type = double_type()
    if type(value) is list or type(value) is tuple:
        view.ndim, view.shape[0] = 1, len(value)
        if view.shape[0] > most:
            return False
        view.buf = to.copies[c] = <double*>malloc((view.shape[0] + 1) * sizeof(double))
        return view.buf != NULL and read_list(value, view.shape[0], False, to.copies[c])
    if type(value) is ArrowNumbers:
        column = <ArrowNumbers>value
        view.buf, view.ndim, view.itemsize, view.shape[0] = NULL, 1, 1, column.size
        source.values.type = column.type
        source.chunks, source.chunk_count = column.chunks, column.chunk_count
        return True
    if read_number(value, &to.numbers[c]):
        return True
    if not open_buffer(value, 0, view, &source.values):
        return False
    to.held |= 1 << c
    to.foreign |= type(value) is not ndarray and type(value) is not typed_array
    if source.values.type.kind != c"O":
        return True
    if view.len // view.itemsize > most or view.strides == NULL and view.ndim:
        return False
    end = to.copies[c] = <double*>malloc((view.len // view.itemsize + 1) * sizeof(double))
    return end != NULL and read_objects(view, 0, <char*>view.buf, &end)


cdef bint join_shape(Arguments* to, const Py_buffer* view) noexcept:
    """Broadcast `to.shape` with the shape of `view`, and return whether the two are compatible.

    `to.ndim` must already be at least `view.ndim`.
    """
    cdef Py_ssize_t* shape = to.shape + (to.ndim - view.ndim)
    cdef int k
    for k in range(view.ndim):
        if shape[k] == 1:
            shape[k] = view.shape[k]
        elif view.shape[k] != 1 and view.shape[k] != shape[k]:
            return False
    return True


cdef bint lay_out_source(Arguments* to, int c) noexcept:
    cdef Strided* values = &to.sources[c].values
    cdef const Py_buffer* view = &to.views[c]
    cdef Py_buffer numbers
    if values.type.kind == c"O":
        numbers.buf, numbers.itemsize, numbers.strides = to.copies[c], sizeof(double), NULL
        numbers.ndim, numbers.shape = view.ndim, view.shape
        view, values.type = &numbers, double_type()
    if view.ndim:
        to.sequences |= 1 << c
        to.stretched |= view.shape[0] != to.shape[0]
    return lay_out(values, view, to.ndim, to.shape)


cdef bint read_broadcast(Arguments* to, PyObject** values, int n, Py_ssize_t most) noexcept:
    """Read the `n` arguments `values` into `to.sources`, and return whether that succeeded.

    They must all be plain, and must broadcast to at most `most` rows.
    """
    cdef Source* source
    cdef double rows = 1  # a double, so that the product cannot overflow
    cdef int c, k
    to.ndim = to.count = to.sequences = to.held = to.foreign = to.stretched = 0
    for c in range(n):
        source, to.copies[c], to.count = &to.sources[c], NULL, c + 1
        source.values.outer = source.mask.outer = NULL
        source.mask.data, source.chunks = NULL, NULL
        if not read_value(to, c, <object>values[c], most):
            return False
        to.ndim = max(to.ndim, to.views[c].ndim)
    for k in range(to.ndim):
        to.shape[k] = 1
    for c in range(n):
        if not join_shape(to, &to.views[c]):
            return False
    for k in range(to.ndim):
        rows *= to.shape[k]
    if rows > most:
        return False
    to.rows = <Py_ssize_t>rows if to.ndim else -1
    for c in range(n):
        if not lay_out_source(to, c):
            return False
    return True


cdef bint make_column(Arguments* to, int c) noexcept:
    """Set `to.columns[c]` to argument `c` as doubles. Return False if memory ran out.

    The column is a copy unless the argument holds doubles at one stride.
    """
    cdef const Source* source = &to.sources[c]
    cdef Py_ssize_t n = to.rows if to.sequences >> c & 1 else 1
    if source.chunks == NULL and is_column(&source.values):
        to.columns[c] = Column(source.values.data, source.values.inner.stride)
        return True
    to.copies[c] = <double*>malloc((n + 1) * sizeof(double))
    if to.copies[c] == NULL:
        return False
    to.columns[c].data = <char*>read_rows(source, 0, n, to.copies[c], NULL)
    to.columns[c].stride = sizeof(double) * (to.sequences >> c & 1)
    return True


cdef bint read_arguments(Arguments* to, PyObject** values, int n, Py_ssize_t most) noexcept:
    """Read the `n` arguments `values` into `to.columns`, and return whether that succeeded.

    Each must be a plain number or a plain 1-D sequence. The sequences must have one length, of at
    most `most`.
    """
    cdef int c
    if not read_broadcast(to, values, n, most) or to.ndim > 1 or to.stretched:
        return False
    for c in range(n):
        if not make_column(to, c):
            return False
    return True


cdef int add_mask(Arguments* to, int c, object mask) except -1:
    """Give argument `c` of `to` a `mask`, which is a boolean array of that argument's shape.

    The caller keeps `mask` alive.
    """
    cdef Py_buffer view
    PyObject_GetBuffer(mask, &view, PyBUF_STRIDES)
    cdef bint done = lay_out(&to.sources[c].mask, &view, to.ndim, to.shape)
    PyBuffer_Release(&view)
    if not done:
        raise MemoryError
    return 0


cdef void release(Arguments* arguments) noexcept:
    cdef int c
    for c in range(arguments.count):
        free(arguments.copies[c])
        free(arguments.sources[c].values.outer)
        free(arguments.sources[c].mask.outer)
        if arguments.held >> c & 1:
            PyBuffer_Release(&arguments.views[c])


cdef object new_array(object shape, Column* column):
    """Return an uninitialised float64 array of `shape`, and point `column` at its data."""
    cdef Py_buffer view
    made = empty(shape)
    PyObject_GetBuffer(made, &view, 0)
    column[0] = Column(<char*>view.buf, sizeof(double))
    PyBuffer_Release(&view)
    return made


cdef object copy_to_array(const void* items, object shape, object dtype):
    """Return a new array of `shape` and `dtype`, filled with a copy of the memory at `items`."""
    cdef Py_buffer view
    made = empty(shape, dtype)
    PyObject_GetBuffer(made, &view, 0)
    if view.len:
        memcpy(view.buf, items, view.len)
    PyBuffer_Release(&view)
    return made
