"""The legs of a path: their lengths, and the points that cut them into equal parts."""

from cpython.object cimport PyObject
from libc.math cimport ceil, fmax
from libc.stdlib cimport free
from libc.string cimport memcpy

from geodesic_core._native.geodesy.validity cimport usable_point
from geodesic_core._native.ops.exact cimport DISTANCE
from geodesic_core._native.ops.interpolate cimport FractionBatch, push_fraction, solve_fractions
from geodesic_core._native.runtime.block cimport BATCH_ROWS
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.columns cimport (
    QUICK_ROWS,
    Arguments,
    allocate,
    column_of,
    item,
    new_array,
    packed,
    read_arguments,
    release,
    shifted,
)
from geodesic_core._native.runtime.rows cimport run_released


cdef int measure_legs(const CCall* call, Column lat, Column lon, Py_ssize_t n, Column to) except -1:
    """Write to `to` the lengths of the legs between `n` points. Return whether all are valid."""
    cdef Column x[4]
    x[:] = [lat, lon, shifted(lat, 1), shifted(lon, 1)]
    return run_released(&DISTANCE, call, n - 1, x, &to)


cdef bint read_path(const CCall* call, Arguments* to, lat, lon) noexcept:
    """Read `lat` and `lon` into `to`, and return whether they are a short, plain path.

    The path must have a first point, which must be usable. That is checked here, since the point
    may have no leg.
    """
    cdef PyObject* values[2]
    values[:] = [<PyObject*>lat, <PyObject*>lon]
    if not read_arguments(to, values, 2, QUICK_ROWS) or to.rows < 1:
        return False
    return usable_point(call, item(to.columns[0], 0), item(to.columns[1], 0))


def quick_legs(Call call not None, lat, lon, /):
    """Return an array of 0 and then the length of each leg of the path `lat`, `lon`.

    Return None unless the path is short, plain and valid.
    """
    cdef Arguments x
    cdef Column y
    try:
        if read_path(&call.c, &x, lat, lon):
            legs = new_array(x.rows, &y)
            (<double*>y.data)[0] = 0
            if measure_legs(&call.c, x.columns[0], x.columns[1], x.rows, shifted(y, 1)):
                return legs
    finally:
        release(&x)


cdef double count_points(double* legs, Py_ssize_t n, double spacing) noexcept nogil:
    cdef double total = 0
    cdef Py_ssize_t i
    for i in range(n):
        total += fmax(ceil(legs[i] / spacing), 1) if i < n - 1 else 1  # NaN counts as 1
        legs[i] = total
    return total


def to_ends(double[::1] legs):
    """Replace each of `legs` by the row of the dense path at which the next vertex falls.

    On entry, `legs` has the length in spacings of the leg from each vertex. The last vertex has no
    leg, and its entry is ignored. Return the number of rows of the dense path.
    """
    return count_points(&legs[0], legs.shape[0], 1)


cdef void place_points(
    const CCall* call, Column lat, Column lon, const double* ends, Py_ssize_t leg,
    Py_ssize_t start, Py_ssize_t stop, double* out_lat, double* out_lon,
) noexcept nogil:
    cdef FractionBatch batch
    cdef double first, cuts
    cdef Py_ssize_t ahead, row
    while start < stop:
        batch.size = 0
        for row in range(start, min(stop, start + BATCH_ROWS)):
            leg += ends[leg] <= row
            first = ends[leg - 1] if leg else 0
            cuts = ends[leg] - first
            ahead = leg + (cuts > 1)  # a vertex alone does not depend on the next
            push_fraction(
                &batch, item(lat, leg), item(lon, leg), item(lat, ahead), item(lon, ahead),
                (row - first) / cuts,
            )
        solve_fractions(&batch, call)
        memcpy(out_lat + start, batch.lat, batch.size * sizeof(double))
        memcpy(out_lon + start, batch.lon, batch.size * sizeof(double))
        start += batch.size


def fill_dense(
    Call call not None, const double[:] lat, const double[:] lon, const double[::1] ends,
    Py_ssize_t leg, Py_ssize_t start, Py_ssize_t stop, double[::1] out_lat, double[::1] out_lon,
):
    """Write the rows from `start` to `stop` of the dense path to `out_lat` and `out_lon`.

    `ends` is as `to_ends` leaves it, and `leg` is the leg that holds the row `start`.
    """
    with nogil:
        place_points(
            &call.c, column_of(lat), column_of(lon), &ends[0], leg, start, stop,
            &out_lat[0], &out_lon[0],
        )


def quick_densify(Call call not None, lat, lon, double spacing, /):
    """Return the path `lat`, `lon` with points added so that no leg is longer than `spacing`.

    Return None unless the path is plain and valid, and both it and the result are short.
    """
    cdef Arguments x
    cdef Column y[2]
    cdef double* ends = NULL
    cdef double total
    try:
        if not read_path(&call.c, &x, lat, lon):
            return None
        ends = allocate(x.rows)
        if not measure_legs(&call.c, x.columns[0], x.columns[1], x.rows, packed(ends)):
            return None
        total = count_points(ends, x.rows, spacing)
        if not total <= QUICK_ROWS:
            return None
        dense = new_array(<Py_ssize_t>total, y), new_array(<Py_ssize_t>total, y + 1)
        with nogil:
            place_points(
                &call.c, x.columns[0], x.columns[1], ends, 0, 0, <Py_ssize_t>total,
                <double*>y[0].data, <double*>y[1].data,
            )
        return dense
    finally:
        free(ends)
        release(&x)
