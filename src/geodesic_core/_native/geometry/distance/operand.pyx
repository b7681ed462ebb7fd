"""The geometry of each row of a call, loaded in the form that the call needs."""

cimport cython

cdef enum:
    VERTICES_AT_ONCE = 1 << 10  # With their sub-edges, those of two operands stay in the cache.


@cython.final
cdef class Operand:
    """One thread's view of one argument.

    If a geometry may be in many rows, all are `loaded` beforehand, and `geometries` has that of
    each row. Otherwise `loaded` is the operand's own, and holds a few rows at a time. Those come
    from `read`, which takes a start and a stop, and packs and checks at least the first such row.
    """

    def __cinit__(self, Loadable loaded not None, geometries=None, read=None):
        self.loaded, self.read = loaded, read
        if read is None:
            self.geometries = geometries

    cdef Py_ssize_t make_ready(self, Py_ssize_t row, Py_ssize_t stop) except -1 nogil:
        """Load some of the rows from `row` to `stop`, at least one, and return the row after them.

        Rows must be asked for in order, and this may overwrite the vertices of earlier ones.
        """
        cdef Py_ssize_t first, last, most
        if self.read is None:
            return stop
        if row < self.stop:
            return self.stop
        if self.batch is None or row >= self.batch_start + self.batch.size:
            with gil:
                self.batch = None  # so that the next can have its memory
                self.batch, self.batch_start = <Packed?>self.read(row, stop), row
        first = row - self.batch_start
        last, most = first + 1, first_point(self.batch, first) + VERTICES_AT_ONCE
        while last < self.batch.size and first_point(self.batch, last + 1) <= most:
            last += 1
        self.loaded.load(self.batch, first, last)
        self.start, self.stop = row, self.batch_start + last
        return self.stop


cdef inline Py_ssize_t first_point(Packed packed, Py_ssize_t row) noexcept nogil:
    return packed.starts[packed.firsts[row]]
