"""Refuses results that memory cannot hold.

An allocation can succeed without the memory to back it, and the process is then killed as it fills.
"""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from functools import cache

_NEVER_TOO_MUCH = 1 << 26
_CONTAINER_LIMITS = "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"


@cache
def _capacity() -> int:
    limits = [sys.maxsize]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for path in _CONTAINER_LIMITS:
        with suppress(ValueError, OSError), open(path) as limit:
            limits.append(int(limit.read()))
    return min(limit for limit in limits if limit > 0)


def too_large(size: float, what: str, advice: str) -> MemoryError:
    gigabytes = f"{size / 1e9:,.1f}" if size < 1e21 else f"{size / 1e9:.3g}"
    return MemoryError(f"{what} would take {gigabytes} GB, more than memory holds. {advice}")


def check_fits(size: float, what: str, advice: str) -> None:
    """Raise MemoryError if this many bytes are more than the machine or the container has."""
    if size > _NEVER_TOO_MUCH and size > _capacity():
        raise too_large(size, what, advice)
