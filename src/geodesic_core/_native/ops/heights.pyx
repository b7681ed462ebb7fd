"""The routines that take heights, which are in metres whatever the call's unit."""

from libc.math cimport frexp, hypot, isfinite, ldexp, sqrt

from geodesic_core._native.geodesy.angles cimport wrapped
from geodesic_core._native.geodesy.core cimport (
    CCall,
    CEllipsoid,
    Input,
    Output,
    column_kernel,
    new_call,
)
from geodesic_core._native.ops.exact cimport DISTANCE
from geodesic_core._native.runtime.batch cimport kernel, make_routine
from geodesic_core._native.runtime.block cimport Routine, run_large_block, run_row
from geodesic_core._native.runtime.simd cimport VECTOR


cdef void look_row(const CCall* call, const double* x, double* y) noexcept nogil:
    """Solve the row `x` with the vector kernel again, after making its values safe for that.

    The longitudes are wrapped, and lengths are scaled to a unit whose squares cannot overflow.
    """
    cdef CEllipsoid body = call.ellipsoid[0]
    cdef double row[6]
    cdef Input inputs[6]
    cdef Output outputs[3]
    cdef int power, left, c
    frexp(hypot(hypot(x[2] / 2, x[5] / 2), body.a), &power)
    body.a = ldexp(body.a, -power)
    cdef CCall scaled = new_call(&body, call.angle, body.a, call.headings)
    row[:] = [
        x[0], wrapped(call.angle, x[1]), ldexp(x[2], -power),
        x[3], wrapped(call.angle, x[4]), ldexp(x[5], -power),
    ]
    for c in range(6):
        inputs[c] = &row[c]
    outputs[:] = [y, y + 1, y + 2]
    VECTOR.look_angles.run(&scaled, 1, inputs, outputs, &left)
    y[0] = ldexp(y[0] * (call.radius / call.ellipsoid.a), power)


cdef int leg_bulk(
    const CCall* call, int n, const Input* x, const Output* y, int* left
) noexcept nogil:
    cdef Input ends[4]
    cdef double per_metre = call.radius / call.ellipsoid.a
    cdef int row, count = 0
    ends[:] = [x[0], x[1], x[3], x[4]]
    run_large_block(&DISTANCE, call, n, ends, y, left)
    for row in range(n):
        y[0][row] = sqrt(y[0][row] ** 2 + ((x[5][row] - x[2][row]) * per_metre) ** 2)
    for row in range(n):
        if not isfinite(y[0][row]):
            left[count] = row
            count += 1
    return count


cdef void leg_row(const CCall* call, const double* x, double* y) noexcept nogil:
    cdef double ends[4]
    ends[:] = [x[0], x[1], x[3], x[4]]
    run_row(&DISTANCE, call, ends, y)
    y[0] = hypot(y[0], (x[5] - x[2]) * (call.radius / call.ellipsoid.a))


cdef Routine LOOK_ANGLES = make_routine(VECTOR.look_angles, look_row)
cdef Routine LEG = make_routine(
    column_kernel(leg_bulk, inputs=6, outputs=1, latitudes=0b1001), leg_row
)

look_angles = kernel(&LOOK_ANGLES, __name__, "look_angles")
leg = kernel(&LEG, __name__, "leg")
