# The points that an offset curve has at one vertex. It runs to the right of a line, so a turn to
# the left is the outside of a corner. Angles are in degrees.

from libc.math cimport M_PI, atan2, ceil, cos, fabs, sin, sqrt, tan

from geodesic_core._native.geometry.buffer.curve_builder cimport CurveBuilder
from geodesic_core._native.geometry.model.edges cimport Coordinate

cdef enum:  # A cap is the join of a line with its own way back: square is MITRE, and flat is BEVEL.
    ROUND = 1, MITRE = 2, BEVEL = 3


cdef struct Join:
    int style
    double size  # the buffer's absolute distance
    double quad_segs
    double mitre_limit  # how far a mitre may reach from its vertex, as a multiple of `size`
    double most_cut  # how far along its edges an inner corner may be cut, whatever their length
    double shortcut  # the share of `size` at which an inner corner is crossed, if it is not cut


cdef struct Corner:
    Coordinate vertex
    double normal  # the azimuth to the right of the edge that arrives
    double turn  # positive to the left
    double room  # the length of the shorter edge
    bint reverses  # whether the line goes straight back, where Shapely draws no mitre


cdef inline double overlap_of(double turn, double size) noexcept nogil:
    """Return how far along its two edges the inside of a corner is beside both, for a corner that
    turns left by `turn` and an offset of `size`. The result is 0 on the outside of a corner."""
    cdef double half = -turn * M_PI / 360
    return size * max(fabs(tan(half)), sin(2 * half)) if turn < 0 else 0


cdef inline bint makes_a_loop(const Join* join, double turn, double room) noexcept nogil:
    """Return whether the offset curve loops at a corner that turns left by `turn`, and whose
    shorter edge has the length `room`. It does at an inner corner that cannot be cut."""
    return turn < 0 and overlap_of(turn, join.size) >= min(room, join.most_cut)


cdef inline double shortcut_for(double quad_segs) noexcept nogil:
    """Return how far out a curve may cross an inner corner, as a share of the held distance.

    The held distance is that within which the buffer contains the round buffer, and so covers the
    corner's sector twice. The curve then need not go in to the vertex, where it would cross itself
    far more. But it must pass within the chords that stand for arcs, `quad_segs` to a quadrant.
    """
    return max(min(0.98, 2 * cos(1.1 * M_PI / 4 / quad_segs) - 1), 0.0)


cdef inline double reach_of(const Join* join, double turn) noexcept nogil:
    """Return a bound on how far the points of `join` are from the vertex of a corner that turns
    left by `turn`."""
    if join.style != MITRE or turn <= 0:
        return join.size
    return join.size / max(cos(turn * M_PI / 360), 1 / sqrt(1 + join.mitre_limit ** 2))


cdef inline int add_corner(CurveBuilder curve, const Join* join, Corner corner) except -1 nogil:
    """Add to `curve` the points that `join` has at `corner`."""
    cdef double turn = corner.turn, half = turn * M_PI / 360, chords = 1, slant = 0
    cdef Py_ssize_t i
    curve.expect(4)
    if makes_a_loop(join, turn, corner.room):
        # Cutting the two offsets where they cross would leave out too much.
        curve.add(corner.vertex, corner.normal, join.size)
        curve.add(corner.vertex, corner.normal, join.shortcut * join.size)
        if join.shortcut:
            curve.add(corner.vertex, corner.normal - turn, join.shortcut * join.size)
        return curve.add(corner.vertex, corner.normal - turn, join.size)
    # One point serves a turn of up to 3 degrees in any style, and is 0.03% too far out.
    if turn <= min(3, 90 / join.quad_segs) or (
        join.style == MITRE and cos(half) * join.mitre_limit >= 1
    ):
        return curve.add(corner.vertex, corner.normal - turn / 2, join.size / cos(half))
    if join.style == ROUND:
        chords = max(ceil(turn * join.quad_segs / 90 - 0.1), 1)
        curve.expect(chords + 1)
    elif join.style == MITRE and not corner.reverses:  # The tip is cut off at the limit.
        slant = max(atan2(join.mitre_limit - cos(half), sin(half)), 0)
    cdef double radius = join.size / cos(slant)
    slant *= 180 / M_PI
    for i in range(<Py_ssize_t>chords + 1):
        curve.add(corner.vertex, corner.normal - slant - (turn - 2 * slant) * i / chords, radius)
    return 0
