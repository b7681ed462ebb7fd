"""Places a sequence of points along a route, so that none comes before its predecessor.

A point goes to one of its projections, where the route is locally nearest to it, or stays where its
predecessor is. Dynamic programming finds the choices with the least total offset. After each point
it keeps the places that the point could have, each with the least total that leads there. A place
that is both later and dearer than another is dropped, so few remain. Offsets are in equatorial
radii.
"""

cimport cython
from libc.math cimport INFINITY, fabs, isinf, sqrt
from libc.stdlib cimport free, qsort
from libc.string cimport memcpy, memmove

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.model.edges cimport Vertex
from geodesic_core._native.geometry.model.prepared cimport Prepared
from geodesic_core._native.index.space cimport to_cartesian
from geodesic_core._native.index.walk cimport Walk, close, point_probe, row_found, search_anew
from geodesic_core._native.ops.closest cimport ClosestBatch, push_closest, solve_closest
from geodesic_core._native.ops.exact cimport PairBatch, push_pair, solve_distances
from geodesic_core._native.route.reference cimport LinearReference
from geodesic_core._native.runtime.block cimport BATCH_ROWS
from geodesic_core._native.runtime.columns cimport column_of
from geodesic_core._native.runtime.scratch cimport check_signals, distance_cost, reserve
from geodesic_core._native.runtime.tolerances cimport EQUALLY_NEAR

import numpy as np

cdef enum:
    FEW_POINTS = 200  # for which no placement is left unseen
    MANY_PLACES = 1024  # beyond which they are thinned, for more points than that
    RECENT_POINTS = 16  # whose places are never thinned: the track may be on any of their passes

cdef enum:  # at a vertex
    ARRIVING = 1
    LEAVING = 2

FEW = FEW_POINTS

# A point that projects a little behind its predecessor is noise, and may not leap to a later pass
# that is no nearer. "A little" is under this many metres, and under this share of the leap.
cdef double NOISE = 50, NOISE_SHARE = 0.1

# Thinned places are at least this share of their distance from the last place apart.
cdef double THINNED_SPACING = 1.0 / 64


cdef struct Place:
    double along  # in the call's unit
    double cost  # a projection's offset, or the total of the offsets that lead here
    double lat, lon
    Py_ssize_t step


cdef struct Step:  # from this point on, the sequence is at `along`
    double along
    int point, previous


cdef struct Places:
    Place* items
    Py_ssize_t count, room


cdef inline int append(Places* places, Place place) except -1 nogil:
    reserve(&places.items, &places.room, places.count + 1, sizeof(Place))
    places.items[places.count] = place
    places.count += 1
    return 0


cdef int by_along(const void* a, const void* b) noexcept nogil:
    return ((<Place*>a).along > (<Place*>b).along) - ((<Place*>a).along < (<Place*>b).along)


