from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geodesy.ellipsoid cimport NativeEllipsoid


cdef class Call:
    cdef CCall c
    cdef readonly NativeEllipsoid ellipsoid
    cdef readonly double metres
    cdef readonly bint coerce
    cdef readonly Py_ssize_t workers, piece
