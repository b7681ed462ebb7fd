# Growing arrays, and looks at the signals, for loops that run without the GIL.

from cpython.exc cimport PyErr_CheckSignals
from libc.stdlib cimport realloc

from geodesic_core._native.geodesy.core cimport CCall

cdef enum:
    WORK_BETWEEN_SIGNALS = 1 << 24  # in about a nanosecond's work each


cdef inline int reserve(
    void* address, Py_ssize_t* room, Py_ssize_t needed, size_t size
) except -1 nogil:
    """Make the array whose pointer is at `address` hold `needed` items of that size."""
    cdef void* grown
    if needed > room[0]:
        needed = max(needed, room[0] + room[0] // 2 + 64)
        grown = realloc((<void**>address)[0], needed * size)
        if grown == NULL:
            with gil:
                raise MemoryError
        (<void**>address)[0], room[0] = grown, needed
    return 0


cdef inline int check_signals(Py_ssize_t* work, Py_ssize_t amount) except -1 nogil:
    """Count some work, and raise if Ctrl-C has come, each time that there has been enough."""
    work[0] += amount
    if (work[0] - amount) // WORK_BETWEEN_SIGNALS != work[0] // WORK_BETWEEN_SIGNALS:
        with gil:
            PyErr_CheckSignals()
    return 0


cdef inline Py_ssize_t distance_cost(const CCall* call) noexcept nogil:
    """The work of one distance. An ellipsoid that the vector kernels do not serve is far slower."""
    return 30 if call.ellipsoid.vector else 1500


cdef extern from * nogil:
    """
    #if defined(__GNUC__) || defined(__clang__)
    #define gc_prefetch(address) __builtin_prefetch(address)
    #else
    #define gc_prefetch(address) ((void)(address))
    #endif
    """
    void prefetch "gc_prefetch"(const void* address)
