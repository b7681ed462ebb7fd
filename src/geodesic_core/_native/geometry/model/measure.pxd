from geodesic_core._native.geometry.model.packed cimport Packed
from geodesic_core._native.geometry.model.rings cimport Resolver
from geodesic_core._native.ops.sequences cimport Totals


cdef double measure_component(
    Resolver resolver, Packed packed, Py_ssize_t sequence, bint area, const Totals* sums
) except -1 nogil
