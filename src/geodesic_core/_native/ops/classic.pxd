from geodesic_core._native.runtime.block cimport Routine

cdef Routine LAW_OF_COSINES, HAVERSINE, SPHERICAL_VINCENTY, VINCENTY_INVERSE, VINCENTY_DIRECT
