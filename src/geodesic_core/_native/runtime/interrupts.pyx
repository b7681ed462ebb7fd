"""Stops long native work. Only the main thread sees signals, so its helpers ask it instead."""

from cpython.exc cimport PyErr_CheckSignals

from contextvars import ContextVar

# In a helper thread, this holds a function that says whether the thread's call has been stopped.
is_stopped = ContextVar("is_stopped", default=None)


cdef int raise_if_interrupted() except -1:
    ask = is_stopped.get()
    if ask is not None and ask():
        raise KeyboardInterrupt
    return PyErr_CheckSignals()
