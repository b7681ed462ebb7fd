"""Places a sequence of points along a route, so that none comes before its predecessor.

A point goes to one of its projections, where the route is locally nearest to it, or stays where its
predecessor is. Its offset is its distance from that place. Dynamic programming seeks the choices
with the least total offset. After each point it keeps the places that the point could have, each
with the least total that leads there. A place that is later than another and has no smaller total
is dropped, so few remain. `PlacementSearch.advance` states the recurrence.

Offsets and their totals are in equatorial radii. Distances along the route are in the route's unit.
"""

cimport cython
from libc.math cimport INFINITY, fabs, isinf, sqrt
from libc.stdlib cimport free, qsort
from libc.string cimport memcpy, memmove

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.model.edges cimport Vertex
from geodesic_core._native.index.space cimport to_cartesian
from geodesic_core._native.index.walk cimport (
    Query,
    Walk,
    all_in,
    close,
    point_probe,
    row_found,
    search_anew,
)
from geodesic_core._native.ops.closest cimport ClosestBatch, push_closest, solve_closest
from geodesic_core._native.ops.exact cimport PairBatch, push_pair, solve_distances
from geodesic_core._native.route.reference cimport LinearReference, RouteEdges
from geodesic_core._native.runtime.block cimport BATCH_ROWS
from geodesic_core._native.runtime.columns cimport column_of
from geodesic_core._native.runtime.scratch cimport check_signals, distance_cost, reserve
from geodesic_core._native.runtime.tolerances cimport EQUALLY_NEAR

import numpy as np

cdef enum:
    FEW_POINTS = 200  # Up to this many points, no place is thinned.
    MANY_PLACES = 1024  # For a longer sequence, places are thinned when there are more than this.
    # A place that one of this many latest points moved to is never thinned, because the track may
    # be on any of those passes of the route.
    RECENT_POINTS = 16

cdef enum:  # the route's two directions at a vertex, as bits
    ARRIVING = 1
    LEAVING = 2

FEW = FEW_POINTS

# Thinned places are at least this share of their distance from the last place apart.
cdef double THINNED_SPACING = 1.0 / 64


cdef struct Projection:  # a position at which the route is locally nearest to a point
    double along
    double offset  # the distance from the point
    double lat, lon


cdef struct Projections:
    Projection* items
    Py_ssize_t count, room


cdef struct Place:  # a position on the route that the latest point could have
    double along
    double total  # the least sum of offsets that leads here, less that of the best place
    double lat, lon
    Py_ssize_t step  # the index in `steps` of the move that led here


# A step records a move to a projection. The chain of steps from a place back to the route's start
# is the best placement that ends at that place.
cdef struct Step:
    double along  # where the point moved to; later points stay there until the next step
    int point  # the index of the point that moved
    int previous  # the index of the step before, or -1


cdef struct Places:
    Place* items
    Py_ssize_t count, room


cdef inline int append(Places* places, Place place) except -1 nogil:
    reserve(&places.items, &places.room, places.count + 1, sizeof(Place))
    places.items[places.count] = place
    places.count += 1
    return 0


cdef int by_along(const void* a, const void* b) noexcept nogil:
    cdef double first = (<const Projection*>a).along, second = (<const Projection*>b).along
    return (first > second) - (first < second)


# Noise in a track can make a point project a little behind its predecessor. The point should then
# stay, but a later pass of the route over the same ground would give it a smaller offset. So such
# a leap is forbidden if the point's lag behind its predecessor meets all three of these limits.
cdef double NOISE = 50  # in metres: the lag is less than this
cdef double NOISE_SHARE = 0.1  # the lag is less than this share of the leap's length
# The leap lowers the offset by at most this many lags. Staying costs up to one lag in offset
# anyway, so a gain of about that size is no evidence of a later pass.
cdef double NOISE_GAIN = 2


