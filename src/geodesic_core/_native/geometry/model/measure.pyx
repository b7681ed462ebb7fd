"""The lengths and areas of packed geometries."""

from libc.math cimport NAN
from libc.stdlib cimport calloc, free

from geodesic_core._native.geometry.model.packed cimport LINE, SHELL, USABLE, Packed
from geodesic_core._native.geometry.model.rings cimport Resolver, new_resolver
from geodesic_core._native.geometry.model.sums cimport sum_wanted
from geodesic_core._native.ops.sequences cimport Totals
from geodesic_core._native.runtime.call cimport Call


cdef double measure_component(
    Resolver resolver, Packed packed, Py_ssize_t sequence, bint area, const Totals* sums
) except -1 nogil:
    """Return the area, if `area` is set, or else the length, of the line or polygon that starts at
    `sequence`. `sums` has the sums of every sequence of `packed`, from sums.pxd."""
    cdef Py_ssize_t n = resolver.read(packed, sequence, sums, area), i
    cdef double total = resolver.rings.area if area else resolver.rings.length
    for i in range(1, n):
        total += -resolver.rings[i].area if area else resolver.rings[i].length
    # Geodesic edges can cut off more of a thin shell than its holes leave on the map.
    return 0 if total < 0 else total


def measure_batch(
    Call call not None, Packed packed not None, bint area, double[::1] totals, Py_ssize_t start, /
):
    """Write the area or the length of each geometry into `totals`, from `start` on.

    Return the work that this took, in units of about a nanosecond.
    """
    cdef Resolver resolver = new_resolver(&call.c)
    cdef int least = SHELL if area else LINE
    cdef Py_ssize_t row, s
    cdef double total
    cdef Totals* sums = <Totals*>calloc(packed.sequence_count + 1, sizeof(Totals))
    if sums == NULL:
        raise MemoryError
    try:
        with nogil:
            sum_wanted(resolver, packed, least, area, sums)
            for row in range(packed.size):
                total = NAN
                if packed.statuses[row] == USABLE:
                    total = 0
                    for s in range(packed.firsts[row], packed.firsts[row + 1]):
                        if least <= packed.sequence_roles[s] <= SHELL:
                            total += measure_component(resolver, packed, s, area, sums)
                totals[start + row] = total
    finally:
        free(sums)
    return resolver.work
