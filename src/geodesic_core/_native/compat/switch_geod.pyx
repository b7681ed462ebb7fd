"""The switch's methods for pyproj's Geod.

They are native because pyproj's own calls are so short that one line of Python, spent in declining
a call, would slow it measurably.
"""

cimport cython
from cpython.object cimport PyObject
from cpython.pyport cimport PY_SSIZE_T_MAX
from libc.math cimport fabs, isfinite, remainder

from geodesic_core._native.geodesy.span cimport surface
from geodesic_core._native.runtime.call cimport Call
from geodesic_core._native.runtime.columns cimport (
    Arguments,
    item,
    read_arguments,
    read_number,
    release,
)

import sys
from array import ArrayType

import numpy as np

from geodesic_core._native.compat.geod import fwd as quick_fwd
from geodesic_core._native.compat.geod import inv as quick_inv

cdef object ndarray = np.ndarray, numpy_dtype = np.dtype, typed_array = ArrayType

# A share of the surface. For a ring with more area than this, rounding may decide which side is its
# inside.
cdef double NEARLY_HALF = 0.499


cdef object as_plain(value):
    """Return `value` if it is a sequence of real numbers that pyproj reads as we do, or None.

    A pandas Series is returned as its array. pyproj may take a NumPy array of one item for a
    number, so such an array gives None, as does an empty sequence.
    """
    if type(value) is ndarray:
        return value if value.size > 1 and value.dtype.kind in "fiu" else None
    if type(value) is list or type(value) is tuple:
        for number in value:
            if not (isinstance(number, float) or type(number) is int):
                return None
    elif type(value) is getattr(sys.modules.get("pandas"), "Series", None):
        return as_plain(value.to_numpy()) if isinstance(value.dtype, numpy_dtype) else None
    elif type(value) is not typed_array:
        return None
    return value if len(value) else None


cdef list all_plain(tuple values):
    """Return `as_plain` of each of `values`, or None unless all are plain and of one shape."""
    cdef list found = []
    shape = None
    for value in values:
        value = as_plain(value)
        if value is None:
            return None
        own = value.shape if type(value) is ndarray else (len(value),)
        if found and own != shape:
            return None
        found.append(value)
        shape = own
    return found


cdef inline bint read_numbers(double* to, a, b, c, d) noexcept:
    return (
        read_number(a, to) and read_number(b, to + 1)
        and read_number(c, to + 2) and read_number(d, to + 3)
    )


cdef bint meets_a_pole(lons, lats) except -1:
    """Return whether the ring `lons`, `lats` has a vertex at a pole, or an edge right over one."""
    cdef Arguments x
    cdef PyObject* values[2]
    cdef Py_ssize_t i
    cdef double step
    values[:] = [<PyObject*>lons, <PyObject*>lats]
    try:
        if not read_arguments(&x, values, 2, PY_SSIZE_T_MAX):
            raise TypeError("these are not plain numbers")
        for i in range(x.rows):
            step = fabs(item(x.columns[0], i) - item(x.columns[0], (i or x.rows) - 1))
            if step > 179 and fabs(remainder(step, 360)) > 180 - 1e-9:
                return True
            if fabs(item(x.columns[1], i)) == 90:
                return True
        return False
    finally:
        release(&x)


cdef bint lacks_a_longitude(lons, lats) except -1:
    """Return whether any point has a finite value in `lats`, but not in `lons`."""
    cdef Arguments x
    cdef PyObject* values[2]
    cdef Py_ssize_t i
    lons, lats = [each.ravel() if type(each) is ndarray else each for each in (lons, lats)]
    values[:] = [<PyObject*>lons, <PyObject*>lats]
    try:
        if not read_arguments(&x, values, 2, PY_SSIZE_T_MAX):
            raise TypeError("these are not plain numbers")
        for i in range(x.rows):
            if not isfinite(item(x.columns[0], i)) and isfinite(item(x.columns[1], i)):
                return True
        return False
    finally:
        release(&x)


@cython.final
cdef class GeodMethods:
    """Replacements for the methods of pyproj's Geod. Each takes pyproj's instance as `geod`.

    `drop_in_for` takes a radius and a flattening, and returns our own Geod for them, or None.
    A subclass is left to the peer, since it may have overridden any of the private steps.
    """

    cdef object geod_class, drop_in_for

    def __cinit__(self, geod_class, drop_in_for):
        self.geod_class, self.drop_in_for = geod_class, drop_in_for

    cdef object drop_in(self, geod, bint is_left):
        if is_left or type(geod) is not self.geod_class:
            return None
        return self.drop_in_for(geod.a, geod.f)

    def inv(
        self, geod, /, lons1, lats1, lons2, lats2, radians=False, inplace=False,
        return_back_azimuth=True,
    ):
        cdef double row[4]
        cdef bint back = return_back_azimuth
        ours = self.drop_in(geod, radians or inplace)
        if ours is None:
            return NotImplemented
        if read_numbers(row, lons1, lats1, lons2, lats2):
            return quick_inv(ours._degrees, lons1, lats1, lons2, lats2, back)
        values = all_plain((lons1, lats1, lons2, lats2))
        return NotImplemented if values is None else ours.inv(*values, False, False, back)

    def fwd(
        self, geod, /, lons, lats, az, dist, radians=False, inplace=False, return_back_azimuth=True
    ):
        """Return what `Geod.fwd` would, or NotImplemented to leave the call to pyproj.

        A missing longitude is left to pyproj, which still gives a latitude; our Geod does not.
        """
        cdef double row[4]
        cdef bint back = return_back_azimuth
        ours = self.drop_in(geod, radians or inplace)
        if ours is None:
            return NotImplemented
        if read_numbers(row, lons, lats, az, dist) and isfinite(row[0]):
            return quick_fwd(ours._degrees, lons, lats, az, dist, back)
        values = all_plain((lons, lats, az, dist))
        if values is None or lacks_a_longitude(values[0], values[1]):
            return NotImplemented
        return ours.fwd(*values, False, False, back)

    def line_length(self, geod, /, lons, lats, radians=False):
        ours, path = self.drop_in(geod, radians), as_path(lons, lats)
        return NotImplemented if ours is None or path is None else ours.line_length(*path)

    def line_lengths(self, geod, /, lons, lats, radians=False):
        ours, path = self.drop_in(geod, radians), as_path(lons, lats)
        return NotImplemented if ours is None or path is None else ours.line_lengths(*path)

    def polygon_area_perimeter(self, geod, /, lons, lats, radians=False):
        """Return the ring's area and perimeter, or NotImplemented to leave the call to pyproj.

        A ring that meets a pole is left to pyproj, since our Geod differs on purpose for an edge
        that passes exactly over one.
        """
        ours, ring = self.drop_in(geod, radians), as_path(lons, lats)
        if ours is None or ring is None or meets_a_pole(ring[0], ring[1]):
            return NotImplemented
        area, perimeter = ours.polygon_area_perimeter(*ring)
        if not fabs(area) < NEARLY_HALF * surface(&(<Call?>ours._degrees).c):
            return NotImplemented
        return area, perimeter


cdef list as_path(lons, lats):
    """Return `all_plain` of `lons` and `lats` if they are one-dimensional, and otherwise None."""
    path = all_plain((lons, lats))
    return None if path is None or (type(path[0]) is ndarray and path[0].ndim > 1) else path
