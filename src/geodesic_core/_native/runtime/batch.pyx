"""The entry points from Python: scalars, small arrays, and memoryview batches."""

cimport cython
from cpython.buffer cimport PyBuffer_Release, PyObject_GetBuffer
from cpython.object cimport PyObject, PyTypeObject
from cpython.pyport cimport PY_SSIZE_T_MAX
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdint cimport uint8_t

from geodesic_core._native.geodesy.core cimport (
    BLOCK,
    MAX_COLUMNS,
    TAKES_TERMS,
    CCall,
    Input,
    Output,
    VectorKernel,
)
from geodesic_core._native.runtime.block cimport Routine, Row, run_row
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.columns cimport (
    HOLD_GIL_ROWS,
    QUICK_ROWS,
    Arguments,
    Column,
    add_mask,
    constant,
    packed,
    read_broadcast,
    read_number,
    release,
)
from geodesic_core._native.runtime.output cimport (
    Buffers,
    close_targets,
    new_targets,
    open_targets,
    shape_of,
    targets_may_overlap,
)
from geodesic_core._native.runtime.rows cimport Rows, check_rows, detach, solve_rows, start_rows
from geodesic_core._native.runtime.strided cimport read_rows

import numpy as np

cdef object empty = np.empty


cdef extern from "Python.h":
    object new_tuple "PyTuple_Type.tp_new"(PyTypeObject* kind, tuple arguments, PyObject* keywords)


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


cdef int run_kernel(
    void* kernel, const CCall* call, Py_ssize_t n, Input* x, Output* y
) except -1 with gil:
    cdef const Routine* routine = (<Kernel>kernel).routine
    cdef Column inputs[MAX_COLUMNS]
    cdef Column outputs[MAX_COLUMNS]
    cdef int c
    for c in range(routine.inputs):
        inputs[c] = packed(x[c])
    for c in range(routine.outputs):
        outputs[c] = packed(y[c])
    return (<Kernel>kernel).run(call, n, inputs, outputs)


cdef inline void describe(Rows* rows, Kernel kernel, Call call, Arguments* x) noexcept:
    start_rows(rows, kernel.routine, &call.c, x.rows if x.ndim else 1, x.sources)
    if kernel.routine.row == NULL:
        rows.solver, rows.owner = run_kernel, <void*>kernel


ctypedef int (*Pass)(const Rows*, Py_ssize_t, Py_ssize_t) except -1 nogil


cdef int released(Pass over_rows, const Rows* rows, Py_ssize_t start, Py_ssize_t stop) except -1:
    """Run `over_rows` on the rows from `start` to `stop`, without the GIL unless they are few."""
    if stop - start <= HOLD_GIL_ROWS:
        return over_rows(rows, start, stop)
    with nogil:
        return over_rows(rows, start, stop)


cdef tuple in_buffers(Rows* rows, const Arguments* x, object out, bint coerce):
    """Solve `rows` into the buffers of `out`, and return those buffers as a tuple.

    Return None, with nothing written, if the buffers do not suit the arguments `x`, if memory runs
    out for a copy, or if a row is invalid and `coerce` is false.
    """
    cdef tuple parts = tuple(out) if isinstance(out, tuple) else (out,)
    cdef Buffers buffers
    buffers.count = 0
    try:
        if not open_targets(rows, &buffers, parts, x) or targets_may_overlap(rows):
            return None
        rows.all_or_nothing = rows.size <= BLOCK and not coerce  # one block needs no checking pass
        if rows.all_or_nothing:
            return parts if released(solve_rows, rows, 0, rows.size) else None
        if not ((coerce or released(check_rows, rows, 0, rows.size)) and detach(rows)):
            return None
        released(solve_rows, rows, 0, rows.size)
        return parts
    finally:
        close_targets(rows, &buffers)


cdef object many_rows(Kernel kernel, Call call, PyObject** values, object result, object out):
    """Return the answer for plain arguments `values`, or None to leave the call to the driver.

    This takes at most one piece of work, and not so many rows that threads would share them.
    """
    cdef Py_ssize_t most = kernel.piece or (call.piece if call.workers == 1 else QUICK_ROWS)
    cdef Arguments x
    cdef Rows rows
    cdef tuple parts
    try:
        if not read_broadcast(&x, values, kernel.routine.inputs, most):
            return None
        if x.ndim == 0 and out is None:
            return in_zero_dimensions(kernel, call, &x, result)
        describe(&rows, kernel, call, &x)
        if out is not None:
            parts = in_buffers(&rows, &x, out, call.coerce)
        else:
            parts = new_targets(&rows, &x)
            if not (released(solve_rows, &rows, 0, rows.size) or call.coerce):
                return None
    finally:
        release(&x)
    return None if parts is None else parts[0] if len(parts) == 1 else named(result, parts)


cdef object in_zero_dimensions(Kernel kernel, Call call, const Arguments* x, object result):
    cdef double row[MAX_COLUMNS]
    cdef int c
    for c in range(x.count):
        row[c] = read_rows(&x.sources[c], 0, 1, row + c, NULL)[0]
    return one_row(kernel, &call.c, row, result)


