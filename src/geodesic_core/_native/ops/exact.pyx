"""The exact routines: each is a vector kernel, with the general solver behind it."""

from libc.math cimport isnan

from geodesic_core._native.geodesy.angles cimport arrival, azimuth, sincos
from geodesic_core._native.runtime.batch cimport kernel
from geodesic_core._native.runtime.block cimport Routine
from geodesic_core._native.geodesy.core cimport CCall, KernelTable
from geodesic_core._native.geodesy.direct cimport Destination, travel
from geodesic_core._native.geodesy.inverse cimport solve_inverse
from geodesic_core._native.geodesy.span cimport Geodesic

import os


cdef extern from "core.h" nogil:
    const char* gc_select_level(const char* cap)
    const KernelTable gc_kernels


cdef str select_level(str cap):
    cdef bytes name = cap.strip().lower().encode("ascii", "replace")
    cdef const char* chosen = gc_select_level(name)
    if chosen == NULL:
        raise ValueError(
            f"GEODESIC_CORE_SIMD is {cap!r}; it takes avx512, avx2, sse2, neon or scalar"
        )
    return chosen.decode("ascii")


cdef void distance_row(const CCall* call, const double* x, double* y) noexcept nogil:
    y[0] = solve_inverse(call, x[0], x[1], x[2], x[3]).length * call.radius


cdef void inverse_row(const CCall* call, const double* x, double* y) noexcept nogil:
    cdef Geodesic line = solve_inverse(call, x[0], x[1], x[2], x[3])
    if isnan(y[0]):  # otherwise keep the very bits that distance() gives
        y[0] = line.length * call.radius
    y[1] = azimuth(call, line.alpha1)
    y[2] = arrival(call, line.alpha2)


cdef void direct_row(const CCall* call, const double* x, double* y) noexcept nogil:
    cdef Destination end = travel(call, x[0], x[1], sincos(call.angle, x[2]), x[3])
    y[0] = end.lat
    y[1] = end.lon
    y[2] = arrival(call, end.line.alpha2)


level = select_level(os.environ.get("GEODESIC_CORE_SIMD", ""))
VECTOR = gc_kernels

DISTANCE = Routine(
    VECTOR.distance, distance_row, inputs=4, outputs=1, latitudes=0b101, counts=0, mirror=False
)
INVERSE = Routine(
    VECTOR.inverse, inverse_row, inputs=4, outputs=3, latitudes=0b101, counts=0, mirror=False
)
DIRECT = Routine(
    VECTOR.direct, direct_row, inputs=4, outputs=3, latitudes=0b1, counts=0, mirror=False
)

distance = kernel(&DISTANCE, __name__, "distance")
inverse = kernel(&INVERSE, __name__, "inverse")
direct = kernel(&DIRECT, __name__, "direct")
