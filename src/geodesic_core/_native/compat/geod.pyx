"""Short, plain calls in the order and the ranges of pyproj's Geod.

The functions that return results give None for input that is long, or is not plain.
"""

from cpython.array cimport array, clone
from cpython.object cimport PyObject
from libc.stdlib cimport free

from geodesic_core._native.ops.exact cimport DIRECT, INVERSE
from geodesic_core._native.ops.legs cimport measure_legs
from geodesic_core._native.runtime.block cimport Routine, run_row
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.columns cimport (
    QUICK_ROWS,
    Arguments,
    Column,
    allocate,
    constant,
    item,
    new_array,
    packed,
    read_arguments,
    read_number,
    release,
)
from geodesic_core._native.runtime.rows cimport run_released

cdef array DOUBLES = array("d")

cdef enum:
    AZIS_KEEP = 0x100


cdef inline double opposite(double azimuth, double half_turn) noexcept nogil:
    """Return the reverse of `azimuth`. A zero of either sign becomes a positive `half_turn`."""
    return azimuth - half_turn if azimuth > 0 else azimuth + half_turn


cdef void turn_round(Call call, double* azimuths, Py_ssize_t n) noexcept:
    cdef double half_turn = 2 * call.c.angle.right
    cdef Py_ssize_t i
    for i in range(n):
        azimuths[i] = opposite(azimuths[i], half_turn)


def reverse(Call call not None, double[::1] azimuths):
    """Reverse each of `azimuths` by a half turn, in place."""
    turn_round(call, &azimuths[0], azimuths.shape[0])


cdef object like(object model, const double* values, Py_ssize_t n):
    """Return `n` `values` as the list, tuple or array.array that `model` is, or as an ndarray."""
    cdef Column column
    cdef Py_ssize_t i
    if type(model) is list or type(model) is tuple or type(model) is array:
        items = [values[i] for i in range(n)]
        return array("d", items) if type(model) is array else type(model)(items)
    made = new_array(n, &column)
    for i in range(n):
        (<double*>column.data)[i] = values[i]
    return made


cdef tuple solve(const Routine* routine, Call call, a, b, c, d, bint back):
    """Run `routine`, INVERSE or DIRECT, on `a`, `b`, `c` and `d`, which are in our own order.

    Return the results in pyproj's order and types, with a back azimuth if `back` is set. Return
    None unless the arguments are four numbers, or four short and plain sequences.
    """
    cdef double row[4]
    cdef double found[3]
    if (
        read_number(a, row) and read_number(b, row + 1)
        and read_number(c, row + 2) and read_number(d, row + 3)
    ):
        run_row(routine, &call.c, row, found)
        turn_round(call, found + 2, back)
        if routine == &INVERSE:
            return found[1], found[2], found[0]
        return found[1], found[0], found[2]

    cdef Arguments x
    cdef PyObject* values[4]
    cdef Column y[3]
    cdef double* data = NULL
    cdef Py_ssize_t n
    values[:] = [<PyObject*>a, <PyObject*>b, <PyObject*>c, <PyObject*>d]
    try:
        if not read_arguments(&x, values, 4, QUICK_ROWS) or x.foreign or x.sequences != 0b1111:
            return None
        n = x.rows
        data = allocate(3 * n)
        y[:] = [packed(data), packed(data + n), packed(data + 2 * n)]
        run_released(routine, &call.c, n, x.columns, y)
        turn_round(call, data + 2 * n, n * back)
        if routine == &INVERSE:
            return like(b, data + n, n), like(a, data + 2 * n, n), like(d, data, n)
        return like(b, data + n, n), like(a, data, n), like(c, data + 2 * n, n)
    finally:
        free(data)
        release(&x)


def inv(Call call not None, lon1, lat1, lon2, lat2, bint back, /):
    return solve(&INVERSE, call, lat1, lon1, lat2, lon2, back)


def fwd(Call call not None, lon, lat, azimuth, distance, bint back, /):
    return solve(&DIRECT, call, lat, lon, azimuth, distance, back)


def reversed_azimuths(Call call not None, azimuths, /):
    cdef Arguments x
    cdef PyObject* value = <PyObject*>azimuths
    cdef double* data = NULL
    cdef Py_ssize_t i
    try:
        if read_arguments(&x, &value, 1, QUICK_ROWS) and not x.foreign:
            data = allocate(x.rows + 1)
            for i in range(x.rows if x.sequences else 1):
                data[i] = opposite(item(x.columns[0], i), 2 * call.c.angle.right)
            return like(azimuths, data, x.rows) if x.sequences else data[0]
    finally:
        free(data)
        release(&x)


def line_lengths(Call call not None, lons, lats, /):
    cdef Arguments x
    cdef PyObject* values[2]
    cdef double* legs = NULL
    values[:] = [<PyObject*>lats, <PyObject*>lons]
    try:
        if read_arguments(&x, values, 2, QUICK_ROWS) and x.sequences == 0b11 and x.rows:
            if x.foreign:
                return None
            legs = allocate(x.rows)
            measure_legs(&call.c, x.columns[0], x.columns[1], x.rows, packed(legs))
            return like(lons, legs, x.rows - 1)
    finally:
        free(legs)
        release(&x)


cdef int walk_into(
    Call call, const double* line, double first, Py_ssize_t n, double* lons, double* lats,
    double* azimuths, bint back,
) except -1:
    cdef Column x[4]
    cdef Column y[3]
    cdef Py_ssize_t i
    cdef double* data = allocate(2 * n)
    try:
        for i in range(n):
            data[i] = (first + i) * line[3]
        x[:] = [constant(line), constant(line + 1), constant(line + 2), packed(data)]
        y[:] = [packed(lats), packed(lons), packed(azimuths if azimuths else data + n)]
        run_released(&DIRECT, &call.c, n, x, y)
        turn_round(call, <double*>y[2].data, n * back)
    finally:
        free(data)
    return 0


def walk(
    Call call not None, tuple line, double first, double[::1] lons, double[::1] lats,
    double[::1] azimuths, bint back, /,
):
    """Fill `lons`, `lats` and `azimuths` at the steps `first`, `first + 1`, ... along a geodesic.

    `line` is a latitude, a longitude, an azimuth and the length of a step. `azimuths` may be None,
    and gets back azimuths if `back` is set.
    """
    cdef double[4] start = line
    cdef double* headings = NULL if azimuths is None else &azimuths[0]
    walk_into(call, start, first, lons.shape[0], &lons[0], &lats[0], headings, back)


def short_walk(Call call not None, tuple line, double first, count, flags, bint back, /):
    """Return new arrays of the longitudes, latitudes and azimuths of `count` steps of `walk`.

    The azimuths are None unless `flags` has AZIS_KEEP. The whole result is None if `count` is
    negative or over QUICK_ROWS.
    """
    if not 0 <= count <= <int>QUICK_ROWS:
        return None
    cdef double[4] start = line
    cdef Py_ssize_t n = count
    cdef array lons = clone(DOUBLES, n, False), lats = clone(DOUBLES, n, False)
    cdef array azimuths = clone(DOUBLES, n, False) if <int>flags & AZIS_KEEP else None
    cdef double* headings = NULL if azimuths is None else azimuths.data.as_doubles
    walk_into(call, start, first, n, lons.data.as_doubles, lats.data.as_doubles, headings, back)
    return lons, lats, azimuths
