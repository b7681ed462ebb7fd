"""Packs geometries from their well-known binary (WKB): ISO or extended, in either byte order.

No count is trusted. Room is made from the number of bytes, of which each point takes at least 16.
Nothing here recurses.
"""

from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.math cimport INFINITY, NAN, isnan
from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from geodesic_core._native.geometry.io.values cimport BAD_OFFSET, NULL_VALUE, Value, Values
from geodesic_core._native.geometry.model.rings cimport HOLE, LINE, POINT, SHELL
from geodesic_core._native.runtime.columns cimport Column, new_array
from geodesic_core._native.runtime.scratch cimport prefetch

import numpy as np

cdef enum:  # WKB's types. Those from 4 to 6 hold several of the type that is 3 less.
    WKB_POINT = 1, WKB_LINE = 2, WKB_POLYGON = 3, WKB_COLLECTION = 7

cdef enum:
    DEEPEST = 100  # collections in collections. Shapely's own reader recurses, and has no limit.
    NO_ROLE = HOLE + 1
    AHEAD = 8  # values

# Extended WKB has these flags in its type. ISO WKB adds 1000 to it for z, and 2000 for m.
cdef uint32_t HAS_Z = 0x80000000u, HAS_M = 0x40000000u, HAS_SRID = 0x20000000u

cdef enum Fault:
    SOUND, NO_BYTES, BYTE_ORDER, CUT_OFF, COUNT, TRAILING, TYPE, MEMBER, NESTING, ONE_POINT
    SHORT_RING, OPEN_RING, NO_SHELL

# Each takes the reader's `detail` and `left`.
CAUSES = {
    BYTE_ORDER: "a geometry starts with the byte {0}, where WKB has 0 or 1 for its byte order",
    CUT_OFF: "its WKB is cut off: {0} more bytes are needed, but {1} are left",
    COUNT: "its WKB is cut off or has too large a count: {0} items cannot fit the {1} bytes left",
    TRAILING: "its WKB has {1} trailing bytes after the end of the geometry",
    TYPE: "its WKB has the unknown type {0}",
    MEMBER: "a multi-part geometry has a part of another type, {0}",
    NESTING: f"its collections are nested more than {DEEPEST} deep",
    ONE_POINT: "it has a line of only one point",
    SHORT_RING: "it has a ring of only {0} points",
    OPEN_RING: "it has a ring that is not closed",
    NO_SHELL: "it has a polygon with holes but an empty shell",
}
CURVES = dict(
    enumerate(["CircularString", "CompoundCurve", "CurvePolygon", "MultiCurve", "MultiSurface"], 8)
)

cdef object int64 = np.dtype(np.int64), int8 = np.dtype(np.int8)


cdef struct Reader:
    const uint8_t* next
    size_t left
    bint swapped  # this and the next three are from the last header
    uint32_t kind, dimensions  # the second has a bit for z and a bit for m
    int32_t srid
    uint64_t detail  # of a fault


cdef struct Packed:
    double* xy
    int64_t* ends
    int64_t* owners
    int8_t* roles
    Py_ssize_t points, sequences, owner
    int least  # role that is stored


cdef inline Fault fail(Reader* reader, Fault fault, uint64_t detail) noexcept nogil:
    reader.detail = detail
    return fault


cdef inline void skip(Reader* reader, size_t size) noexcept nogil:
    reader.next, reader.left = reader.next + size, reader.left - size


cdef inline uint32_t reversed_bytes(uint32_t word) noexcept nogil:
    return word << 24 | (word & 0xff00u) << 8 | (word >> 8 & 0xff00u) | word >> 24


cdef inline uint32_t take_word(Reader* reader) noexcept nogil:
    cdef uint32_t word
    memcpy(&word, reader.next, 4)
    skip(reader, 4)
    return reversed_bytes(word) if reader.swapped else word


cdef inline void copy_xy(double* xy, const uint8_t* point, bint swapped) noexcept nogil:
    cdef uint32_t given[4]
    cdef uint32_t words[4]
    cdef int i
    if not swapped:
        memcpy(xy, point, 16)
        return
    memcpy(given, point, 16)
    for i in range(4):
        words[i] = reversed_bytes(given[i ^ 1])
    memcpy(xy, words, 16)


cdef inline Fault read_header(Reader* reader) noexcept nogil:
    if reader.left and reader.next[0] > 1:
        return fail(reader, BYTE_ORDER, reader.next[0])
    if reader.left < 5:
        return fail(reader, CUT_OFF, 5)
    reader.swapped = reader.next[0] != native_order()
    skip(reader, 1)
    cdef uint32_t code = take_word(reader), iso = code & ~(HAS_Z | HAS_M | HAS_SRID)
    reader.kind, reader.srid = iso % 1000 if iso < 4000 else iso, 0
    reader.dimensions = iso // 1000 | (code & HAS_Z != 0) | (code & HAS_M != 0) << 1
    if not WKB_POINT <= reader.kind <= WKB_COLLECTION:
        return fail(reader, TYPE, reader.kind)
    if code & HAS_SRID:
        if reader.left < 4:
            return fail(reader, CUT_OFF, 4)
        reader.srid = <int32_t>take_word(reader)
    return SOUND


