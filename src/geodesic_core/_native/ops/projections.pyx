"""The usual case of closest_point, over lanes.

Unless the point is near the line's own pole, its distance along the line is nearly a sinusoid. The
slopes at the ends then tell whether the minimum is between them, and a few secant steps find it.
Each step is a batch for the vector kernels. All other rows are left to the search in closest.pyx.
"""

from libc.math cimport M_PI, fabs

from geodesic_core._native.geodesy.angles cimport longitude
from geodesic_core._native.geodesy.core cimport in_radii
from geodesic_core._native.ops.exact cimport DIRECT, INVERSE
from geodesic_core._native.runtime.block cimport run_large_block
from geodesic_core._native.runtime.simd cimport VECTOR

cdef enum:
    TILE = 240
    MOST_STEPS = 8  # random rows need three or four

# A row is settled once its step to the foot is under STEP divided by the sinusoid's amplitude,
# since the noise of a step grows in the same way. STEP is in equatorial radii: 25 nm on the Earth,
# which is above the noise of a position.
cdef double STEP = 4e-15


# For a point on each row's line, the distance to the row's own point, and how that distance varies
# along the line. Distances are in equatorial radii.
cdef struct View:
    double distance[TILE]
    double ahead[TILE]  # how far ahead the foot of the perpendicular would be on a sphere
    double slope[TILE]
    double amplitude[TILE]


# The rows that are still searching, packed.
cdef struct Open:
    int row[TILE]
    double lat[TILE]  # the point
    double lon[TILE]
    double lat1[TILE]  # the line
    double lon1[TILE]
    double azimuth[TILE]
    double length[TILE]
    double along[TILE]  # where to look next
    double last_along[TILE]
    double last_ahead[TILE]


# Temporary arrays that the stages share, to save stack: see BLOCK_ROWS in block.pxd.
cdef struct Scratch:
    View views[2]
    double solved[3][TILE]
    double azimuths[2][TILE]
    int unused[TILE]


cdef void look(
    const CCall* call, int n, Input lat, Input lon, Input heading, Input to_lat, Input to_lon,
    View* view, Scratch* scratch,
) noexcept nogil:
    cdef Input x[4]
    cdef Output y[3]
    x[:] = [lat, lon, to_lat, to_lon]
    y[:] = [&view.distance[0], &scratch.azimuths[0][0], &scratch.azimuths[1][0]]
    run_large_block(&INVERSE, call, n, x, y, scratch.unused)
    x[:] = [&view.distance[0], &scratch.azimuths[0][0], heading, NULL]
    y[:] = [&view.ahead[0], &view.slope[0], &view.amplitude[0]]
    VECTOR.foot.run(call, n, x, y, scratch.unused)  # This kernel leaves only rows of NaN unsettled.


cdef inline void settle(
    const CCall* call, const Output* y, int row, double distance, double lat, double lon,
    double fraction,
) noexcept nogil:
    y[0][row], y[1][row], y[3][row] = distance * call.radius, lat, fraction
    y[2][row] = longitude(call, lon)


