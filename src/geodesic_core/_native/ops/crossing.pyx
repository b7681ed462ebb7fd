"""Where two geodesic segments cross, after C. F. F. Karney, "Geodesic intersections" (2023).

From a point on each line, solve the triangle as if on a sphere, move both points to its apex, and
repeat. Started from the middles, that finds the crossing nearest to them. It settles most rows, in
batches for the vector kernels. What may touch, overlap or cross twice is looked at row by row.
"""

from libc.math cimport INFINITY, M_PI, NAN, atan2, copysign, cos, fabs, isnan, sin

from geodesic_core._native.geodesy.angles cimport longitude
from geodesic_core._native.geodesy.core cimport CCall, Input, Output, column_kernel, in_radii
from geodesic_core._native.ops.closest cimport CLOSEST_POINT
from geodesic_core._native.ops.exact cimport DIRECT, INVERSE
from geodesic_core._native.runtime.batch cimport kernel, make_routine
from geodesic_core._native.runtime.block cimport run_block, run_row
from geodesic_core._native.runtime.tolerances cimport TOUCH

cdef enum:
    TILE = 96  # the rows solved together; few, to save stack (see BLOCK_ROWS in block.pxd)
    MOST_STEPS = 30  # the Earth needs four, and |f| = 0.2 a dozen

# Two points this near, in equatorial radii, have met. It is 19 nm on the Earth, which is above the
# noise of two positions.
cdef double MET = 3e-15


# One of the two segments, for each row that is searching.
cdef struct Side:
    double lat[TILE]
    double lon[TILE]
    double azimuth[TILE]
    double along[TILE]
    double length[TILE]


cdef struct Points:  # where each row's search is, on one of its two lines
    double lat[TILE]
    double lon[TILE]
    double heading[TILE]


cdef struct Links:  # the geodesic from each row's point on the first line to that on the second
    double length[TILE]
    double leaving[TILE]
    double arriving[TILE]


cdef struct Meeting:  # where the two whole lines cross; NaN if no crossing was found
    double along[2]
    double lat, lon
    double sine  # the sine of the angle between the lines


cdef void set_out(const CCall* unit, int n, const Input* ends, Side* side) noexcept nogil:
    cdef Output y[3]
    cdef int i
    y[:] = [&side.length[0], &side.azimuth[0], &side.along[0]]
    run_block(&INVERSE, unit, n, ends, y)
    for i in range(n):
        side.lat[i], side.lon[i], side.along[i] = ends[0][i], ends[1][i], side.length[i] / 2


cdef void move_row(Side* side, int to, int row) noexcept nogil:
    side.lat[to], side.lon[to], side.azimuth[to] = side.lat[row], side.lon[row], side.azimuth[row]
    side.along[to], side.length[to] = side.along[row], side.length[row]


cdef void meet(const CCall* unit, int n, Side* sides, bint middles, Meeting* found) noexcept nogil:
    """Move the two points of each of `n` rows along their lines until they meet, and set `found`.

    This overwrites `sides`. `middles` says that the points start at the middles of the segments.
    Segments too far apart to touch then get a meeting whose `along[0]` is infinite.
    """
    cdef Points here[2]
    cdef Links link
    cdef int rows[TILE]
    cdef Input x[4]
    cdef Output y[3]
    cdef double across[2]
    cdef double z, a, b, turn, fold, sign
    cdef Meeting* meeting
    cdef int i, s, count, step
    for i in range(n):
        rows[i], found[i].sine, found[i].along[0], found[i].along[1] = i, NAN, NAN, NAN
    for step in range(MOST_STEPS):
        for s in range(2):
            x[:] = [&sides[s].lat[0], &sides[s].lon[0], &sides[s].azimuth[0], &sides[s].along[0]]
            y[:] = [&here[s].lat[0], &here[s].lon[0], &here[s].heading[0]]
            run_block(&DIRECT, unit, n, x, y)
        x[:] = [&here[0].lat[0], &here[0].lon[0], &here[1].lat[0], &here[1].lon[0]]
        y[:] = [&link.length[0], &link.leaving[0], &link.arriving[0]]
        run_block(&INVERSE, unit, n, x, y)
        count = 0
        for i in range(n):
            z = link.length[i]
            a = (here[0].heading[i] - link.leaving[i]) * unit.angle.to_radians
            b = (here[1].heading[i] - link.arriving[i]) * unit.angle.to_radians
            turn = sin(b - a)
            meeting = found + rows[i]
            if middles and step == 0 and z > sides[0].along[i] + sides[1].along[i] + 2 * TOUCH:
                meeting.along[0] = INFINITY
            elif z <= MET:
                meeting.along[0], meeting.along[1] = sides[0].along[i], sides[1].along[i]
                meeting.lat, meeting.lon = here[0].lat[i], here[0].lon[i]
                meeting.sine = fabs(turn)
            elif not isnan(z):
                fold = 2 * sin(z / 2) ** 2
                across[:] = [turn - cos(a) * sin(b) * fold, turn + sin(a) * cos(b) * fold]
                sign = copysign(1, across[0] + across[1])  # picks the nearer of two apexes
                sides[0].along[i] += atan2(sign * sin(z) * sin(b), sign * across[0])
                sides[1].along[i] += atan2(sign * sin(z) * sin(a), sign * across[1])
                move_row(sides, count, i)
                move_row(sides + 1, count, i)
                rows[count] = rows[i]
                count += 1
        n = count
        if n == 0:
            break


