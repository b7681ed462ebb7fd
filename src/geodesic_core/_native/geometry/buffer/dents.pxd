# Copies one side of a line, less the vertices that would only add crossings to its offset curve.
# The side is to the right of the direction in which the line is copied. Angles are in degrees.

from libc.math cimport M_PI, fabs, sin

from geodesic_core._native.geometry.buffer.corners cimport Corner
from geodesic_core._native.geometry.buffer.curve_builder cimport CurveBuilder, add_vertex
from geodesic_core._native.geometry.buffer.turns cimport (
    Line,
    Scale,
    are_within,
    continued,
    corner_at,
    flat_turn,
    index_on,
)
from geodesic_core._native.geometry.model.edges cimport Coordinate
from geodesic_core._native.runtime.tolerances cimport HOOK_LENGTH, SHARP_TURN, SLIGHT_HOOK


# The rules for which vertices are left out. A `width` or a `mitre_size` of 0 turns its rule off.
cdef struct Dents:
    Scale scale
    double width  # An inner corner is left out if its neighbours are nearer together than this.
    double mitre_size  # The inner corners of hooks are left out, for mitres at this distance.
    bint keeps_end_edges  # The end edges stay, so that both sides of a piece meet its ends alike.


cdef inline bint is_hook(
    const Line* line, Py_ssize_t i, Py_ssize_t step, double size
) noexcept nogil:
    """Return whether point `i` of `line` is an inner corner right beside an outer corner, whose
    mitre at distance `size` it would make a spike.

    `step` is 1 if the line is followed forwards, and -1 if backwards. Only a hook that turns back
    may be so deep that leaving it out moves the edge beyond the tolerance.
    """
    cdef Corner inner = corner_at(line, i)
    cdef Py_ssize_t other
    cdef double length, outer
    if not (step * inner.turn < 0 and inner.room < HOOK_LENGTH * size):
        return False
    for other in range(i - 1, i + 2, 2):
        length = line.legs[index_on(line, min(i, other))].length
        if length < HOOK_LENGTH * size and (line.closed or 0 < other < line.edges):
            outer = step * corner_at(line, other).turn
            if outer > SHARP_TURN:
                return True
            if outer > 0 and length * fabs(sin(inner.turn * M_PI / 180)) < SLIGHT_HOOK * size:
                return True
    return False


cdef inline bint is_dent(const Dents* dents, const Coordinate* p, Coordinate to) noexcept nogil:
    """Return whether `p[1]` is an inner corner that may be left out between `p[0]` and `to`."""
    return are_within(dents.scale, p[0], to, dents.width) and flat_turn(p[0], p[1], to) < 0


cdef inline int add_side(
    CurveBuilder circuit, const Line* line, Py_ssize_t first, Py_ssize_t last, const Dents* dents
) except -1 nogil:
    """Append the points of `line` after point `first`, up to point `last`, less those that `dents`
    leaves out. `circuit` must already end with point `first`. `last` may be earlier or later."""
    cdef Py_ssize_t step = 1 if last > first else -1, i = first, kept = circuit.count
    cdef Coordinate point
    cdef bint is_end_edge
    circuit.expect(step * (last - first))
    while i != last:
        i += step
        point = line.points[index_on(line, i)]
        point.lon = continued(point.lon, circuit.points[circuit.count - 1].lon)
        is_end_edge = dents.keeps_end_edges and i in (first + step, last)
        if dents.mitre_size and i != last and is_hook(line, i, step, dents.mitre_size):
            if not (is_end_edge or (dents.keeps_end_edges and i + step == last)):
                continue
        while circuit.count > kept and not is_end_edge:
            if not is_dent(dents, circuit.points + circuit.count - 2, point):
                break
            circuit.count -= 1
        add_vertex(circuit, point)
        if is_end_edge or line.legs[index_on(line, i)].is_pinned:
            kept = circuit.count
    return 0