@cython.final
cdef class PlacementSearch:
    cdef LinearReference route
    cdef Prepared prepared
    cdef const CCall* call  # whose radius is 1
    cdef const double[:, :, ::1] tangents
    cdef Py_ssize_t[::1] last_seen  # for each leg, one more than the last point that looked at it
    cdef Walk walk
    cdef Places projections, places, next_places
    cdef Step* steps
    cdef double* offsets  # from the point in hand to each of `places`
    cdef Py_ssize_t step_count, step_room, offset_room
    cdef ClosestBatch waiting  # projections that are yet to be measured
    cdef double leg_ends[BATCH_ROWS]  # how far along the route the segment of each ends
    cdef double known_excess

    def __dealloc__(self):
        close(&self.walk)
        free(self.projections.items)
        free(self.places.items)
        free(self.next_places.items)
        free(self.steps)
        free(self.offsets)

    cdef int add_step(self, double along, Py_ssize_t point, Py_ssize_t previous) except -1 nogil:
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
        """Add the point's projection onto a leg, or onto a vertex if its ends are the same."""
        self.leg_ends[self.waiting.size] = self.route.along[end]
        push_closest(
            &self.waiting, lat, lon, self.route.lat[start], self.route.lon[start],
            self.route.lat[end], self.route.lon[end],
        )
        append(&self.projections, Place(self.route.along[start], 0, 0, 0, 0))
        return self.measure_waiting() if self.waiting.size == BATCH_ROWS else 0

    cdef int measure_waiting(self) except -1 nogil:
        cdef ClosestBatch* batch = &self.waiting
        cdef int i, n = batch.size
        cdef Place* found = self.projections.items + self.projections.count - n
        cdef double start, along
        solve_closest(batch, self.call)
        for i in range(n):
            start = found[i].along
            along = min(start + batch.fraction[i] * (self.leg_ends[i] - start), self.leg_ends[i])
            found[i] = Place(
                along, batch.distance[i], batch.closest_lat[i], batch.closest_lon[i], 0
            )
        batch.size = 0
        return check_signals(&self.walk.work, 15 * n * distance_cost(self.call))

    cdef inline (int, int) trends(self, Py_ssize_t vertex, const double* xyz) noexcept nogil:
        """When, of ARRIVING and LEAVING, the route may be nearing a point; and when receding.

        The chord to the point leans from the geodesic by under twice f times its square.
        """
        cdef const Vertex* at = self.prepared.vertices + vertex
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
        cdef Py_ssize_t c, leg
        cdef int nearing, receding, nearing_end, receding_end
        search_anew(&self.walk, point_probe(lat, lon, xyz), radius)
        for c in range(self.walk.count):
            leg = self.prepared.sub_edges[row_found(&self.walk, c)].vertex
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
        self, Py_ssize_t point, const Place* found, Py_ssize_t n, double radius
    ) except -1 nogil:
        """Merge the old places, where the point may stay, with its n projections in order."""
        cdef const Place* old = self.places.items
        cdef Py_ssize_t s = 0, p = 0, q
        cdef double least = INFINITY, behind = 0, unit = self.route.call.c.radius
        cdef double noise = NOISE * unit / self.call.ellipsoid.a
        cdef double farthest_stay = radius if isinf(self.known_excess) else INFINITY
        cdef Place place
        self.next_places.count = 0
        while s < self.places.count or p < n:
            if p == n or (s < self.places.count and old[s].along <= found[p].along):
                place, behind, q = old[s], 0, p - 1
                while q >= 0 and place.along - found[q].along < noise:  # a bend gives several
                    if found[q].cost < self.offsets[s]:
                        behind = place.along - found[q].along
                    q -= 1
                place.cost += self.offsets[s]
                s += 1
                if self.offsets[s - 1] > farthest_stay and s < self.places.count:
                    continue
            else:
                place, p = found[p], p + 1
                if s == 0 or (
                    0 < behind < NOISE_SHARE * (place.along - old[s - 1].along)
                    and (self.offsets[s - 1] - place.cost) * unit <= 2 * behind
                ):
                    continue
                place.cost += old[s - 1].cost
                place.step = -1
            if place.cost < least - EQUALLY_NEAR:
                if place.step < 0:
                    place.step = self.step_count
                    self.add_step(place.along, point, old[s - 1].step)
                least = place.cost
                append(&self.next_places, place)
        self.places.count = 0
        for s in range(self.next_places.count):
            place = self.next_places.items[s]
            place.cost -= least  # small totals round less
            if place.cost <= self.known_excess:
                append(&self.places, place)
        return 0

    cdef void thin_places(self, Py_ssize_t point) noexcept nogil:
        """Drop each place that has a cheaper one close ahead, which can stand in for it.

        So the place where a track leaves its route for a later part is always kept.
        """
        cdef Place* places = self.places.items
        cdef Py_ssize_t i, count = self.places.count, kept = count - 1  # those from here on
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
        cdef Py_ssize_t ends[BATCH_ROWS + 1]
        cdef double* columns[3]
        cdef double xyz[3]
        cdef Place* found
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
                    qsort(found, ends[i + 1] - ends[i], sizeof(Place), by_along)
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
    """How far along the route each of some valid points goes.

    Each looks for projections only within its radius, in equatorial radii. `known_excess` is the
    total by which some placement exceeds the points' nearest distances; no place that is dearer
    than the best by more can win. If that is infinite, a point instead stays with its predecessor
    only within its radius, unless it has no other choice.

    For each vertex, `tangents` has the directions in space of arriving and of leaving, which are
    zero beyond the route's ends.
    """
    cdef PlacementSearch search = PlacementSearch()
    search.route, search.prepared, search.tangents = route, route.prepared(), tangents
    search.known_excess = known_excess
    search.last_seen = np.zeros(route.count, np.intp)
    search.call = search.walk.call = &search.prepared.unit
    search.walk.tree = search.prepared.tree_of(0, False)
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
