from cpython.float cimport PyFloat_AS_DOUBLE
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.object cimport PyObject

from geodesic_core._native.geodesy.core cimport CCall, VectorKernel
from geodesic_core._native.runtime.block cimport Routine, Row


cdef inline bint read_number(object value, double* to) noexcept:
    cdef int overflow = 0
    if isinstance(value, float):
        to[0] = PyFloat_AS_DOUBLE(value)
    elif type(value) is int:
        to[0] = <double>PyLong_AsLongLongAndOverflow(value, &overflow)
    else:
        return False
    return not overflow


cdef class Kernel:
    cdef const Routine* routine
    cdef dict __dict__
    cdef str name
    cdef readonly Py_ssize_t piece

    cdef object answer(self, const CCall* call, PyObject** arguments, Py_ssize_t n, result)


cdef Routine make_routine(
    VectorKernel vector, Row row, int latitudes, int counts=*, bint mirror=*
) except *

cdef Kernel kernel(const Routine* routine, str module, str name, Py_ssize_t piece=*)
