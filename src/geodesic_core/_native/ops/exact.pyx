"""The exact routines: each is a vector kernel, with the general solver behind it."""

from libc.math cimport isnan

from geodesic_core._native.geodesy.angles cimport arrival, azimuth, sincos
from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geodesy.direct cimport Destination, travel
from geodesic_core._native.geodesy.inverse cimport solve_inverse
from geodesic_core._native.geodesy.span cimport Geodesic
from geodesic_core._native.runtime.batch cimport kernel, make_routine
from geodesic_core._native.runtime.simd cimport VECTOR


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


DISTANCE = make_routine(VECTOR.distance, distance_row)
INVERSE = make_routine(VECTOR.inverse, inverse_row)
DIRECT = make_routine(VECTOR.direct, direct_row)

distance = kernel(&DISTANCE, __name__, "distance")
inverse = kernel(&INVERSE, __name__, "inverse")
direct = kernel(&DIRECT, __name__, "direct")
