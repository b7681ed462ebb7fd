from cpython.object cimport PyObject


cdef class Memo:
    cdef object function
    cdef frozenset immutable
    cdef list entries
    cdef Py_ssize_t oldest

    cdef object find(self, PyObject** values, Py_ssize_t n, tuple names)
