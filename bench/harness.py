"""Timing, peers and targets."""

import importlib
import math
import platform
import re
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

import geodesic_core as geo

Job = Callable[[], Any]

MOST_ROUNDS, FEWEST_ROUNDS = 40, 5
SECONDS_A_RACE = 2


def peer(name: str) -> Any:
    """Import the module `name`, or print a note and return None if it is not installed."""
    try:
        return importlib.import_module(name)
    except ImportError:
        print(f"({name} is not installed, so its rows are left out)\n")
        return None


def numkong_at_our_level() -> Any:
    """Return NumKong, with its AVX-512 kernels off unless ours are in use."""
    numkong = peer("numkong")
    if numkong and geo.simd_level() != "avx512":
        for name in "skylake", "icelake", "genoa", "turin", "sapphire", "diamond":
            numkong.disable_capability(name)
    return numkong


def _cpu_info(key: str) -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(rf"(?m)^{key}\s*: (.*)", info.read_text()) if info.exists() else None
    return found[1] if found else ""


def processor() -> str:
    cpu = _cpu_info("model name") or platform.machine()
    level = geo.simd_level().upper().replace("AVX512", "AVX-512")
    return f"{cpu}, with {level}"


def machine() -> str:
    """Describe the processor, Python and NumPy.

    The CPU's family is included, since a virtual machine may give many generations one name.
    """
    family = _cpu_info("cpu family")
    generation = f" (family {family}, model {_cpu_info('model')})" if family else ""
    return f"{processor()}{generation}; Python {platform.python_version()}; NumPy {np.__version__}"


def race(
    jobs: Mapping[str, Job], seconds: float = SECONDS_A_RACE, fewest: int = FEWEST_ROUNDS
) -> dict[str, float]:
    """Return the best time of each of `jobs`. They run in turn, so drift touches them alike."""
    best = dict.fromkeys(jobs, math.inf)
    deadline = time.perf_counter() + seconds
    for turn in range(MOST_ROUNDS):
        if turn >= fewest and time.perf_counter() > deadline:
            break
        for name, job in jobs.items():
            start = time.perf_counter()
            job()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def repeated(statement: str, times: int, **names: Any) -> Job:
    """Return a job that runs `statement` in a loop of `times`, with no call around it."""
    exec(f"def job():\n    for _ in range({times}): {statement}", names)
    return names["job"]


def target(avx512: float | None, avx2: float | None = None) -> float | None:
    """Return the target for the instruction set in use, or None below AVX2."""
    return {"avx512": avx512, "avx2": avx2}.get(geo.simd_level())
