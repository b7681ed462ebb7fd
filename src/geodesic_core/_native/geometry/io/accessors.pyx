"""Packs geometries from the arrays that Shapely's accessors give.

Another thread may change the geometries between two accessors, so no count is trusted.
"""

from libc.stdint cimport int8_t, int64_t
from libc.string cimport memcpy

from geodesic_core._native.geometry.model.edges cimport Coordinate
from geodesic_core._native.geometry.model.packed cimport (
    BATCH_VERTICES,
    LINE,
    MISSING,
    MOST_ROWS,
    POINT,
    SHELL,
    USABLE,
    Packed,
    end_geometry,
    end_sequence,
    points_in,
)

cpdef enum:  # GEOS's type ids. A missing geometry has -1.
    GEOS_POINT, GEOS_LINE, GEOS_RING, GEOS_POLYGON, GEOS_COLLECTION = 7

cdef enum:  # values that `find_roles` gives in place of a role
    NO_GEOMETRY = -1
    COMPOUND = -2  # a geometry with holes or parts

ROLES_OF_TYPES = {GEOS_POINT: POINT, GEOS_LINE: LINE, GEOS_RING: LINE, GEOS_POLYGON: SHELL}
cdef dict ROLES_OF_CLASSES = {type(None): NO_GEOMETRY}  # filled in as each class is met


cdef int find_roles(geometries, int8_t* roles, shapely) except -1:
    """Set `roles` to the role of each geometry's only sequence, or to COMPOUND or NO_GEOMETRY."""
    cdef list items = geometries.tolist()
    cdef const int[::1] holes = None
    cdef Py_ssize_t row
    cdef int role = NO_GEOMETRY
    last_class = type(None)
    for row in range(len(items)):
        if type(items[row]) is not last_class:
            last_class = type(items[row])
            if last_class not in ROLES_OF_CLASSES:
                kind = shapely.get_type_id(items[row])
                ROLES_OF_CLASSES[last_class] = ROLES_OF_TYPES.get(kind, COMPOUND)
            role = ROLES_OF_CLASSES[last_class]
        if role == SHELL and holes is None:
            holes = shapely.get_num_interior_rings(geometries)
        roles[row] = <int8_t>(COMPOUND if role == SHELL and holes[row] else role)
    return 0


cdef Py_ssize_t end_sequences(Packed packed, Packed layout, Py_ssize_t row) noexcept:
    """Add to `packed` the sequences of geometry `row` of `layout`. Return their point count."""
    cdef Py_ssize_t s, before = packed.point_count
    for s in range(layout.firsts[row], layout.firsts[row + 1]):
        end_sequence(packed, points_in(layout, s), layout.sequence_roles[s])
    return packed.point_count - before


def as_layout(const int64_t[:] owners, const int64_t[:] sizes, const int8_t[:] roles, size):
    """Return `size` packed geometries that have sequences but no coordinates.

    `owners`, `sizes` and `roles` give the row, the number of points and the role of each sequence.
    """
    cdef Packed layout = Packed.__new__(Packed)
    cdef Py_ssize_t row, s = 0
    layout.make_room(size, sizes.shape[0], 0)
    for row in range(size):
        while s < sizes.shape[0] and owners[s] == row:
            if sizes[s]:
                end_sequence(layout, sizes[s], roles[s])
            s += 1
        end_geometry(layout, USABLE)
    return layout


cdef class Accessors:
    """A flat array of Shapely's geometries and None. Anything else in it raises TypeError.

    Shapely makes an array read-only while it works, so `flat` must not be one that others hold.
    A subclass has `layout_of`, which takes the geometries that have holes or parts, and their
    number of vertices. It returns them packed, but only their sequences are read, not their points.
    """

    cdef readonly object flat, shape, all_srids, all_counts
    cdef readonly Py_ssize_t size, vertices
    cdef const int[::1] counts
    cdef list distinct
    cdef object shapely

    def __cinit__(self, flat, tuple shape, shapely):
        self.flat, self.shape, self.size, self.shapely = flat, shape, len(flat), shapely
        self.all_srids = shapely.get_srid(flat)
        self.counts = self.all_counts = shapely.get_num_coordinates(flat)
        cdef const int[::1] srids = self.all_srids
        cdef Py_ssize_t row
        cdef set found = None
        for row in range(self.size):
            self.vertices += self.counts[row]
            if srids[row] > 0 and (row == 0 or srids[row] != srids[row - 1]):
                found = found or set()
                found.add(srids[row])
        self.distinct = sorted(found) if found else []

    def distinct_srids(self):
        return self.distinct

    cpdef Py_ssize_t batch_stop(self, Py_ssize_t start, Py_ssize_t stop):
        """Return the row at which a batch that begins at `start` is full, or `stop` if sooner."""
        cdef Py_ssize_t total = 0
        stop = min(stop, self.size, start + MOST_ROWS)
        while start < stop and total < BATCH_VERTICES:
            total, start = total + self.counts[start], start + 1
        return start

    def pack_flat(self, Py_ssize_t start, Py_ssize_t stop, /):
        """Return one packed batch of the rows from `start`, up to `stop`, with no `Structure`."""
        stop = self.batch_stop(start, stop)
        shapely = self.shapely
        geometries = self.flat if stop - start == self.size else self.flat[start:stop]
        cdef const int* counts = &self.counts[start]
        cdef Py_ssize_t n = stop - start, row, first = 0, vertices = 0, done = 0
        cdef int8_t roles[MOST_ROWS]
        cdef list compound = []
        find_roles(geometries, roles, shapely)
        for row in range(n):
            if roles[row] == COMPOUND:
                compound.append(row)
                vertices += counts[row]
        cdef Packed layout = None
        if compound:
            layout = <Packed?>self.layout_of(geometries.take(compound), vertices)
        cdef const double[:, ::1] xy = shapely.get_coordinates(geometries)
        cdef Packed packed = Packed.__new__(Packed)
        cdef int status
        packed.make_room(n, n + (layout.sequence_count if compound else 0), xy.shape[0])
        for row in range(n):
            status = USABLE
            if roles[row] == NO_GEOMETRY or first + counts[row] > xy.shape[0]:
                status = MISSING
            if status == USABLE and counts[row]:
                memcpy(
                    packed.points + packed.point_count, &xy[first, 0],
                    counts[row] * sizeof(Coordinate),
                )
            if roles[row] == COMPOUND:
                status = status if end_sequences(packed, layout, done) == counts[row] else MISSING
                done += 1
            elif counts[row]:
                end_sequence(packed, counts[row], roles[row])
            end_geometry(packed, status)
            first += counts[row]
        return packed