cdef inline double beyond(const Meeting* meeting, const double* lengths) noexcept nogil:
    """Return how far `meeting` is outside the segments of these `lengths`; negative within both."""
    return max(
        max(-meeting.along[0], meeting.along[0] - lengths[0]),
        max(-meeting.along[1], meeting.along[1] - lengths[1]),
    )


cdef inline bint may_cross_twice(const CCall* call, const double* lengths) noexcept nogil:
    """Return whether segments of these `lengths` are long enough that they may cross twice.

    Even if such segments cross once, that may not be the crossing nearest to their middles.
    """
    return lengths[0] + lengths[1] > (2 * M_PI - 1) * (1 - 4 * fabs(call.ellipsoid.f))


cdef inline void report(
    const CCall* call, const Meeting* meeting, const double* lengths, double* y
) noexcept nogil:
    y[0], y[1] = meeting.lat, longitude(call, meeting.lon)
    y[2], y[3] = meeting.along[0] / lengths[0], meeting.along[1] / lengths[1]


cdef int cross_bulk(
    const CCall* call, int n, const Input* x, const Output* y, int* left
) noexcept nogil:
    cdef CCall unit = in_radii(call)
    cdef Side sides[2]
    cdef Meeting found[TILE]
    cdef double lengths[TILE][2]
    cdef double result[4]
    cdef Input ends[8]
    cdef double outside
    cdef int first = 0, count = 0, size, i, c
    while first < n:
        size = min(n - first, <int>TILE)
        for c in range(8):
            ends[c] = x[c] + first
        set_out(&unit, size, ends, sides)
        set_out(&unit, size, ends + 4, sides + 1)
        for i in range(size):
            lengths[i][0], lengths[i][1] = sides[0].length[i], sides[1].length[i]
        meet(&unit, size, sides, True, found)
        for i in range(size):
            result[:] = [NAN, NAN, NAN, NAN]
            if found[i].along[0] != INFINITY:
                outside = beyond(found + i, lengths[i])
                if may_cross_twice(call, lengths[i]) or not (
                    min(fabs(outside), 0.1) * found[i].sine > 4 * TOUCH
                ):
                    left[count] = first + i
                    count += 1
                elif outside < 0:
                    report(call, found + i, lengths[i], result)
            for c in range(4):
                y[c][first + i] = result[c]
        first += size
    return count


cdef bint touch(const CCall* unit, const double* x, double* y) noexcept nogil:
    """Return whether an end of either segment of the row `x` lies on the other segment.

    Of such ends, the earliest along the first segment is written to `y`, as in `cross_row`. If
    there is none, `y[2]` is infinite.
    """
    cdef double row[6]
    cdef double foot[4]
    cdef double fractions[2]
    cdef int end, own
    y[2] = INFINITY
    for end in range(4):
        own = end // 2
        row[:] = [
            x[2 * end], x[2 * end + 1],
            x[4 - 4 * own], x[5 - 4 * own], x[6 - 4 * own], x[7 - 4 * own],
        ]
        run_row(&CLOSEST_POINT, unit, row, foot)
        fractions[own], fractions[1 - own] = end % 2, foot[3]
        if foot[0] <= TOUCH and fractions[0] < y[2]:
            y[0], y[1], y[2], y[3] = row[0], row[1], fractions[0], fractions[1]
    return y[2] <= 1


cdef void cross_row(const CCall* call, const double* x, double* y) noexcept nogil:
    """Write to `y` the latitude and longitude of the crossing, and its fraction of each segment.

    `x` has the two ends of the first segment, and then those of the second. Segments that do not
    meet give NaN.
    """
    cdef CCall unit = in_radii(call)
    cdef Side sides[2]
    cdef Meeting found[9]
    cdef Input ends[8]
    cdef double lengths[2]
    cdef int i, s
    for i in range(8):
        ends[i] = x + i
    for s in range(2):
        set_out(&unit, 1, ends + 4 * s, sides + s)
        lengths[s] = sides[s].length[0]
    cdef bint touching = touch(&unit, x, y), twice = may_cross_twice(call, lengths)
    if touching:
        y[1] = longitude(call, y[1])
    if min(lengths[0], lengths[1]) > 0 and (twice or not touching):
        for i in range(9):  # from the middles, and then from the ends too
            for s in range(2):
                move_row(sides + s, i, 0)
                sides[s].along[i] = lengths[s] * (((i // 3 if s else i) + 1) % 3) / 2
        meet(&unit, 9 if twice else 1, sides, False, found)
        for i in range(9 if twice else 1):
            if beyond(found + i, lengths) <= 0 and not isnan(found[i].sine):
                # A crossing right beside a touching end is that end again, and is skipped.
                if (y[2] * lengths[0] - found[i].along[0]) * found[i].sine > 4 * TOUCH or y[2] > 1:
                    report(call, found + i, lengths, y)
    if y[2] > 1:
        y[0] = y[1] = y[2] = y[3] = NAN


INTERSECTION = make_routine(
    column_kernel(cross_bulk, inputs=8, outputs=4, latitudes=0b1010101), cross_row
)
intersection = kernel(&INTERSECTION, __name__, "intersection", 2048)
