"""Packs geometries from their well-known binary (WKB): ISO or extended, in either byte order.

No count is trusted. Room is made from the number of bytes, of which each point takes at least 16.
Nothing here recurses.
"""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.math cimport NAN, isnan
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from geodesic_core._native.geometry.io.values cimport BAD_OFFSET, NULL_VALUE, Value, Values
from geodesic_core._native.geometry.model.packed cimport (
    HOLE,
    INVALID,
    LINE,
    MISSING,
    POINT,
    SHELL,
    USABLE,
    Packed,
    end_geometry,
    end_sequence,
)
from geodesic_core._native.runtime.columns cimport Column, new_array
from geodesic_core._native.runtime.scratch cimport prefetch, reserve
from geodesic_core._native.runtime.tolerances cimport DEEPEST_DENSIFIED, DEEPEST_WKB

import numpy as np

cpdef enum:  # values for `nesting`, which is how deeply collections may be nested
    ANY_DEPTH = 0, AS_WKB = DEEPEST_WKB, AS_DENSIFIED = DEEPEST_DENSIFIED

cdef enum:
    AHEAD = 8  # how many values ahead to prefetch

cdef enum Fault:
    SOUND, NO_BYTES, BYTE_ORDER, CUT_OFF, COUNT, TRAILING, TYPE, MEMBER, NESTING, ONE_POINT
    SHORT_RING, OPEN_RING, NO_SHELL

# The message for each fault. Each is formatted with the reader's `detail` and `left`.
CAUSES = {
    BYTE_ORDER: "a geometry starts with the byte {0}, where WKB has 0 or 1 for its byte order",
    CUT_OFF: "its WKB is cut off: {0} more bytes are needed, but {1} are left",
    COUNT: "its WKB is cut off or has too large a count: {0} items cannot fit the {1} bytes left",
    TRAILING: "its WKB has {1} trailing bytes after the end of the geometry",
    TYPE: "its WKB has the unknown type {0}",
    MEMBER: "a multi-part geometry has a part of another type, {0}",
    NESTING: "its collections are nested more than {0} deep",
    ONE_POINT: "it has a line of only one point",
    SHORT_RING: "it has a ring of only {0} points",
    OPEN_RING: "it has a ring that is not closed",
    NO_SHELL: "it has a polygon with holes but an empty shell",
}
CURVES = dict(
    enumerate(["CircularString", "CompoundCurve", "CurvePolygon", "MultiCurve", "MultiSurface"], 8)
)

cdef object int64 = np.dtype(np.int64)


cdef struct Reader:
    const uint8_t* next
    size_t left
    bint swapped  # `swapped`, `kind`, `dimensions` and `srid` are from the last header read.
    uint32_t kind, dimensions  # `dimensions` has a bit for z and a bit for m.
    int32_t srid
    uint64_t detail  # the number that the message of a fault quotes


@cython.final
cdef class Structure:
    """How the sequences of some packed geometries are grouped, which only their writer needs."""

    def __dealloc__(self):
        free(self.parts)
        free(self.firsts)


@cython.final
cdef class Output:
    """The destination of a reader: `packed` for sequences, `structure` for parts.

    Either may be None. `deepest` limits the nesting of collections.
    """

    cdef Packed packed
    cdef Structure structure
    cdef size_t deepest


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


cdef inline void copy_doubles(void* to, const uint8_t* data, int n, bint swapped) noexcept nogil:
    """Copy `n` doubles, at most two, from `data` to `to`, reversing their bytes if `swapped`."""
    cdef uint32_t given[4]
    cdef uint32_t words[4]
    cdef int i
    if not swapped:
        memcpy(to, data, 8 * n)
        return
    memcpy(given, data, 8 * n)
    for i in range(2 * n):
        words[i] = reversed_bytes(given[i ^ 1])
    memcpy(to, words, 8 * n)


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
    """Read into `count` a number of items that each take at least `size` bytes.

    Return a fault if the count is cut off, or if so many items cannot fit in the bytes left.
    """
    if reader.left < 4:
        return fail(reader, CUT_OFF, 4)
    count[0] = take_word(reader)
    return fail(reader, COUNT, count[0]) if count[0] * size > reader.left else SOUND


