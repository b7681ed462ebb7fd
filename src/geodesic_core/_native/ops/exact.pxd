from geodesic_core._native.runtime.block cimport Routine
from geodesic_core._native.geodesy.core cimport KernelTable

cdef Routine DISTANCE, INVERSE, DIRECT

# Only this module links the vector kernels; it lends them to the others.
cdef KernelTable VECTOR