cdef class Kernel:
    """A routine that maps rows of numbers to rows of numbers.

    A subclass that holds data overrides `run`, and its routine only describes the columns.
    """

    def __init__(self):
        raise TypeError("kernels are made by the native modules")

    @property
    def latitudes(self):
        """A tuple that says whether each input is a latitude."""
        return tuple([self.routine.latitudes >> c & 1 != 0 for c in range(self.routine.inputs)])

    @property
    def counts(self):
        """A tuple that says whether each output is an integer."""
        return tuple([self.routine.counts >> c & 1 != 0 for c in range(self.routine.outputs)])

    cdef int run(self, const CCall* call, Py_ssize_t n, const Column* x, const Column* y) except -1:
        """Solve `n` rows of the columns `x` into `y`, and return whether all were valid.

        A subclass whose routine has no row function must override this method.
        """
        raise NotImplementedError

    def quick(self, Call call not None, tuple arguments not None, result, out=None, /):
        """Return the answer if `arguments` and `out` are plain and valid, and otherwise None.

        Several outputs come as the named tuple `result`, or as a plain tuple if `result` is None.
        """
        if len(arguments) == self.routine.inputs:
            return self.answer(call, PySequence_Fast_ITEMS(arguments), result, out)

    cdef object answer(self, Call call, PyObject** arguments, result, out):
        cdef double x[MAX_COLUMNS]
        cdef int c
        for c in range(self.routine.inputs):
            if out is not None or not read_number(<object>arguments[c], &x[c]):
                return many_rows(self, call, arguments, result, out)
        return one_row(self, &call.c, x, result)

    def settled(self, Call call not None, const double[:, ::1] columns):
        """Return how many rows of `columns` the vector kernel settles without the row function."""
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

    def __reduce__(self):  # A kernel is pickled by name, as a function is.
        return self.name


@cython.final
cdef class Batch:
    """The rows of one call, in ranges that threads may solve at once.

    A source is a number, a buffer or `ArrowNumbers`, or a pair of such a value and its mask.
    The mask may be None. With `legs`, the kernel gets the previous row of the sources and then the
    current one; the first row is paired with itself.
    `shape` is None if the sources do not broadcast; nothing else may then be used.
    """

    cdef Arguments x
    cdef Rows rows
    cdef Buffers buffers
    cdef tuple kept
    cdef readonly tuple shape, parts
    cdef readonly object absent  # if asked for: whether each row is masked, null or invalid

    def __cinit__(self, Kernel kernel not None, Call call not None, list sources, bint legs):
        cdef PyObject* values[MAX_COLUMNS]
        cdef int c, count = <int>len(sources)
        if count * (1 + legs) != kernel.routine.inputs:
            raise ValueError("wrong number of sources")
        self.kept = kernel, call, tuple(sources)
        for c, source in enumerate(sources):
            value = source[0] if isinstance(source, tuple) else source
            values[c] = <PyObject*>value
        if not read_broadcast(&self.x, values, count, PY_SSIZE_T_MAX // 16):
            return
        for c, source in enumerate(sources):
            if isinstance(source, tuple) and source[1] is not None:
                add_mask(&self.x, c, source[1])
        if legs and self.x.ndim == 0:  # a track of one point
            self.x.ndim = self.x.rows = self.x.shape[0] = 1
        describe(&self.rows, kernel, call, &self.x)
        self.rows.legs = legs
        self.shape = tuple([self.x.shape[c] for c in range(self.x.ndim)])

    def __dealloc__(self):
        close_targets(&self.rows, &self.buffers)
        release(&self.x)

    @property
    def size(self):
        return self.rows.size

    def write_to(self, tuple out, bint marks_absent):
        """Set the targets to the checked buffers `out`, or to new arrays if `out` is None.

        With `marks_absent`, also make the array `absent`, which is filled as the rows are read.
        """
        cdef Py_buffer view
        if out is None:
            self.parts, self.rows.is_scalar = new_targets(&self.rows, &self.x), self.x.ndim == 0
        elif open_targets(&self.rows, &self.buffers, out, &self.x) and detach(&self.rows):
            self.parts = out
        else:
            raise MemoryError
        if marks_absent:
            self.absent = empty(shape_of(&self.x), "bool")
            PyObject_GetBuffer(self.absent, &view, 0)
            self.rows.absent = <uint8_t*>view.buf
            PyBuffer_Release(&view)

    def check(self, Py_ssize_t start, Py_ssize_t stop):
        """Return whether the rows from `start` to `stop` are all valid."""
        return released(check_rows, &self.rows, start, stop) != 0

    def solve(self, Py_ssize_t start, Py_ssize_t stop):
        """Solve and write the rows from `start` to `stop`, and return whether all were valid."""
        return released(solve_rows, &self.rows, start, stop) != 0


cdef Routine make_routine(VectorKernel vector, Row row, bint mirror=False) except *:
    """Return a routine that runs the kernel `vector`, and then `row` on the rows left over.

    `vector` also describes the columns, and its `run` may be NULL. With `mirror`, scalar calls skip
    the vector kernel.
    """
    if max(vector.inputs, vector.outputs) > MAX_COLUMNS:
        raise ValueError(f"a routine has at most {<int>MAX_COLUMNS} columns each way")
    return Routine(
        vector.run, row, vector.inputs, vector.outputs, vector.latitudes, vector.counts,
        takes_terms=vector.takes == TAKES_TERMS, mirror=mirror, refuses=False,
    )


cdef Kernel kernel(const Routine* routine, str module, str name, Py_ssize_t piece=0):
    """Return a `Kernel` for `routine`, which `module` will publish as `name`.

    If rows can be unusually slow, `piece` is how many to solve between checks for signals.
    """
    cdef Kernel made = Kernel.__new__(Kernel)
    made.routine = routine
    made.piece = piece
    made.name = name
    setattr(made, "__module__", module)
    return made
