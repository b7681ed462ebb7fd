"""Spreads ranges of rows over threads, in pieces short enough to answer Ctrl-C."""

from __future__ import annotations

import math
import os
import sys
from _thread import allocate_lock
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache

from .._native.runtime.interrupts import is_stopped
from .cgroups import cpu_quotas

Pieces = Iterable[tuple[int, int]]

_SMALLEST_SHARE = 8  # A thread gets at least a piece divided by this, to repay starting it.


def in_pieces(
    work: Callable[[Pieces], Iterator[None]], total: int, piece: int, workers: int
) -> None:
    """Run the generator `work` once in each thread, on that thread's (start, stop) ranges.

    The ranges cover `total` rows, and none is longer than `piece`. `work` yields wherever it may be
    stopped, and all threads stop once one raises. The caller's thread is one of the `workers`, so
    that it sees signals. No thread outlives the call, so none is left to break after ``fork``.
    """
    if workers == 1 and total <= piece:  # Most calls are short, and skip the set-up for threads.
        for _ in work([(0, total)] if total else []):
            pass
    else:
        _in_threads(work, total, piece, workers)


def each_piece(step: Callable[[int, int], None], total: int, piece: int, workers: int) -> None:
    """Call ``step(start, stop)`` on each range that `in_pieces` would make, in its threads."""
    if workers == 1 and total <= piece:
        return step(0, total)

    def work(pieces: Pieces) -> Iterator[None]:
        for start, stop in pieces:
            step(start, stop)
            yield

    _in_threads(work, total, piece, workers)


@cache
def _quotas() -> tuple[int, ...]:
    return tuple(map(math.ceil, cpu_quotas()))


def usable_cores() -> int:
    """Return how many cores the process may run on, or fewer if its container has a quota."""
    if sys.version_info >= (3, 13):
        cores = os.process_cpu_count()
    else:
        affinity = getattr(os, "sched_getaffinity", None)
        cores = len(affinity(0)) if affinity else os.cpu_count()
    return min((cores or 1, *_quotas()))


def _in_threads(
    work: Callable[[Pieces], Iterator[None]], total: int, piece: int, workers: int
) -> None:
    if sys.is_finalizing():  # Python 3.11 would wait for ever for a thread to start
        workers = 1
    elif workers == -1:
        workers = usable_cores()
    smallest = max(piece // _SMALLEST_SHARE, 1)
    workers = max(1, min(workers, total // smallest))
    lock, position, stopped = allocate_lock(), 0, False

    def claim() -> Pieces:
        nonlocal position
        while True:
            with lock:  # pieces shrink towards the end, so that the threads finish together
                start = position
                share = piece if workers == 1 else max(smallest, (total - start) // (2 * workers))
                stop = position = min(start + min(share, piece), total)
            if start == stop:
                return
            yield start, stop

    def run() -> None:
        nonlocal stopped
        try:
            for _ in work(claim()):
                if stopped:
                    return
        except BaseException:
            stopped = True
            raise

    if workers == 1:
        return run()

    def assist() -> None:
        is_stopped.set(lambda: stopped)
        try:
            run()
        except KeyboardInterrupt:
            pass  # Native code raises this once another thread has failed, whose error is reported.
        except BaseException as error:
            errors.append(error)

    from threading import Thread  # slow to import

    errors: list[BaseException] = []
    helpers = []
    try:
        # A pool would refuse work once the main script has ended. If the system refuses a new
        # thread too, the threads already running do all the work.
        with suppress(RuntimeError):
            for _ in range(workers - 1):
                helper = Thread(target=assist, name="geodesic_core")
                helper.start()
                helpers.append(helper)
        run()
        for helper in helpers:
            helper.join()
    finally:
        stopped = True
        for helper in helpers:
            helper.join()
    if errors:
        raise errors[0]
