from libc.stdint cimport int8_t

from geodesic_core._native.geometry.buffer.curve_builder cimport CurveBuilder
from geodesic_core._native.geometry.model.packed cimport SHELL, Packed

cdef enum:  # what is known of a curve, or of an outline
    STARTS_OUTLINE = 1  # An outline is the curves that GEOS gets together: a polygon's, or one.
    SIMPLE = 2  # it is sure not to cross itself
    LOOPED = 4  # it is sure to
    POLAR = 8  # the chart is too distorted there to draw it
    OFF_THE_MAP = 16  # it runs on past the antimeridian
    INWARD = 32  # it runs inside a ring
    ONE_SIDED = 64  # it goes back along its line, not beside it
    CAP_AT_START = 128  # Without a cap, the line goes on in another curve.
    CAP_AT_END = 256
    FLAT_AT_START = 512  # It has a flat cap there, or the line goes on too near to one.
    FLAT_AT_END = 1024

cdef enum:  # how a geometry gets its buffer
    NOT_WANTED  # it is missing, or its distance is
    BY_CURVES
    NEEDS_REPAIR
    REFUSED  # it fits no chart


cdef struct Curve:
    Py_ssize_t sequence
    Py_ssize_t far_end  # the point of its circuit at which a line turns back; 0 for a ring
    int flags
    double held  # the share of the distance within which the joins leave nothing out
    int kind  # for `CurveBuilder.add_fine`


cdef struct Outline:
    Py_ssize_t row
    int flags


cdef class Drawing:
    cdef Packed packed
    cdef const double[:] distances
    cdef CurveBuilder sequences  # those of `packed`: in their charts, and made fine
    cdef CurveBuilder curves
    cdef Curve* facts  # of each curve
    cdef Outline* outlines
    cdef Py_ssize_t* owners  # the row of each sequence
    cdef int8_t* outcomes  # of each row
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
