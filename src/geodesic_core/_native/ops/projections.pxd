from geodesic_core._native.geodesy.core cimport CCall, Input, Output


cdef int project(
    const CCall* call, int n, const Input* x, const Output* y, int* left
) noexcept nogil
