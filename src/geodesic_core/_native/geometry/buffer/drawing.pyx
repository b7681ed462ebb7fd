"""Keeps track of offset curves while GEOS turns them into buffers, in offset_polygons.py."""

cimport cython
from libc.math cimport fabs, isnan
from libc.stdlib cimport free
from libc.string cimport memset

from geodesic_core._native.geometry.buffer.curve_builder cimport size_of, start_of
from geodesic_core._native.geometry.model.packed cimport (
    SHELL,
    USABLE,
    Packed,
    after_component,
    end_geometry,
)
from geodesic_core._native.runtime.scratch cimport reserve

import numpy as np


cdef Py_ssize_t count_shells(Packed packed, Py_ssize_t row) noexcept:
    cdef Py_ssize_t s, count = 0
    for s in range(packed.firsts[row], packed.firsts[row + 1]):
        count += packed.sequence_roles[s] == SHELL
    return count


@cython.final
cdef class Drawing:
    """The curves of some geometries. Its methods are the steps from those to buffers, in order.

    Each step may refuse more geometries, whose curves the later steps then leave out.
    """

    def __dealloc__(self):
        free(self.facts)
        free(self.owners)
        free(self.outcomes)
        free(self.shell_flags)

    cdef int begin(self, Packed packed, const double[:] distances) except -1:
        cdef Py_ssize_t row, s
        self.packed, self.distances, self.shells = packed, distances, []
        reserve(&self.owners, &self.owner_room, packed.sequence_count, sizeof(Py_ssize_t))
        reserve(&self.outcomes, &self.outcome_room, packed.size, 1)
        reserve(&self.shell_flags, &self.shell_flag_room, packed.sequence_count + 1, 1)
        memset(self.shell_flags, 0, packed.sequence_count)
        for row in range(packed.size):
            for s in range(packed.firsts[row], packed.firsts[row + 1]):
                self.owners[s] = row
            self.outcomes[row] = BY_CURVES
            if packed.statuses[row] != USABLE or isnan(distances[row]):
                self.outcomes[row] = NOT_WANTED
            elif distances[row] <= 0 and count_shells(packed, row) == 0:
                self.outcomes[row] = NOTHING_LEFT
        return 0

    cdef inline Py_ssize_t owner_of(self, Py_ssize_t curve) noexcept:
        return self.owners[self.facts[curve].sequence]

    cdef inline bint is_in_use(self, Py_ssize_t curve) noexcept:
        return self.outcomes[self.owner_of(curve)] == BY_CURVES

    def refuse(self, rows, /):
        for row in rows:
            self.outcomes[range(self.packed.size)[row]] = REFUSED

    def shrinking_in_parts(self):
        """The rows whose polygons would have to be merged first, if they overlapped."""
        cdef Py_ssize_t row
        return [
            row for row in range(self.packed.size)
            if self.outcomes[row] == BY_CURVES and self.distances[row] < 0
            and count_shells(self.packed, row) > 1
        ]

    def outlines(self):
        """Each curve, as a polygon."""
        cdef Packed outlines = Packed.__new__(Packed)
        cdef Py_ssize_t c
        outlines.make_room(self.curves.sequences, self.curves.sequences, self.curves.count)
        for c in range(self.curves.sequences):
            self.curves.copy_to(outlines, c, SHELL)
            end_geometry(outlines, USABLE)
        return outlines

    def polygons(self):
        """The `outlines`, and after them the fine polygons that must prove valid. Also gives which
        of all those are to be tested."""
        cdef Packed polygons = self.outlines()
        cdef Py_ssize_t c, first
        self.refuse_the_unfit()
        tested = [
            c for c in range(self.curves.sequences)
            if self.is_in_use(c) and not self.facts[c].flags & (CONVEX | LOOPED)
        ]
        for first in range(self.packed.sequence_count):
            if self.needs_proof(first):
                tested.append(polygons.size)
                self.add_area(polygons, first)
        return polygons, tested

    cdef void refuse_the_unfit(self) noexcept:
        cdef Py_ssize_t c, s
        for c in range(self.curves.sequences):
            self.shell_flags[self.facts[c].sequence] |= self.facts[c].flags & (ONE_WAY | CONVEX)
            if self.facts[c].flags & (POLAR | INVERTED):
                self.outcomes[self.owner_of(c)] = REFUSED
        for s in range(self.packed.sequence_count):
            if self.packed.sequence_roles[s] >= SHELL and 0 < size_of(self.sequences, s) < 4:
                self.outcomes[self.owners[s]] = REFUSED

    cdef bint needs_proof(self, Py_ssize_t first) noexcept:
        """Whether a polygon starts there that may be invalid. A convex curve proves its shell."""
        if self.packed.sequence_roles[first] != SHELL:
            return False
        if self.outcomes[self.owners[first]] != BY_CURVES:
            return False
        cdef bint has_holes = after_component(self.packed, first) > first + 1
        return has_holes or not self.shell_flags[first] & CONVEX

    cdef int add_area(self, Packed polygons, Py_ssize_t first) except -1:
        cdef Py_ssize_t s, i, start = polygons.point_count
        for s in range(first, after_component(self.packed, first)):
            self.sequences.copy_to(polygons, s, self.packed.sequence_roles[s])
        for i in range(start, polygons.point_count):
            polygons.points[i].lon = min(max(polygons.points[i].lon, -180), 180)
        end_geometry(polygons, USABLE)
        self.shells.append(first)
        return 0

    @property
    def is_polar(self):
        """For each curve."""
        return np.array([self.facts[c].flags & POLAR for c in range(self.curves.sequences)], bool)

    def crossed(self, list tested not None, list are_valid not None, /):
        """The curves that cross themselves, given the answers for the polygons that were tested.
        One that does so inside a shell has lost the area that it stood for, and is refused."""
        cdef Py_ssize_t c, area
        cdef int flags
        for c, is_valid in zip(tested, are_valid):
            area = c - self.curves.sequences
            if not is_valid and area < 0:
                self.facts[c].flags |= LOOPED
            elif not is_valid:
                self.outcomes[self.owners[<Py_ssize_t>self.shells[area]]] = REFUSED
        for c in range(self.curves.sequences):
            flags = self.facts[c].flags
            if flags & LOOPED and flags & ONE_WAY and self.distances[self.owner_of(c)] < 0:
                self.outcomes[self.owner_of(c)] = REFUSED
        return [
            c for c in range(self.curves.sequences)
            if self.is_in_use(c) and self.facts[c].flags & (CONVEX | LOOPED) == LOOPED
        ]

    def off_the_map(self):
        """The curves that run on past the antimeridian."""
        cdef list found = []
        cdef Py_ssize_t c, i
        cdef bint beyond
        for c in range(self.curves.sequences):
            beyond = False
            for i in range(start_of(self.curves, c), self.curves.ends[c]):
                beyond |= fabs(self.curves.points[i].lon) > 180
            if beyond and self.is_in_use(c):
                found.append(c)
        return found

    def collect(self, polygons, empty, /):
        """Gives the buffers that are one outline or are `empty()`, with None for the others. Then,
        for each buffer that is made of several pieces: its row, its areas and its outlines. Last
        come the rows that are refused."""
        cdef list several = [], refused = [], own_areas
        cdef Py_ssize_t row, c = 0, a = 0, first
        found = np.empty(self.packed.size, object)
        for row in range(self.packed.size):
            first, own_areas = c, []
            while c < self.curves.sequences and self.owner_of(c) == row:
                c += 1
            while a < len(self.shells) and self.owners[<Py_ssize_t>self.shells[a]] == row:
                if not self.shell_flags[<Py_ssize_t>self.shells[a]] & ONE_WAY:
                    own_areas.append(polygons[self.curves.sequences + a])
                a += 1
            if self.outcomes[row] == REFUSED:
                refused.append(row)
            elif self.outcomes[row] == NOT_WANTED:
                continue
            elif own_areas or c > first + 1:
                several.append((row, own_areas, polygons[first:c]))
            else:
                found[row] = polygons[first] if c > first else empty()
        return found, several, refused
