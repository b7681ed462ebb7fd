from geodesic_core._native.geodesy.core cimport KernelTable

# Only this module links the vector kernels; it lends them to the others.
cdef KernelTable VECTOR
