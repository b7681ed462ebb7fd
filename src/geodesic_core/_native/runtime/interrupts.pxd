cdef int raise_if_interrupted() except -1
