# A strided column of doubles.

cdef struct Column:
    char* data
    Py_ssize_t stride


cdef inline double item(Column column, Py_ssize_t row) noexcept nogil:
    return (<const double*>(column.data + row * column.stride))[0]


cdef inline Column column_of(const double[:] values) noexcept nogil:
    return Column(<char*>&values[0], values.strides[0])
