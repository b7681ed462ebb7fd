"""Chooses the instruction set, once, at import."""

import os


cdef extern from "core.h" nogil:
    const char* gc_select_level(const char* cap)
    const KernelTable gc_kernels


cdef str select_level(str cap):
    cdef bytes name = cap.strip().lower().encode("ascii", "replace")
    cdef const char* chosen = gc_select_level(name)
    if chosen == NULL:
        raise ValueError(
            f"GEODESIC_CORE_SIMD is {cap!r}; it takes avx512, avx2, sse2, neon or scalar"
        )
    return chosen.decode("ascii")


level = select_level(os.environ.get("GEODESIC_CORE_SIMD", ""))
VECTOR = gc_kernels
