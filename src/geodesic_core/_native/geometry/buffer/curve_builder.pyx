"""Sequences of points that are to be drawn on the map, in degrees.

A point is given as a direct problem, and many are solved together. Its longitude is that of its
start plus the change, so a sequence may run on past the antimeridian.
"""

cimport cython
from libc.math cimport INFINITY, M_PI, atan2, ceil, cos, fabs, sqrt, tan
from libc.stdlib cimport free
from libc.string cimport memcpy

from geodesic_core._native.geometry.model.densify cimport Dense
from geodesic_core._native.geometry.model.edges cimport GEODESIC, Vertex, stray_of, swept_by
from geodesic_core._native.geometry.model.packed cimport SHELL, Packed, end_sequence
from geodesic_core._native.index.space cimport curvature_radii
from geodesic_core._native.ops.exact cimport (
    DirectBatch,
    PairBatch,
    push_direct,
    push_pair,
    solve_directs,
    solve_inverses,
)
from geodesic_core._native.runtime.block cimport BATCH_ROWS
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.scratch cimport check_signals, distance_cost, reserve
from geodesic_core._native.runtime.tolerances cimport POLAR_LATITUDE

import numpy as np

cdef double STRAY = 2e-4  # how far the map may stray from geodesics, as a share of the distance
# A circle's edges may stray by this share of its radius. Its vertices are exact regardless.
cdef double STRAY_OF_A_CIRCLE = 0.01

# The next six lengths are in equatorial radii.
MIN_RADIUS = 0.625  # no body has a smaller radius of curvature, up to a flattening of 0.2
# Up to this reach, over tan(latitude) if that is above 1, an arc's chords are straight on the map.
WIDEST = 0.15
cdef double LEAST_STRAY = 4e-12  # 25 µm, which keeps a tiny distance from asking for endless points
cdef double STRAY_AT_ZERO = 1e-7  # 64 cm: the stray at a distance of 0, where a share would be 0
cdef double LONGEST_EDGE = 0.02  # The offset of an edge this long is within 0.01% of a geodesic.
cdef double SHORTEST_EDGE = 1e-13  # 0.6 µm. The direction of a shorter edge is mostly rounding.

cdef double DEGREE = M_PI / 180
cdef double HIGHEST = POLAR_LATITUDE * DEGREE
# A curve below this latitude can be made fine enough for the map. The limit is over 89 degrees,
# because the bound that is compared with it can be a third of a degree too high.
cdef double HIGHEST_CURVE = 89.4 * DEGREE


cdef double highest(const CCall* call, double lat, double east, double reach) noexcept nogil:
    """Return a bound, in radians, on the absolute latitude within `reach` of a geodesic.

    `lat` is the absolute latitude of the geodesic's higher end, and `east` its change of longitude.
    """
    lat, east = lat * DEGREE, fabs(east) * DEGREE
    if east < 0.01:
        lat += east * east
    else:  # The flattening stretches longitudes on the auxiliary sphere by a quarter at most.
        lat = atan2(tan(lat), cos(min(east * 1.25 / 2, M_PI / 2)))
    return lat + reach / (MIN_RADIUS * call.radius)


cdef inline double most_rise(const CCall* call, double reach) noexcept nogil:
    """Return a bound, in radians, on the change of latitude within `reach`. It uses the least
    radius of curvature of the call's own ellipsoid, and so is tighter than MIN_RADIUS gives."""
    return reach / (curvature_radii(call).least * call.radius)


cdef inline double slope_at(double lat) noexcept nogil:
    """Return the tangent of `lat`, which is in radians, kept between 1 and that of HIGHEST."""
    return 1 if lat < M_PI / 4 else tan(min(lat, HIGHEST))


cdef inline double stray_for(const CCall* call, double size) noexcept nogil:
    """Return how far the map may stray from geodesics, in a buffer of absolute distance `size`."""
    return max(STRAY * size, LEAST_STRAY * call.radius) if size else STRAY_AT_ZERO * call.radius


cdef inline double stray_of_edges(const CCall* call, double size) noexcept nogil:
    """Return how far the map may stray from an edge or its offset, in a buffer of distance `size`.

    This can be more than `stray_for`, because chords use up most of an arc's tolerance, and beside
    an edge there are none.
    """
    return max(4 * STRAY * size, stray_for(call, size))