cdef inline Fault read_count(Reader* reader, uint64_t size, uint32_t* count) noexcept nogil:
    """Of items that each take at least `size` bytes."""
    if reader.left < 4:
        return fail(reader, CUT_OFF, 4)
    count[0] = take_word(reader)
    return fail(reader, COUNT, count[0]) if count[0] * size > reader.left else SOUND


cdef inline void end_sequence(Packed* out, Py_ssize_t size, int role) noexcept nogil:
    out.points += size
    out.ends[out.sequences], out.owners[out.sequences] = out.points, out.owner
    out.roles[out.sequences] = <int8_t>role
    out.sequences += 1


cdef inline Fault read_sequence(Reader* reader, Packed* out, int role, uint32_t* n) noexcept nogil:
    """Sets `n` to its number of points. An empty one is not stored."""
    cdef size_t i, step = 16 + 8 * (reader.dimensions & 1) + 8 * (reader.dimensions >> 1)
    cdef double first[2]
    cdef double last[2]
    cdef Fault fault = SOUND
    n[0] = 1
    if role != POINT:
        fault = read_count(reader, step, n)
    elif reader.left < step:
        fault = fail(reader, CUT_OFF, step)
    if fault or n[0] == 0:
        return fault
    cdef const uint8_t* start = reader.next
    skip(reader, n[0] * step)
    copy_xy(first, start, reader.swapped)
    if role == POINT and isnan(first[0]) and isnan(first[1]):  # which is WKB's empty point
        return SOUND
    if role == LINE and n[0] == 1:
        return ONE_POINT
    if role >= SHELL:
        copy_xy(last, reader.next - step, reader.swapped)
        if n[0] < 3:
            return fail(reader, SHORT_RING, n[0])
        if first[0] != last[0] or first[1] != last[1]:
            return OPEN_RING
    if role >= out.least:
        for i in range(n[0]):
            copy_xy(out.xy + 2 * (out.points + i), start + i * step, reader.swapped)
        end_sequence(out, n[0], role)
    return SOUND


cdef inline Fault read_simple(Reader* reader, Packed* out) noexcept nogil:
    """What follows the header of a point, a line or a polygon."""
    cdef uint32_t rings = 0, shell = 0, size
    if reader.kind != WKB_POLYGON:
        return read_sequence(reader, out, POINT if reader.kind == WKB_POINT else LINE, &size)
    cdef Fault fault = read_count(reader, 4, &rings)
    if rings and not fault:
        fault = read_sequence(reader, out, SHELL, &shell)
    while rings > 1 and not fault:
        fault, rings = read_sequence(reader, out, HOLE, &size), rings - 1
        if size and not (shell or fault):
            return NO_SHELL
    return fault


cdef Fault read_multiple(Reader* reader, Packed* out) noexcept nogil:
    cdef uint32_t count = 0, wanted = reader.kind - 3
    cdef Fault fault = read_count(reader, 9, &count)
    while count and not fault:
        fault, count = read_header(reader), count - 1
        if not fault:
            if reader.kind != wanted:
                return fail(reader, MEMBER, reader.kind)
            fault = read_simple(reader, out)
    return fault


cdef Fault read_value(
    Values values, Py_ssize_t row, Reader* reader, Packed* out, bint any_depth
) noexcept nogil:
    """Leaves the reader at the end of the geometry, or at its fault."""
    cdef Value value = values.items[row]
    cdef uint64_t unread = 1  # geometries, at all levels
    cdef uint64_t outside[DEEPEST]  # how many of those are outside each open collection
    cdef uint32_t count = 0
    cdef size_t i, depth = 0
    cdef Fault fault = NO_BYTES if value.size < 0 else SOUND
    reader.next, reader.left, reader.detail = value.data, max(value.size, 0), 0
    while unread and not fault:
        while depth and unread == outside[depth - 1]:
            depth -= 1
        fault, unread = read_header(reader), unread - 1
        if fault:
            break
        if reader.kind <= WKB_POLYGON:
            fault = read_simple(reader, out)
        elif reader.kind < WKB_COLLECTION:
            fault = read_multiple(reader, out)
        elif depth == DEEPEST:
            fault = NESTING
        else:
            fault, outside[depth] = read_count(reader, 9, &count), unread
            unread, depth = unread + count, depth + (not any_depth)
    for i in range(0 if fault else reader.left):
        if reader.next[i] or not values.padded:
            return TRAILING
    return fault


