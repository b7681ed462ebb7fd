"""Spreads ranges of rows over threads, in pieces short enough to answer Ctrl-C."""

from __future__ import annotations

from _thread import allocate_lock
from collections.abc import Callable, Iterator
from typing import TypeVar

from ._native.figure import Settings

T = TypeVar("T")
Pieces = Iterator[tuple[int, int]]

_MOST_THREADS = 256
_SMALLEST_SHARE = 8  # a piece is split no finer than this, to repay starting a thread


def piece_rows(settings: Settings) -> int:
    """How many geodesics to solve between two looks at the signals."""
    return 1 << 17 if settings.vector else 1 << 15


def in_pieces(work: Callable[[Pieces], T], total: int, piece: int, workers: int) -> list[T]:
    """Call ``work`` once in each thread, with an iterator over that thread's (start, stop) ranges.

    The caller's thread is one of them, so it sees signals between pieces. No thread outlives the
    call, which leaves nothing behind to break after ``fork``.
    """
    smallest = max(piece // _SMALLEST_SHARE, 1)
    workers = min(workers, total // smallest, _MOST_THREADS)
    if workers <= 1:
        return [work((start, min(start + piece, total)) for start in range(0, total, piece))]

    from concurrent.futures import ThreadPoolExecutor  # slow to import

    lock, position = allocate_lock(), 0

    def claim() -> Pieces:
        nonlocal position
        while True:
            with lock:  # pieces shrink towards the end, so that the threads finish together
                start = position
                share = max(smallest, min(piece, (total - start) // (2 * workers)))
                stop = position = min(start + share, total)
            if start == stop:
                return
            yield start, stop

    def run() -> T:
        nonlocal position
        try:
            return work(claim())
        finally:  # after a failure or an early return, the others stop too
            with lock:
                position = total

    with ThreadPoolExecutor(workers - 1, "geodesic_core") as pool:
        try:
            others = [pool.submit(run) for _ in range(workers - 1)]
            return [run(), *(other.result() for other in others)]
        finally:
            with lock:
                position = total
