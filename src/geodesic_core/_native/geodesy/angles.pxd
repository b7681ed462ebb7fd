# Scalar angle arithmetic, in degrees or radians.

from libc.math cimport M_PI, atan2, copysign, cos, fabs, remainder, rint, sin, sqrt

from geodesic_core._native.geodesy.core cimport AngleUnit, CCall


cdef struct Angle:
    double sin, cos


# A difference of two longitudes, as a magnitude of at most a half turn and a sign.
cdef struct Separation:
    Angle angle  # the sine and cosine of the magnitude
    double size, supplement  # the magnitude, and pi less the magnitude, in radians
    double east  # the sign, 1 or -1


cdef inline Angle direction(double y, double x) noexcept nogil:
    cdef double scale = sqrt(x * x + y * y)
    return Angle(y / scale, x / scale)


cdef inline Angle plus(Angle a, Angle b) noexcept nogil:
    return Angle(a.sin * b.cos + a.cos * b.sin, a.cos * b.cos - a.sin * b.sin)


cdef inline Angle minus(Angle a, Angle b) noexcept nogil:
    return Angle(a.sin * b.cos - a.cos * b.sin, a.cos * b.cos + a.sin * b.sin)


cdef inline double wrapped(const AngleUnit* unit, double x) noexcept nogil:
    """Return `x` reduced to within a half turn of zero. An exact half turn keeps its sign."""
    cdef double y
    if fabs(x) <= 2 * unit.right:
        return x
    if unit.to_radians == 1:
        return atan2(sin(x), cos(x))  # the C library reduces by the true pi
    y = remainder(x, 360)
    return copysign(y, x) if fabs(y) == 180 else y


cdef inline Angle sincos(const AngleUnit* unit, double x) noexcept nogil:
    """Return the sine and cosine of `x`.

    In degrees they are exact at whole right angles, where a zero sine takes the sign of `x`.
    """
    cdef double rest, quadrant
    cdef Angle a
    if unit.to_radians == 1:
        return Angle(sin(x), cos(x))
    rest = wrapped(unit, x)
    quadrant = rint(rest / 90)
    rest = (rest - 90 * quadrant) * unit.to_radians
    a = plus(
        Angle(sin(rest), cos(rest)), Angle(quadrant * (2 - fabs(quadrant)), 1 - fabs(quadrant))
    )
    return Angle(a.sin if a.sin != 0 else copysign(0, x), a.cos + 0.0)


cdef inline double angle_of(const AngleUnit* unit, double y, double x) noexcept nogil:
    """Return atan2(y, x) in `unit`. In degrees it is exact at whole right angles."""
    cdef double angle
    if unit.to_radians == 1:
        return atan2(y, x)
    if fabs(y) > fabs(x):
        angle = 90 - atan2(x, fabs(y)) * unit.from_radians
    else:
        angle = atan2(fabs(y), fabs(x)) * unit.from_radians
        if copysign(1, x) < 0:
            angle = 180 - angle
    return copysign(angle, y)


cdef inline Separation separation(const AngleUnit* unit, double lon1, double lon2) noexcept nogil:
    """Return `lon2 - lon1` reduced to within a half turn, without the subtraction's rounding."""
    cdef Separation out
    cdef double start = wrapped(unit, lon1), end = wrapped(unit, lon2)
    cdef double d = end - start, part = d - end
    cdef double lost = (end - (d - part)) - (start + part)
    cdef double half_turns = rint(d / (2 * unit.right))
    cdef double rest = (d - half_turns * 2 * unit.right) + (
        lost - half_turns * 2 * unit.right_error
    )
    cdef double size = fabs(rest) * unit.to_radians
    cdef bint odd = fabs(half_turns) == 1
    out.angle = Angle(sin(size), -cos(size) if odd else cos(size))
    out.size = M_PI - size if odd else size
    out.supplement = size if odd else M_PI - size
    out.east = copysign(1, lon2 - lon1 if rest == 0 else -rest if odd else rest)
    return out


cdef inline double compass(const AngleUnit* unit, double x) noexcept nogil:
    """Return the azimuth `x`, which is within one turn of zero, moved to [0, 360) or [0, 2 pi)."""
    if x < 0:
        x += 4 * unit.right
    return 0 if x >= 4 * unit.right else x + 0.0


cdef inline double azimuth(const CCall* call, Angle a) noexcept nogil:
    """Return the direction `a` as an azimuth, in the unit and the range that `call` asks for."""
    cdef double angle = angle_of(call.angle, a.sin, a.cos)
    return angle if call.headings else compass(call.angle, angle)


cdef inline double arrival(const CCall* call, Angle a) noexcept nogil:
    """Return the azimuth to report at the second point, where the direction of travel is `a`.

    That is the heading if `call.headings` is set, and otherwise the back azimuth.
    """
    return azimuth(call, a if call.headings else Angle(-a.sin, -a.cos))


cdef inline double longitude(const CCall* call, double x) noexcept nogil:
    """Return the longitude `x` in the range that `call` asks for."""
    x = wrapped(call.angle, x)
    return -x if x == 2 * call.angle.right and not call.headings else x
