from cpython.object cimport PyObject


cdef extern from *:
    """
    #ifdef Py_GIL_DISABLED
    #define FREE_THREADED 1
    #else
    #define FREE_THREADED 0
    #endif
    """
    const bint FREE_THREADED


cdef class Memo:
    cdef object function
    cdef frozenset immutable
    cdef list entries

    cdef object recall(self, PyObject** values, Py_ssize_t n)
    cdef object find(self, PyObject** values, Py_ssize_t n)
