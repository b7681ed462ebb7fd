"""Reads and writes ranges of rows, in C order, of arrays of any layout."""

from libc.math cimport NAN
from libc.stdint cimport intptr_t, uint64_t
from libc.stdlib cimport malloc
from libc.string cimport memcpy

from geodesic_core._native.runtime.layout cimport MAX_AXES, Chunk
from geodesic_core._native.runtime.numbers cimport read_numbers, write_numbers

cdef enum:
    CACHE_LINE = 64
    BITMAP_ROWS = 1024  # how many of Arrow's validity bits are turned into bytes at a time

# NULLS[b] expands the byte b of Arrow's validity bits to a byte for each row, which is 1 if null.
cdef uint8_t NULLS[256][8]
for bits in range(256):
    for place in range(8):
        NULLS[bits][place] = not bits >> place & 1


cdef bint lay_out(
    Strided* to, const Py_buffer* view, int ndim, const Py_ssize_t* shape
) noexcept nogil:
    """Set the data and the axes of `to` from `view`, broadcast to the `ndim` axes of `shape`.

    Return False if memory ran out.
    """
    cdef Axis axes[MAX_AXES]
    cdef Py_ssize_t stride, packed_stride = view.itemsize
    cdef int k, own, count = 0
    axes[0] = Axis(1, 0)
    for k in range(ndim - 1, -1, -1):
        own, stride = k - (ndim - view.ndim), 0
        if own >= 0 and view.shape[own] != 1:
            stride = view.strides[own] if view.strides else packed_stride  # ctypes gives none
            packed_stride *= view.shape[own]
        if shape[k] == 1:
            continue
        if count and stride == axes[count - 1].length * axes[count - 1].stride:
            axes[count - 1].length *= shape[k]
        else:
            axes[count] = Axis(shape[k], stride)
            count += 1
    to.data, to.inner, to.depth, to.outer = <char*>view.buf, axes[0], max(count - 1, 0), NULL
    if to.depth:
        to.outer = <Axis*>malloc(to.depth * sizeof(Axis))
        if to.outer == NULL:
            return False
        memcpy(to.outer, axes + 1, to.depth * sizeof(Axis))
    return True


# A cursor over a range of rows. It holds the part of the range that lies along one pass of the
# inner axis, and so at one stride. Its length is 0 once the range is used up.
cdef struct Stretch:
    Py_ssize_t offset, length
    Py_ssize_t done  # the rows of the range before this stretch
    Py_ssize_t origin  # the offset at which this pass of the inner axis starts
    Py_ssize_t index[MAX_AXES]  # the index along each outer axis


cdef inline void first_stretch(
    Stretch* s, const Strided* array, Py_ssize_t start, Py_ssize_t n
) noexcept nogil:
    cdef Py_ssize_t rest
    cdef int k
    s.done = s.origin = 0
    if array.depth:
        rest, start = start // array.inner.length, start % array.inner.length
        for k in range(array.depth):
            rest, s.index[k] = rest // array.outer[k].length, rest % array.outer[k].length
            s.origin += s.index[k] * array.outer[k].stride
    s.offset = s.origin + start * array.inner.stride
    s.length = min(n, array.inner.length - start)


cdef inline void next_stretch(Stretch* s, const Strided* array, Py_ssize_t n) noexcept nogil:
    cdef int k
    s.done += s.length
    for k in range(array.depth):
        s.index[k] += 1
        s.origin += array.outer[k].stride
        if s.index[k] < array.outer[k].length:
            break
        s.origin -= s.index[k] * array.outer[k].stride
        s.index[k] = 0
    s.offset, s.length = s.origin, min(n - s.done, array.inner.length)


cdef void blank(
    const uint8_t* mask, Py_ssize_t stride, Py_ssize_t n, double* values, uint8_t* absent
) noexcept nogil:
    """Set to NaN each of `n` `values` that `mask` marks, and mark it in `absent` if not NULL."""
    cdef uint64_t flags, known, bits
    cdef Py_ssize_t i = 0
    cdef int k
    while stride == 1 and i + 8 <= n:  # Take eight rows at a time; most such groups have no mask.
        memcpy(&flags, mask + i, 8)
        if flags:
            for k in range(8):  # a double of all ones is a NaN
                memcpy(&bits, values + i + k, 8)
                bits |= -<uint64_t>(mask[i + k] != 0)
                memcpy(values + i + k, &bits, 8)
            if absent:
                memcpy(&known, absent + i, 8)
                known |= flags
                memcpy(absent + i, &known, 8)
        i += 8
    for i in range(i, n):
        if mask[i * stride]:
            values[i] = NAN
            if absent:
                absent[i] = 1


