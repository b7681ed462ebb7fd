# Lets an extension type be called by CPython's vectorcall protocol.

from cpython.object cimport PyObject

ctypedef object (*Vectorcall)(object, PyObject**, size_t, PyObject*)


cdef extern from *:
    """
    /* Cython has no syntax for vectorcall, which saves each call a tuple and a dictionary. */
    static void use_vectorcall(PyObject *instance, void *slot) {
        Py_TYPE(instance)->tp_vectorcall_offset = (char *)slot - (char *)instance;
        Py_TYPE(instance)->tp_flags |= Py_TPFLAGS_HAVE_VECTORCALL;
    }
    """
    void use_vectorcall(object instance, void* slot)
    Py_ssize_t PyVectorcall_NARGS(size_t flags)
    object PyObject_Vectorcall(object function, PyObject** arguments, size_t flags, PyObject* names)
