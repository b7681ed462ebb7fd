from libc.stdint cimport uint8_t, uint16_t, uint32_t

cdef enum:  # WKB's types. A type t from 4 to 6 has members of the type t - MULTIPLE.
    WKB_POINT = 1, WKB_LINE = 2, WKB_POLYGON = 3, WKB_COLLECTION = 7, MULTIPLE = 3

# Extended WKB has these flags in its type. ISO WKB adds 1000 to it for z, and 2000 for m.
cdef extern from * nogil:
    const uint32_t HAS_Z "0x80000000u"
    const uint32_t HAS_M "0x40000000u"
    const uint32_t HAS_SRID "0x20000000u"


cdef struct Part:  # a geometry, or a member of a multi-part geometry or a collection
    uint32_t kind
    uint32_t dimensions  # a bit for z and a bit for m
    uint32_t count  # the number of members, or of the sequences of a point, a line or a polygon


cdef class Structure:
    cdef Part* parts  # in the order of WKB, where members follow what they belong to
    cdef Py_ssize_t* firsts  # the first part of each geometry, and then the number of parts
    cdef Py_ssize_t count, part_room, first_room


cdef inline uint8_t native_order() noexcept nogil:
    """Return the byte that marks WKB as being in this machine's order: 1 for little-endian."""
    cdef uint16_t one = 1
    return (<const uint8_t*>&one)[0]


cdef inline int extra_ordinates(uint32_t dimensions) noexcept nogil:
    return (dimensions & 1) + (dimensions >> 1)