cdef bint has_straight_chords(const CCall* call, double lat, double reach) noexcept nogil:
    """Return whether an arc of radius `reach`, about a point at `lat` or nearer the equator, needs
    no more points than `quad_segs` gives it."""
    cdef double top = highest(call, lat, 0, reach)
    return top < M_PI / 2 and reach * max(tan(top), 1.0) <= WIDEST * call.radius


cdef bint is_clear_of_poles(
    const CCall* call, Coordinate a, Coordinate b, double length, double size, double reach
) noexcept nogil:
    """Return whether a chart can show all that is within `reach` of the edge from `a` to `b`.

    The edge has the given `length`, and has been made fine for a buffer of distance `size`.
    """
    cdef double lat = max(fabs(a.lat), fabs(b.lat)), east = eastwards(a, b)
    cdef double top = highest(call, lat, east, reach)
    if top < HIGHEST:
        return True
    if not has_straight_chords(call, lat, reach):  # The curve's own edges will be made fine.
        return highest(call, lat, east, 0) + most_rise(call, reach) < HIGHEST_CURVE
    cdef double stray = length * length * tan(top) / (8 * call.radius)
    return top < M_PI / 2 and stray <= stray_of_edges(call, size)


cdef double chords_for_a_circle(
    const CCall* call, double lat, double radius, double chords
) noexcept nogil:
    """Return a multiple of `chords` with which a circle of that `radius`, about a point at `lat`,
    draws well on the map. Return 0 if the circle is too near a pole."""
    if radius / (MIN_RADIUS * call.radius) < (90 - fabs(lat)) * DEGREE / 3:
        return chords
    cdef double top = fabs(lat) * DEGREE + most_rise(call, radius)
    if not top < HIGHEST_CURVE:
        return 0
    cdef double longest = sqrt(4 * STRAY_OF_A_CIRCLE * radius * call.radius / slope_at(top))
    return chords * ceil(2 * M_PI * radius / chords / longest)


cdef inline double spacing(
    const CCall* call, double lat1, double lat2, double east, double size, double stray
) noexcept nogil:
    """Return how long the parts of an edge may be, for them and their offsets at distance `size` to
    be within `stray` of the map's straight lines.

    The edge runs from latitude `lat1` to `lat2`, and `east` is its change of longitude.
    """
    # A geodesic of length s strays about s² tan(lat) / 8a from the map's line. Allow half.
    cdef double top = highest(call, max(fabs(lat1), fabs(lat2)), east, size)
    cdef double slope = slope_at(top)
    # Above HIGHEST, go by the lower end: a long edge that passes a pole would get too many parts.
    if top > HIGHEST and lat1 * lat2 > 0:
        slope = max(slope, min(tan(min(fabs(lat1), fabs(lat2)) * DEGREE), call.radius / stray))
    return sqrt(4 * stray * call.radius / slope)


cdef inline double drawn_parts(const CCall* call, const Vertex* edge, double stray) noexcept nogil:
    """Return into how many parts the drawn `edge` must be cut, for the geodesic of each to be
    within `stray` of it."""
    return max(ceil(sqrt(stray_of(call, edge) * call.radius / stray)), 1)


def allowed_stray(Call call not None, double size, /):
    """Return how far the map may stray from geodesics, in a buffer of absolute distance `size`."""
    return stray_for(&call.c, size)


