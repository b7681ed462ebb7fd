from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t, uint8_t
from libc.string cimport memcpy

from geodesic_core._native.geodesy.core cimport Upcoming
from geodesic_core._native.runtime.layout cimport Axis, ItemType, Source, Strided


# Where a range of a source's rows lies. Two ranges in one known place start with the same values.
cdef struct Place:
    bint is_known
    bint is_fixed  # whether all the rows are one item
    Py_ssize_t offset  # the offset of the first item
    Py_ssize_t along  # the first item's inner index, if the range passes that axis's end; or -1


cdef inline bint is_same_place(Place a, Place b) noexcept nogil:
    return a.is_known and b.is_known and a.offset == b.offset and a.along == b.along


cdef inline ItemType double_type() noexcept nogil:
    return ItemType(c"f", sizeof(double), False)


cdef inline Strided doubles(const void* data, Py_ssize_t n, Py_ssize_t stride) noexcept nogil:
    return Strided(<char*>data, double_type(), Axis(n, stride), 0, NULL)


cdef inline bint holds_doubles(ItemType type, const char* data) noexcept nogil:
    """Return whether the items of `type` at `data` are aligned doubles that C may read in place."""
    return (
        type.kind == c"f" and type.size == sizeof(double) and not type.swapped
        and <size_t>data % sizeof(double) == 0
    )


cdef inline bint is_column(const Strided* array) noexcept nogil:
    """Return whether `array` can be a `Column`: aligned doubles at one stride."""
    return (
        array.depth == 0 and array.inner.stride % <Py_ssize_t>sizeof(double) == 0
        and holds_doubles(array.type, array.data)
    )


cdef inline bint is_packed(const Strided* array) noexcept nogil:
    return array.inner.stride == sizeof(double) and is_column(array)


cdef inline bint any_beyond(const double* values, Py_ssize_t n, double limit) noexcept nogil:
    """Return whether the magnitude of any of `n` `values` exceeds `limit`. That of NaN does not.

    `limit` must not be negative. The loop compares bits, which sort as magnitudes do, so that it
    can be vectorised.
    """
    cdef double infinity = INFINITY
    cdef int64_t size, limit_bits, infinity_bits, found = 0
    cdef Py_ssize_t i
    memcpy(&limit_bits, &limit, 8)
    memcpy(&infinity_bits, &infinity, 8)
    for i in range(n):
        memcpy(&size, values + i, 8)
        size &= INT64_MAX
        found |= (limit_bits - size) & ~(infinity_bits - size)  # the second is negative for NaN
    return found < 0


cdef bint lay_out(
    Strided* to, const Py_buffer* view, int ndim, const Py_ssize_t* shape
) noexcept nogil

cdef Place place_of(const Source* source, Py_ssize_t start, Py_ssize_t n) noexcept nogil

cdef const double* read_rows(
    const Source* source, Py_ssize_t start, Py_ssize_t n, double* stage, uint8_t* absent
) noexcept nogil

cdef void add_upcoming(Upcoming* upcoming, const Source* source, Py_ssize_t start) noexcept nogil

cdef void write_rows(
    const Strided* target, Py_ssize_t start, Py_ssize_t n, const double* values
) noexcept nogil

cdef bint same_items(const Strided* a, const Strided* b) noexcept nogil
cdef bint may_overlap(const Strided* a, const Strided* b) noexcept nogil
cdef bint may_overlap_source(const Strided* target, const Source* source) noexcept nogil
