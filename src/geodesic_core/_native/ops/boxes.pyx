"""The box of latitude and longitude round a circle.

A circle is farthest east where it touches a meridian. The geodesic from its centre is perpendicular
to both there, so it arrives heading due east. The secant method finds the azimuth at which that
geodesic sets out. The longitude is at a maximum, so it gains digits twice as fast as the azimuth.
"""

from libc.math cimport M_PI, NAN, acos, fabs, isnan, tan

from geodesic_core._native.geodesy.angles cimport longitude, wrapped
from geodesic_core._native.geodesy.core cimport CCall, Input, Output, column_kernel, new_call
from geodesic_core._native.geodesy.validity cimport usable, usable_point
from geodesic_core._native.ops.exact cimport (
    DirectBatch,
    PairBatch,
    push_direct,
    push_pair,
    solve_directs,
    solve_distances,
)
from geodesic_core._native.runtime.batch cimport kernel, make_routine
from geodesic_core._native.runtime.block cimport BATCH_ROWS, Routine
from geodesic_core._native.runtime.tolerances cimport DISTANCE_NOISE

cdef enum:
    MOST_STEPS = 60  # enough to bisect

cdef double CLOSE = 1e-9  # radians of azimuth, whose square is far below a rounding


# The search for the azimuth from one circle's centre to its easternmost point. It treats the centre
# as north of the equator. Azimuths are in radians.
cdef struct WidthSearch:
    int row
    double lat, radius  # in the units of the call
    double azimuth, low, high
    double last_azimuth, last_miss


cdef bint take_step(const CCall* call, WidthSearch* s, double miss, bint is_first) noexcept nogil:
    """Move `s` to the next azimuth to try, and return whether the search should go on.

    `miss` is how far north of east the last geodesic was heading when it arrived, in radians.
    """
    cdef double arc = s.radius / call.radius, step = miss
    if not is_first:
        step *= (s.azimuth - s.last_azimuth) / (s.last_miss - miss)
    if miss > 0:
        s.low = s.azimuth
    else:
        s.high = s.azimuth
    # From the equator, the geodesic along it also arrives due east. For a circle that nearly
    # reaches the poles, that is no maximum, and only bisection keeps away from it.
    cdef bint is_wide = arc > 1.4 * min(1 - call.ellipsoid.f, 1.0)
    if s.high - s.low < CLOSE or (max(fabs(step), fabs(miss)) < CLOSE or miss == 0) and not is_wide:
        return False
    s.last_azimuth, s.last_miss, s.azimuth = s.azimuth, miss, min(s.azimuth + step, M_PI / 2)
    if is_wide or not s.low < s.azimuth <= s.high or s.azimuth == s.last_azimuth:
        s.azimuth = (s.low + s.high) / 2
    return True


cdef void find_widths(
    const CCall* call, WidthSearch* searches, int n, DirectBatch* lines, double* widths
) noexcept nogil:
    """Run the `n` `searches`, and set `widths` to how far east of its centre each circle reaches.

    `widths` is indexed by row, and must start at 0. `lines` is scratch, and `searches` is
    overwritten.
    """
    cdef int step = 0, i
    cdef double miss
    while n:
        lines.size, step = 0, step + 1
        for i in range(n):
            push_direct(
                lines, searches[i].lat, 0, searches[i].azimuth * call.angle.from_radians,
                searches[i].radius,
            )
        solve_directs(lines, call)
        n = 0
        for i in range(lines.size):
            widths[searches[i].row] = max(widths[searches[i].row], lines.lon2[i])
            miss = (call.angle.right - fabs(lines.azimuth2[i])) * call.angle.to_radians
            if step < MOST_STEPS and take_step(call, searches + i, miss, step == 1):
                searches[n], n = searches[i], n + 1


cdef void box_tile(const CCall* given, int n, const Input* x, const Output* y) noexcept nogil:
    """Write to `y` the south, west, north and east bounds of `n` circles, at most BATCH_ROWS.

    `x` has the latitudes, longitudes and radii. A row that is missing or invalid gets NaN.
    """
    cdef CCall call = new_call(given.ellipsoid, given.angle, given.radius, headings=True)
    cdef PairBatch to_poles
    cdef DirectBatch lines
    cdef WidthSearch searches[BATCH_ROWS]
    cdef double radii[BATCH_ROWS]
    cdef double widths[BATCH_ROWS]
    cdef double right = call.angle.right, lon, cosine
    cdef int row, side, count = 0
    for row in range(n):
        radii[row], widths[row] = NAN, 0
        if usable_point(&call, x[0][row], x[1][row]) and usable(&call, x[2][row], False):
            if x[2][row] >= 0:  # The margin covers the errors of a distance and of a position.
                radii[row] = min(x[2][row], 4 * call.radius) + 2 * DISTANCE_NOISE * call.radius
    for side in range(2):  # south, then north
        to_poles.size = lines.size = 0
        for row in range(n):
            push_pair(&to_poles, x[0][row], 0, right if side else -right, 0)
            push_direct(&lines, x[0][row], 0, 0 if side else 2 * right, radii[row])
        solve_distances(&to_poles, &call)
        solve_directs(&lines, &call)
        for row in range(n):
            y[2 * side][row] = lines.lat2[row]
            if radii[row] >= to_poles.distance[row]:
                y[2 * side][row] = to_poles.lat2[row]
            elif radii[row] > 0 and side == (x[0][row] >= 0):  # This side has the nearer pole.
                cosine = tan(radii[row] / call.radius) / tan(to_poles.distance[row] / call.radius)
                searches[count] = WidthSearch(
                    row, fabs(x[0][row]), radii[row], acos(min(max(cosine, 0), 1)), 0,
                    M_PI / 2, 0, 0,
                )
                count += 1
    find_widths(&call, searches, count, &lines, widths)
    for row in range(n):
        lon = wrapped(call.angle, x[1][row]) if radii[row] > 0 else NAN
        if y[0][row] == -right or y[2][row] == right:
            y[1][row], y[3][row] = -2 * right, 2 * right
        else:
            y[1][row] = longitude(given, lon - widths[row])
            y[3][row] = longitude(given, lon + widths[row])


cdef int box_bulk(
    const CCall* call, int n, const Input* x, const Output* y, int* left
) noexcept nogil:
    cdef Input inputs[3]
    cdef Output outputs[4]
    cdef int c, row, start = 0, count = 0
    while start < n:
        for c in range(3):
            inputs[c] = x[c] + start
        for c in range(4):
            outputs[c] = y[c] + start
        box_tile(call, min(n - start, <int>BATCH_ROWS), inputs, outputs)
        start += BATCH_ROWS
    for row in range(n):
        left[count] = row
        count += isnan(y[0][row]) != 0
    return count


cdef void refuse_row(const CCall* call, const double* x, double* y) noexcept nogil:
    """Set `y` to NaN, since the only usable rows that `box_bulk` leaves have a negative radius."""
    y[0] = y[1] = y[2] = y[3] = NAN


cdef Routine BOUNDING_BOX = make_routine(
    column_kernel(box_bulk, inputs=3, outputs=4, latitudes=0b1), refuse_row
)
BOUNDING_BOX.refuses = True

bounding_box = kernel(&BOUNDING_BOX, __name__, "bounding_box", 1 << 15)
