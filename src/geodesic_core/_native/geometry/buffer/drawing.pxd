from libc.stdint cimport int8_t

from geodesic_core._native.geometry.buffer.curve_builder cimport CurveBuilder
from geodesic_core._native.geometry.model.packed cimport Packed

cdef enum:  # what is known of a curve
    ONE_WAY = 1  # it goes once round a shell, and so stands for the area too
    CONVEX = 2
    POLAR = 4  # the map is too distorted there to draw it
    INVERTED = 8  # it runs inside a shell, and has turned inside out
    LOOPED = 16  # it is sure to cross itself

cdef enum:  # how a geometry gets its buffer
    NOT_WANTED  # it is missing, or its distance is
    NOTHING_LEFT
    BY_CURVES
    REFUSED  # it needs the general method


cdef struct Curve:
    Py_ssize_t sequence
    int flags


cdef class Drawing:
    cdef Packed packed
    cdef const double[:] distances
    cdef CurveBuilder sequences  # those of `packed`, made fine
    cdef CurveBuilder curves
    cdef Curve* facts  # of each curve
    cdef Py_ssize_t* owners  # the row of each sequence
    cdef int8_t* outcomes  # of each row
    cdef Py_ssize_t fact_room, owner_room, outcome_room
    cdef list shells  # the first sequence of each polygon that follows the outlines
    cdef int8_t* shell_flags  # for each sequence, ONE_WAY and CONVEX if a curve of it has them
    cdef Py_ssize_t shell_flag_room

    cdef int begin(self, Packed packed, const double[:] distances) except -1
    cdef inline Py_ssize_t owner_of(self, Py_ssize_t curve) noexcept
    cdef inline bint is_in_use(self, Py_ssize_t curve) noexcept
    cdef void refuse_the_unfit(self) noexcept
    cdef bint needs_proof(self, Py_ssize_t first) noexcept
    cdef int add_area(self, Packed polygons, Py_ssize_t first) except -1