cdef inline double lag_behind(
    double along, double stay_offset, const Projection* earlier, Py_ssize_t n, double most
) noexcept nogil:
    """Return how far a point projects behind the place at `along`, or 0 if it does not.

    `earlier` holds the point's `n` projections before that place, in order. A projection counts if
    it is less than `most` behind, and its offset is less than `stay_offset`, the point's offset
    from the place. At a bend several may count, and the one farthest behind is taken.
    """
    cdef double lag = 0
    cdef Py_ssize_t i = n - 1
    while i >= 0 and along - earlier[i].along < most:
        if earlier[i].offset < stay_offset:
            lag = along - earlier[i].along
        i -= 1
    return lag


cdef inline bint is_leap_from_noise(double lag, double leap, double gain) noexcept nogil:
    """Return whether noise explains a move of length `leap`, which lowers a point's offset by
    `gain`. `lag` is the result of `lag_behind`. All three are in the route's unit."""
    return 0 < lag < NOISE_SHARE * leap and gain <= NOISE_GAIN * lag


@cython.final
cdef class PlacementSearch:
    """The state of one call of `place_in_order`."""

    cdef LinearReference route
    cdef RouteEdges edges
    cdef const CCall* call  # has a radius of 1, so that lengths are in equatorial radii
    cdef const double[:, :, ::1] tangents
    cdef Py_ssize_t[::1] last_seen  # for each leg, one more than the last point that looked at it
    cdef Walk walk
    cdef Projections projections  # the projections of a batch of points, point by point
    cdef Places places  # where the latest point could be: see `advance`
    cdef Places next_places  # scratch for `advance`
    cdef Step* steps
    cdef double* offsets  # the distance from the current point to each of `places`
    cdef Py_ssize_t step_count, step_room, offset_room
    cdef ClosestBatch waiting  # projections that are yet to be measured
    cdef double leg_ends[BATCH_ROWS]  # how far along the route each waiting projection's leg ends
    cdef double known_excess  # see `place_in_order`

    def __dealloc__(self):
        close(&self.walk)
        free(self.projections.items)
        free(self.places.items)
        free(self.next_places.items)
        free(self.steps)
        free(self.offsets)

    cdef int add_step(self, double along, Py_ssize_t point, Py_ssize_t previous) except -1 nogil:
        """Append to `steps` the move of `point` to `along`, which follows the step `previous`."""
        if self.step_count >> 31:
            with gil:
                raise MemoryError("there are too many ways to place these points; pass fewer")
        reserve(&self.steps, &self.step_room, self.step_count + 1, sizeof(Step))
        self.steps[self.step_count] = Step(along, <int>point, <int>previous)
        self.step_count += 1
        return 0

    cdef int project(
        self, double lat, double lon, Py_ssize_t start, Py_ssize_t end
    ) except -1 nogil:
        """Append to `projections` the projection of (`lat`, `lon`) onto the leg from vertex `start`
        to vertex `end`, which may be the same. It is incomplete until `measure_waiting` has run."""
        cdef Projections* found = &self.projections
        self.leg_ends[self.waiting.size] = self.route.along[end]
        push_closest(
            &self.waiting, lat, lon, self.route.lat[start], self.route.lon[start],
            self.route.lat[end], self.route.lon[end],
        )
        reserve(&found.items, &found.room, found.count + 1, sizeof(Projection))
        found.items[found.count] = Projection(self.route.along[start], 0, 0, 0)
        found.count += 1
        return self.measure_waiting() if self.waiting.size == BATCH_ROWS else 0

    cdef int measure_waiting(self) except -1 nogil:
        """Solve the waiting closest-point problems, which complete the last of `projections`."""
        cdef ClosestBatch* batch = &self.waiting
        cdef int i, n = batch.size
        cdef Projection* found = self.projections.items + self.projections.count - n
        cdef double start, along
        solve_closest(batch, self.call)
        for i in range(n):
            start = found[i].along
            along = min(start + batch.fraction[i] * (self.leg_ends[i] - start), self.leg_ends[i])
            found[i] = Projection(
                along, batch.distance[i], batch.closest_lat[i], batch.closest_lon[i]
            )
        batch.size = 0
        return check_signals(&self.walk.work, 15 * n * distance_cost(self.call))

    cdef inline (int, int) trends(self, Py_ssize_t vertex, const double* xyz) noexcept nogil:
        """Return two masks of ARRIVING and LEAVING: the directions at `vertex` in which the route
        may be nearing the point at `xyz`, and those in which it may be receding from that point.

        The test uses the chord to the point, whose angle from the geodesic is under twice the
        flattening times the chord's square. A direction within that margin is in both masks.
        """
        cdef const Vertex* at = self.edges.vertices + vertex
        cdef double x = xyz[0] - at.xyz[0], y = xyz[1] - at.xyz[1], z = xyz[2] - at.xyz[2]
        cdef double square = x * x + y * y + z * z, ahead
        cdef double margin = 2 * fabs(self.call.ellipsoid.f) * square * sqrt(square) + EQUALLY_NEAR
        cdef const double* tangent
        cdef int side, nearing = 0, receding = 0
        for side in range(2):
            tangent = &self.tangents[vertex, side, 0]
            ahead = tangent[0] * x + tangent[1] * y + tangent[2] * z
            nearing |= (ahead >= -margin) << side
            receding |= (ahead <= margin) << side
        return nearing, receding

    cdef int find_projections(
        self, Py_ssize_t point, double lat, double lon, const double* xyz, double radius
    ) except -1 nogil:
        """Append to `projections` those of point number `point` on the legs within `radius` of it.

        The point is at (`lat`, `lon`), which is `xyz` in space. It has a projection wherever the
        route may stop nearing it and start receding.
        """
        cdef Py_ssize_t c, leg
        cdef int nearing, receding, nearing_end, receding_end
        cdef Query nearby = all_in(&self.edges.tree.c, self.call)
        search_anew(&self.walk, &nearby, point_probe(lat, lon, xyz), radius)
        for c in range(self.walk.count):
            leg = self.edges.sub_edges[row_found(&self.walk, nearby.tree, c)].vertex
            if self.last_seen[leg] > point:
                continue
            self.last_seen[leg] = point + 1
            nearing, receding = self.trends(leg, xyz)
            nearing_end, receding_end = self.trends(leg + 1, xyz)
            if leg == 0 and receding & LEAVING:
                self.project(lat, lon, 0, 0)
            if nearing & LEAVING and receding_end & ARRIVING:
                self.project(lat, lon, leg, leg + 1)
            if nearing_end & ARRIVING and receding_end & LEAVING:
                self.project(lat, lon, leg + 1, leg + 1)
        return check_signals(&self.walk.work, 100 + 20 * self.walk.count)

    cdef int measure_offsets(self, double lat, double lon) except -1 nogil:
        """Fill `offsets` with the distance from (`lat`, `lon`) to each of `places`."""
        cdef PairBatch batch
        cdef const Place* places = self.places.items
        cdef Py_ssize_t start = 0, i
        reserve(&self.offsets, &self.offset_room, self.places.count, sizeof(double))
        while start < self.places.count:
            batch.size = 0
            for i in range(start, min(self.places.count, start + BATCH_ROWS)):
                push_pair(&batch, lat, lon, places[i].lat, places[i].lon)
            solve_distances(&batch, self.call)
            memcpy(self.offsets + start, batch.distance, batch.size * sizeof(double))
            start += batch.size
        return check_signals(&self.walk.work, self.places.count * distance_cost(self.call))

    cdef int advance(
        self, Py_ssize_t point, const Projection* projections, Py_ssize_t n, double radius
    ) except -1 nogil:
        """Replace `places`, which are those of the point before, with the places of `point`.

        The point's `n` `projections` are in order along the route, and `self.offsets` has its
        offset from each old place. Let T(x) be the least total offset of the points so far, if the
        last of them is at x. The recurrence has two cases:

            the point stays at an old place x:  new T(x) = T(x) + offset(x)
            it moves on to a projection p:      new T(p) = min(T(x) for x <= p) + offset(p)

        The invariant is that `places` is never empty, and is in order along the route with falling
        totals. So the minimum is the total of the last old place at or before p, and one merge of
        the two lists gives all the candidates in order. A candidate is kept only if its total is
        less than those of all before it, since from an earlier place later points can reach every
        projection that they could from a later one. They lose only the choice to stay at the later
        place, so where that would have been best, the total is not the least possible. Totals
        within EQUALLY_NEAR tie, and the earlier place wins. Stored totals are relative to the
        least.

        Two kinds of candidate are forbidden. One is a leap from `origin` that noise explains; no
        earlier place is tried for that projection. The other is a stay
        at an offset above `radius`, while `known_excess` is infinite; but the point may always stay
        at the last old place, so that some candidate remains.
        """
        cdef const Place* old = self.places.items
        cdef Py_ssize_t old_count = self.places.count
        cdef Py_ssize_t s = 0, p = 0  # how many old places and projections have been merged
        cdef const Place* origin = NULL  # the old place that was merged last
        cdef double stay_offset = 0  # the point's offset from `origin`
        cdef double lag = 0  # how far the point projects behind `origin`
        cdef double least = INFINITY  # the total of the last candidate that was kept
        cdef double unit = self.route.call.c.radius  # an equatorial radius, in the route's unit
        cdef double most_lag = NOISE * unit / self.call.ellipsoid.a  # `a` is in metres
        cdef double farthest_stay = radius if isinf(self.known_excess) else INFINITY
        cdef const Projection* to
        cdef double total
        self.next_places.count = 0
        while s < old_count or p < n:
            if p == n or (s < old_count and old[s].along <= projections[p].along):
                # The candidate is to stay at the next old place.
                origin, stay_offset = old + s, self.offsets[s]
                s += 1
                lag = lag_behind(origin.along, stay_offset, projections, p, most_lag)
                if stay_offset > farthest_stay and s < old_count:
                    continue
                total = origin.total + stay_offset
                if total < least - EQUALLY_NEAR:
                    least = total
                    append(
                        &self.next_places,
                        Place(origin.along, total, origin.lat, origin.lon, origin.step),
                    )
            else:
                # The candidate is to move from `origin` to the next projection.
                to = projections + p
                p += 1
                if origin == NULL:  # the projection is behind every old place
                    continue
                if is_leap_from_noise(
                    lag, to.along - origin.along, (stay_offset - to.offset) * unit
                ):
                    continue
                total = origin.total + to.offset
                if total < least - EQUALLY_NEAR:
                    least = total
                    self.add_step(to.along, point, origin.step)
                    append(
                        &self.next_places,
                        Place(to.along, total, to.lat, to.lon, self.step_count - 1),
                    )
        return self.adopt_next_places(least)

    cdef inline int adopt_next_places(self, double least) except -1 nogil:
        """Refill `places` from `next_places`, among which the smallest total is `least`.

        That is subtracted from every total, because small totals round less. A place whose total is
        then above `known_excess` cannot win, and is dropped.
        """
        cdef Place place
        cdef Py_ssize_t i
        self.places.count = 0
        for i in range(self.next_places.count):
            place = self.next_places.items[i]
            place.total -= least
            if place.total <= self.known_excess:
                append(&self.places, place)
        return 0

    cdef void thin_places(self, Py_ssize_t point) noexcept nogil:
        """Drop each place that has a place with a smaller total close ahead, which can stand in for
        it. `point` is the index of the latest point.

        The place where a track leaves its route for a later part has none close ahead, and so is
        always kept.
        """
        cdef Place* places = self.places.items
        cdef Py_ssize_t i, count = self.places.count
        cdef Py_ssize_t kept = count - 1  # The places from this index on are kept.
        cdef double last = places[kept].along
        for i in range(count - 2, -1, -1):
            if (
                i == 0
                or self.steps[places[i].step].point > point - RECENT_POINTS
                or places[kept].along - places[i].along > THINNED_SPACING * (last - places[i].along)
            ):
                kept -= 1
                places[kept] = places[i]
        self.places.count = count - kept
        memmove(places, places + kept, self.places.count * sizeof(Place))

    cdef int run(
        self, const double[:] lat, const double[:] lon, const double[:] radii, double[:, ::1] space
    ) except -1 nogil:
        """Advance through all the points, starting from one place at the route's start. The last of
        `places` then ends the best placement.

        `space` is scratch for the points' Cartesian coordinates. Projections are found for a batch
        of points at a time, so that they are solved together.
        """
        cdef Py_ssize_t ends[BATCH_ROWS + 1]
        cdef double* columns[3]
        cdef double xyz[3]
        cdef Projection* found
        cdef Py_ssize_t done = 0, n, i, size = lat.shape[0], most_places = MANY_PLACES
        columns[:] = [&space[0, 0], &space[1, 0], &space[2, 0]]
        to_cartesian(self.call, column_of(lat), column_of(lon), size, columns, &self.walk.work)
        append(&self.places, Place(0, 0, self.route.lat[0], self.route.lon[0], 0))
        self.add_step(0, 0, -1)
        ends[0] = 0
        while done < size:
            self.projections.count = n = 0
            while done + n < size and max(n, self.projections.count) < BATCH_ROWS:
                i, n = done + n, n + 1
                xyz[:] = [space[0, i], space[1, i], space[2, i]]
                self.find_projections(i, lat[i], lon[i], xyz, radii[i])
                ends[n] = self.projections.count
            self.measure_waiting()
            for i in range(n):
                found = self.projections.items + ends[i]
                if ends[i + 1] > ends[i] + 1:
                    qsort(found, ends[i + 1] - ends[i], sizeof(Projection), by_along)
                self.measure_offsets(lat[done], lon[done])
                self.advance(done, found, ends[i + 1] - ends[i], radii[done])
                if self.places.count > most_places and size > FEW_POINTS:
                    self.thin_places(done)
                    most_places = max(most_places, self.places.count + MANY_PLACES // 4)
                done += 1
        return 0


def place_in_order(
    LinearReference route not None, const double[:, :, ::1] tangents, const double[:] lat,
    const double[:] lon, const double[:] radii, double known_excess,
):
    """Return how far along `route` each point goes. The points `lat`, `lon` must be valid.

    Point i looks for projections only within `radii[i]`, in equatorial radii. `known_excess` is the
    total by which the offsets of some known placement exceed the points' nearest distances. No
    place whose total exceeds the best by more can win. If `known_excess` is infinite, a point
    instead stays with its predecessor only within its radius, or at the last of the places.

    For each vertex, `tangents` has the directions in space of arriving and of leaving, which are
    zero beyond the route's ends.
    """
    cdef PlacementSearch search = PlacementSearch()
    search.route, search.edges, search.tangents = route, route.edges(), tangents
    search.known_excess = known_excess
    search.last_seen = np.zeros(route.count, np.intp)
    search.call = &search.edges.unit
    cdef double[:, ::1] space = np.empty((3, lat.shape[0]))
    found = np.empty(lat.shape[0])
    cdef double[::1] along = found
    cdef Py_ssize_t point, step
    with nogil:
        search.run(lat, lon, radii, space)
        step = search.places.items[search.places.count - 1].step
        for point in range(lat.shape[0] - 1, -1, -1):
            if search.steps[step].point > point:
                step = search.steps[step].previous
            along[point] = search.steps[step].along
    return found
