"""Packed geometries: what every reader makes, and what every operation takes."""

from libc.float cimport DBL_MAX
from libc.math cimport M_PI, NAN, copysign, fabs, isinf, isnan
from libc.stdlib cimport free
from libc.string cimport memcpy

from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.columns cimport copy_to_array
from geodesic_core._native.runtime.scratch cimport reserve
from geodesic_core._native.runtime.tolerances cimport BEYOND_A_POLE, LONG_PARALLEL, OVERSHOOT

import numpy as np


cdef int snap_to_poles(Coordinate* points, Py_ssize_t n, double right_angle) noexcept nogil:
    """Move each of the `n` `points` that is a little beyond a pole onto that pole. Return the worst
    status among the points."""
    cdef int status = USABLE
    cdef Py_ssize_t i
    for i in range(n):
        if fabs(points[i].lat) <= right_angle and fabs(points[i].lon) <= DBL_MAX:
            continue
        if right_angle < fabs(points[i].lat) <= (90 + BEYOND_A_POLE) / 90 * right_angle:
            points[i].lat = copysign(right_angle, points[i].lat)
        if fabs(points[i].lat) > right_angle or isinf(points[i].lon):
            status = INVALID
        elif isnan(points[i].lat) or isnan(points[i].lon):
            status = max(status, <int>MISSING)
    return status


cdef inline bint is_usual(
    const Coordinate* points, Py_ssize_t n, double right_angle
) noexcept nogil:
    """Return whether all `points` are valid, within a right angle of the first in longitude, and
    joined by edges that span less than LONG_PARALLEL."""
    cdef double longest = LONG_PARALLEL / 90 * right_angle * (1 - 1e-9), before = points.lon
    cdef Py_ssize_t i
    for i in range(n):
        if not (
            fabs(points[i].lat) <= right_angle and fabs(points[i].lon - points.lon) <= right_angle
            and fabs(points[i].lon - before) < longest
        ):
            return False
        before = points[i].lon
    return True


cdef bint is_too_wide(Packed packed, Py_ssize_t sequence, double right_angle) noexcept nogil:
    """Return whether `sequence` spans more than a turn of longitude on the map: as a whole if it is
    a ring, or in one edge if it is a line."""
    cdef const Coordinate* points = packed.points + packed.starts[sequence]
    cdef double west = points.lon, east = west, longest = 0
    cdef Py_ssize_t i
    for i in range(1, points_in(packed, sequence)):
        west, east = min(west, points[i].lon), max(east, points[i].lon)
        longest = max(longest, fabs(points[i].lon - points[i - 1].lon))
    if packed.sequence_roles[sequence] >= SHELL:
        longest = east - west
    return longest > (4 + OVERSHOOT / 90) * right_angle


