"""Runs pyproj on a thread of our own, which is the only place where this package uses it.

pyproj keeps a pointer to its context in the operating system's storage for the thread, but the
context's owner in a `threading.local`. On a thread of Polars, DuckDB or Arrow, Python's state ends
with each callback. That frees the context, and the next use of pyproj there crashes.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")


def on_own_thread(function: Callable[..., T], *arguments: Any) -> T:
    """Return ``function(*arguments)``, run on a new thread.

    That takes milliseconds, so cache the result.
    """
    if sys.is_finalizing():  # Python 3.11 would wait for ever for a thread to start
        return function(*arguments)
    from threading import Thread  # slow to import

    results: list[T] = []
    errors: list[BaseException] = []

    def run() -> None:
        try:
            results.append(function(*arguments))
        except BaseException as error:
            errors.append(error)

    thread = Thread(target=run, name="geodesic_core")
    try:
        thread.start()
    except RuntimeError:  # Python is exiting, or the system allows no more threads
        return function(*arguments)
    thread.join()
    if errors:
        raise errors[0]
    return results[0]