@cython.final
cdef class StraightOnTheMap(Dense):
    """A copy of the `given` geometries, with the edges of rings and all drawn edges cut into parts.

    The parts, and their offsets at distance `size`, are within `stray` of the map's straight lines.
    A ring's drawn parallels stay as they are, except within a degree of a pole.
    """

    cdef double buffer_size, stray

    def __init__(self, Call call not None, Packed given not None, size, stray, check_size):
        self.buffer_size, self.stray = size, stray
        super().__init__(call, given, np.full(given.size, INFINITY), check_size)

    cdef double spacing_for(self, Py_ssize_t row, int role, const Vertex* edge) noexcept nogil:
        cdef double swept = swept_by(&self.call.c, edge)
        if swept == 0 or (edge.kind == GEODESIC and role < SHELL):
            return INFINITY
        if edge.kind == GEODESIC:
            return spacing(&self.call.c, edge.lat, edge[1].lat, swept, self.buffer_size, self.stray)
        if role >= SHELL and edge.lat == edge[1].lat and fabs(edge.lat) <= POLAR_LATITUDE:
            return INFINITY
        return min(  # A drawn edge does not bulge towards a pole.
            spacing(&self.call.c, edge.lat, edge[1].lat, 0, self.buffer_size, self.stray),
            edge.length / drawn_parts(&self.call.c, edge, self.stray) or INFINITY,
        )


cdef inline double parts_of(
    CurveBuilder self, Py_ssize_t i, double size, int sequence_is
) noexcept nogil:
    """Return into how many parts to cut the edge from point `i`, for a buffer of distance `size`.

    `sequence_is` is the kind of the edge's sequence, from curve_builder.pxd.
    """
    cdef const Coordinate* at = self.points + i
    cdef double length = self.legs[i].length, east = eastwards(at[0], at[1])
    cdef double stray = stray_of_edges(&self.call, size)
    if sequence_is == STRAIGHT_CURVE or length < SHORTEST_EDGE * self.call.radius:
        return sequence_is != GIVEN  # a given edge of next to no length is dropped
    if sequence_is == WIDE_CURVE:  # Its chords use up most of the tolerance.
        return ceil(length / spacing(&self.call, at.lat, at[1].lat, east, 0, stray / 2))
    cdef double longest = spacing(&self.call, at.lat, at[1].lat, east, size, stray)
    return ceil(length / min(longest, LONGEST_EDGE * self.call.radius))


cdef inline int add_along(
    CurveBuilder self, const Coordinate* edge, Leg leg, double part, double parts
) except -1 nogil:
    """Add the point that is `part / parts` of the way along `edge`, whose geodesic is `leg`.

    It is found from the southern or western end, so that rings which share an edge get the same
    points.
    """
    if part == 0 or edge.lat < edge[1].lat or (edge.lat == edge[1].lat and edge.lon < edge[1].lon):
        return self.add(edge[0], leg.azimuth, leg.length * part / parts)
    return self.add(edge[1], leg.back_azimuth, leg.length * (parts - part) / parts)


cdef CurveBuilder new_builder(const CCall* call, object check_size):
    """Return an empty builder. It calls `check_size` with any large number of points that it is
    about to hold, and `check_size` raises if they would not fit in memory."""
    cdef CurveBuilder builder = CurveBuilder.__new__(CurveBuilder)
    builder.call, builder.check_size = call[0], check_size
    builder.call.headings = False
    return builder


