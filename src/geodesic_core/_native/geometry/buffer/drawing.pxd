from libc.stdint cimport int8_t

from geodesic_core._native.geometry.buffer.curve_builder cimport CurveBuilder
from geodesic_core._native.geometry.model.packed cimport SHELL, Packed

cdef enum:  # what is known of a curve, or of an outline
    STARTS_OUTLINE = 1  # An outline is the curves that GEOS gets together: a polygon's, or one.
    SIMPLE = 2  # The curve is sure not to cross itself.
    LOOPED = 4  # The curve is taken to cross itself, so GEOS must node it.
    POLAR = 8  # The curve is so near a pole that the chart is too distorted to draw it.
    OFF_THE_MAP = 16  # The curve runs on past the antimeridian.
    INWARD = 32  # The curve runs inside a ring.
    ONE_SIDED = 64  # The curve goes back along its line, not beside it.
    CAP_AT_START = 128  # The line starts with this piece. Otherwise it goes on in another curve.
    CAP_AT_END = 256  # The line ends with this piece.
    FLAT_AT_START = 512  # The piece starts at a flat cap, or too near to one for a round end.
    FLAT_AT_END = 1024  # The piece ends at a flat cap, or too near to one for a round end.

cdef enum:  # how a geometry gets its buffer
    NOT_WANTED  # The geometry or its distance is missing.
    BY_CURVES  # Offset curves draw the buffer.
    NEEDS_REPAIR  # The geometry is invalid, and is drawn again once it has been repaired.
    REFUSED  # Offset curves in a chart cannot draw the buffer, so wide_buffer.py does.


cdef struct Curve:
    Py_ssize_t sequence  # the sequence of which the curve is an offset
    Py_ssize_t far_end  # the point of its circuit at which a line turns back; 0 for a ring
    int flags
    double held  # the share of the distance within which the joins leave nothing out
    int kind  # STRAIGHT_CURVE, STYLED_CURVE or WIDE_CURVE, for `CurveBuilder.add_fine`


cdef struct Outline:
    Py_ssize_t row
    int flags


cdef class Drawing:
    cdef Packed packed
    cdef const double[:] distances
    cdef CurveBuilder sequences  # the sequences of `packed`, in their charts and made fine
    cdef CurveBuilder curves
    cdef Curve* facts  # what is known of each curve
    cdef Outline* outlines
    cdef Py_ssize_t* owners  # the row of each sequence
    cdef int8_t* outcomes  # how each row gets its buffer
    cdef int8_t* unproven  # for each sequence: whether its curves are right only if it is valid
    cdef Py_ssize_t fact_room, outline_count, outline_room, owner_room, outcome_room, unproven_room
    cdef list proof_rows  # the row of each polygon that follows the outlines

    cdef int begin(self, Packed packed, const double[:] distances) except -1
    cdef int add_outline(self, Packed polygons, Py_ssize_t first, Py_ssize_t stop) except -1
    cdef int add_proofs(self, Packed polygons, Py_ssize_t row) except -1
    cdef int copy_component(self, Packed to, Py_ssize_t first) except -1
    cdef bint adds_area(self, Py_ssize_t curve) noexcept


cdef inline Py_ssize_t count_shells(Packed packed, Py_ssize_t row) noexcept nogil:
    cdef Py_ssize_t s, count = 0
    for s in range(packed.firsts[row], packed.firsts[row + 1]):
        count += packed.sequence_roles[s] == SHELL
    return count
