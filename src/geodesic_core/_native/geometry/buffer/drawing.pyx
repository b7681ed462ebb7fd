"""Keeps track of offset curves while GEOS turns them into buffers, in offset_polygons.py.

A buffer is where the winding numbers of its curves sum to 1 or more. GEOS finds that as a polygon's
buffer of 0, but takes each shell to have a positive area and each hole a negative one. So a curve
is made a shell or a hole by the sign of its area, whichever ring it came from.
"""

cimport cython
from libc.math cimport fabs, isnan
from libc.stdlib cimport free
from libc.string cimport memset

from geodesic_core._native.geometry.buffer.curve_builder cimport size_of, start_of
from geodesic_core._native.geometry.buffer.turns cimport flat_area
from geodesic_core._native.geometry.model.edges cimport Coordinate
from geodesic_core._native.geometry.model.packed cimport (
    HOLE,
    POINT,
    SHELL,
    USABLE,
    Packed,
    after_component,
    end_geometry,
    end_sequence,
)
from geodesic_core._native.runtime.scratch cimport reserve

import numpy as np


cdef int add_empty_shell(Packed polygons) except -1:
    """Add to `polygons` a triangle beyond the pole, and a hole that cancels it. An outline whose
    curves are all holes needs this as its shell."""
    cdef int role, i
    polygons.make_room(1, 2, 8)
    for role in (SHELL, HOLE):
        for i in range(4):
            polygons.points[polygons.point_count + i] = Coordinate(i == 1, 91 + (i == 2))
        end_sequence(polygons, 4, role)
    return 0