@cython.final
cdef class CurveBuilder:
    def __dealloc__(self):
        free(self.points)
        free(self.legs)
        free(self.ends)

    cdef int expect(self, double more) except -1 nogil:
        """Make room for `more` further points. `add` and `add_vertex` make none themselves."""
        more += self.count
        if more > max(self.point_room, 1 << 18):
            with gil:
                self.check_size(more)
        return reserve(&self.points, &self.point_room, <Py_ssize_t>more, sizeof(Coordinate))

    cdef int add(self, Coordinate start, double azimuth, double distance) except -1 nogil:
        """Append the point that is `distance` from `start` on the given `azimuth`.

        Its coordinates are those of `start` until `solve` has run.
        """
        self.points[self.count] = start
        self.count += 1
        push_direct(&self.waiting, start.lat, 0, azimuth, distance)
        return self.solve() if self.waiting.size == BATCH_ROWS else 0

    cdef int add_between(self, Coordinate end, const Vertex* edge, double size) except -1 nogil:
        """Add the inner points of the drawn `edge`, which runs from the last vertex to `end`.

        They are close enough for geodesics to stand for the edge in a buffer of distance `size`.
        Rings that share the edge get the same points.
        """
        cdef Coordinate a = self.points[self.count - 1], b = end
        cdef double parts = drawn_parts(&self.call, edge, stray_of_edges(&self.call, size) / 2)
        cdef double share
        cdef bint backwards = b.lon < a.lon
        cdef Py_ssize_t part
        if backwards:
            a, b = b, a
        self.expect(parts)
        for part in range(1, <Py_ssize_t>parts):
            share = (parts - part if backwards else part) / parts
            add_vertex(
                self, Coordinate(a.lon + share * (b.lon - a.lon), a.lat + share * (b.lat - a.lat))
            )
        return 0

    cdef int close_sequence(self) except -1 nogil:
        reserve(&self.ends, &self.end_room, self.sequences + 1, sizeof(int64_t))
        self.ends[self.sequences] = self.count
        self.sequences += 1
        return 0

    cdef int solve(self) except -1 nogil:
        """Solve the waiting direct problems, and move their points from the starts to the ends."""
        cdef DirectBatch* batch = &self.waiting
        cdef int i, n = batch.size
        cdef Coordinate* point = self.points + self.count - n
        cdef bint moves = False
        for i in range(n):
            moves |= batch.distance[i] != 0
        if moves:
            solve_directs(batch, &self.call)
            for i in range(n):
                if batch.distance[i] != 0:
                    point[i].lat, point[i].lon = batch.lat2[i], point[i].lon + batch.lon2[i]
        batch.size = 0
        return check_signals(&self.work, 2 * n * distance_cost(&self.call))

    cdef int measure_legs(self) except -1 nogil:
        """Fill `legs` with the geodesic from each point to the next. The leg from the last point of
        a sequence has no length."""
        cdef PairBatch batch
        cdef Py_ssize_t start = 0, sequence = 0, i
        cdef Coordinate here, after
        self.solve()
        reserve(&self.legs, &self.leg_room, self.count, sizeof(Leg))
        while start < self.count:
            batch.size = 0
            for i in range(start, min(self.count, start + BATCH_ROWS)):
                while self.ends[sequence] <= i:
                    sequence += 1
                here, after = self.points[i], self.points[i + (i + 1 < self.ends[sequence])]
                push_pair(&batch, here.lat, here.lon, after.lat, after.lon)
            solve_inverses(&batch, &self.call)
            for i in range(batch.size):
                self.legs[start + i] = Leg(
                    batch.distance[i], batch.azimuth1[i], batch.azimuth2[i], False
                )
            start += batch.size
            check_signals(&self.work, 2 * batch.size * distance_cost(&self.call))
        return 0

    cdef int add_fine(
        self, CurveBuilder coarse, Py_ssize_t sequence, double size, int sequence_is
    ) except -1 nogil:
        """Add a copy of a `sequence` of `coarse`, with edges that are short enough to be straight
        on the map for a buffer of distance `size`. A closed sequence stays closed.

        The legs of `coarse` must have been measured. `sequence_is` is the kind of the sequence,
        from curve_builder.pxd.
        """
        cdef Py_ssize_t start = start_of(coarse, sequence), stop = coarse.ends[sequence], i, part
        cdef Py_ssize_t last = stop - 1
        cdef bint closed = is_closed(coarse.points + start, stop - start)
        cdef double parts
        for i in range(start, stop - 1):
            parts = parts_of(coarse, i, size, sequence_is)
            self.expect(parts)
            for part in range(<Py_ssize_t>parts):
                add_along(self, coarse.points + i, coarse.legs[i], part, parts)
            if closed and parts:
                last = min(last, i)
        if stop > start:
            self.expect(1)
            self.add(coarse.points[last], 0, 0)
        return self.close_sequence()

    cdef int copy_to(self, Packed packed, Py_ssize_t sequence, int role) except -1:
        """Append a copy of `sequence` to `packed` with the given `role`, and leave room there to
        end a geometry. A ring's last point is repeated until the ring has four points."""
        cdef Py_ssize_t n = size_of(self, sequence), size = max(n, 4) if role >= SHELL else n, i
        packed.make_room(1, 1, size)
        cdef Coordinate* points = packed.points + packed.point_count
        memcpy(points, self.points + start_of(self, sequence), n * sizeof(Coordinate))
        for i in range(n, size):
            points[i] = points[n - 1]
        end_sequence(packed, size, role)
        return 0
