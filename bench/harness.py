"""Timing, targets and tables."""

import importlib
import math
import platform
import re
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

import geodesic_core as geo

Job = Callable[[], Any]

MOST_ROUNDS, FEWEST_ROUNDS = 40, 5
SECONDS_A_RACE = 4

# What the suite in hand has to say in the manual. Rows that lose to a peer go in a table of their
# own there, which gathers those of all suites.
published: list[str] = []
losses: list[tuple[float, str]] = []
_printed_only: list[int] = []  # columns


@contextmanager
def for_maintainers() -> Iterator[None]:
    """Its rows are printed, but stay out of the manual. They repeat a quantity that another row
    gives, or compare the package with itself."""
    before = len(published), len(losses)
    yield
    del published[before[0] :], losses[before[1] :]


def peer(name: str) -> Any:
    """The module, or None (and a note) if it is not installed."""
    try:
        return importlib.import_module(name)
    except ImportError:
        print(f"({name} is not installed, so its rows are left out)\n")
        return None


def numkong_at_our_level() -> Any:
    """NumKong, without AVX-512 if we are without it."""
    numkong = peer("numkong")
    if numkong and geo.simd_level() != "avx512":
        for name in "skylake", "icelake", "genoa", "turin", "sapphire", "diamond":
            numkong.disable_capability(name)
    return numkong


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    cpu = model[1] if model else platform.machine()
    return f"{cpu}; {geo.simd_level()}; Python {platform.python_version()}; NumPy {np.__version__}"


def race(
    jobs: Mapping[str, Job], seconds: float = SECONDS_A_RACE, fewest: int = FEWEST_ROUNDS
) -> dict[str, float]:
    """The best time of each job. All run equally often, in turn, so drift touches them alike."""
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
    """A job that runs a statement in a loop, with no call of its own around it."""
    exec(f"def job():\n    for _ in range({times}): {statement}", names)
    return names["job"]


def target(avx512: float | None, avx2: float | None = None) -> float | None:
    """The target for the level in use. Lower levels have none."""
    return {"avx512": avx512, "avx2": avx2}.get(geo.simd_level())


def verdict(ratio: float, goal: float | None) -> str:
    return "" if goal is None else f"{goal:g}x " + ("met" if ratio >= goal else "MISSED")


def with_prefix(value: float, unit: str) -> str:
    """Three digits and an SI prefix."""
    if not math.isfinite(value):
        return str(value)
    prefixes = (1e3, "k"), (1, ""), (1e-3, "m"), (1e-6, "µ"), (1e-9, "n")
    size, prefix = next((p for p in prefixes if value >= 0.9995 * p[0]), prefixes[-1])
    return f"{float(f'{value / size:.3g}'):,g} {prefix}{unit}"


def header(*titles: str) -> None:
    """A peer's own time is left out of the manual, where it would be repeated in many tables."""
    _printed_only[:] = [i for i, title in enumerate(titles) if title in ("theirs", "target")]
    if published:
        print()
        published.append("")
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)
    kept = (cell for column, cell in enumerate(cells) if column not in _printed_only)
    published.append("| " + " | ".join(kept) + " |")


def times(ratio: float) -> str:
    return f"{ratio:,.{2 if ratio < 2 else 1 if ratio < 20 else 0}f}x"


def move_if_lost(title: str, ours: float, name: str, theirs: float) -> None:
    """Take the last row out of its table in the manual, if the peer was faster."""
    if ours > theirs:
        published.pop()
        cells = title, with_prefix(ours, "s"), name, times(ours / theirs)
        losses.append((ours / theirs, "| " + " | ".join(cells) + " |"))


def note(text: str, goal: str = "") -> None:
    """A sentence under a table."""
    print(f"\n{text} {goal}")
    published.extend(["", text])


def duel_header() -> None:
    header("job", "ours", "peer", "theirs", "ratio", "target")


def duel(
    title: str,
    ours: Job,
    name: str,
    theirs: Job,
    goal: float | None,
    items: int = 1,
    their_items: int | None = None,
) -> None:
    """One row: both times, for each of `items`."""
    a, b = race({"ours": ours, "theirs": theirs}).values()
    a, b = a / items, b / (their_items or items)
    row(title, with_prefix(a, "s"), name, with_prefix(b, "s"), times(b / a), verdict(b / a, goal))
    move_if_lost(title, a, name, b)
