from libc.stdint cimport int8_t, int64_t

from geodesic_core._native.geometry.model.edges cimport Coordinate

cpdef enum:  # The role of a coordinate sequence. Holes follow their shell.
    POINT, LINE, SHELL, HOLE

cdef enum Status:  # of a geometry
    USABLE, MISSING, INVALID

cpdef enum:  # the limits on what a reader packs at a time
    BATCH_VERTICES = 1 << 16  # This many vertices stay in the second-level cache.
    MOST_ROWS = 1 << 13  # A batch has no more rows than this, however small its geometries are.


cdef struct Extras:  # the third and fourth ordinates of a point: z, m or both
    double values[2]


cdef class Packed:
    cdef readonly Py_ssize_t size, sequence_count, point_count
    cdef Coordinate* points
    cdef Extras* extras  # one for each point, or NULL
    cdef int64_t* starts  # the first point of each sequence, and then the number of points
    cdef int8_t* sequence_roles
    cdef int64_t* firsts  # the first sequence of each geometry, and then the number of sequences
    cdef int8_t* statuses
    cdef Py_ssize_t point_room, extra_room, start_room, role_room, first_room, status_room
    cdef readonly object structure
    # After `check`, this is False only if every checked edge spans less than LONG_PARALLEL.
    cdef readonly bint may_have_long_edges
    cdef public bint planar  # whether every edge is the straight line on the map

    cdef int make_room(
        self, Py_ssize_t geometries, Py_ssize_t sequences, Py_ssize_t points
    ) except -1 nogil
    cdef int keep_extras(self) except -1 nogil
    cdef int copy_sequences(self, Packed source, Py_ssize_t first, Py_ssize_t stop) except -1 nogil
    cdef int copy_geometry(self, Packed source, Py_ssize_t row) except -1 nogil
    cdef bint mark_unusable(self, double right_angle, int least) noexcept nogil


# To build a `Packed`, call `make_room`. Then write each sequence's points and end the sequence, and
# end each geometry after its last sequence.

cdef inline void end_sequence(Packed packed, Py_ssize_t points, int role) noexcept nogil:
    """End a sequence of the given `role`. `points` is how many points were written for it."""
    packed.sequence_roles[packed.sequence_count] = <int8_t>role
    packed.sequence_count += 1
    packed.point_count += points
    packed.starts[packed.sequence_count] = packed.point_count


cdef inline void end_geometry(Packed packed, int status) noexcept nogil:
    """End the current geometry with `status`. A geometry that is not usable loses its sequences."""
    if status != USABLE:
        packed.sequence_count = packed.firsts[packed.size]
        packed.point_count = packed.starts[packed.sequence_count]
    packed.statuses[packed.size] = <int8_t>status
    packed.size += 1
    packed.firsts[packed.size] = packed.sequence_count


cdef inline Py_ssize_t points_in(Packed packed, Py_ssize_t sequence) noexcept nogil:
    return packed.starts[sequence + 1] - packed.starts[sequence]


cdef inline Py_ssize_t after_component(Packed packed, Py_ssize_t sequence) noexcept nogil:
    """Return the sequence after the point, line or polygon that starts at `sequence`."""
    sequence += 1
    while sequence < packed.sequence_count and packed.sequence_roles[sequence] == HOLE:
        sequence += 1
    return sequence