@cython.final
cdef class Drawing:
    """The offset curves of a batch of geometries. The methods are the steps from curves to buffers,
    in the order in which they are called."""

    def __dealloc__(self):
        free(self.facts)
        free(self.outlines)
        free(self.owners)
        free(self.outcomes)
        free(self.unproven)

    cdef int begin(self, Packed packed, const double[:] distances) except -1:
        """Start the drawing of the `packed` geometries at their `distances`, with no curves yet."""
        cdef Py_ssize_t row, s
        cdef bint is_wanted
        self.packed, self.distances, self.proof_rows = packed, distances, []
        reserve(&self.owners, &self.owner_room, packed.sequence_count, sizeof(Py_ssize_t))
        reserve(&self.outcomes, &self.outcome_room, packed.size, 1)
        reserve(&self.unproven, &self.unproven_room, packed.sequence_count + 1, 1)
        memset(self.unproven, 0, packed.sequence_count)
        for row in range(packed.size):
            for s in range(packed.firsts[row], packed.firsts[row + 1]):
                self.owners[s] = row
            is_wanted = packed.statuses[row] == USABLE and not isnan(distances[row])
            self.outcomes[row] = BY_CURVES if is_wanted else NOT_WANTED
        return 0

    def polygons(self):
        """Return packed polygons, and the indices of those whose validity GEOS must test.

        The polygons are the outlines, followed by the given polygons that must prove valid.
        """
        cdef Packed polygons = Packed.__new__(Packed)
        cdef Py_ssize_t c, first = 0, row, count = self.curves.sequences
        polygons.make_room(count, count, self.curves.count)
        for c in range(1, count + 1):
            if c == count or self.facts[c].flags & STARTS_OUTLINE:
                self.add_outline(polygons, first, c)
                first = c
        tested = [
            c for c in range(self.outline_count)
            if not self.outlines[c].flags & (SIMPLE | LOOPED | POLAR)
        ]
        for row in range(self.packed.size):
            if self.outcomes[row] == BY_CURVES:
                self.add_proofs(polygons, row)
        tested.extend(range(self.outline_count, polygons.size))
        return polygons, tested

    cdef bint adds_area(self, Py_ssize_t curve) noexcept:
        """Return whether curve number `curve` is to be a shell, and not a hole.

        A curve has the side that it moves to on its right, so the sign of its area is reversed if
        the distance is negative.
        """
        cdef Py_ssize_t s = self.facts[curve].sequence
        cdef double distance = self.distances[self.owners[s]]
        if distance == 0:
            return self.packed.sequence_roles[s] == SHELL
        if self.facts[curve].far_end or self.facts[curve].flags & POLAR:
            return True
        cdef const Coordinate* points = self.curves.points + start_of(self.curves, curve)
        return (flat_area(points, size_of(self.curves, curve)) > 0) == (distance > 0)

    cdef int add_outline(self, Packed polygons, Py_ssize_t first, Py_ssize_t stop) except -1:
        """Add the curves from `first` up to `stop` to `polygons` as one outline, unless they need
        none.

        The outline is one shell with all the holes, and then any other shells.
        """
        cdef Py_ssize_t row = self.owners[self.facts[first].sequence], shell = first, c, i
        cdef int flags = 0
        if self.outcomes[row] != BY_CURVES:
            return 0
        for c in range(first, stop):
            flags |= self.facts[c].flags
        if stop > first + 1 and self.distances[row] != 0:
            flags &= ~SIMPLE
        for i in range(start_of(self.curves, first), self.curves.ends[stop - 1]):
            flags |= OFF_THE_MAP * (fabs(self.curves.points[i].lon) > 180)
        while shell < stop and not self.adds_area(shell):
            shell += 1
        if shell < stop:
            self.curves.copy_to(polygons, shell, SHELL)
        elif flags & SIMPLE:
            return 0
        else:
            flags |= LOOPED
            add_empty_shell(polygons)
        for c in range(first, stop):
            if c != shell and not self.adds_area(c):
                self.curves.copy_to(polygons, c, HOLE)
        for c in range(shell + 1, stop):
            if self.adds_area(c):
                self.curves.copy_to(polygons, c, SHELL)
        end_geometry(polygons, USABLE)
        reserve(&self.outlines, &self.outline_room, self.outline_count + 1, sizeof(Outline))
        self.outlines[self.outline_count] = Outline(row, flags)
        self.outline_count += 1
        return 0

    cdef int add_proofs(self, Packed polygons, Py_ssize_t row) except -1:
        """Add to `polygons` those polygons of geometry `row` that must prove valid.

        Polygons that grow may overlap, so each is tested alone. Otherwise they are tested together.
        """
        cdef Py_ssize_t s, i
        for s in range(self.packed.firsts[row], self.packed.firsts[row + 1]):
            if self.unproven[s]:
                self.sequences.copy_to(polygons, s, SHELL)
                for i in range(s + 1, after_component(self.packed, s)):
                    self.sequences.copy_to(polygons, i, HOLE)
            if self.distances[row] > 0 or s + 1 == self.packed.firsts[row + 1]:
                if polygons.sequence_count > polygons.firsts[polygons.size]:
                    end_geometry(polygons, USABLE)
                    self.proof_rows.append(row)
        return 0

    def crossed(self, list tested not None, list are_valid not None, /):
        """Return the indices of the outlines that cross themselves, and mark invalid rows for
        repair.

        `are_valid` has GEOS's answer for each of the indices `tested`, which `polygons` returned.
        """
        cdef Py_ssize_t i
        for i, is_valid in zip(tested, are_valid):
            if not is_valid and i < self.outline_count:
                self.outlines[i].flags |= LOOPED
            elif not is_valid:
                self.outcomes[<Py_ssize_t>self.proof_rows[i - self.outline_count]] = NEEDS_REPAIR
        return outlines_with(self, LOOPED)

    def shrunk(self):
        """Return the indices of the `crossed` outlines whose distance is negative, and the absolute
        distance of each."""
        cdef Py_ssize_t i
        cdef list found = [], sizes = []
        for i in outlines_with(self, LOOPED):
            if self.distances[self.outlines[i].row] < 0:
                found.append(i)
                sizes.append(-self.distances[self.outlines[i].row])
        return found, sizes

    def off_the_map(self):
        """Return the indices of the outlines that run on past the antimeridian."""
        return outlines_with(self, OFF_THE_MAP)

    def collect(self, areas, empty, /):
        """Sort the rows by outcome, given the finished `areas` of the outlines. Return four things.

        The first is an array with each row's buffer if that is one area or is `empty()`, and
        otherwise None. The second is a list of (row, areas, polar outlines) for the buffers that
        have yet to be joined from those. The last two are lists of the rows that need repair, and
        of the rows that are refused.
        """
        cdef list several = [], invalid = [], refused = [], charted, polar
        cdef Py_ssize_t row, first, stop = 0, i
        found, nothing = np.empty(self.packed.size, object), None
        for row in range(self.packed.size):
            first = stop
            while stop < self.outline_count and self.outlines[stop].row == row:
                stop += 1
            if self.outcomes[row] == REFUSED:
                refused.append(row)
            elif self.outcomes[row] == NEEDS_REPAIR:
                invalid.append(row)
            elif self.outcomes[row] == NOT_WANTED:
                continue
            elif stop == first:  # Rows share one empty polygon, which Shapely is slow to make.
                found[row] = nothing = empty() if nothing is None else nothing
            elif stop == first + 1 and not self.outlines[first].flags & POLAR:
                found[row] = areas[first]
            else:
                charted, polar = [], []
                for i in range(first, stop):
                    (polar if self.outlines[i].flags & POLAR else charted).append(areas[i])
                several.append((row, charted, polar))
        return found, several, invalid, refused

    def components(self, list rows not None, /):
        """Return the components of the given `rows`, in their charts, each as a packed geometry.
        Also return, for each component, the index in `rows` of its row."""
        cdef Packed components = Packed.__new__(Packed)
        cdef Py_ssize_t row, s
        cdef list places = []
        for place, given in enumerate(rows):
            row = range(self.packed.size)[given]
            for s in range(self.packed.firsts[row], self.packed.firsts[row + 1]):
                if size_of(self.sequences, s) and self.packed.sequence_roles[s] != HOLE:
                    self.copy_component(components, s)
                    places.append(place)
        return components, places

    cdef int copy_component(self, Packed to, Py_ssize_t first) except -1:
        """Append the component that starts at sequence `first` to `to`, as a geometry of its own.
        """
        cdef Py_ssize_t s, stop = after_component(self.packed, first)
        cdef bint is_a_point = stop == first + 1 and size_of(self.sequences, first) == 1
        for s in range(first, stop):
            self.sequences.copy_to(to, s, POINT if is_a_point else self.packed.sequence_roles[s])
        end_geometry(to, USABLE)
        return 0


cdef list outlines_with(Drawing self, int flag):
    """Return the indices of the outlines that have `flag`, are not polar, and belong to rows that
    are still to be drawn by curves."""
    cdef Py_ssize_t i
    return [
        i for i in range(self.outline_count)
        if self.outlines[i].flags & (flag | POLAR) == flag
        and self.outcomes[self.outlines[i].row] == BY_CURVES
    ]
