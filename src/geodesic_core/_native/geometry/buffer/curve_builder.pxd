from libc.stdint cimport int64_t

from geodesic_core._native.geodesy.angles cimport wrapped
from geodesic_core._native.geodesy.core cimport DEGREES, CCall
from geodesic_core._native.geometry.model.edges cimport Coordinate, Vertex
from geodesic_core._native.geometry.model.packed cimport Packed
from geodesic_core._native.ops.exact cimport DirectBatch

cdef double MIN_RADIUS, WIDEST

cdef enum:  # what a sequence is, which decides how fine its edges are made
    GIVEN  # a line or a ring, whose offsets must be straight on the map too
    STRAIGHT_CURVE  # an offset curve whose edges are short enough already
    STYLED_CURVE  # an offset curve with caps or joins that have long straight sides
    WIDE_CURVE  # an offset curve with arcs so wide, for their latitude, that the map bends chords


cdef struct Leg:  # the geodesic from a point to the next
    double length, azimuth, back_azimuth
    bint is_pinned  # whether the point must stay, even if it is in a dent


cdef class CurveBuilder:
    cdef CCall call
    cdef object check_size
    cdef Coordinate* points
    cdef Leg* legs
    cdef int64_t* ends  # for each sequence, the index after its last point
    cdef Py_ssize_t count, sequences, work
    cdef Py_ssize_t point_room, leg_room, end_room
    cdef DirectBatch waiting  # the latest points' unsolved problems, each from longitude 0

    cdef int expect(self, double more) except -1 nogil
    cdef int add(self, Coordinate start, double azimuth, double distance) except -1 nogil
    cdef int add_between(self, Coordinate end, const Vertex* edge, double size) except -1 nogil
    cdef int close_sequence(self) except -1 nogil
    cdef int solve(self) except -1 nogil
    cdef int measure_legs(self) except -1 nogil
    cdef int add_fine(
        self, CurveBuilder coarse, Py_ssize_t sequence, double size, int sequence_is
    ) except -1 nogil
    cdef int copy_to(self, Packed packed, Py_ssize_t sequence, int role) except -1


cdef CurveBuilder new_builder(const CCall* call, object check_size)
cdef bint has_straight_chords(const CCall* call, double lat, double reach) noexcept nogil
cdef double chords_for_a_circle(
    const CCall* call, double lat, double radius, double chords
) noexcept nogil
cdef bint is_clear_of_poles(
    const CCall* call, Coordinate a, Coordinate b, double length, double size, double reach
) noexcept nogil


cdef inline void add_vertex(CurveBuilder builder, Coordinate point) noexcept nogil:
    """Append `point` to `builder` as it is. `expect` must have made room for it, and no direct
    problem may be waiting, since `solve` takes those to be the last points."""
    builder.points[builder.count] = point
    builder.count += 1


cdef inline Py_ssize_t start_of(CurveBuilder builder, Py_ssize_t sequence) noexcept nogil:
    return builder.ends[sequence - 1] if sequence else 0


cdef inline Py_ssize_t size_of(CurveBuilder builder, Py_ssize_t sequence) noexcept nogil:
    return builder.ends[sequence] - start_of(builder, sequence)


cdef inline bint is_closed(const Coordinate* points, Py_ssize_t n) noexcept nogil:
    return n > 1 and points[0].lat == points[n - 1].lat and points[0].lon == points[n - 1].lon


cdef inline double eastwards(Coordinate a, Coordinate b) noexcept nogil:
    """Return the change of longitude from `a` to `b`, the short way."""
    return wrapped(&DEGREES, b.lon - a.lon)
