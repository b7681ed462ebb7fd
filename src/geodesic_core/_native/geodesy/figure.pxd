from geodesic_core._native.geodesy.core cimport Context, Figure


cdef class Shape:
    cdef Figure figure


cdef class Settings:
    cdef Context context
    cdef Shape shape
