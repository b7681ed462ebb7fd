# Tests of whether a value is valid. NaN is missing: it is neither invalid nor usable.

from libc.float cimport DBL_MAX
from libc.math cimport fabs

from geodesic_core._native.geodesy.core cimport CCall


cdef inline double largest(const CCall* call, bint latitude) noexcept nogil:
    return call.angle.right if latitude else DBL_MAX


cdef inline bint invalid(const CCall* call, double value, bint latitude) noexcept nogil:
    return fabs(value) > largest(call, latitude)


cdef inline bint usable(const CCall* call, double value, bint latitude) noexcept nogil:
    return fabs(value) <= largest(call, latitude)


cdef inline bint usable_point(const CCall* call, double lat, double lon) noexcept nogil:
    return usable(call, lat, True) and usable(call, lon, False)
