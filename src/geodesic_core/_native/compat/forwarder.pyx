"""What the switch puts in the place of a peer's function."""

cimport cython
from cpython.object cimport PyObject

from geodesic_core._native.runtime.vectorcall cimport (
    PyObject_Vectorcall,
    Vectorcall,
    use_vectorcall,
)

from pkgutil import resolve_name
from types import FunctionType, MethodType


cdef extern from *:
    """
    /* With this flag, `instance.method(...)` makes no bound method, as for a Python function. */
    static void bind_as_a_function(PyObject *instance) {
        Py_TYPE(instance)->tp_flags |= Py_TPFLAGS_METHOD_DESCRIPTOR;
    }
    """
    void bind_as_a_function(object instance)


@cython.final
cdef class Forwarder:
    # A Forwarder calls `quick`, and if that returns NotImplemented or refuses its arguments, calls
    # `original` instead. So `quick` must change nothing, and warn of nothing, until it is sure of
    # its answer. A Forwarder adds no frame to the stack, so the original's warnings point to the
    # right line. There is no docstring here, since each instance takes that of its original.

    cdef Vectorcall entry
    cdef object quick, original, __weakref__
    cdef str place  # the name by which `pkgutil.resolve_name` finds this function
    cdef public bint is_on
    cdef dict __dict__

    def __cinit__(self, quick, original, str place):
        self.entry, self.quick, self.original, self.place = enter, quick, original, place
        self.is_on = True

    def __call__(self, *args, **kwargs):  # for callers that do not use the vectorcall protocol
        return call_by_vector(self, args, kwargs)

    def __get__(self, instance, owner):
        return self if instance is None else MethodType(self, instance)

    @property
    def __class__(self):  # This makes inspect, mock and Numba take a Forwarder for a function.
        return FunctionType

    def __getattr__(self, name):  # Attributes such as __code__ are those of the original.
        return getattr(self.original, name)

    def __reduce__(self):  # Pickle by name, so a process without this package gets the original.
        return resolve_name, (self.place,)

    def __repr__(self):
        return repr(self.original)


cdef extern from "Python.h":
    object call_by_vector "PyVectorcall_Call"(object function, tuple arguments, dict keywords)


cdef object enter(object callable, PyObject** arguments, size_t flags, PyObject* keywords):
    cdef Forwarder self = <Forwarder>callable
    if self.is_on:
        try:
            answer = PyObject_Vectorcall(self.quick, arguments, flags, keywords)
        except (TypeError, ValueError, ArithmeticError, AttributeError, LookupError):
            answer = NotImplemented
        if answer is not NotImplemented:
            return answer
    return PyObject_Vectorcall(self.original, arguments, flags, keywords)


cdef Forwarder sample = Forwarder(None, None, "")
use_vectorcall(sample, &sample.entry)
bind_as_a_function(sample)
