"""A column of numbers, read where it is through Arrow's C data interface."""

cimport cython
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport free

from geodesic_core._native.runtime.scratch cimport reserve


# The three structs of Arrow's C data and C stream interfaces.
cdef struct ArrowSchema:
    const char* format
    const char* name
    const char* metadata
    int64_t flags, n_children
    ArrowSchema** children
    ArrowSchema* dictionary
    void (*release)(ArrowSchema*) noexcept
    void* private_data


cdef struct ArrowArray:
    int64_t length, null_count, offset, n_buffers, n_children
    const void** buffers
    ArrowArray** children
    ArrowArray* dictionary
    void (*release)(ArrowArray*) noexcept
    void* private_data


cdef struct ArrowArrayStream:
    int (*get_schema)(ArrowArrayStream*, ArrowSchema*) noexcept
    int (*get_next)(ArrowArrayStream*, ArrowArray*) noexcept
    const char* (*get_last_error)(ArrowArrayStream*) noexcept
    void (*release)(ArrowArrayStream*) noexcept
    void* private_data


@cython.final
cdef class OwnedArray:
    cdef ArrowArray array

    def __dealloc__(self):
        if self.array.release != NULL:
            self.array.release(&self.array)


@cython.final
cdef class ArrowNumbers:
    """The chunks of an Arrow column, which stay in memory for as long as this object lives."""

    def __dealloc__(self):
        free(self.chunks)

    @property
    def shape(self):
        return (self.size,)


cdef ItemType type_in(const ArrowSchema* schema) noexcept:
    """Return the item type of `schema`. Its size is 0 unless the items are floats or integers."""
    cdef const char* formats = b"efgcsilCSIL"
    cdef const char* kinds = b"fffiiiiuuuu"
    cdef const char* sizes = b"24812481248"
    cdef int i
    if schema.dictionary == NULL:
        for i in range(11):
            if schema.format[0] == formats[i] and not schema.format[1]:
                return ItemType(kinds[i], sizes[i] - c"0", False)
    return ItemType(0, 0, False)


cdef int add_chunk(ArrowNumbers column, const ArrowArray* array, object owner) except -1:
    cdef const uint8_t* validity = <const uint8_t*>array.buffers[0] if array.null_count else NULL
    if array.length:
        reserve(&column.chunks, &column.room, column.chunk_count + 1, sizeof(Chunk))
        column.owners.append(owner)
        column.size += array.length
        column.has_nulls |= validity != NULL
        column.chunks[column.chunk_count] = Chunk(
            column.size, <const char*>array.buffers[1] + array.offset * column.type.size, validity,
            array.offset,
        )
        column.chunk_count += 1
    return 0


cdef int check(ArrowArrayStream* stream, int status) except -1:
    cdef const char* reason
    if status:
        reason = stream.get_last_error(stream)
        raise OSError(
            status, reason.decode(errors="replace") if reason else "Arrow's stream failed"
        )
    return 0


cdef ArrowNumbers new_column(const ArrowSchema* schema):
    cdef ArrowNumbers column = ArrowNumbers.__new__(ArrowNumbers)
    column.type, column.owners = type_in(schema), []
    return column if column.type.size else None


def numbers_in_array(schema, array, /):
    """Return the column in `schema` and `array`, the capsules of `__arrow_c_array__`.

    Return None unless the column holds floats or integers.
    """
    column = new_column(<ArrowSchema*>PyCapsule_GetPointer(schema, b"arrow_schema"))
    if column is not None:
        add_chunk(column, <ArrowArray*>PyCapsule_GetPointer(array, b"arrow_array"), array)
    return column


def numbers_in_stream(capsule, /):
    """Return the column in `capsule`, which is the result of `__arrow_c_stream__`.

    Return None unless the column holds floats or integers.
    """
    cdef ArrowArrayStream* stream = <ArrowArrayStream*>PyCapsule_GetPointer(
        capsule, b"arrow_array_stream"
    )
    cdef ArrowSchema schema
    cdef OwnedArray owner
    check(stream, stream.get_schema(stream, &schema))
    column = new_column(&schema)
    schema.release(&schema)
    while column is not None:
        owner = OwnedArray.__new__(OwnedArray)
        check(stream, stream.get_next(stream, &owner.array))
        if owner.array.release == NULL:
            break
        add_chunk(column, &owner.array, owner)
    return column
