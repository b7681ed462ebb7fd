from libc.stdint cimport int64_t

from geodesic_core._native.geometry.model.packed cimport Packed
from geodesic_core._native.geometry.model.prepared cimport Prepared


cdef class Operand:
    cdef Prepared prepared
    cdef const int64_t[:] geometries  # of each row, if all are prepared beforehand
    cdef object read  # or else this gives the batches
    cdef Packed batch
    cdef Py_ssize_t batch_start, start, stop  # its first row, and the rows that are prepared

    cdef Py_ssize_t make_ready(self, Py_ssize_t row, Py_ssize_t stop) except -1 nogil


cdef inline Py_ssize_t geometry_of(Operand operand, Py_ssize_t row) noexcept nogil:
    """Its number in `prepared`, for a row that has been made ready."""
    return operand.geometries[row] if operand.read is None else row - operand.start
