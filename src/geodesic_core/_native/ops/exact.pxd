# The exact routines, and the batches in which native code gathers rows for them. Set a batch's
# `size` to 0, push up to BATCH_ROWS, and solve. That fills in the results, and returns whether
# every row was valid.

from geodesic_core._native.geodesy.core cimport CCall, Input, Output
from geodesic_core._native.runtime.block cimport BATCH_ROWS, Routine, run_block

cdef Routine DISTANCE, INVERSE, DIRECT


# Inverse problems.
cdef struct PairBatch:
    int size
    double lat1[BATCH_ROWS]
    double lon1[BATCH_ROWS]
    double lat2[BATCH_ROWS]
    double lon2[BATCH_ROWS]
    double distance[BATCH_ROWS]
    double azimuth1[BATCH_ROWS]  # only `solve_inverses` sets the azimuths
    double azimuth2[BATCH_ROWS]  # the heading if the call has `headings`; else the back azimuth


cdef inline void push_pair(
    PairBatch* batch, double lat1, double lon1, double lat2, double lon2
) noexcept nogil:
    batch.lat1[batch.size], batch.lon1[batch.size] = lat1, lon1
    batch.lat2[batch.size], batch.lon2[batch.size] = lat2, lon2
    batch.size += 1


cdef inline bint solve_distances(PairBatch* batch, const CCall* call) noexcept nogil:
    cdef Input x[4]
    cdef Output y[1]
    x[:] = [&batch.lat1[0], &batch.lon1[0], &batch.lat2[0], &batch.lon2[0]]
    y[:] = [&batch.distance[0]]
    return run_block(&DISTANCE, call, batch.size, x, y)


cdef inline bint solve_inverses(PairBatch* batch, const CCall* call) noexcept nogil:
    cdef Input x[4]
    cdef Output y[3]
    x[:] = [&batch.lat1[0], &batch.lon1[0], &batch.lat2[0], &batch.lon2[0]]
    y[:] = [&batch.distance[0], &batch.azimuth1[0], &batch.azimuth2[0]]
    return run_block(&INVERSE, call, batch.size, x, y)


# Direct problems.
cdef struct DirectBatch:
    int size
    double lat1[BATCH_ROWS]
    double lon1[BATCH_ROWS]
    double azimuth1[BATCH_ROWS]
    double distance[BATCH_ROWS]
    double lat2[BATCH_ROWS]
    double lon2[BATCH_ROWS]
    double azimuth2[BATCH_ROWS]


cdef inline void push_direct(
    DirectBatch* batch, double lat1, double lon1, double azimuth1, double distance
) noexcept nogil:
    batch.lat1[batch.size], batch.lon1[batch.size] = lat1, lon1
    batch.azimuth1[batch.size], batch.distance[batch.size] = azimuth1, distance
    batch.size += 1


cdef inline bint solve_directs(DirectBatch* batch, const CCall* call) noexcept nogil:
    cdef Input x[4]
    cdef Output y[3]
    x[:] = [&batch.lat1[0], &batch.lon1[0], &batch.azimuth1[0], &batch.distance[0]]
    y[:] = [&batch.lat2[0], &batch.lon2[0], &batch.azimuth2[0]]
    return run_block(&DIRECT, call, batch.size, x, y)
