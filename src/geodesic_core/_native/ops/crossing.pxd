from geodesic_core._native.runtime.block cimport Routine

cdef Routine INTERSECTION
