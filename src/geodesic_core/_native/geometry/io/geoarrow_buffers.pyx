"""Takes values from the buffers of an Arrow array. No offset in them is trusted.

GeoArrow's native geometries are written out as WKB, a batch at a time. That costs little, and
leaves one reader to decide what a valid geometry is.
"""

cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t, uint32_t, uintptr_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from geodesic_core._native.geometry.io.values cimport (
    BAD_OFFSET,
    NULL_PART,
    NULL_VALUE,
    Value,
    Values,
    append,
    has_room,
)
from geodesic_core._native.geometry.io.wkb cimport native_order
from geodesic_core._native.runtime.scratch cimport reserve

cdef enum Layout:
    BINARY, VIEWS, LIST, UNION, DICTIONARY, COORDINATES, DOUBLES

cdef enum:
    VIEW = 16  # the bytes in a binary view: a size, and then the value or where to find it
    INLINE = 12

LAYOUTS = {
    "binary": BINARY, "views": VIEWS, "list": LIST, "union": UNION, "dictionary": DICTIONARY,
    "coordinates": COORDINATES, "doubles": DOUBLES,
}


cdef struct Node:
    Layout layout
    uint32_t code  # the WKB type of each item, or 0 for a ring or a vertex, which have no header
    int width  # the bytes of an offset, or the ordinates of a coordinate
    Py_ssize_t length, offset, buffer_count, child_count
    Value* buffers  # The first buffer says which items are not null.
    const Node** children


cdef struct Writer:
    uint8_t* data
    Py_ssize_t size, room


cdef inline bint is_null(const Node* node, Py_ssize_t row) noexcept nogil:
    cdef const uint8_t* valid = node.buffers.data
    row += node.offset
    return valid != NULL and not valid[row >> 3] >> (row & 7) & 1


cdef inline int32_t int32_at(const uint8_t* data) noexcept nogil:
    cdef int32_t value
    memcpy(&value, data, 4)
    return value


cdef inline int64_t offset_at(const Node* node, Py_ssize_t row) noexcept nogil:
    cdef const uint8_t* at = node.buffers[1].data + (node.offset + row) * node.width
    cdef int64_t value
    if node.width == 4:
        return int32_at(at)
    memcpy(&value, at, 8)
    return value


cdef inline Value part_of(Value buffer, int64_t start, int64_t stop) noexcept nogil:
    if not 0 <= start <= stop <= buffer.size:
        return Value(NULL, BAD_OFFSET)
    return Value(buffer.data + start, stop - start) if stop else Value(NULL, 0)


cdef inline bint holds_bytes(const Node* node) noexcept nogil:
    while node.layout == DICTIONARY:
        node = node.children[0]
    return node.layout in (BINARY, VIEWS)


cdef inline Value binary_at(const Node* node, Py_ssize_t row) noexcept nogil:
    while node.layout == DICTIONARY and not is_null(node, row):
        node, row = node.children[0], offset_at(node, row)
        if not 0 <= row < node.length:
            return Value(NULL, BAD_OFFSET)
    if is_null(node, row):
        return Value(NULL, NULL_VALUE)
    if node.layout == BINARY:
        return part_of(node.buffers[2], offset_at(node, row), offset_at(node, row + 1))
    cdef const uint8_t* view = node.buffers[1].data + (node.offset + row) * VIEW
    cdef int64_t size = int32_at(view), buffer = int32_at(view + 8), start = int32_at(view + 12)
    if 0 <= size <= INLINE:
        return Value(view + 4, size)
    if not 0 <= buffer < node.buffer_count - 2:
        return Value(NULL, BAD_OFFSET)
    return part_of(node.buffers[2 + buffer], start, start + size)


cdef inline uint8_t* extend(Writer* out, Py_ssize_t size) except NULL nogil:
    reserve(&out.data, &out.room, out.size + size + 1, 1)
    out.size += size
    return out.data + out.size - size


cdef int write_coordinates(
    Writer* out, const Node* node, Py_ssize_t first, Py_ssize_t n
) except 1 nogil:
    """Append `n` coordinates of `node`, from `first` on, to `out`. Return 0, or NULL_PART.

    The ordinates are interleaved in one child of `node`, or each is in a child of its own.
    """
    cdef uint8_t* to = extend(out, 8 * n * node.width)
    cdef bint interleaved = node.child_count == 1
    cdef const Node* child
    cdef Py_ssize_t i, at, axis
    for axis in range(node.width):
        child = node.children[0 if interleaved else axis]
        for i in range(n):
            at = (first + i) * node.width + axis if interleaved else first + i
            if is_null(node, first + i) or is_null(child, at):
                return NULL_PART
            at += child.offset
            memcpy(to + 8 * (i * node.width + axis), child.buffers[1].data + 8 * at, 8)
    return 0


