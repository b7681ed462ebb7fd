"""Turns runs of coordinates into vertices, between which every edge is a geodesic or a parallel.

What rings.pyx reads as drawn gets vertices of its own here, so that no edge spans half a turn.
"""

from libc.math cimport ceil, fabs, remainder
from libc.stdlib cimport calloc, free

from geodesic_core._native.geodesy.angles cimport longitude
from geodesic_core._native.geometry.prepared cimport DOT, GEODESIC, NOTHING, PARALLEL
from geodesic_core._native.index.scratch cimport check_signals
from geodesic_core._native.geometry.rings cimport (
    HOLE,
    JUMP,
    POINT,
    POLAR,
    SHELL,
    Ring,
    contains_the_north,
    kind_of,
    read_rings,
)
from geodesic_core._native.ops.sequences cimport Totals, sum_edges
from geodesic_core._native.runtime.columns cimport Column

# A slanted line of the map is followed in steps of this many right angles: to 3 cm on the Earth.
cdef double SLANT_STEP = 1e-4


cdef inline void add_vertex(
    Trace* to, Coordinate here, Coordinate ahead, int kind, bint ring
) noexcept nogil:
    cdef Vertex* vertex = to.vertices + to.vertex_count
    cdef double swept, half_turn = 2 * to.call.angle.right
    to.vertex_count += 1
    if to.vertices == NULL:
        return
    vertex.lat, vertex.lon = here.lat, longitude(to.call, here.lon)
    vertex.kind, vertex.east, vertex.first = kind, 0, False
    if ring or kind == PARALLEL:
        swept = longitude(to.call, ahead.lon) - vertex.lon
        if fabs(swept) > half_turn:
            swept = remainder(swept, 2 * half_turn)
        if fabs(swept) == half_turn:  # over a pole, on the side that it is drawn
            swept = ahead.lon - here.lon
        vertex.east = (swept > 0) - (swept < 0)


cdef void add_as_drawn(Trace* to, Coordinate a, Coordinate b, bint ring) noexcept nogil:
    cdef double right = to.call.angle.right, swept = b.lon - a.lon, rise = b.lat - a.lat
    cdef int kind = PARALLEL if rise == 0 and fabs(a.lat) < right else GEODESIC
    cdef double steps = ceil(min(fabs(swept) / right, 64.0) / (SLANT_STEP if rise else 1)), step = 0
    cdef Coordinate here = a, ahead
    while step < steps:
        step += 1
        ahead = b
        if step < steps:
            ahead = Coordinate(a.lon + swept * step / steps, a.lat + rise * step / steps)
        add_vertex(to, here, ahead, kind, ring)
        here = ahead


cdef void add_by_the_pole(Trace* to, Coordinate a, Coordinate b) noexcept nogil:
    """Along a meridian to the pole, round it as far as the map says, and back along another."""
    cdef double right = to.call.angle.right
    cdef double pole = a.lat if a.lat == right or fabs(b.lat) < right else b.lat
    if a.lat != pole:
        add_vertex(to, a, Coordinate(a.lon, pole), GEODESIC, True)
    add_as_drawn(to, Coordinate(a.lon, pole), Coordinate(b.lon, pole), True)
    if b.lat != pole or a.lon == b.lon:
        add_vertex(to, Coordinate(b.lon, pole), b, GEODESIC, True)


cdef void add_run(
    Trace* to, const Coordinate* points, Py_ssize_t size, bint ring, bint drawn
) noexcept nogil:
    cdef Py_ssize_t i, start = to.vertex_count
    cdef int kind
    for i in range(size - 1):
        kind = kind_of(to.call, points[i], points[i + 1])
        if kind == POLAR and ring:
            add_by_the_pole(to, points[i], points[i + 1])
        elif kind >= JUMP and drawn:
            add_as_drawn(to, points[i], points[i + 1], ring)
        else:
            add_vertex(to, points[i], points[i + 1], GEODESIC, ring)
    if size:
        add_vertex(to, points[size - 1], points[size - 1], NOTHING if size > 1 else DOT, False)
        if to.vertices:
            to.vertices[start].first = True


cdef Ring* read_if_need_be(
    Trace* to, const Coordinate* points, const int64_t* ends, const int8_t* roles, Py_ssize_t first,
    Py_ssize_t n,
) except? NULL nogil:
    """The n rings as they are read, to be freed; or NULL if no edge spans over half a turn."""
    cdef Py_ssize_t start = ends[first - 1] if first else 0, stop = ends[first + n - 1], i
    cdef bint wraps = False
    for i in range(start, stop - 1):
        wraps |= kind_of(to.call, points[i], points[i + 1]) >= JUMP
    if not wraps:
        return NULL
    cdef Ring* rings = <Ring*>calloc(n, sizeof(Ring) + sizeof(Totals))
    if rings == NULL:
        with gil:
            raise MemoryError
    cdef Totals* totals = <Totals*>(rings + n)
    sum_edges(
        to.call, True, Column(<char*>&points[start].lat, sizeof(Coordinate)),
        Column(<char*>&points[start].lon, sizeof(Coordinate)), start, stop - 1, ends + first, totals,
        totals,
    )
    read_rings(to.call, points, ends, roles, first, first + n, totals - first, rings)
    return rings


cdef Py_ssize_t trace(
    Trace* to, const Coordinate* points, const int64_t* ends, const int8_t* roles, Py_ssize_t first,
    Py_ssize_t runs, int owner, bint plain,
) except -1 nogil:
    """Add the run `first` and its holes, and return their number. A `plain` line is never drawn."""
    cdef Py_ssize_t n = 1, i, start, vertex = to.vertex_count
    cdef bint polygon = roles[first] == SHELL, north = False, drawn
    cdef Ring* rings = NULL
    while first + n < runs and roles[first + n] == HOLE:
        n += 1
    if roles[first] != POINT and not plain:
        rings = read_if_need_be(to, points, ends, roles, first, n)
    for i in range(n):
        start = ends[first + i - 1] if first + i else 0
        drawn = rings != NULL and rings[i].drawn
        add_run(to, points + start, ends[first + i] - start, polygon, drawn)
        north ^= rings != NULL and contains_the_north(to.call, rings + i)
    free(rings)
    if polygon and to.vertex_count > vertex:
        if to.polygons:
            to.polygons[to.polygon_count].start = vertex
            to.polygons[to.polygon_count].stop = to.vertex_count
            to.polygons[to.polygon_count].owner = owner
            to.polygons[to.polygon_count].north = north
        to.polygon_count += 1
    check_signals(&to.work, 20 * (to.vertex_count - vertex))
    return n
