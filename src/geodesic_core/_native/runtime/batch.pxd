from cpython.object cimport PyObject

from geodesic_core._native.geodesy.core cimport CCall, VectorKernel
from geodesic_core._native.runtime.block cimport Routine, Row
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.columns cimport Column


cdef class Kernel:
    cdef const Routine* routine
    cdef dict __dict__
    cdef str name
    cdef readonly Py_ssize_t piece

    cdef int run(self, const CCall* call, Py_ssize_t n, const Column* x, const Column* y) except -1
    cdef object answer(self, Call call, PyObject** arguments, result, out)


cdef Routine make_routine(VectorKernel vector, Row row, bint mirror=*) except *

cdef Kernel kernel(const Routine* routine, str module, str name, Py_ssize_t piece=*)
