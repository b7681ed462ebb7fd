# Converts runs of numbers of every real type, at any alignment, to doubles and back.

from libc.math cimport INFINITY, NAN, ldexp
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy

from geodesic_core._native.runtime.layout cimport ItemType

ctypedef long double longdouble

ctypedef fused Number:
    double
    float
    longdouble
    int8_t
    int16_t
    int32_t
    int64_t
    uint8_t
    uint16_t
    uint32_t
    uint64_t

cdef enum:
    SWAPPED_ITEMS = 128  # the items whose bytes are swapped at a time
    WIDEST = 16  # the bytes in the widest item


cdef inline void read_items(
    const Number* data, Py_ssize_t stride, Py_ssize_t n, double* to
) noexcept nogil:
    cdef Number value
    cdef Number four[4]
    cdef Py_ssize_t i = 0
    cdef int k
    if stride == sizeof(Number):  # This case has its own loop, which the compiler vectorises.
        for i in range(n):
            memcpy(&value, <const char*>data + i * sizeof(Number), sizeof(Number))
            to[i] = <double>value
        return
    while i + 4 <= n:  # Four items are loaded, and then stored together.
        for k in range(4):
            memcpy(four + k, <const char*>data + (i + k) * stride, sizeof(Number))
        for k in range(4):
            to[i + k] = <double>four[k]
        i += 4
    for i in range(i, n):
        memcpy(&value, <const char*>data + i * stride, sizeof(Number))
        to[i] = <double>value


cdef inline void read_halves(
    const char* data, Py_ssize_t stride, Py_ssize_t n, double* to
) noexcept nogil:
    """Convert `n` IEEE binary16 numbers at `data`, for which C has no type, to doubles in `to`."""
    cdef uint16_t bits
    cdef int exponent, fraction
    cdef Py_ssize_t i
    for i in range(n):
        memcpy(&bits, data + i * stride, sizeof(bits))
        exponent, fraction = bits >> 10 & 31, bits & 1023
        if exponent == 31:
            to[i] = NAN if fraction else INFINITY
        elif exponent:
            to[i] = (1024 + fraction) * <double>(1 << exponent) * ldexp(1, -25)
        else:
            to[i] = fraction * ldexp(1, -24)
        to[i] *= 1 - 2 * (bits >> 15)


cdef inline void read_native(
    ItemType type, const char* data, Py_ssize_t stride, Py_ssize_t n, double* to
) noexcept nogil:
    if type.kind == c"f":
        if type.size == 8:
            read_items(<const double*>data, stride, n, to)
        elif type.size == 4:
            read_items(<const float*>data, stride, n, to)
        elif type.size == 2:
            read_halves(data, stride, n, to)
        else:
            read_items(<const longdouble*>data, stride, n, to)
    elif type.kind == c"i":
        if type.size == 8:
            read_items(<const int64_t*>data, stride, n, to)
        elif type.size == 4:
            read_items(<const int32_t*>data, stride, n, to)
        elif type.size == 2:
            read_items(<const int16_t*>data, stride, n, to)
        else:
            read_items(<const int8_t*>data, stride, n, to)
    elif type.size == 8:
        read_items(<const uint64_t*>data, stride, n, to)
    elif type.size == 4:
        read_items(<const uint32_t*>data, stride, n, to)
    elif type.size == 2:
        read_items(<const uint16_t*>data, stride, n, to)
    else:
        read_items(<const uint8_t*>data, stride, n, to)


cdef inline void copy_swapped(char* to, const char* item, int size) noexcept nogil:
    """Copy the `size` bytes of `item` to `to` in reverse order.

    The sizes 8 and 4 are written out, in a form that compilers turn into one instruction.
    """
    cdef uint64_t wide
    cdef uint32_t narrow
    cdef int k
    if size == 8:
        memcpy(&wide, item, 8)
        wide = <uint64_t>swapped_word(<uint32_t>wide) << 32 | swapped_word(<uint32_t>(wide >> 32))
        memcpy(to, &wide, 8)
    elif size == 4:
        memcpy(&narrow, item, 4)
        narrow = swapped_word(narrow)
        memcpy(to, &narrow, 4)
    else:
        for k in range(size):
            to[k] = item[size - 1 - k]


cdef inline uint32_t swapped_word(uint32_t word) noexcept nogil:
    return word << 24 | (word & 0xFF00U) << 8 | (word >> 8 & 0xFF00U) | word >> 24


cdef inline void read_numbers(
    ItemType type, const char* data, Py_ssize_t stride, Py_ssize_t n, double* to
) noexcept nogil:
    cdef char ordered[SWAPPED_ITEMS * WIDEST]
    cdef Py_ssize_t i, size, done = 0
    if not type.swapped:
        read_native(type, data, stride, n, to)
        return
    while done < n:
        size = min(n - done, <Py_ssize_t>SWAPPED_ITEMS)
        for i in range(size):
            copy_swapped(ordered + i * type.size, data + (done + i) * stride, type.size)
        read_native(type, ordered, type.size, size, to + done)
        done += size


cdef inline int64_t as_count(double value) noexcept nogil:
    """Return `value`, a whole number from 0 to 2^31 - 1, as an integer.

    After adding 2^52, the low bits of the double are the integer. Unlike a cast, that can be
    vectorised.
    """
    cdef int64_t bits
    value += 4503599627370496.0
    memcpy(&bits, &value, 8)
    return bits & 0x7FFFFFFF


cdef inline void write_items(
    Number* data, Py_ssize_t stride, Py_ssize_t n, const double* values
) noexcept nogil:
    cdef Number value
    cdef Py_ssize_t i
    for i in range(n):
        if Number is double or Number is float:
            value = <Number>values[i]
        else:
            value = <Number>as_count(values[i])
        memcpy(<char*>data + i * stride, &value, sizeof(Number))


cdef inline void write_numbers(
    ItemType type, char* data, Py_ssize_t stride, Py_ssize_t n, const double* values
) noexcept nogil:
    """Write `n` `values` to `data` as items of `type`: floats or integers of 4 or 8 bytes."""
    cdef char item[WIDEST]
    cdef Py_ssize_t i
    # Items that lie side by side have branches of their own, which the compiler vectorises.
    if type.kind == c"f" and type.size == 8:
        write_items(<double*>data, stride, n, values)
    elif type.kind == c"f" and stride == 4:
        write_items(<float*>data, 4, n, values)
    elif type.kind == c"f":
        write_items(<float*>data, stride, n, values)
    elif type.size == 8 and stride == 8:
        write_items(<int64_t*>data, 8, n, values)
    elif type.size == 8:
        write_items(<int64_t*>data, stride, n, values)
    else:
        write_items(<int32_t*>data, stride, n, values)
    if type.swapped:
        for i in range(n):
            memcpy(item, data + i * stride, type.size)
            copy_swapped(data + i * stride, item, type.size)
