from libc.stdint cimport int64_t


cdef struct Match:
    double distance
    int64_t index


cdef void sort_first(Match* matches, Py_ssize_t n, Py_ssize_t k) noexcept nogil


cdef class Matches:
    cdef Match* matches
    cdef readonly Py_ssize_t count, queries
    cdef Py_ssize_t room
    cdef double tie  # how much farther than the kth a match may be and still be kept, or -1
    cdef Py_ssize_t* spans  # for each query, where its matches start and stop

    cdef inline Match ranked(self, Py_ssize_t query, Py_ssize_t place, int64_t none) noexcept nogil
    cdef Match* begin(self, Py_ssize_t most) except NULL nogil
    cdef void end(self, Py_ssize_t query, Py_ssize_t n, Py_ssize_t k) noexcept nogil
