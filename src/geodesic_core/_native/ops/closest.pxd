from geodesic_core._native.geodesy.core cimport CCall, Input, Output
from geodesic_core._native.runtime.block cimport BATCH_ROWS, Routine, run_block

cdef Routine CLOSEST_POINT


# A batch of closest-point problems, each a point and a segment. Use it as the batches of exact.pxd.
cdef struct ClosestBatch:
    int size
    double lat[BATCH_ROWS]
    double lon[BATCH_ROWS]
    double lat1[BATCH_ROWS]
    double lon1[BATCH_ROWS]
    double lat2[BATCH_ROWS]
    double lon2[BATCH_ROWS]
    double distance[BATCH_ROWS]
    double closest_lat[BATCH_ROWS]
    double closest_lon[BATCH_ROWS]
    double fraction[BATCH_ROWS]


cdef inline void push_closest(
    ClosestBatch* batch, double lat, double lon, double lat1, double lon1, double lat2, double lon2
) noexcept nogil:
    batch.lat[batch.size], batch.lon[batch.size] = lat, lon
    batch.lat1[batch.size], batch.lon1[batch.size] = lat1, lon1
    batch.lat2[batch.size], batch.lon2[batch.size] = lat2, lon2
    batch.size += 1


cdef inline bint solve_closest(ClosestBatch* batch, const CCall* call) noexcept nogil:
    cdef Input x[6]
    cdef Output y[4]
    x[:] = [
        &batch.lat[0], &batch.lon[0], &batch.lat1[0], &batch.lon1[0],
        &batch.lat2[0], &batch.lon2[0],
    ]
    y[:] = [&batch.distance[0], &batch.closest_lat[0], &batch.closest_lon[0], &batch.fraction[0]]
    return run_block(&CLOSEST_POINT, call, batch.size, x, y)
