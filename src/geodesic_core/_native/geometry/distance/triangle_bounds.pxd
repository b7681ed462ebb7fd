from geodesic_core._native.geometry.distance.edge_distance cimport EdgePairs


cdef int compare_triangles(EdgePairs* pairs, Py_ssize_t first, Py_ssize_t* work) except -1 nogil
