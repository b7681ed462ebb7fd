cdef enum:
    MOST_ITERATIONS = 200

cdef enum:
    LONG_LINE = 1
    ANTIPODAL = 2
    UNSOLVED = 3


cdef struct Inverse:
    double faz, baz, s, sig, lam
    int it, kind


cdef struct Direct:
    double glat2, glon2, baz


cdef Inverse inverse(double a, double rf, double b1, double l1, double b2, double l2) noexcept nogil
cdef Direct direct(
    double a, double f, double glat1, double glon1, double faz, double s
) noexcept nogil
