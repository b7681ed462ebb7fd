from libc.stdint cimport uint8_t

from geodesic_core._native.geometry.model.packed cimport BATCH_VERTICES

cdef enum:  # sizes that stand for a value with no bytes
    NULL_VALUE = -1
    BAD_OFFSET = -2  # the value's place in an Arrow array is outside that array's buffers
    NULL_PART = -3  # the value is a native GeoArrow geometry with a null inside it


cdef struct Value:
    const uint8_t* data
    Py_ssize_t size


cdef class Values:
    cdef Value* items
    cdef readonly Py_ssize_t count, size  # the number of values, and their total size in bytes
    cdef Py_ssize_t room  # the most values that `items` can hold
    cdef bint is_whole  # whether to go on past a batch, for as long as no bytes are copied
    cdef readonly bint padded  # whether zero bytes may follow the WKB in each value
    cdef bint has_copies  # whether any value's bytes are a copy, and not the container's own
    cdef object owner  # the object that keeps the bytes alive
    cdef uint8_t* written  # the bytes, if they were written here from native GeoArrow; or NULL


cdef inline bint has_room(Values values) noexcept nogil:
    if values.count >= values.room:
        return False
    return values.size < 16 * BATCH_VERTICES or (values.is_whole and not values.has_copies)


cdef inline void append(Values values, const uint8_t* data, Py_ssize_t size) noexcept nogil:
    values.items[values.count] = Value(data, size)
    values.count += 1
    values.size += max(size, 0)
