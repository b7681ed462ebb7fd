# Growing arrays, and checks for signals, for loops that run without the GIL.

from libc.stdlib cimport realloc

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.runtime.interrupts cimport raise_if_interrupted

cdef enum:
    WORK_BETWEEN_SIGNALS = 1 << 24  # in units of work, each of about a nanosecond


cdef extern from * nogil:
    """
    #if defined(__GNUC__) || defined(__clang__)
    #define gc_prefetch(address) __builtin_prefetch(address)
    #else
    #define gc_prefetch(address) ((void)(address))
    #endif

    /* Huge pages are quicker to fill and to read. NumPy asks for them for large arrays too. */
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
    """Grow the array whose pointer is at `address` to hold `needed` items of `size` bytes.

    `room` holds the array's capacity in items, and is updated.
    """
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
    """Add `amount` to `work`, and at each multiple of WORK_BETWEEN_SIGNALS raise if interrupted."""
    work[0] += amount
    if (work[0] - amount) // WORK_BETWEEN_SIGNALS != work[0] // WORK_BETWEEN_SIGNALS:
        with gil:
            raise_if_interrupted()
    return 0


cdef inline Py_ssize_t distance_cost(const CCall* call) noexcept nogil:
    """Return the work of one distance, which is far more where the vector kernels do not serve."""
    return 30 if call.ellipsoid.vector else 1500
