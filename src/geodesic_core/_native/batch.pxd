from geodesic_core._native.block cimport Routine
from geodesic_core._native.figure cimport Settings


cdef class Kernel:
    cdef const Routine* routine
    cdef tuple home
    cdef readonly Py_ssize_t piece

    cpdef object quick(self, Settings settings, tuple arguments, object result)


cdef Kernel kernel(const Routine* routine, str module, str name, Py_ssize_t piece=*)
