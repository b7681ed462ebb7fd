"""Small helpers that several test files share."""

import os
import platform
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]
NM = 1e-9
GLIBC = platform.libc_ver()[0] == "glibc"
SANITIZED = "asan" in os.environ.get("LD_PRELOAD", "")


def angle_gap(a, b):
    """Return |a - b| in degrees, the short way round."""
    gap = np.asarray(a) - b
    return np.abs(gap - 360 * np.round(gap / 360))


def position_gap(lat1, lon1, lat2, lon2):
    """Return an upper bound on the metres between two close points on the Earth."""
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
