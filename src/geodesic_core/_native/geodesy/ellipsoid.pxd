from geodesic_core._native.geodesy.core cimport CEllipsoid


cdef class NativeEllipsoid:
    cdef CEllipsoid c
