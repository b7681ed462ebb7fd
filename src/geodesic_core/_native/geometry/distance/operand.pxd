from libc.stdint cimport int64_t

from geodesic_core._native.geometry.model.loadable cimport Loadable
from geodesic_core._native.geometry.model.packed cimport Packed


cdef class Operand:
    cdef Loadable loaded
    cdef const int64_t[:] geometries  # the number of each row's, if all are loaded beforehand
    cdef object read  # what gives the batches; None if all are loaded beforehand
    cdef Packed batch
    cdef Py_ssize_t batch_start  # the first row of `batch`
    cdef Py_ssize_t start, stop  # the rows that are loaded

    cdef Py_ssize_t make_ready(self, Py_ssize_t row, Py_ssize_t stop) except -1 nogil


cdef inline Py_ssize_t geometry_of(Operand operand, Py_ssize_t row) noexcept nogil:
    """Return the number in `loaded` of the geometry of a `row` that has been made ready."""
    return operand.geometries[row] if operand.read is None else row - operand.start
