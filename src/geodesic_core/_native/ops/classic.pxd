from geodesic_core._native.runtime.block cimport Routine

cdef Routine LAW_OF_COSINES, HAVERSINE, GREAT_CIRCLE, VINCENTY_INVERSE, VINCENTY_DIRECT