cdef inline void add_part(Output out, const Reader* reader, uint32_t count) noexcept nogil:
    """Add the part whose header `reader` read last to `out.structure`, unless that is None."""
    if out.structure is not None:
        out.structure.parts[out.structure.count] = Part(reader.kind, reader.dimensions, count)
        out.structure.count += 1


cdef inline void add_sequence(
    Packed packed, const Reader* reader, const uint8_t* data, size_t n, int role
) noexcept nogil:
    cdef int extras = extra_ordinates(reader.dimensions)
    cdef size_t i, step = 16 + 8 * extras, start = packed.point_count
    if step == 16 and not reader.swapped:
        memcpy(packed.points + start, data, 16 * n)
    else:
        for i in range(n):
            copy_doubles(packed.points + start + i, data + i * step, 2, reader.swapped)
    if packed.extras:
        for i in range(n):
            packed.extras[start + i].values[:] = [NAN, NAN]
            copy_doubles(packed.extras + start + i, data + i * step + 16, extras, reader.swapped)
    end_sequence(packed, n, role)


cdef inline Fault read_sequence(Reader* reader, Output out, int role, uint32_t* n) noexcept nogil:
    """Read one sequence with this `role` into `out`, and return its fault or SOUND.

    `n` is set to its number of points. An empty sequence is not stored.
    """
    cdef size_t step = 16 + 8 * extra_ordinates(reader.dimensions)
    cdef double first[2]
    cdef double last[2]
    cdef Part* part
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
    copy_doubles(first, start, 2, reader.swapped)
    if role == POINT and isnan(first[0]) and isnan(first[1]):  # WKB writes an empty point as NaNs.
        return SOUND
    if role == LINE and n[0] == 1:
        return ONE_POINT
    if role >= SHELL:
        copy_doubles(last, reader.next - step, 2, reader.swapped)
        if n[0] < 3:
            return fail(reader, SHORT_RING, n[0])
        if first[0] != last[0] or first[1] != last[1]:
            return OPEN_RING
    if out.packed is not None:
        add_sequence(out.packed, reader, start, n[0], role)
    if out.structure is not None:
        part = out.structure.parts + out.structure.count - 1
        part.count += 1
    return SOUND


cdef inline Fault read_simple(Reader* reader, Output out) noexcept nogil:
    """Read the body of the point, line or polygon whose header was just read. Return any fault."""
    cdef uint32_t rings = 0, shell = 0, size
    add_part(out, reader, 0)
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


cdef Fault read_multiple(Reader* reader, Output out) noexcept nogil:
    cdef uint32_t count = 0, wanted = reader.kind - MULTIPLE
    cdef Fault fault = read_count(reader, 9, &count)
    add_part(out, reader, count)
    while count and not fault:
        fault, count = read_header(reader), count - 1
        if not fault:
            if reader.kind != wanted:
                return fail(reader, MEMBER, reader.kind)
            fault = read_simple(reader, out)
    return fault


cdef Fault read_value(Values values, Py_ssize_t row, Reader* reader, Output out) noexcept nogil:
    """Read value `row` of `values` into `out`, and return its fault or SOUND.

    `reader` is left at the end of the geometry, or at the fault.
    """
    cdef Value value = values.items[row]
    cdef uint64_t unread = 1  # the geometries still to be read, at all levels
    cdef uint64_t outside[DEEPEST_DENSIFIED]  # the unread geometries outside each open collection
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
        elif depth and depth == out.deepest:
            fault = fail(reader, NESTING, depth)
        else:
            fault, outside[depth] = read_count(reader, 9, &count), unread
            unread, depth = unread + count, depth + (out.deepest != ANY_DEPTH)
            add_part(out, reader, count)
    for i in range(0 if fault else reader.left):
        if reader.next[i] or not values.padded:
            return TRAILING
    return fault


cdef Output new_output(int nesting):
    cdef Output out = Output.__new__(Output)
    out.deepest = nesting
    return out


cdef void pack_all(Values values, Output out) noexcept nogil:
    cdef Reader reader
    cdef Py_ssize_t row
    cdef int status
    for row in range(values.count):
        prefetch(values.items[min(row + AHEAD, values.count - 1)].data)
        status = USABLE
        if read_value(values, row, &reader, out):
            status = MISSING if values.items[row].size == NULL_VALUE else INVALID
        end_geometry(out.packed, status)
        if out.structure is not None:
            out.structure.firsts[row + 1] = out.structure.count


