"""The routines of rhumb lines. Their kernels serve every ellipsoid, once angles are reduced."""

from libc.math cimport NAN, isnan

from geodesic_core._native.geodesy.angles cimport longitude, wrapped
from geodesic_core._native.geodesy.core cimport CCall, Input, Output, VectorKernel
from geodesic_core._native.geodesy.direct cimport bounded
from geodesic_core._native.runtime.batch cimport kernel, make_routine
from geodesic_core._native.runtime.block cimport Routine
from geodesic_core._native.runtime.simd cimport VECTOR


cdef void run_once(VectorKernel vector, const CCall* call, double* row, double* y) noexcept nogil:
    cdef Input inputs[4]
    cdef Output outputs[3]
    cdef int left
    inputs[:] = [row, row + 1, row + 2, row + 3]
    outputs[:] = [y, y + 1, y + 2]
    vector.run(call, 1, inputs, outputs, &left)


cdef void inverse_row(const CCall* call, const double* x, double* y) noexcept nogil:
    cdef double row[4]
    row[:] = [x[0], wrapped(call.angle, x[1]), x[2], wrapped(call.angle, x[3])]
    run_once(VECTOR.rhumb_inverse, call, row, y)


cdef void distance_row(const CCall* call, const double* x, double* y) noexcept nogil:
    cdef double line[3]
    inverse_row(call, x, line)
    y[0] = line[0]


cdef void direct_row(const CCall* call, const double* x, double* y) noexcept nogil:
    cdef double row[4]
    row[:] = [x[0], wrapped(call.angle, x[1]), wrapped(call.angle, x[2]), bounded(call, x[3])]
    run_once(VECTOR.rhumb_direct, call, row, y)
    y[1] = longitude(call, y[1])
    if isnan(y[0]):
        y[1] = y[2] = NAN


cdef Routine DISTANCE = make_routine(VECTOR.rhumb_distance, distance_row)
cdef Routine INVERSE = make_routine(VECTOR.rhumb_inverse, inverse_row)
cdef Routine DIRECT = make_routine(VECTOR.rhumb_direct, direct_row)
DIRECT.refuses = True

distance = kernel(&DISTANCE, __name__, "distance")
inverse = kernel(&INVERSE, __name__, "inverse")
direct = kernel(&DIRECT, __name__, "direct")
