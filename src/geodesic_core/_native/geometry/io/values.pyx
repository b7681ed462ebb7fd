"""Where the bytes of each value in a batch are, whatever container they came in."""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize, PyBytes_GET_SIZE
from libc.stdint cimport int64_t, intptr_t
from libc.stdlib cimport free, malloc


@cython.final
cdef class Values:
    """The addresses and sizes of up to `room` consecutive values of a column.

    A reader stops early once the values fill a batch, so `count` says how many were taken. Their
    bytes stay valid without the GIL.
    """

    def __cinit__(self, Py_ssize_t room, owner):
        self.room, self.owner = room, owner
        self.items = <Value*>malloc((room + 1) * sizeof(Value))
        if self.items == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.items)
        free(self.written)

    def write_places(self, int64_t[:, ::1] table, Py_ssize_t start):
        """Write each value's address and size to the two rows of `table`, from column `start`.

        Return False if the bytes are not the container's own, since their addresses may then be
        used again.
        """
        cdef Py_ssize_t i
        for i in range(self.count):
            table[0, start + i] = <intptr_t>self.items[i].data
            table[1, start + i] = self.items[i].size
        return not self.has_copies

    def as_object(self, Py_ssize_t row):
        """Return a copy of the bytes of value `row`, or None if it is null.

        A value that has no bytes for any other reason gives empty bytes.
        """
        cdef Value value = self.items[range(self.count)[row]]
        if value.size == NULL_VALUE:
            return None
        return PyBytes_FromStringAndSize(<const char*>value.data, max(value.size, 0))


def from_objects(list objects not None, as_bytes, bint padded=False, bint whole=False):
    """Return the `Values` of one batch of `objects`, a list that nothing else may use.

    `as_bytes` turns an item of any other type into bytes or None. `padded` says that zeros may
    follow each value. With `whole`, go on past a batch for as long as no bytes must be copied.
    """
    cdef Values values = Values.__new__(Values, len(objects), objects)
    values.padded, values.is_whole = padded, whole
    while has_room(values):
        item = given = objects[values.count]
        if type(item) is bytearray:  # Another thread could resize a bytearray, so it is copied.
            item = objects[values.count] = bytes(item)
        elif type(item) is not bytes and item is not None:
            item = objects[values.count] = as_bytes(item)
        if item is None:
            append(values, NULL, NULL_VALUE)
        else:
            values.has_copies |= item is not given
            append(values, <const uint8_t*>PyBytes_AS_STRING(item), PyBytes_GET_SIZE(item))
    return values
