# Compensated summation.

cdef struct Sum:
    double high, low  # the running total, and the sum of its rounding errors


cdef inline void accumulate(Sum* running, double term) noexcept nogil:
    """Add `term` to `running` by Knuth's two-sum, which is exact whichever of them is larger."""
    cdef double total = running.high + term, part = total - running.high
    running.low += (running.high - (total - part)) + (term - part)
    running.high = total


cdef inline void accumulate_all(Sum* running, const double* terms, int n) noexcept nogil:
    cdef Sum held = running[0]  # A local copy can stay in registers; `terms` might alias `running`.
    cdef int i
    for i in range(n):
        accumulate(&held, terms[i])
    running[0] = held


cdef inline Sum rounded(Sum running) noexcept nogil:
    """Return `running` with its value unchanged, and the double nearest to that value in `high`."""
    cdef Sum out = Sum(running.high, 0)
    accumulate(&out, running.low)
    return out


cdef inline double value_of(Sum running) noexcept nogil:
    return running.high + running.low
