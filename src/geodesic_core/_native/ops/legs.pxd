from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.runtime.columns cimport Column


cdef int measure_legs(const CCall* call, Column lat, Column lon, Py_ssize_t n, Column to) except -1