cdef class Packed:
    """Geometries as coordinate sequences, end to end: points, lines and rings, none of them empty.

    A geometry's sequences are in its own order, so that results do not depend on the reader.
    A `structure`, if the reader was asked for one, says how the sequences group into parts.
    """

    def __cinit__(self, *arguments):
        self.make_room(0, 0, 0)
        self.starts[0] = self.firsts[0] = 0

    def __dealloc__(self):
        free(self.points)
        free(self.extras)
        free(self.starts)
        free(self.sequence_roles)
        free(self.firsts)
        free(self.statuses)

    cdef int make_room(
        self, Py_ssize_t geometries, Py_ssize_t sequences, Py_ssize_t points
    ) except -1 nogil:
        """Make room for the given numbers of further `geometries`, `sequences` and `points`."""
        geometries, sequences = self.size + geometries, self.sequence_count + sequences
        reserve(&self.firsts, &self.first_room, geometries + 1, sizeof(int64_t))
        reserve(&self.statuses, &self.status_room, geometries, sizeof(int8_t))
        reserve(&self.starts, &self.start_room, sequences + 1, sizeof(int64_t))
        reserve(&self.sequence_roles, &self.role_room, sequences, sizeof(int8_t))
        reserve(&self.points, &self.point_room, self.point_count + points, sizeof(Coordinate))
        return self.keep_extras() if self.extras else 0

    cdef int keep_extras(self) except -1 nogil:
        """Keep room for a z and an m at every point from now on. The first call sets those of the
        existing points to NaN. Whoever adds a later point must write its own."""
        cdef Py_ssize_t i, unset = 0 if self.extras else self.point_count
        reserve(&self.extras, &self.extra_room, self.point_room + 1, sizeof(Extras))
        for i in range(unset):
            self.extras[i].values[:] = [NAN, NAN]
        return 0

    cdef int copy_sequences(self, Packed source, Py_ssize_t first, Py_ssize_t stop) except -1 nogil:
        """Append the sequences of `source` from `first` up to `stop`, and make room to end a
        geometry."""
        cdef Py_ssize_t start = source.starts[first], n = source.starts[stop] - start, s
        self.make_room(1, stop - first, n)
        self.planar = source.planar
        if n:
            memcpy(self.points + self.point_count, source.points + start, n * sizeof(Coordinate))
        if n and source.extras:
            self.keep_extras()
            memcpy(self.extras + self.point_count, source.extras + start, n * sizeof(Extras))
        for s in range(first, stop):
            end_sequence(self, points_in(source, s), source.sequence_roles[s])
        return 0

    cdef int copy_geometry(self, Packed source, Py_ssize_t row) except -1 nogil:
        self.copy_sequences(source, source.firsts[row], source.firsts[row + 1])
        end_geometry(self, USABLE)
        self.statuses[self.size - 1] = source.statuses[row]
        return 0

    cdef bint mark_unusable(self, double right_angle, int least) noexcept nogil:
        """Do the work of `check`. `right_angle` is 90 degrees in the unit of the points."""
        cdef Py_ssize_t row, s, n
        cdef Coordinate* points
        cdef int status
        cdef bint any_invalid = False
        for row in range(self.size):
            status = self.statuses[row]
            for s in range(self.firsts[row], self.firsts[row + 1]):
                if self.sequence_roles[s] >= least:
                    points, n = self.points + self.starts[s], points_in(self, s)
                    if is_usual(points, n, right_angle):
                        continue
                    self.may_have_long_edges = True
                    status = max(status, snap_to_poles(points, n, right_angle))
                    if self.planar and is_too_wide(self, s, right_angle):
                        status = INVALID
            self.statuses[row] = <int8_t>status
            any_invalid |= status == INVALID
        return any_invalid

    def check(self, Call call not None, int least, /):
        """Mark each geometry that has a missing or an invalid point, in a sequence whose role is
        `least` or later. Return whether any geometry is invalid.

        Every operation needs geometries that have been checked. A latitude that is a little beyond
        a pole is moved onto it.
        """
        cdef bint any_invalid
        with nogil:
            any_invalid = self.mark_unusable(call.c.angle.right, least)
        return any_invalid

    def convert_angles(self, bint to_radians, /):
        """Convert the points from degrees to radians if `to_radians`, or else from radians to
        degrees, and check them again."""
        cdef double factor = M_PI / 180 if to_radians else 180 / M_PI
        cdef Py_ssize_t i
        for i in range(self.point_count):
            self.points[i] = Coordinate(self.points[i].lon * factor, self.points[i].lat * factor)
        self.mark_unusable(M_PI / 2 if to_radians else 90, POINT)

    def first_invalid(self):
        """Return the row of the first invalid geometry, or None."""
        cdef Py_ssize_t row
        for row in range(self.size):
            if self.statuses[row] == INVALID:
                return row

    def mark_missing_unless(self, const int[:] counts, /):
        """Mark as missing each geometry whose number of points differs from `counts[row]`."""
        cdef Py_ssize_t row
        for row in range(self.size):
            if self.starts[self.firsts[row + 1]] - self.starts[self.firsts[row]] != counts[row]:
                self.statuses[row] = MISSING

    def mark_invalid_unless(self, const int8_t[:] types, int allowed, int role, bint any_empty, /):
        """Mark a usable geometry as invalid unless its type is allowed and all its sequences have
        the given `role`.

        `types` has the WKB type of each geometry, and `allowed` has a bit for each type. With
        `any_empty`, a geometry that has no sequences may be of any type.
        """
        cdef Py_ssize_t row, s
        cdef bint fits
        for row in range(self.size):
            fits = allowed >> types[row] & 1 or (
                any_empty and self.firsts[row] == self.firsts[row + 1]
            )
            for s in range(self.firsts[row], self.firsts[row + 1]):
                fits &= self.sequence_roles[s] == role
            if self.statuses[row] == USABLE and not fits:
                self.statuses[row] = INVALID

    def extend(self, Packed other not None, /):
        cdef Py_ssize_t row
        with nogil:
            for row in range(other.size):
                self.copy_geometry(other, row)

    def take(self, rows, /):
        """Return a new `Packed` of the geometries at `rows`, with no `structure`."""
        cdef Packed taken = Packed.__new__(Packed)
        for row in rows:
            taken.copy_geometry(self, checked(row, self.size))
        return taken

    def components(self, sequences, /):
        """Return a new `Packed` with a geometry for each of `sequences`: the point, line or polygon
        that starts there."""
        cdef Packed taken = Packed.__new__(Packed)
        cdef Py_ssize_t first
        for sequence in sequences:
            first = checked(sequence, self.sequence_count)
            taken.copy_sequences(self, first, after_component(self, first))
            end_geometry(taken, USABLE)
        return taken

    # The properties below return copies, not views.

    @property
    def xy(self):
        return copy_to_array(self.points, (self.point_count, 2), np.float64)

    @property
    def coordinates(self):
        """Return `xy`, with two more columns if there is any z or m."""
        if self.extras == NULL:
            return self.xy
        return np.hstack([self.xy, copy_to_array(self.extras, (self.point_count, 2), np.float64)])

    @property
    def first_points(self):
        """Return the x and y of each geometry's first point, or NaN if it has no usable point."""
        cdef Py_ssize_t row
        cdef Coordinate point
        found = np.full((self.size, 2), NAN)
        cdef double[:, ::1] table = found
        for row in range(self.size):
            if self.statuses[row] == USABLE and self.firsts[row] < self.firsts[row + 1]:
                point = self.points[self.starts[self.firsts[row]]]
                table[row, 0], table[row, 1] = point.lon, point.lat
        return found

    @property
    def point_offsets(self):
        """Return the index of each sequence's first point, and then the number of points."""
        return copy_to_array(self.starts, self.sequence_count + 1, np.int64)

    @property
    def sequence_offsets(self):
        """Return the index of each geometry's first sequence, and then the number of sequences."""
        return copy_to_array(self.firsts, self.size + 1, np.int64)

    @property
    def roles(self):
        return copy_to_array(self.sequence_roles, self.sequence_count, np.int8)

    @property
    def is_invalid(self):
        return copy_to_array(self.statuses, self.size, np.int8) == INVALID