cdef int start(
    const CCall* call, const CCall* unit, int first, int n, const Input* x, const Output* y,
    Open* open, int** left, Scratch* scratch,
) noexcept nogil:
    """Start on the `n` rows of `x` from `first`, and return how many were put in `open`.

    A row whose nearest point is an end is settled in `y`. A row that is too hard for this method is
    listed at `left[0]`, which moves on. `unit` is `call` in equatorial radii.
    """
    cdef View* a = &scratch.views[0]
    cdef View* b = &scratch.views[1]
    cdef View* nearer
    cdef Input ends[4]
    cdef Output line[3]
    cdef double length, ripple = 32 * call.ellipsoid.f + 1e-3
    cdef int i, row, count = 0, end
    ends[:] = [x[2] + first, x[3] + first, x[4] + first, x[5] + first]
    line[:] = [&scratch.solved[0][0], &scratch.solved[1][0], &scratch.solved[2][0]]
    run_large_block(&INVERSE, unit, n, ends, line, scratch.unused)
    look(unit, n, ends[0], ends[1], line[1], x[0] + first, x[1] + first, a, scratch)
    look(unit, n, ends[2], ends[3], line[2], x[0] + first, x[1] + first, b, scratch)
    for i in range(n):
        row, length = first + i, line[0][i]
        # The flattening must neither rival the sinusoid, nor fit both its extremes on the segment.
        if not ((a.amplitude[i] + b.amplitude[i]) / 2 * min(M_PI - length, 1.0) > ripple):
            left[0][0] = row
            left[0] += 1
            continue
        end = b.distance[i] < a.distance[i]
        nearer = b if end else a
        if length > 0 and nearer.distance[i] > 0:
            if a.slope[i] < 0 < b.slope[i]:
                open.row[count], open.lat[count], open.lon[count] = row, x[0][row], x[1][row]
                open.lat1[count], open.lon1[count] = x[2][row], x[3][row]
                open.azimuth[count], open.length[count] = line[1][i], length
                open.last_along[count], open.last_ahead[count] = end * length, nearer.ahead[i]
                open.along[count] = min(max(end * length + nearer.ahead[i], 0), length)
                count += 1
                continue
            if a.slope[i] * b.slope[i] > 0:  # surer than the distances, which may all but tie
                end = a.slope[i] < 0
                nearer = b if end else a
        settle(call, y, row, nearer.distance[i], x[2 + 2 * end][row], x[3 + 2 * end][row], end)
    return count


cdef int step(
    const CCall* call, const CCall* unit, int n, Open* open, const Output* y, Scratch* scratch
) noexcept nogil:
    """Take one secant step for each of the `n` rows in `open`, and return how many stay open.

    A row that has reached its foot is settled in `y`.
    """
    cdef View* view = &scratch.views[0]
    cdef Input x[4]
    cdef Output here[3]
    cdef double along, ahead, gain
    cdef int i, count = 0
    x[:] = [&open.lat1[0], &open.lon1[0], &open.azimuth[0], &open.along[0]]
    here[:] = [&scratch.solved[0][0], &scratch.solved[1][0], &scratch.solved[2][0]]
    run_large_block(&DIRECT, unit, n, x, here, scratch.unused)
    look(unit, n, here[0], here[1], here[2], open.lat, open.lon, view, scratch)
    for i in range(n):
        along, ahead = open.along[i], view.ahead[i]
        if fabs(ahead) * view.amplitude[i] < STEP:
            settle(
                call, y, open.row[i], view.distance[i], here[0][i], here[1][i],
                along / open.length[i],
            )
            continue
        gain = (along - open.last_along[i]) / (open.last_ahead[i] - ahead)
        open.row[count], open.lat[count], open.lon[count] = open.row[i], open.lat[i], open.lon[i]
        open.lat1[count], open.lon1[count] = open.lat1[i], open.lon1[i]
        open.azimuth[count], open.length[count] = open.azimuth[i], open.length[i]
        open.last_along[count], open.last_ahead[count] = along, ahead
        along += ahead * (gain if 0.5 < gain < 2 else 1)
        open.along[count] = min(max(along, 0), open.length[count])
        count += 1
    return count


cdef int project(
    const CCall* call, int n, const Input* x, const Output* y, int* left
) noexcept nogil:
    """Settle the usual rows of closest_point, list the rest in `left`, and return their number."""
    cdef CCall unit = in_radii(call)
    cdef Open open
    cdef Scratch scratch
    cdef int* free = left
    cdef int first = 0, count, i, _
    if not call.ellipsoid.vector:
        for i in range(n):
            left[i] = i
        return n
    while first < n:
        count = start(call, &unit, first, min(n - first, <int>TILE), x, y, &open, &free, &scratch)
        for _ in range(MOST_STEPS):
            if count:
                count = step(call, &unit, count, &open, y, &scratch)
        for i in range(count):
            free[i] = open.row[i]
        free += count
        first += TILE
    return <int>(free - left)
