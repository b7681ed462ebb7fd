"""The entry points from Python: scalars, small arrays, and memoryview batches."""

from cpython.object cimport PyObject, PyTypeObject
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdlib cimport free, malloc

from geodesic_core._native.geodesy.core cimport (
    BLOCK,
    MAX_COLUMNS,
    CCall,
    Input,
    Output,
    VectorKernel,
)
from geodesic_core._native.runtime.block cimport Routine, Row, run_large_block, run_row
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.columns cimport (
    HOLD_GIL_ROWS,
    QUICK_ROWS,
    Arguments,
    Column,
    allocate,
    column_of,
    constant,
    item,
    new_array,
    packed,
    read_broadcast,
    read_number,
    release,
)
from geodesic_core._native.runtime.output cimport Buffers, close_buffers, open_buffers, unpack

import numpy as np

cdef object empty = np.empty


cdef extern from "Python.h":
    object new_tuple "PyTuple_Type.tp_new"(PyTypeObject* kind, tuple arguments, PyObject* keywords)


cdef int try_columns(
    const Routine* routine, const CCall* call, Py_ssize_t n, const Column* x, const Column* y,
    int integers,
) noexcept nogil:
    """Any number of strided rows; an output may be an input.

    `integers` has a bit for each output that holds C ints. Returns whether all rows are valid, or
    OUT_OF_MEMORY.
    """
    cdef Input inputs[MAX_COLUMNS]
    cdef Output outputs[MAX_COLUMNS]
    cdef bint staged[MAX_COLUMNS]
    cdef bint valid = True
    cdef Py_ssize_t width = min(n, <Py_ssize_t>BLOCK), start = 0, i, m
    cdef int c, k
    cdef double* stage
    cdef double* scratch = <double*>malloc(
        (routine.inputs + routine.outputs + 1) * width * sizeof(double) + 1
    )
    if scratch == NULL:
        return OUT_OF_MEMORY
    cdef int* left = <int*>(scratch + (routine.inputs + routine.outputs) * width)
    for c in range(routine.outputs):
        staged[c] = y[c].stride != sizeof(double) or integers >> c & 1
        for k in range(routine.inputs):
            staged[c] |= y[c].data == x[k].data

    while start < n:
        m = min(n - start, width)
        for c in range(routine.inputs):
            if x[c].stride == sizeof(double):
                inputs[c] = <double*>x[c].data + start
                continue
            inputs[c] = stage = scratch + c * width
            if x[c].stride != 0 or start == 0:
                for i in range(m):
                    stage[i] = item(x[c], start + i)
        for c in range(routine.outputs):
            stage = scratch + (routine.inputs + c) * width
            outputs[c] = stage if staged[c] else <double*>y[c].data + start
        valid &= run_large_block(routine, call, <int>m, inputs, outputs, left)
        for c in range(routine.outputs):
            if integers >> c & 1:
                for i in range(m):
                    (<int*>(y[c].data + (start + i) * y[c].stride))[0] = <int>outputs[c][i]
            elif staged[c]:
                for i in range(m):
                    (<double*>(y[c].data + (start + i) * y[c].stride))[0] = outputs[c][i]
        start += m
    free(scratch)
    return valid


cdef int run_columns(
    const Routine* routine, const CCall* call, Py_ssize_t n, const Column* x, const Column* y
) except -1 nogil:
    """`try_columns` with outputs of doubles, for a caller that can raise MemoryError."""
    cdef int valid = try_columns(routine, call, n, x, y, 0)
    if valid == OUT_OF_MEMORY:
        with gil:
            raise MemoryError
    return valid


cdef int run_released(
    const Routine* routine, const CCall* call, Py_ssize_t n, const Column* x, const Column* y
) except -1:
    """`run_columns` for a caller that holds the GIL, which it releases if that is worth it."""
    if n <= HOLD_GIL_ROWS:
        return run_columns(routine, call, n, x, y)
    with nogil:
        return run_columns(routine, call, n, x, y)


