"""Measures a statement in a process of its own: its peak memory, or its answer to Ctrl-C.

Where the system can fork, each process is a copy of one that has made the slow imports already.
The setup and the statement are text, and can use `np` and `geo`.
"""

import multiprocessing
import re
import signal
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import geodesic_core as geo
from tests.helpers.support import SANITIZED

needs_proc = pytest.mark.skipif(
    sys.platform != "linux" or not Path("/proc/self/clear_refs").exists() or SANITIZED,
    reason="measures peak memory through Linux's /proc, without a sanitizer's overhead",
)


def _in_a_process(function, *arguments):
    context = multiprocessing.get_context("forkserver" if sys.platform == "linux" else "spawn")
    if sys.platform == "linux":
        context.set_forkserver_preload([__name__, "geodesic_core.shapes", "geopandas"])
    with ProcessPoolExecutor(1, context) as pool:
        try:
            # The timeout only ends a process that hangs.
            return pool.submit(function, *arguments).result(600)
        except TimeoutError:
            for child in multiprocessing.active_children():
                child.kill()
            raise


def _names_after(setup):
    names = {"np": np, "geo": geo}
    exec(setup, names)
    return names


def _megabytes(key):
    status = Path("/proc/self/status").read_text()
    return int(re.search(key + r":\s+(\d+)", status)[1]) * 1024 / 1e6


def _extra_megabytes(setup, statement):
    names = _names_after(setup)
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = _megabytes("VmRSS")
    exec(statement, names)
    return _megabytes("VmHWM") - before


def extra_megabytes(setup, statement):
    """Return how far the statement raises the peak resident memory."""
    return _in_a_process(_extra_megabytes, setup, statement)


def _seconds_to_interrupt(setup, statement, delay):
    """Return the longer wait for an answer to two SIGINTs, or None if `statement` finished."""
    names, waits, dues = _names_after(setup), [], []

    def send_when_due(due):  # a call that kept the GIL would delay this thread, but not `due`
        while time.process_time() < due:
            time.sleep(0.002)
        signal.raise_signal(signal.SIGINT)

    def send_after(seconds):
        dues.append(time.process_time() + seconds)
        threading.Thread(target=send_when_due, args=dues[-1:], daemon=True).start()

    def answer(*_):
        waits.append(time.process_time() - dues[-1])
        if len(waits) == 2:
            raise KeyboardInterrupt
        send_after(delay / 2)

    signal.signal(signal.SIGINT, answer)
    send_after(delay)
    try:
        exec(statement, names)
    except KeyboardInterrupt:
        return max(*waits, time.process_time() - dues[-1])
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    return None


def seconds_to_interrupt(setup, statement):
    """Return the longer wait for an answer to two SIGINTs, in processor time.

    The first is only noted. The second comes a little after that answer, and must stop the
    statement. Python answers an ignored signal once the statement is over, which leaves nothing to
    stop. A statement that ends too soon is tried again with earlier signals.
    """
    for delay in 0.2, 0.02:
        if (wait := _in_a_process(_seconds_to_interrupt, setup, statement, delay)) is not None:
            return wait
    raise AssertionError("the statement ran to its end")