cdef Py_ssize_t checked(Py_ssize_t index, Py_ssize_t count) except -1:
    if not 0 <= index < count:
        raise IndexError(f"{index} is not among the {count} that are packed")
    return index


def pack_sequences(list sequences not None, roles, Packed like=None):
    """Return a `Packed` of `sequences` with their `roles`. Each point, line or polygon is a
    geometry.

    Each sequence is an array like `Packed.coordinates`, and is not empty. The edges are geodesics,
    unless `like` is given and has planar edges.
    """
    cdef Packed packed = Packed.__new__(Packed)
    packed.planar = like is not None and like.planar
    cdef const double[:, :] points
    cdef Py_ssize_t i, at
    for points, role in zip(sequences, roles, strict=True):
        packed.make_room(2, 1, points.shape[0])
        if packed.sequence_count and role != HOLE:
            end_geometry(packed, USABLE)
        if points.shape[1] == 4:
            packed.keep_extras()
        for i in range(points.shape[0]):
            at = packed.point_count + i
            packed.points[at] = Coordinate(points[i, 0], points[i, 1])
            if points.shape[1] == 4:
                packed.extras[at].values[:] = [points[i, 2], points[i, 3]]
        end_sequence(packed, points.shape[0], role)
    if sequences:
        end_geometry(packed, USABLE)
    return packed


def pack_points(const double[::1] lat, const double[::1] lon, /):
    cdef Packed packed = Packed.__new__(Packed)
    cdef Py_ssize_t row, n = lat.shape[0]
    packed.make_room(n, n, n)
    for row in range(n):
        packed.points[row] = Coordinate(lon[row], lat[row])
        end_sequence(packed, 1, POINT)
        end_geometry(packed, USABLE)
    return packed


def pack_segments(const double[:, ::1] ends):
    """Return a `Packed` with a line for each row of `ends`, which has the x and y of two points. A
    row of NaN gives a missing geometry."""
    cdef Packed packed = Packed.__new__(Packed)
    cdef Py_ssize_t row, n = ends.shape[0]
    packed.make_room(n, n, 2 * n)
    for row in range(n):
        memcpy(packed.points + packed.point_count, &ends[row, 0], 2 * sizeof(Coordinate))
        end_sequence(packed, 2, LINE)
        end_geometry(packed, MISSING if isnan(ends[row, 0]) else USABLE)
    return packed