cdef int write(Writer* out, const Node* node, Py_ssize_t row) except 1 nogil:
    """Append item `row` of `node` to `out` as WKB.

    Return 0, or NULL_VALUE, BAD_OFFSET or NULL_PART if the item cannot be written.
    """
    cdef const Node* child
    cdef int64_t start, stop
    cdef uint32_t count
    cdef int fault
    if node.layout == UNION:
        start = <int8_t>node.buffers[1].data[node.offset + row]
        child = node.children[start] if 0 <= start < node.child_count else NULL
        start = int32_at(node.buffers[2].data + 4 * (node.offset + row))
        return write(out, child, start) if child and 0 <= start < child.length else BAD_OFFSET
    if is_null(node, row):
        return NULL_VALUE
    if node.layout == DICTIONARY:
        child, start = node.children[0], offset_at(node, row)
        return write(out, child, start) if 0 <= start < child.length else BAD_OFFSET
    if node.code:
        extend(out, 1)[0] = native_order()
        memcpy(extend(out, 4), &node.code, 4)
    if node.layout == COORDINATES:
        return write_coordinates(out, node, row, 1)
    child, start, stop = node.children[0], offset_at(node, row), offset_at(node, row + 1)
    if not 0 <= start <= stop <= child.length or (stop - start) >> 32:
        return BAD_OFFSET
    count = <uint32_t>(stop - start)
    memcpy(extend(out, 4), &count, 4)
    if child.layout == COORDINATES and not child.code:
        return write_coordinates(out, child, start, count)
    for row in range(start, stop):
        fault = write(out, child, row)
        if fault:
            return NULL_PART if fault == NULL_VALUE else fault
    return 0


cdef int write_all(Values values, const Node* node, Py_ssize_t start) except -1 nogil:
    cdef Writer out = Writer(NULL, 0, 0)
    cdef Py_ssize_t i, at = 0
    cdef int fault
    values.has_copies = True
    try:
        extend(&out, 0)
        while has_room(values):
            fault = write(&out, node, start + values.count)
            append(values, NULL, fault if fault else out.size - values.size)
            out.size = values.size
    finally:
        values.written = out.data
    for i in range(values.count):
        values.items[i].data = out.data + at
        at += max(values.items[i].size, 0)
    return 0


@cython.final
cdef class ArrowArray:
    """One level of a PyArrow array that has passed its `validate`, with the levels below it.

    A union's `children` are listed by type id, with None for the ids that it lacks. A dictionary
    is the array of its indices, with its values as the one child.
    """

    cdef Node node
    cdef object buffers, children

    def __cinit__(self, str layout, array, list buffers, list children, int width, uint32_t code):
        cdef Node* node = &self.node
        cdef Py_ssize_t i
        self.buffers, self.children = buffers, children
        node.layout, node.width, node.code = LAYOUTS[layout], width, code
        node.length, node.offset = len(array), array.offset
        node.buffer_count, node.child_count = len(buffers), len(children)
        node.buffers = <Value*>calloc(len(buffers) + 1, sizeof(Value))
        node.children = <const Node**>calloc(len(children) + 1, sizeof(Node*))
        if node.buffers == NULL or node.children == NULL:
            raise MemoryError
        for i, buffer in enumerate(buffers):
            if buffer is not None and buffer.size:
                node.buffers[i] = Value(<const uint8_t*><uintptr_t>buffer.address, buffer.size)
        for i, child in enumerate(children):
            if child is not None:
                node.children[i] = &(<ArrowArray?>child).node

    def __dealloc__(self):
        free(self.node.buffers)
        free(self.node.children)

    def values(self, Py_ssize_t start, Py_ssize_t stop, bint whole):
        """Return the `Values` of one batch of the rows from `start`, up to `stop`.

        With `whole`, go on past a batch for as long as no bytes must be copied.
        """
        cdef Values values = Values.__new__(Values, min(stop, self.node.length) - start, self)
        cdef Value value
        values.is_whole = whole
        with nogil:
            if not holds_bytes(&self.node):
                write_all(values, &self.node, start)
            while has_room(values):
                value = binary_at(&self.node, start + values.count)
                append(values, value.data, value.size)
        return values