cdef Fault check_value(Values values, Py_ssize_t row, Reader* reader, bint any_depth) noexcept:
    cdef Packed nowhere
    nowhere.least = NO_ROLE
    return read_value(values, row, reader, &nowhere, any_depth)


cdef void pack_all(Values values, Packed* out, bint any_depth) noexcept nogil:
    cdef Reader reader
    cdef Py_ssize_t row, points, sequences, i
    for row in range(values.count):
        prefetch(values.items[min(row + AHEAD, values.count - 1)].data)
        points, sequences = out.points, out.sequences
        if read_value(values, row, &reader, out, any_depth):
            out.points, out.sequences = points, sequences
            for i in range(4):
                out.xy[2 * points + i] = NAN if values.items[row].size == NULL_VALUE else INFINITY
            end_sequence(out, 2, max(out.least, LINE))
        out.owner += 1


def pack(Values values not None, int least, Py_ssize_t start, bint any_depth=False):
    """The fields of `Packed` for the sequences whose role is `least` or later. Owners count from
    `start`. A null value gives a sequence of NaN, and one that cannot be read gives infinities, so
    that later code takes them as missing and as invalid."""
    cdef Py_ssize_t room = values.size // 16 + 2 * values.count + 1
    cdef Column columns[4]
    xy, ends = new_array((room, 2), columns), new_array(room, columns + 1)
    owners, roles = new_array(room, columns + 2), new_array(room // 8 + 1, columns + 3)
    cdef Packed out = Packed(
        <double*>columns[0].data, <int64_t*>columns[1].data, <int64_t*>columns[2].data,
        <int8_t*>columns[3].data, 0, 0, start, least,
    )
    with nogil:
        pack_all(values, &out, any_depth)
    n = out.sequences
    return xy[: out.points], ends[:n].view(int64), roles.view(int8)[:n], owners[:n].view(int64)


cdef inline int32_t srid_of(Value value) noexcept nogil:
    cdef Reader reader
    reader.next, reader.left = value.data, max(value.size, 0)
    return 0 if read_header(&reader) else max(reader.srid, 0)


def srids(Values values not None):
    """That of each value, or 0 where it has none. None if no value has one."""
    cdef Py_ssize_t row, first = 0
    cdef Column column
    with nogil:
        while first < values.count and not srid_of(values.items[first]):
            prefetch(values.items[min(first + 2 * AHEAD, values.count - 1)].data)
            first += 1
    if first == values.count:
        return None
    found = new_array(values.count, &column)
    with nogil:
        for row in range(values.count):
            (<int64_t*>column.data)[row] = srid_of(values.items[row])
    return found.view(int64)


def as_bytes(Values values not None):
    """A list of the values, each without its SRID. Those that cannot be read are None."""
    cdef list found = [None] * values.count
    cdef Reader reader
    cdef Py_ssize_t row
    cdef const uint8_t* data
    for row in range(values.count):
        if not check_value(values, row, &reader, False):
            data = values.items[row].data
            value = PyBytes_FromStringAndSize(<const char*>data, reader.next - data)
            if data[4 if data[0] else 1] & HAS_SRID >> 24:
                header = bytearray(value[:5])
                header[4 if data[0] else 1] ^= HAS_SRID >> 24
                value = bytes(header) + value[9:]
            found[row] = value
    return found


def first_fault(Values values not None, bint any_depth=False):
    """Why the first value cannot be read. None if it can, or is null."""
    cdef Reader reader
    cdef Value value = values.items[0]
    cdef Fault fault = check_value(values, 0, &reader, any_depth) if values.count else SOUND
    if fault == SOUND or value.size == NULL_VALUE:
        return None
    if fault == NO_BYTES:
        if value.size == BAD_OFFSET:
            return "its offsets point outside the Arrow array's data"
        return "it has a null part or ordinate, but in GeoArrow only a whole geometry may be null"
    if fault == TYPE and reader.detail in CURVES:
        return f"it has a curved part ({CURVES[reader.detail]}); replace curves with lines first"
    cause = CAUSES[fault].format(reader.detail, reader.left)
    if fault == BYTE_ORDER and reader.next == value.data:
        return other_format((<const char*>value.data)[: min(value.size, 8)]) or cause
    return cause


def other_format(start):
    """What the first few bytes of a value show it to be, if not WKB, and how to convert that."""
    if start.startswith((b"00", b"01", b"\\x0")):
        return "it is hex text; decode it with bytes.fromhex, or Polars' .str.decode('hex')"
    if start.startswith(b"GP\0"):
        return "it is a GeoPackage blob; read the file with GeoPandas or pyogrio"
    if start.lstrip().startswith(b"{"):
        return "it is GeoJSON text; parse it with shapely.from_geojson"
    if start.lstrip().upper().startswith((b"PO", b"LI", b"MU", b"GE", b"SR")):
        return "it is WKT text; parse it with shapely.from_wkt"
    return None