cdef inline object named(object result, tuple parts):
    return parts if result is None else new_tuple(<PyTypeObject*>result, (parts,), NULL)


cdef object one_row(Kernel kernel, const CCall* call, const double* x, object result):
    cdef const Routine* routine = kernel.routine
    cdef double y[MAX_COLUMNS]
    cdef Column inputs[MAX_COLUMNS]
    cdef Column outputs[MAX_COLUMNS]
    cdef int c
    if routine.row == NULL:
        for c in range(MAX_COLUMNS):
            inputs[c], outputs[c] = constant(x + c), packed(y + c)
        if not kernel.run(call, 1, inputs, outputs):
            return None
    elif not run_row(routine, call, x, y):
        return None
    if routine.outputs == 1:
        return y[0]
    cdef tuple parts = PyTuple_New(routine.outputs)
    for c in range(routine.outputs):
        part = <object><long>y[c] if routine.counts >> c & 1 else <object>y[c]
        Py_INCREF(part)
        PyTuple_SET_ITEM(parts, c, part)
    return named(result, parts)


cdef tuple in_new_arrays(Kernel kernel, const CCall* call, const Arguments* x):
    cdef const Routine* routine = kernel.routine
    cdef Column y[MAX_COLUMNS]
    cdef int c
    shape = x.rows if x.ndim == 1 else [x.shape[c] for c in range(x.ndim)]
    parts = [new_array(shape, y + c) for c in range(routine.outputs)]
    if not kernel.run(call, x.rows, x.columns, y):
        return None
    for c in range(routine.outputs):
        if routine.counts >> c & 1:
            parts[c] = parts[c].astype(np.int64)
    return tuple(parts)


cdef tuple in_buffers(Kernel kernel, const CCall* call, const Arguments* x, object out):
    cdef tuple parts = tuple(out) if isinstance(out, tuple) else (out,)
    cdef Py_ssize_t n = x.rows if x.ndim else 1
    cdef int c, outputs = kernel.routine.outputs
    cdef Column y[MAX_COLUMNS]
    cdef Buffers buffers
    cdef double* values = allocate(outputs * n)
    buffers.count = 0
    try:
        if len(parts) != outputs or not open_buffers(&buffers, parts, x, kernel.routine.counts):
            return None
        for c in range(outputs):
            y[c] = packed(values + c * n)
        if not kernel.run(call, n, x.columns, y):
            return None
        for c in range(outputs):
            unpack(&buffers.arrays[c], 0, buffers.arrays[c].data, values + c * n)
        return parts
    finally:
        close_buffers(&buffers)
        free(values)


cdef object many_rows(Kernel kernel, Call call, PyObject** values, object result, object out):
    """One piece of work at most, and not so many rows that threads would share them."""
    cdef Py_ssize_t most = kernel.piece or (call.piece if call.workers == 1 else QUICK_ROWS)
    cdef Arguments x
    cdef tuple parts
    try:
        if not read_broadcast(&x, values, kernel.routine.inputs, most):
            return None
        if out is not None:
            parts = in_buffers(kernel, &call.c, &x, out)
        elif x.ndim:
            parts = in_new_arrays(kernel, &call.c, &x)
        else:
            return one_row(kernel, &call.c, x.numbers, result)
    finally:
        release(&x)
    return None if parts is None else parts[0] if len(parts) == 1 else named(result, parts)


