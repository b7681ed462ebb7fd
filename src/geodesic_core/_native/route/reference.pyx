"""Positions along a path, by their distance from its start."""

from cpython.object cimport PyObject
from libc.math cimport isinf, isnan

from geodesic_core._native.geodesy.angles cimport compass, longitude
from geodesic_core._native.geodesy.core cimport CCall, Input, Output
from geodesic_core._native.geodesy.sums cimport Sum, accumulate, value_of
from geodesic_core._native.ops.exact cimport DIRECT
from geodesic_core._native.runtime.block cimport BATCH, run_block
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.columns cimport (
    QUICK_ROWS,
    Arguments,
    Column,
    column_of,
    item,
    new_array,
    packed,
    read_arguments,
    release,
    shifted,
)


def running_totals(double[::1] values):
    """Replace each value by the compensated sum up to it."""
    cdef Sum total = Sum(0, 0)
    cdef Py_ssize_t i
    with nogil:
        for i in range(values.shape[0]):
            accumulate(&total, values[i])
            values[i] = value_of(total)


cdef class Milestones:
    """Each vertex of a path: how far along it is, its latitude and longitude, and its heading."""

    cdef const double[:, ::1] table

    def __cinit__(self, const double[:, ::1] table):
        self.table = table

    cdef bint place(self, const CCall* given, Column at, Py_ssize_t n, Column* to) noexcept nogil:
        """Returns whether no distance is infinite."""
        cdef CCall call = CCall(given.ellipsoid, given.angle, given.radius, True)
        cdef double stage[7][BATCH]
        cdef Py_ssize_t vertex[BATCH]
        cdef Input x[4]
        cdef Output y[3]
        cdef const double* starts = &self.table[0, 0]
        cdef Py_ssize_t count = self.table.shape[1], done = 0, width, half
        cdef double distance
        cdef bint valid = True
        cdef int i, c, size
        x[:] = [&stage[0][0], &stage[1][0], &stage[2][0], &stage[3][0]]
        y[:] = [&stage[4][0], &stage[5][0], &stage[6][0]]
        while done < n:
            size, width = <int>min(n - done, <Py_ssize_t>BATCH), count
            for i in range(size):
                stage[3][i], vertex[i] = item(at, done + i), 0
            while width > 1:  # all the rows bisect in step, so that their loads overlap
                half = width // 2
                for i in range(size):
                    vertex[i] += half * (starts[vertex[i] + half] <= stage[3][i])
                width -= half
            for i in range(size):
                distance = stage[3][i]
                for c in range(3):
                    stage[c][i] = self.table[1 + c, vertex[i]]
                if not (isnan(distance) or isinf(distance)):
                    stage[3][i] = min(max(distance, 0), starts[count - 1]) - starts[vertex[i]]
            valid &= run_block(&DIRECT, &call, size, x, y)
            for i in range(size):
                if stage[3][i] == 0:
                    y[1][i], y[2][i] = x[1][i], x[2][i]
                y[1][i], y[2][i] = longitude(given, y[1][i]), compass(call.angle, y[2][i])
                for c in range(3):
                    (<double*>shifted(to[c], done + i).data)[0] = y[c][i]
            done += size
        return valid

    def fill(self, Call call not None, const double[:] along, outputs):
        cdef Column y[3]
        cdef double[:] target
        cdef int c
        cdef bint valid
        for c in range(3):
            target = outputs[c]
            y[c] = column_of(target)
        with nogil:
            valid = self.place(&call.c, column_of(along), along.shape[0], y)
        return valid

    def quick(self, Call call not None, along, /):
        """The latitudes, longitudes and azimuths at a few plain and valid distances, or None."""
        cdef Arguments x
        cdef PyObject* value = <PyObject*>along
        cdef Column y[3]
        cdef double row[3]
        try:
            if not read_arguments(&x, &value, 1, QUICK_ROWS):
                return None
            if not x.sequences:
                y[:] = [packed(row), packed(row + 1), packed(row + 2)]
                return (row[0], row[1], row[2]) if self.place(&call.c, x.columns[0], 1, y) else None
            found = new_array(x.rows, y), new_array(x.rows, y + 1), new_array(x.rows, y + 2)
            return found if self.place(&call.c, x.columns[0], x.rows, y) else None
        finally:
            release(&x)
