"""Lets plain calls of a public function reach its kernel without entering the interpreter."""

cimport cython
from cpython.object cimport PyObject
from cpython.pyport cimport PY_SSIZE_T_MAX
from cpython.sequence cimport PySequence_Fast_ITEMS

from geodesic_core._native.runtime.batch cimport Kernel
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.memo cimport FREE_THREADED, Memo
from geodesic_core._native.runtime.vectorcall cimport (
    PyObject_Vectorcall,
    PyVectorcall_NARGS,
    Vectorcall,
    use_vectorcall,
)

from types import MethodType

cdef enum:
    MOST_PARAMETERS = 16


cdef extern from "Python.h":
    void Py_SET_REFCNT(object instance, Py_ssize_t count)


@cython.final
cdef class Shortcut:
    # A Shortcut stands for `function`, and calls it for whatever `Kernel.answer` declines. The
    # function's parameters are the kernel's inputs, then the options that `call_for` takes, then
    # `out`. There is no docstring here, since each instance takes that of its function.

    cdef Vectorcall entry
    cdef object function, result, __weakref__
    cdef Kernel kernel
    cdef Memo call_for
    cdef Call usual  # the call with no options
    cdef tuple names, defaults  # every parameter's name; the defaults of those after the inputs
    cdef Py_ssize_t most_positional
    cdef dict __dict__

    def __cinit__(self, function, Kernel kernel, result, Memo call_for):
        self.entry = enter
        if function is None:
            return
        self.function, self.kernel, self.result, self.call_for = function, kernel, result, call_for
        declared = getattr(function, "__wrapped__", function)
        code, self.most_positional = declared.__code__, declared.__code__.co_argcount
        self.names = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
        self.defaults = (*(declared.__defaults__ or ()), *declared.__kwdefaults__.values())
        self.usual = call_for(*self.defaults[: len(self.defaults) - 1])
        if FREE_THREADED:
            # Threads would contend for the reference counts of these objects. So high a count makes
            # an object immortal, and its references are then not counted.
            for shared in self, kernel, call_for, self.usual:
                Py_SET_REFCNT(shared, PY_SSIZE_T_MAX)

    def __call__(self, *args, **kwargs):
        return self.function(*args, **kwargs)

    def __get__(self, instance, owner):  # With this method, help() takes a Shortcut for a function.
        return self if instance is None else MethodType(self, instance)

    def __reduce__(self):
        return self.__qualname__

    def __repr__(self):
        return repr(self.function)


cdef bint bind(
    Shortcut self, PyObject** arguments, Py_ssize_t n, PyObject* keywords, PyObject** values
) noexcept:
    """Fill `values` with the value of each parameter, and return whether that succeeded.

    `arguments` has `n` positional values, and then one for each of `keywords`. Binding fails if a
    parameter gets no value or two, or if a keyword is unknown. Keywords match by identity, as those
    of a call site do.
    """
    cdef PyObject** names = PySequence_Fast_ITEMS(self.names)
    cdef PyObject** defaults = PySequence_Fast_ITEMS(self.defaults)
    cdef Py_ssize_t i, k, inputs = self.kernel.routine.inputs, count = len(self.names)
    if n > self.most_positional:
        return False
    for i in range(count):
        values[i] = arguments[i] if i < n else NULL if i < inputs else defaults[i - inputs]
    for k in range(len(<tuple>keywords) if keywords else 0):
        i = n
        while i < count and names[i] != PySequence_Fast_ITEMS(<object>keywords)[k]:
            i += 1
        if i == count:
            return False
        values[i] = arguments[n + k]
    for i in range(n, inputs):
        if values[i] == NULL:
            return False
    return True


cdef Call checked(Memo call_for, PyObject** options, Py_ssize_t n):
    try:
        return call_for.find(options, n)
    except (TypeError, ValueError):  # the function will say what is wrong
        return None


cdef object answer_bound(Shortcut self, PyObject** arguments, Py_ssize_t n, PyObject* keywords):
    cdef PyObject* values[MOST_PARAMETERS]
    cdef PyObject** options = values + self.kernel.routine.inputs
    cdef Py_ssize_t count = len(self.defaults) - 1
    if not bind(self, arguments, n, keywords, values):
        return None
    cdef Call call = <Call>self.call_for.recall(options, count)
    if call is None:
        call = checked(self.call_for, options, count)
    if call is not None:
        return self.kernel.answer(call, values, self.result, <object>options[count])


cdef object enter(object callable, PyObject** arguments, size_t flags, PyObject* keywords):
    cdef Shortcut self = <Shortcut>callable
    cdef Py_ssize_t n = PyVectorcall_NARGS(flags)
    if keywords == NULL and n == self.kernel.routine.inputs:
        answer = self.kernel.answer(self.usual, arguments, self.result, None)
    else:
        answer = answer_bound(self, arguments, n, keywords)
    if answer is not None:
        return answer
    return PyObject_Vectorcall(self.function, arguments, flags, keywords)


cdef Shortcut sample = Shortcut(None, None, None, None)
use_vectorcall(sample, &sample.entry)
