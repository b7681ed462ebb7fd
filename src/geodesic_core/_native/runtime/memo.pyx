"""Remembers checked options, so that a call like a recent one skips the checks."""

cimport cython
from cpython.dict cimport PyDict_GetItem
from cpython.sequence cimport PySequence_Fast_ITEMS

cdef enum:
    SIZE = 8


cdef extern from "Python.h":
    object PyObject_Vectorcall(object function, PyObject** arguments, size_t flags, PyObject* names)
    PyObject* PyThreadState_GetDict()


cdef inline list entries_of(Memo memo):
    """Return the list of entries of `memo` that the current thread uses.

    Without a GIL each thread has its own list, and so neither takes a lock nor counts references to
    another thread's objects.
    """
    if not FREE_THREADED:
        return memo.entries
    cdef dict state = <dict>PyThreadState_GetDict()
    cdef PyObject* found = PyDict_GetItem(state, memo)
    return <list>found if found else state.setdefault(memo, [])


cdef inline bint same_text(object a, object b):
    return type(a) is str and type(b) is str and <str>a == <str>b


cdef inline bint matches(PyObject* entry, PyObject** values, Py_ssize_t n, bint by_text):
    """Return whether `entry`, a tuple of arguments and then a result, has the `n` `values`.

    Arguments match by identity. With `by_text`, equal strings match too.
    """
    cdef PyObject** known = PySequence_Fast_ITEMS(<object>entry)
    cdef Py_ssize_t i
    if len(<tuple>entry) != n + 1:
        return False
    for i in range(n):
        if known[i] != values[i] and not (
            by_text and same_text(<object>known[i], <object>values[i])
        ):
            return False
    return True


cdef inline object search(list entries, PyObject** values, Py_ssize_t n, bint by_text):
    cdef PyObject** items = PySequence_Fast_ITEMS(entries)
    cdef Py_ssize_t i
    for i in range(len(entries)):
        if matches(items[i], values, n, by_text):
            items[0], items[i] = items[i], items[0]  # the next call is likely to be the same
            return (<tuple>items[0])[n]


@cython.final
cdef class Memo:
    """A wrapper of `function` that keeps its last few results for arguments of `immutable` types.

    Arguments match by identity, as the constants of a call site do, so nothing is hashed. Failing
    that, strings match by value.
    """

    def __cinit__(self, function, frozenset immutable):
        self.function, self.immutable, self.entries = function, immutable, []

    def __call__(self, *values):
        return self.find(PySequence_Fast_ITEMS(values), len(values))

    @property
    def __wrapped__(self):
        return self.function

    cdef object recall(self, PyObject** values, Py_ssize_t n):
        """Return the result kept for the `n` arguments `values`, matched by identity, or None."""
        return search(entries_of(self), values, n, False)

    cdef object find(self, PyObject** values, Py_ssize_t n):
        cdef list entries = entries_of(self), given
        cdef Py_ssize_t i
        result = search(entries, values, n, False) or search(entries, values, n, True)
        if result is not None:
            return result
        result = PyObject_Vectorcall(self.function, values, n, NULL)
        given = []
        for i in range(n):
            if type(<object>values[i]) not in self.immutable:
                return result
            given.append(<object>values[i])
        entries.insert(0, (*given, result))
        del entries[SIZE:]
        return result
