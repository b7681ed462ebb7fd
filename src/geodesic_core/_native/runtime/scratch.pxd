# Growing arrays, and looks at the signals, for loops that run without the GIL.

from libc.stdlib cimport realloc

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.runtime.interrupts cimport raise_if_interrupted

cdef enum:
    WORK_BETWEEN_SIGNALS = 1 << 24  # in about a nanosecond's work each


cdef extern from * nogil:
    """
    #if defined(__GNUC__) || defined(__clang__)
    #define gc_prefetch(address) __builtin_prefetch(address)
    #else
    #define gc_prefetch(address) ((void)(address))
    #endif

    /* As NumPy does for its large arrays. They are filled sooner, and walked sooner. */
    #if defined(__linux__)
    #include <sys/mman.h>
    #endif
    static inline void gc_ask_for_huge_pages(void *memory, size_t size) {
    #if defined(MADV_HUGEPAGE)
        size_t lead = (size_t)memory % 4096;
        if (size >= (size_t)1 << 22) madvise((char *)memory - lead, size + lead, MADV_HUGEPAGE);
    #endif
    }
    """
    void ask_for_huge_pages "gc_ask_for_huge_pages"(void* memory, size_t size)
    void prefetch "gc_prefetch"(const void* address)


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
                raise MemoryError("no memory is left for this call. Ask for less at a time.")
        (<void**>address)[0], room[0] = grown, needed
        ask_for_huge_pages(grown, needed * size)
    return 0


cdef inline int check_signals(Py_ssize_t* work, Py_ssize_t amount) except -1 nogil:
    """Count some work, and raise if Ctrl-C has come, each time that there has been enough."""
    work[0] += amount
    if (work[0] - amount) // WORK_BETWEEN_SIGNALS != work[0] // WORK_BETWEEN_SIGNALS:
        with gil:
            raise_if_interrupted()
    return 0


cdef inline Py_ssize_t distance_cost(const CCall* call) noexcept nogil:
    """The work of one distance. An ellipsoid that the vector kernels do not serve is far slower."""
    return 30 if call.ellipsoid.vector else 1500
