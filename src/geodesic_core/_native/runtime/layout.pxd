# How the numbers of an argument, or of a result, lie in memory.

from libc.stdint cimport uint8_t

cdef enum:
    MAX_AXES = 64  # NumPy's own limit


cdef struct ItemType:
    char kind  # as in NumPy: f, i or u, or O for objects
    char size
    bint swapped  # whether the bytes are in the opposite order to this machine's


cdef struct Axis:
    Py_ssize_t length, stride


# An array that has been broadcast to the shape of a result. Axes that one stride can walk are
# merged, so nearly every array has only the inner one.
cdef struct Strided:
    char* data
    ItemType type
    Axis inner
    int depth  # the number of outer axes
    Axis* outer  # the outer axes, innermost first, in allocated memory; or NULL


# One array of a column in Arrow's memory.
cdef struct Chunk:
    Py_ssize_t end  # the row of the column that follows this chunk
    const char* values
    const uint8_t* validity  # a bit for each row, or NULL if none is null
    Py_ssize_t first_bit


cdef struct Source:
    Strided values  # If there are `chunks`, this has no data, and its strides count rows.
    Strided mask  # an array of bytes, which has no data if nothing is masked
    const Chunk* chunks
    Py_ssize_t chunk_count
