"""Refuses results that memory cannot hold.

An allocation can succeed without the memory to back it, and the process is then killed as it fills.
"""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from functools import cache

from .cgroups import memory_limits

_NEVER_TOO_MUCH = 1 << 26


def _physical_memory() -> int:
    """Return the machine's memory in bytes, or 0 if the system does not say."""
    if sys.platform == "win32":
        import ctypes

        status = (ctypes.c_uint64 * 8)(64)  # a MEMORYSTATUSEX, which starts with its own size
        return status[1] if ctypes.windll.kernel32.GlobalMemoryStatusEx(status) else 0
    with suppress(AttributeError, ValueError, OSError):
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    return 0


@cache
def _capacity() -> int:
    return min(limit for limit in (sys.maxsize, _physical_memory(), *memory_limits()) if limit > 0)


def _address_space() -> int:
    """Return the bytes that ``ulimit -v`` allows. A program may change that as it runs."""
    if sys.platform == "win32":
        return sys.maxsize
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    return sys.maxsize if limit == resource.RLIM_INFINITY else limit


def too_large(size: float, what: str, advice: str) -> MemoryError:
    gigabytes = f"{size / 1e9:,.1f}" if size < 1e21 else f"{size / 1e9:.3g}"
    return MemoryError(f"{what} would take {gigabytes} GB, more than memory holds. {advice}")


def fits(size: float) -> bool:
    """Return whether the machine, the container and the process may each hold ``size`` bytes."""
    return not (size > _NEVER_TOO_MUCH and size > min(_capacity(), _address_space()))


def check_fits(size: float, what: str, advice: str) -> None:
    if not fits(size):
        raise too_large(size, what, advice)