def pack(Values values not None, bint structured=False, int nesting=AS_WKB):
    """Return `values` as packed geometries. A null is missing, and an unreadable value invalid.

    With `structured`, the result also keeps its parts and any z and m, so that it can be written
    again. `nesting` is how deeply collections may be nested.
    """
    cdef Output out = new_output(nesting)
    cdef Structure structure
    out.packed = Packed.__new__(Packed)
    out.packed.make_room(values.count, values.size // 16, values.size // 16)
    if structured:
        out.packed.structure = out.structure = structure = Structure.__new__(Structure)
        reserve(&structure.parts, &structure.part_room, values.size // 5 + 1, sizeof(Part))
        reserve(&structure.firsts, &structure.first_room, values.count + 1, sizeof(Py_ssize_t))
        structure.firsts[0] = 0
    with nogil:
        pack_all(values, out)
    if structured and has_extras(structure):
        out.packed.keep_extras()  # Few columns have z or m, so those that do are read twice.
        out.packed.size = out.packed.sequence_count = out.packed.point_count = structure.count = 0
        with nogil:
            pack_all(values, out)
    return out.packed


cdef bint has_extras(Structure structure) noexcept:
    cdef Py_ssize_t i
    for i in range(structure.count):
        if structure.parts[i].dimensions:
            return True
    return False


cdef inline int32_t srid_of(Value value) noexcept nogil:
    cdef Reader reader
    reader.next, reader.left = value.data, max(value.size, 0)
    return 0 if read_header(&reader) else max(reader.srid, 0)


def srids(Values values not None):
    """Return an array of the SRID of each of `values`, or 0 if it has none; or None if none has."""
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
    """Return a list of the bytes of `values` without their SRIDs, with None for the unreadable."""
    cdef list found = [None] * values.count
    cdef Output nowhere = new_output(AS_WKB)
    cdef Reader reader
    cdef Py_ssize_t row
    cdef const uint8_t* data
    for row in range(values.count):
        if not read_value(values, row, &reader, nowhere):
            data = values.items[row].data
            value = PyBytes_FromStringAndSize(<const char*>data, reader.next - data)
            if data[4 if data[0] else 1] & HAS_SRID >> 24:
                header = bytearray(value[:5])
                header[4 if data[0] else 1] ^= HAS_SRID >> 24
                value = bytes(header) + value[9:]
            found[row] = value
    return found


def fault_of(Values values not None, Py_ssize_t row, int nesting=AS_WKB):
    """Return why value `row` of `values` cannot be read, or None if it is readable or null."""
    cdef Reader reader
    cdef Value value = values.items[range(values.count)[row]]
    cdef Fault fault = read_value(values, row, &reader, new_output(nesting))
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
    """Return a message that names the format of a value, and says how to convert it.

    `start` is the first few bytes of a value that is not WKB. Return None if they are not known.
    """
    if start.startswith((b"00", b"01", b"\\x0")):
        return "it is hex text; decode it with bytes.fromhex, or Polars' .str.decode('hex')"
    if start.startswith(b"GP\0"):
        return "it is a GeoPackage blob; read the file with GeoPandas or pyogrio"
    if start.lstrip().startswith(b"{"):
        return "it is GeoJSON text; parse it with shapely.from_geojson"
    if start.lstrip().upper().startswith((b"PO", b"LI", b"MU", b"GE", b"SR")):
        return "it is WKT text; parse it with shapely.from_wkt"
    return None


def outermost_types(Packed packed not None, /):
    """Return the WKB type of each geometry of `packed`, or 0 for one that is not usable.

    `packed` must have its structure. This also changes `packed`: the first extra ordinate becomes
    NaN wherever it is an m, and not a z.
    """
    cdef Structure structure = packed.structure
    cdef const Part* part
    cdef Py_ssize_t row, i, s, at
    found = np.zeros(packed.size, np.int8)
    cdef signed char[::1] kinds = found
    for row in range(packed.size):
        if packed.statuses[row] != USABLE:
            continue
        kinds[row], s = <signed char>structure.parts[structure.firsts[row]].kind, packed.firsts[row]
        for i in range(structure.firsts[row], structure.firsts[row + 1]):
            part = structure.parts + i
            if part.kind <= WKB_POLYGON:
                if part.dimensions == 2:
                    for at in range(packed.starts[s], packed.starts[s + part.count]):
                        packed.extras[at].values[0] = NAN
                s += part.count
    return found
