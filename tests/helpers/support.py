"""Small helpers that several test files share."""

import os
import platform
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
NM = 1e-9
GLIBC = platform.libc_ver()[0] == "glibc"
SANITIZED = "asan" in os.environ.get("LD_PRELOAD", "")

needs_proc = pytest.mark.skipif(
    sys.platform != "linux" or not Path("/proc/self/clear_refs").exists() or SANITIZED,
    reason="measures peak memory through Linux's /proc, without a sanitizer's overhead",
)


def angle_gap(a, b):
    """|a - b| in degrees, the short way round."""
    gap = np.asarray(a) - b
    return np.abs(gap - 360 * np.round(gap / 360))


def position_gap(lat1, lon1, lat2, lon2):
    """An upper bound on the metres between two close points on the Earth."""
    return 111_700 * np.hypot(lat1 - lat2, angle_gap(lon1, lon2) * np.cos(np.radians(lat2)))


def same_bits(a, b):
    a, b = np.asarray(a, float), np.asarray(b, float)
    return a.shape == b.shape and a.tobytes() == b.tobytes()


def run_python(code, check=True, timeout=600, **environment):
    """Run code in a new interpreter. The timeout, in seconds, only ends one that hangs."""
    done = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(code)],
        env=os.environ | environment,
        cwd=ROOT,
        capture_output=True,
        text=True,
        timeout=timeout,
    )
    assert not (check and done.returncode), done.stdout + done.stderr
    return done


def extra_megabytes(setup, statement):
    """How far the statement raises the peak resident memory of a new interpreter."""
    code = f"""
import re, numpy as np, geodesic_core as geo
{setup}
def read(key):
    with open("/proc/self/status") as status:
        return int(re.search(key + r":\\s+(\\d+)", status.read())[1]) * 1024 / 1e6
with open("/proc/self/clear_refs", "w") as reset:
    reset.write("5")
before = read("VmRSS")
{statement}
print(read("VmHWM") - before)
"""
    return float(run_python(code).stdout)


def seconds_to_interrupt(setup, statement):
    """The longer wait for an answer to two SIGINTs, of which the first comes 0.2 s in.

    The first is only noted. The second comes 0.1 s after that answer, and must stop the statement.
    Python answers an ignored signal once the statement is over, which leaves nothing to stop.
    """
    code = f"""
import signal, threading, time, numpy as np, geodesic_core as geo
{setup}
waits = []
def send_after(seconds):
    global due
    due = time.monotonic() + seconds  # a call that kept the GIL would delay the timer itself
    timer = threading.Timer(seconds, signal.raise_signal, [signal.SIGINT])
    timer.daemon = True
    timer.start()
def answer(*_):
    if waits:
        raise KeyboardInterrupt
    waits.append(time.monotonic() - due)
    send_after(0.1)
signal.signal(signal.SIGINT, answer)
send_after(0.2)
try:
    {statement}
except KeyboardInterrupt:
    print(max(*waits, time.monotonic() - due))
else:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    raise SystemExit("the statement ran to its end")
"""
    return float(run_python(code).stdout)
