"""Points in space: coordinates, how chords bound distances, and an order that keeps them near."""

from libc.math cimport INFINITY, M_PI, asin, hypot, sin, sqrt
from libc.stdint cimport uint32_t
from libc.string cimport memcpy, memset

from geodesic_core._native.geodesy.angles cimport Angle, angle_of, sincos
from geodesic_core._native.geodesy.span cimport reduced_latitude
from geodesic_core._native.runtime.batch cimport kernel, make_routine
from geodesic_core._native.runtime.block cimport Routine
from geodesic_core._native.runtime.columns cimport packed, shifted
from geodesic_core._native.runtime.rows cimport run_columns
from geodesic_core._native.runtime.scratch cimport check_signals
from geodesic_core._native.runtime.simd cimport VECTOR

cdef enum:
    PIECE = 1 << 16
    BITS = 10  # of each coordinate in a key
    FEW = 64  # records that are sorted by insertion

cdef double POINTLIKE = 1e-17  # a box this small is within the rounding of its coordinates


cdef double longest_chord(CurvatureRadii radii, double distance) noexcept nogil:
    """Return an upper bound on the chord between two points that are `distance` apart."""
    if distance < 1e-4:  # the chord is then shorter by under 1 part in 10^9
        return distance
    return 2 * radii.most * sin(min(distance / (2 * radii.most), M_PI / 2))


cdef double sure_chord(CurvatureRadii radii, double distance) noexcept nogil:
    """Return a chord that cannot span more than `distance`: the inverse of `longest_distance`."""
    cdef double half = min(distance / (2 * radii.least), asin(0.6))
    return 2 * radii.least * (half - half * half * half / 6 if half < 1e-3 else sin(half))


cdef double longest_distance(CurvatureRadii radii, double chord) noexcept nogil:
    """Return an upper bound on the distance between two points that are `chord` apart in space."""
    if chord > 1.2 * radii.least:  # the line might be over half of the tightest circle
        return INFINITY
    if chord < 0.01 * radii.least:  # the series has 24; 23.99 covers its later terms
        return chord + chord * (chord / radii.least) ** 2 / 23.99
    return 2 * radii.least * asin(chord / (2 * radii.least))


cdef void cartesian_row(const CCall* call, const double* x, double* y) noexcept nogil:
    cdef Angle beta = reduced_latitude(call.ellipsoid, call.angle, x[0])
    cdef Angle lam = sincos(call.angle, x[1])
    y[0] = beta.cos * lam.cos
    y[1] = beta.cos * lam.sin
    y[2] = (1 - call.ellipsoid.f) * beta.sin


cdef int to_cartesian(
    const CCall* call, Column lat, Column lon, Py_ssize_t n, double** xyz, Py_ssize_t* work
) except -1 nogil:
    """Set the `xyz` of n points, to NaN if missing or invalid. Return whether none is invalid."""
    cdef Column x[2]
    cdef Column y[3]
    cdef Py_ssize_t start = 0, size
    cdef int valid = True
    while start < n:
        size = min(n - start, <Py_ssize_t>PIECE)
        x[:] = [shifted(lat, start), shifted(lon, start)]
        y[:] = [packed(xyz[0] + start), packed(xyz[1] + start), packed(xyz[2] + start)]
        valid &= run_columns(&CARTESIAN, call, size, x, y)
        check_signals(work, size * (8 if call.ellipsoid.vector else 100))
        start += size
    return valid


cdef void from_cartesian(const CCall* call, double* xyz, double* lat, double* lon) noexcept nogil:
    """Move a point onto the surface, along its ray from the centre, and set `lat` and `lon`."""
    cdef double b = 1 - call.ellipsoid.f
    cdef double size = sqrt(xyz[0] * xyz[0] + xyz[1] * xyz[1] + (xyz[2] / b) ** 2)
    cdef int axis
    for axis in range(3):
        xyz[axis] = xyz[axis] / size if size > 1e-9 else axis == 0
    lat[0] = angle_of(call.angle, xyz[2], b * b * hypot(xyz[0], xyz[1]))
    lon[0] = angle_of(call.angle, xyz[1], xyz[0])


cdef inline uint32_t spread(uint32_t bits) noexcept nogil:
    """Return the ten low `bits`, with two zeros after each."""
    bits = (bits | bits << 16) & 0x030000ffu
    bits = (bits | bits << 8) & 0x0300f00fu
    bits = (bits | bits << 4) & 0x030c30c3u
    return (bits | bits << 2) & 0x09249249u


cdef int sort_by_key(
    uint64_t* records, uint64_t* spare, Py_ssize_t n, Py_ssize_t* work
) except -1 nogil:
    """Sort n `records` by radix. Those with equal keys stay in the order of their rows."""
    cdef Py_ssize_t starts[1 << BITS]
    cdef uint64_t* source = records
    cdef uint64_t held
    cdef Py_ssize_t i, j, total
    cdef int part, shift, digit
    if n <= FEW:
        for i in range(1, n):
            held, j = records[i], i
            while j and records[j - 1] > held:
                records[j], j = records[j - 1], j - 1
            records[j] = held
        return 0
    for part in range(3):
        shift = 32 + part * BITS
        memset(starts, 0, sizeof(starts))
        for i in range(n):
            starts[source[i] >> shift & (1 << BITS) - 1] += 1
        total = 0
        for digit in range(1 << BITS):
            starts[digit], total = total, total + starts[digit]
        for i in range(n):
            digit = source[i] >> shift & (1 << BITS) - 1
            spare[starts[digit]] = source[i]
            starts[digit] += 1
        source, spare = spare, source
        check_signals(work, 5 * n)
    memcpy(records, source, n * sizeof(uint64_t))
    return 0


cdef int sort_along_curve(
    double** xyz, uint64_t* records, uint64_t* spare, Py_ssize_t n, Py_ssize_t* work
) except -1 nogil:
    """Give the rows keys on a Z-curve through their bounding cube, and sort them by those.

    Return 0, and change nothing, if the rows are all in one place.
    """
    cdef double low[3]
    cdef double size = 0, least, most, value
    cdef Py_ssize_t i, row
    cdef uint32_t key
    cdef int axis
    for axis in range(3):
        least, most = INFINITY, -INFINITY
        for i in range(n):
            value = xyz[axis][row_of(records[i])]
            least, most = min(least, value), max(most, value)
        low[axis], size = least, max(size, most - least)
        check_signals(work, 3 * n)
    if not size > POINTLIKE:
        return 0
    cdef double scale = ((1 << BITS) - 0.001) / size
    for i in range(n):
        row, key = row_of(records[i]), 0
        for axis in range(3):
            key |= spread(<uint32_t><int>((xyz[axis][row] - low[axis]) * scale)) << axis
        records[i] = <uint64_t>key << 32 | <uint64_t>row
    sort_by_key(records, spare, n, work)
    return 1


cdef Routine CARTESIAN = make_routine(VECTOR.cartesian, cartesian_row)
cartesian = kernel(&CARTESIAN, __name__, "cartesian")
