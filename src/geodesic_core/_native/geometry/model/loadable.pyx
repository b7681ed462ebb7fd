"""The base of the forms into which packed geometries are loaded, a few rows at a time or all."""

from libc.stdlib cimport free

from geodesic_core._native.geodesy.core cimport in_radii
from geodesic_core._native.runtime.scratch cimport reserve


cdef class Loadable:
    """Checked geometries, in the form that some function needs. Each subclass is one such form.

    A geometry that is not usable has no vertices. Once loaded, many threads may read it.
    """

    def __cinit__(self, Call call not None, Packed packed=None):
        self.call, self.unit = call, in_radii(&call.c)

    def __init__(self, Call call not None, Packed packed=None):
        if packed is not None:
            with nogil:
                self.load(packed, 0, packed.size)

    def __dealloc__(self):
        free(self.starts)

    cdef int load(self, Packed packed, Py_ssize_t start, Py_ssize_t stop) except -1 nogil:
        """Replace the geometries with the rows of `packed` from `start` to `stop`."""
        with gil:
            raise NotImplementedError

    cdef int resize(self, Py_ssize_t size) except -1 nogil:
        """Set the number of geometries, and make room for their `starts`."""
        self.size = size
        return reserve(&self.starts, &self.start_room, size + 1, sizeof(Py_ssize_t))