cdef inline uint8_t* from_row(uint8_t* absent, Py_ssize_t row) noexcept nogil:
    return absent + row if absent else NULL


cdef const Chunk* chunk_of(const Source* source, Py_ssize_t row) noexcept nogil:
    cdef Py_ssize_t low = 0, high = source.chunk_count - 1, middle
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if source.chunks[middle].end <= row else (low, middle)
    return source.chunks + low


cdef inline Py_ssize_t start_of(const Source* source, const Chunk* chunk) noexcept nogil:
    return (chunk - 1).end if chunk > source.chunks else 0


cdef void read_chunks(
    const Source* source, Py_ssize_t row, Py_ssize_t step, Py_ssize_t n, double* to, uint8_t* absent
) noexcept nogil:
    """Convert `n` rows of the Arrow column `source`, from `row` on, to doubles in `to`.

    `step` is 1, or 0 to repeat that one row `n` times. A null reads as NaN, and is marked in
    `absent` unless that is NULL.
    """
    cdef uint8_t nulls[BITMAP_ROWS + 16]
    cdef const Chunk* chunk = chunk_of(source, row)
    cdef ItemType type = source.values.type
    cdef Py_ssize_t i, first, bit, size, done = 0
    while done < n:
        chunk += chunk.end == row
        first, size = row - start_of(source, chunk), min(n - done, <Py_ssize_t>BITMAP_ROWS)
        if step:
            size = min(size, chunk.end - row)
        read_numbers(type, chunk.values + first * type.size, step * type.size, size, to + done)
        if chunk.validity:
            bit = chunk.first_bit + first
            for i in range((bit % 8 + (size - 1) * step) // 8 + 1):
                memcpy(nulls + 8 * i, NULLS[chunk.validity[bit // 8 + i]], 8)
            blank(nulls + bit % 8, step, size, to + done, from_row(absent, done))
        row, done = row + step * size, done + size


cdef Place place_of(const Source* source, Py_ssize_t start, Py_ssize_t n) noexcept nogil:
    """Return the place of the `n` rows of `source` from `start`.

    The place is unknown if `source` has a mask or Arrow chunks, or if the rows span three axes.
    """
    cdef const Strided* values = &source.values
    cdef Py_ssize_t along, lines_after
    cdef Stretch s
    if source.mask.data or source.chunks:
        return Place(is_known=False, is_fixed=False, offset=0, along=0)
    first_stretch(&s, values, start, n)
    if s.length == n:
        return Place(is_known=True, is_fixed=values.inner.stride == 0, offset=s.offset, along=-1)
    along = values.inner.length - s.length
    lines_after = values.outer[0].length - 1 - s.index[0]
    return Place(n - s.length <= lines_after * values.inner.length, False, s.offset, along)


cdef const double* in_place(const Source* source, Py_ssize_t start, Py_ssize_t n) noexcept nogil:
    """Return a pointer to the `n` rows of `source` from `start`, or NULL if they need a copy.

    They need none if they are contiguous doubles, and none of them can be absent.
    """
    cdef const Strided* values = &source.values
    cdef const Chunk* chunk
    cdef Stretch s
    if source.mask.data:
        return NULL
    if source.chunks == NULL:
        first_stretch(&s, values, start, n)
        if s.length < n or values.inner.stride != sizeof(double):
            return NULL
        if not holds_doubles(values.type, values.data + s.offset):
            return NULL
        return <const double*>(values.data + s.offset)
    if values.depth or values.inner.stride != 1:
        return NULL
    chunk = chunk_of(source, start)
    if chunk.validity or chunk.end < start + n or not holds_doubles(values.type, chunk.values):
        return NULL
    return <const double*>chunk.values + (start - start_of(source, chunk))


cdef void read_repeats(
    const Strided* values, const Stretch* first, Py_ssize_t n, double* to
) noexcept nogil:
    """Convert `n` rows of `values`, from the stretch `first` on, to doubles in `to`.

    `values` has two axes, and repeats each item along the inner one. The items are converted
    together, at the end of `to`, which is quicker if the repeats are few.
    """
    cdef Py_ssize_t i, k, start = 0, stop = first.length, repeats = values.inner.length
    cdef Py_ssize_t count = 1 + (n - first.length + repeats - 1) // repeats
    cdef double* items = to + n - count
    cdef double item
    read_numbers(values.type, values.data + first.offset, values.outer[0].stride, count, items)
    for i in range(count):
        item = items[i]
        for k in range(start, stop):
            to[k] = item
        start, stop = stop, min(stop + repeats, n)


cdef const double* read_rows(
    const Source* source, Py_ssize_t start, Py_ssize_t n, double* stage, uint8_t* absent
) noexcept nogil:
    """Return the `n` rows of `source` from `start` as doubles: in place, or converted in `stage`.

    A masked or null row reads as NaN, and is marked in `absent` unless that is NULL.
    """
    cdef const Strided* values = &source.values
    cdef const Strided* mask = &source.mask
    cdef const double* found = in_place(source, start, n)
    cdef Stretch s
    if found:
        return found
    first_stretch(&s, values, start, n)
    if values.depth == 1 and values.inner.stride == 0 and source.chunks == NULL and n:
        read_repeats(values, &s, n, stage)
        s.length = 0
    while s.length:
        if source.chunks:
            read_chunks(
                source, s.offset, values.inner.stride, s.length, stage + s.done,
                from_row(absent, s.done),
            )
        else:
            read_numbers(
                values.type, values.data + s.offset, values.inner.stride, s.length, stage + s.done
            )
        next_stretch(&s, values, n)
    if mask.data:
        first_stretch(&s, mask, start, n)
        while s.length:
            blank(
                <uint8_t*>mask.data + s.offset, mask.inner.stride, s.length, stage + s.done,
                from_row(absent, s.done),
            )
            next_stretch(&s, mask, n)
    return stage


cdef void add_upcoming(Upcoming* upcoming, const Source* source, Py_ssize_t start) noexcept nogil:
    """Add to `upcoming` the memory of `source` from row `start` on.

    Nothing is added unless that memory runs forwards at one stride.
    """
    cdef const Strided* values = &source.values
    cdef const Chunk* chunk
    cdef const char* data
    cdef Py_ssize_t stride = values.inner.stride
    cdef int c
    if values.depth or stride <= 0:
        return
    if source.chunks:
        chunk, stride = chunk_of(source, start), values.type.size
        data = chunk.values + (start - start_of(source, chunk)) * stride
    else:
        data = values.data + start * stride
    for c in range(upcoming.count):  # the columns of one table share their cache lines
        if stride <= CACHE_LINE and -stride < <intptr_t>data - <intptr_t>upcoming.data[c] < stride:
            return
    upcoming.data[upcoming.count], upcoming.row_bytes[upcoming.count] = data, stride
    upcoming.count += 1


cdef void write_rows(
    const Strided* target, Py_ssize_t start, Py_ssize_t n, const double* values
) noexcept nogil:
    cdef Stretch s
    first_stretch(&s, target, start, n)
    while s.length:
        write_numbers(
            target.type, target.data + s.offset, target.inner.stride, s.length, values + s.done
        )
        next_stretch(&s, target, n)


cdef bint same_items(const Strided* a, const Strided* b) noexcept nogil:
    """Return whether each row of `a` is the same memory as that row of `b`, which has a's shape."""
    cdef bint same = (
        a.data == b.data and a.type.size == b.type.size and a.depth == b.depth
        and a.inner.length == b.inner.length and a.inner.stride == b.inner.stride
    )
    cdef int k
    for k in range(a.depth if same else 0):
        same &= a.outer[k].length == b.outer[k].length and a.outer[k].stride == b.outer[k].stride
    return same


cdef struct AddressRange:
    intptr_t low, high


cdef AddressRange extent_of(const Strided* array) noexcept nogil:
    cdef AddressRange extent = AddressRange(
        <intptr_t>array.data, <intptr_t>array.data + array.type.size
    )
    cdef Axis axis
    cdef int k
    for k in range(-1, array.depth):
        axis = array.inner if k < 0 else array.outer[k]
        extent.low += min(0, (axis.length - 1) * axis.stride)
        extent.high += max(0, (axis.length - 1) * axis.stride)
    return extent


cdef bint may_overlap(const Strided* a, const Strided* b) noexcept nogil:
    """Return False only if `a` and `b` share no byte. Neither may be empty."""
    cdef AddressRange p = extent_of(a), q = extent_of(b)
    cdef Py_ssize_t step = max(a.inner.stride, -a.inner.stride), offset
    if p.high <= q.low or q.high <= p.low:
        return False
    if a.depth or b.depth or a.inner.stride != b.inner.stride or step == 0:
        return True
    # Columns of one table interleave without touching.
    offset = ((<intptr_t>a.data - <intptr_t>b.data) % step + step) % step
    return offset < b.type.size or offset + a.type.size > step


cdef bint may_overlap_source(const Strided* target, const Source* source) noexcept nogil:
    cdef ItemType type = source.values.type
    cdef const Chunk* chunk
    cdef Strided part
    cdef Py_ssize_t i
    if source.chunks == NULL:
        return may_overlap(target, &source.values)
    for i in range(source.chunk_count):
        chunk = source.chunks + i
        part = Strided(
            <char*>chunk.values, type, Axis(chunk.end - start_of(source, chunk), type.size), 0, NULL
        )
        if may_overlap(target, &part):
            return True
    return False
