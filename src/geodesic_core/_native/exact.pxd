from geodesic_core._native.block cimport Bulk, Routine

cdef Routine DISTANCE, INVERSE, DIRECT

# Only this module links the vector kernels; it lends these to the others.
cdef Bulk BULK_LAW_OF_COSINES, BULK_HAVERSINE, BULK_GREAT_CIRCLE