cdef class Kernel:
    """A routine that maps rows of numbers to rows of numbers.

    A subclass that holds data overrides `run`, and its routine only describes the columns.
    """

    def __init__(self):
        raise TypeError("kernels are made by the native modules")

    @property
    def latitudes(self):
        """For each input, whether it is a latitude."""
        return tuple([self.routine.latitudes >> c & 1 != 0 for c in range(self.routine.inputs)])

    @property
    def counts(self):
        """For each output, whether it is an integer."""
        return tuple([self.routine.counts >> c & 1 != 0 for c in range(self.routine.outputs)])

    cdef int run(self, const CCall* call, Py_ssize_t n, const Column* x, const Column* y) except -1:
        """Returns whether all the rows were valid. It releases the GIL if that is worth it."""
        return run_released(self.routine, call, n, x, y)

    def quick(self, Call call not None, tuple arguments not None, result, out=None, /):
        """The answer for plain arguments and a plain `out`; None for all else, and if invalid.

        Several outputs come as the named tuple `result`, or as a plain tuple if that is None.
        """
        return self.answer(call, PySequence_Fast_ITEMS(arguments), len(arguments), result, out)

    cdef object answer(self, Call call, PyObject** arguments, Py_ssize_t n, result, out):
        cdef double x[MAX_COLUMNS]
        cdef int c
        if n != self.routine.inputs:
            return None
        for c in range(self.routine.inputs):
            if out is not None or not read_number(<object>arguments[c], &x[c]):
                return many_rows(self, call, arguments, result, out)
        return one_row(self, &call.c, x, result)

    def batch(self, Call call not None, inputs, outputs):
        """Fill 1-D float64 buffers of one length. Returns whether all were valid.

        An output may be an input, but must not overlap one in any other way.
        """
        cdef Column x[MAX_COLUMNS]
        cdef Column y[MAX_COLUMNS]
        cdef const double[:] source
        cdef double[:] target
        cdef Py_ssize_t n = len(outputs[0])
        cdef int c
        if len(inputs) != self.routine.inputs or len(outputs) != self.routine.outputs:
            raise ValueError("wrong number of columns")
        if any([len(column) != n for column in (*inputs, *outputs)]):
            raise ValueError("columns differ in length")
        for c in range(self.routine.inputs):
            source = inputs[c]
            x[c] = column_of(source)
        for c in range(self.routine.outputs):
            target = outputs[c]
            y[c] = column_of(target)
        return self.run(&call.c, n, x, y) != 0

    def settled(self, Call call not None, const double[:, ::1] columns):
        """How many of these rows the vector kernel settles, with no help from the row function."""
        cdef double[:, ::1] results = empty((MAX_COLUMNS, BLOCK))
        cdef Input x[MAX_COLUMNS]
        cdef Output y[MAX_COLUMNS]
        cdef int left[BLOCK]
        cdef Py_ssize_t start, count = 0
        cdef int c, n
        if self.routine.bulk == NULL or columns.shape[0] != self.routine.inputs:
            raise ValueError("these columns suit no vector kernel here")
        for start in range(0, columns.shape[1], BLOCK):
            n = <int>min(columns.shape[1] - start, <Py_ssize_t>BLOCK)
            for c in range(self.routine.inputs):
                x[c] = &columns[c, start]
            for c in range(self.routine.outputs):
                y[c] = &results[c, 0]
            count += n - self.routine.bulk(&call.c, n, x, y, left)
        return count

    def __reduce__(self):  # by name, as a function does
        return self.name


cdef Routine make_routine(VectorKernel vector, Row row, bint mirror=False) except *:
    """`vector` describes the columns. Its `run` may be NULL."""
    if max(vector.inputs, vector.outputs) > MAX_COLUMNS:
        raise ValueError(f"a routine has at most {<int>MAX_COLUMNS} columns each way")
    return Routine(
        vector.run, row, vector.inputs, vector.outputs, vector.latitudes, vector.counts, mirror,
        refuses=False,
    )


cdef Kernel kernel(const Routine* routine, str module, str name, Py_ssize_t piece=0):
    """Wrap a routine that `module` will publish as `name`.

    If its rows can be unusually slow, `piece` is how many to solve between looks at the signals.
    """
    cdef Kernel made = Kernel.__new__(Kernel)
    made.routine = routine
    made.piece = piece
    made.name = name
    setattr(made, "__module__", module)
    return made
