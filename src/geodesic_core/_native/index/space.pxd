from libc.stdint cimport uint64_t

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.runtime.columns cimport Column


# Lengths are in equatorial radii. A geodesic curves no more than the ellipsoid does at its
# tightest, and the ellipsoid fits inside any sphere of its widest curvature. So chords bound
# distances.
cdef struct CurvatureRadii:
    double least, most


cdef struct Box:
    double low[3]
    double high[3]


cdef inline CurvatureRadii curvature_radii(const CCall* call) noexcept nogil:
    cdef double b = 1 - call.ellipsoid.f
    return CurvatureRadii(min(b * b, 1 / b), max(b * b, 1 / b))


cdef double longest_chord(CurvatureRadii radii, double distance) noexcept nogil
cdef double sure_chord(CurvatureRadii radii, double distance) noexcept nogil
cdef double longest_distance(CurvatureRadii radii, double chord) noexcept nogil

cdef int to_cartesian(
    const CCall* call, Column lat, Column lon, Py_ssize_t n, double** xyz, Py_ssize_t* work
) except -1 nogil
cdef void from_cartesian(const CCall* call, double* xyz, double* lat, double* lon) noexcept nogil

# A record has a key in its high half and a row in its low half.
cdef int sort_along_curve(
    double** xyz, uint64_t* records, uint64_t* spare, Py_ssize_t n, Py_ssize_t* work
) except -1 nogil


cdef inline Py_ssize_t row_of(uint64_t record) noexcept nogil:
    return <Py_ssize_t>(record & 0xffffffffu)
