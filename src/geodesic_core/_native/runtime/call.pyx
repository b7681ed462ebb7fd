"""The checked options of a call."""

cimport cython

from geodesic_core._native.geodesy.core cimport DEGREES, RADIANS, new_call
from geodesic_core._native.geodesy.span cimport surface


@cython.final
cdef class Call:
    """An immutable record of everything about a call but its rows.

    `metres` is the size of the call's unit of length, and `radius` is the equatorial radius in that
    unit. `headings` is described in vector/core.h. `piece` is how many geodesics to solve between
    two checks for signals.
    """

    def __cinit__(
        self, NativeEllipsoid ellipsoid not None, double radius, double metres=1,
        bint radians=False, bint headings=False, bint coerce=False, Py_ssize_t workers=1,
    ):
        self.ellipsoid, self.metres, self.coerce, self.workers = ellipsoid, metres, coerce, workers
        self.c = new_call(&ellipsoid.c, &DEGREES, radius, headings)
        self.piece = 1 << 17 if ellipsoid.c.vector else 1 << 15
        if radians:
            self.c.angle = &RADIANS

    def with_coerce(self, bint coerce):
        """Return a copy with the given `coerce`, which says to take invalid values as missing."""
        return Call(
            self.ellipsoid, self.radius, self.metres, radians=self.radians,
            headings=self.c.headings, coerce=coerce, workers=self.workers,
        )

    @property
    def radius(self):
        return self.c.radius

    @property
    def flattening(self):
        return self.c.ellipsoid.f

    @property
    def radians(self):
        return self.c.angle.to_radians == 1

    @property
    def right_angle(self):
        return self.c.angle.right

    @property
    def surface(self):
        """The area of the whole ellipsoid."""
        return surface(&self.c)

    @property
    def vector(self):
        """Whether the vector kernels serve this ellipsoid."""
        return self.c.ellipsoid.vector

    def __reduce__(self):
        return Call, (
            self.ellipsoid, self.radius, self.metres, self.radians, self.c.headings, self.coerce,
            self.workers,
        )
