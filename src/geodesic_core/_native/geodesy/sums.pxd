# Compensated summation.

cdef struct Sum:
    double high, low  # the running total, and the sum of its rounding errors


cdef inline void accumulate(Sum* running, double term) noexcept nogil:
    """Knuth's two-sum, which holds whichever of the two is larger."""
    cdef double total = running.high + term, part = total - running.high
    running.low += (running.high - (total - part)) + (term - part)
    running.high = total


cdef inline void accumulate_all(Sum* running, const double* terms, int n) noexcept nogil:
    cdef Sum held = running[0]  # in registers, which the terms could otherwise overlap
    cdef int i
    for i in range(n):
        accumulate(&held, terms[i])
    running[0] = held


cdef inline Sum rounded(Sum running) noexcept nogil:
    """The same sum, with its nearest double in `high`."""
    cdef Sum out = Sum(running.high, 0)
    accumulate(&out, running.low)
    return out


cdef inline double value_of(Sum running) noexcept nogil:
    return running.high + running.low
