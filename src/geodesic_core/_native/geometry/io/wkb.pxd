from libc.stdint cimport uint8_t, uint16_t


cdef inline uint8_t native_order() noexcept nogil:
    """The byte with which WKB says that it is in this machine's order: 1 for little-endian."""
    cdef uint16_t one = 1
    return (<const uint8_t*>&one)[0]
