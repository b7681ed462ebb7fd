from geodesic_core._native.geodesy.core cimport CCall, Input, Output
from geodesic_core._native.runtime.block cimport BATCH_ROWS, Routine, run_block

cdef Routine INTERPOLATE


# A batch of points to find at fractions of segments. Use it as the batches of exact.pxd.
cdef struct FractionBatch:
    int size
    double lat1[BATCH_ROWS]
    double lon1[BATCH_ROWS]
    double lat2[BATCH_ROWS]
    double lon2[BATCH_ROWS]
    double fraction[BATCH_ROWS]
    double lat[BATCH_ROWS]
    double lon[BATCH_ROWS]


cdef inline void push_fraction(
    FractionBatch* batch, double lat1, double lon1, double lat2, double lon2, double fraction
) noexcept nogil:
    batch.lat1[batch.size], batch.lon1[batch.size] = lat1, lon1
    batch.lat2[batch.size], batch.lon2[batch.size] = lat2, lon2
    batch.fraction[batch.size] = fraction
    batch.size += 1


cdef inline bint solve_fractions(FractionBatch* batch, const CCall* call) noexcept nogil:
    cdef Input x[5]
    cdef Output y[2]
    x[:] = [&batch.lat1[0], &batch.lon1[0], &batch.lat2[0], &batch.lon2[0], &batch.fraction[0]]
    y[:] = [&batch.lat[0], &batch.lon[0]]
    return run_block(&INTERPOLATE, call, batch.size, x, y)
