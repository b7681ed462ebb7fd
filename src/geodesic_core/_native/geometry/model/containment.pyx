"""Whether a polygon contains a point: by the parity of its edges that pass north of the point."""

from libc.math cimport INFINITY, M_PI, cos, fabs, isinf

from geodesic_core._native.geometry.model.edges cimport (
    GEODESIC,
    crosses_meridian,
    passes_north,
    swept_by,
)
from geodesic_core._native.index.space cimport curvature_radii

cdef Extent NOWHERE = Extent(INFINITY, -INFINITY, INFINITY, -INFINITY)
# Half an edge's longitudes on the auxiliary sphere are at most this share of all of its own.
cdef double HALF_ON_THE_SPHERE = 0.5 / (1 - 0.2)  # for a flattening of up to 0.2


cdef inline double bulge_of(const CCall* call, const Vertex* edge) noexcept nogil:
    """Return a bound, in radians, on how far a geodesic `edge` passes the latitudes of its ends."""
    # No point of it is over half its length from an end.
    cdef double bulge = edge.length / (2 * curvature_radii(call).least)
    # If it spans 2x on the auxiliary sphere, tan(lat) is at most 1 / cos(x) times that at an end.
    cdef double x = fabs(swept_by(call, edge)) * call.angle.to_radians * HALF_ON_THE_SPHERE
    return min(bulge, x * x / 2) if x < M_PI / 4 else bulge


cdef inline Extent extent_of(const CCall* call, const Vertex* edge) noexcept nogil:
    cdef double bulge = 0
    if edge.kind == GEODESIC:
        bulge = bulge_of(call, edge) * call.angle.from_radians
    return Extent(
        -INFINITY if edge.laps else min(edge.lon, edge[1].lon),
        INFINITY if edge.laps else max(edge.lon, edge[1].lon),
        min(edge.lat, edge[1].lat) - bulge, max(edge.lat, edge[1].lat) + bulge,
    )


cdef inline void widen(Extent* whole, Extent part) noexcept nogil:
    whole.west, whole.east = min(whole.west, part.west), max(whole.east, part.east)
    whole.south, whole.north = min(whole.south, part.south), max(whole.north, part.north)


cdef void bound_polygon(Blocks* blocks, Polygon* polygon, double margin) noexcept nogil:
    """Set the extent and the circle of `polygon`, and put its edges in the lowest level's
    blocks."""
    cdef Extent part, whole = NOWHERE
    cdef double right = blocks.call.angle.right, unit = blocks.call.angle.to_radians
    cdef const Vertex* edge
    cdef Py_ssize_t i
    for i in range(polygon.start, polygon.stop):
        edge = blocks.vertices + i
        if edge.kind >= GEODESIC and (edge.laps or edge.lon != edge[1].lon):
            part = extent_of(blocks.call, edge)
            widen(&whole, part)
            widen(blocks.levels[0] + (i >> FAN), part)
    polygon.lat, polygon.lon, polygon.radius = 0, 0, 2 * M_PI
    if polygon.north or isinf(whole.west):  # it may be anywhere
        polygon.extent = Extent(-INFINITY, INFINITY, -INFINITY, INFINITY)
        return
    polygon.extent = whole
    whole.south, whole.north = max(whole.south, -right), min(whole.north, right)
    polygon.lat, polygon.lon = (whole.south + whole.north) / 2, (whole.west + whole.east) / 2
    # Any point in it can be reached along the middle parallel, and then along a meridian.
    polygon.radius = margin + curvature_radii(blocks.call).most * unit / 2 * (
        whole.north - whole.south + (whole.east - whole.west) * cos(polygon.lat * unit)
    )


cdef void bound_polygons(
    Blocks* blocks, Py_ssize_t vertices, Polygon* polygons, Py_ssize_t n, double margin
) noexcept nogil:
    """Bound n `polygons`, and fill `blocks`, whose lowest level has room for `blocks_needed`."""
    cdef Py_ssize_t i, below
    cdef int level
    for i in range(blocks_needed(vertices)):
        blocks.levels[0][i] = NOWHERE
    for i in range(n):
        bound_polygon(blocks, polygons + i, margin)
    for level in range(1, LEVELS):
        below = (<int64_t>vertices >> FAN * level) + 1
        blocks.levels[level] = blocks.levels[level - 1] + below
        for i in range(below):
            widen(blocks.levels[level] + (i >> FAN), blocks.levels[level - 1][i])


cdef bint parity(
    const Blocks* blocks, int level, int64_t start, int64_t stop, double lat, double lon,
    Py_ssize_t* work,
) noexcept nogil:
    """Return whether an odd number of the edges from those vertices pass north of a point.

    It looks through the blocks of that `level` and below.
    """
    cdef int64_t i, shift = FAN * (level + 1)
    cdef Extent extent
    cdef bint odd = False
    if level < 0:
        work[0] += 2 * (stop - start)
        for i in range(start, stop):
            if crosses_meridian(blocks.vertices + i, lon):
                extent = extent_of(blocks.call, blocks.vertices + i)
                if lat < extent.south:
                    odd = not odd
                elif lat < extent.north:
                    odd ^= passes_north(blocks.call, blocks.vertices + i, lat, lon)
                    work[0] += 1000
        return odd
    for i in range(start >> shift, ((stop - 1) >> shift) + 1):
        extent = blocks.levels[level][i]
        if extent.west <= lon < extent.east and lat < extent.north:
            odd ^= parity(
                blocks, level - 1, max(start, i << shift), min(stop, (i + 1) << shift), lat, lon,
                work,
            )
    return odd


cdef bint contains(
    const Blocks* blocks, const Polygon* polygon, const Vertex* point, Py_ssize_t* work
) noexcept nogil:
    """Return whether `point` is inside, and add to `work`. The boundary may go either way."""
    cdef const Extent* extent = &polygon.extent
    cdef double half = 2 * blocks.call.angle.right
    cdef double lat = point.lat, lon = point.lon if fabs(point.lon) < half else -half
    cdef int level = 0
    if not (extent.west <= lon < extent.east and extent.south <= lat < extent.north):
        return False
    while level < LEVELS - 1 and (polygon.stop - polygon.start) >> FAN * (level + 2):
        level += 1
    return polygon.north ^ parity(blocks, level, polygon.start, polygon.stop, lat, lon, work)
