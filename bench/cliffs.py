"""Looks for ordinary input on which a function is far slower than it should be.

Each case of `shapes` runs in a process of its own, under a cap on time and memory.
That needs Linux. To run only some, set BENCH_CLIFFS to a regular expression for
"function; data; change".
"""

import gc
import math
import multiprocessing
import os
import re
import resource
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from . import buffer_grid, column_kinds
from .cliff_cases import Case, cases
from .records import Note, Records, for_maintainers, header, row, times, with_prefix

MOST_OVER_PLAIN, MOST_OVER_UTM = 3, 1.5
CAP_SECONDS, CAP_BYTES = 1.5, 2 << 30  # for one call
SECONDS_A_CASE = 0.015


class Timing(NamedTuple):
    seconds: float  # infinite if it met a cap
    vertices: int = 1
    megabytes: float = math.nan
    utm_seconds: float = math.nan


class Cliff(NamedTuple):
    case: Case
    timing: Timing
    over_plain: float
    over_utm: float

    @property
    def height(self) -> float:
        """Return the larger of the two ratios, each over its limit. Above 1 is a cliff."""
        ratios = self.over_plain / MOST_OVER_PLAIN, self.over_utm / MOST_OVER_UTM
        if math.isinf(self.timing.seconds):
            return math.inf
        return max((ratio for ratio in ratios if not math.isnan(ratio)), default=0)


def _status_bytes(key: str) -> int:
    return 1024 * int(re.search(rf"{key}:\s+(\d+)", Path("/proc/self/status").read_text())[1])


def _timed(job: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = job()
    return time.perf_counter() - start, result


def _best_time(job: Callable[[], Any], first: float) -> float:
    """Return the best time of `job`, whose `first` time is not repeated if it was long.

    A first call also pays for the pages that a new process touches.
    """
    found, deadline = [first], time.perf_counter() + SECONDS_A_CASE
    while first < 0.1 and (len(found) < 3 or time.perf_counter() < deadline):
        found.append(_timed(job)[0])
    return min(found)


def _run(case: Case, send: Callable[[Timing], None]) -> None:
    """Time `case` in the child process.

    It calls `send` after each step, so that a slow rival loses only its own time.
    """
    limit = _status_bytes("VmSize") + CAP_BYTES
    resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
    gc.disable()  # a full collection would copy every page that this shares with its parent
    job = case.ours()
    Path("/proc/self/clear_refs").write_text("5")
    before = _status_bytes("VmRSS")
    try:
        first, result = _timed(job)
    except MemoryError:
        return send(Timing(math.inf, megabytes=CAP_BYTES / 1e6))
    megabytes = (_status_bytes("VmHWM") - before) / 1e6
    send(timing := Timing(_best_time(job, first), case.vertices(result), megabytes))
    if trip := case.through_utm():
        send(timing._replace(utm_seconds=_best_time(trip, _timed(trip)[0])))


def time_in_child(case: Case) -> Timing:
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_run, args=(case, sender.send))
    child.start()
    sender.close()
    timing, patience = Timing(math.inf), CAP_SECONDS
    try:
        while receiver.poll(patience):
            timing = receiver.recv()
            patience = min(0.1 + 3 * timing.seconds, CAP_SECONDS)  # a slower trip is no rival
    except EOFError:
        child.join()
        if child.exitcode:
            print(f"({_title(case)} failed, with the exit code {child.exitcode})")
    child.kill()
    child.join()
    return timing


def _title(case: Case) -> str:
    return f"{case.function}; {case.source}; {case.change}"


def find_cliffs() -> tuple[list[Cliff], int]:
    """Return the cliffs that were found, and the number of cases that were run."""
    wanted = os.environ.get("BENCH_CLIFFS", "")
    seen: dict[tuple[str, str, str], Case] = {}
    timings: dict[tuple[str, str, str], Timing] = {}

    def assess(case: Case) -> Cliff:
        timing = timings[case[:3]] = time_in_child(case)
        over_plain = math.nan
        if case.plain:
            key = (*case[:2], case.plain)
            plain = timings[key] = timings.get(key) or time_in_child(seen[key])
            over_plain = timing.seconds / timing.vertices / (plain.seconds / plain.vertices)
        return Cliff(case, timing, over_plain, timing.seconds / timing.utm_seconds)

    found, count = [], 0
    for case in cases():
        seen[case[:3]] = case
        if re.search(wanted, _title(case)):
            cliff, count = assess(case), count + 1
            if 1 < cliff.height < 2:  # Noise could give so low a cliff, so it must show twice.
                cliff = min(cliff, assess(case), key=lambda each: each.height)
            found += [cliff] if cliff.height > 1 else []
    return found, count


def _table(cliffs: list[Cliff]) -> Records:
    yield header("function", "data", "change", "time", "over plain", "over UTM", "memory")
    for case, timing, *ratios in cliffs:
        is_capped = math.isinf(timing.seconds)
        yield row(
            re.sub(r"^(\w+)", r"`\1`", case.function),
            case.source,
            case.change,
            "over the cap" if is_capped else with_prefix(timing.seconds, "s"),
            *(times(ratio) if math.isfinite(ratio) else "" for ratio in ratios),
            "" if math.isnan(timing.megabytes) else f"{timing.megabytes:,.0f} MB",
        )


def _column_table(found: list[column_kinds.Finding]) -> Records:
    yield header("input", "`distance`, over plain", "the worst function", "over plain", "target")
    for kind in dict.fromkeys(each.kind for each in found):
        ratios = {each.function: each for each in found if each.kind == kind}
        worst = max(ratios.values(), key=lambda each: each.ratio / each.limit)
        missed = [name for name, each in ratios.items() if each.ratio > each.limit]
        yield row(
            kind,
            times(ratios["distance"].ratio) if "distance" in ratios else "",
            f"`{worst.function}`",
            times(worst.ratio),
            f"{worst.limit:.3g}x " + (f"MISSED by {', '.join(missed)}" if missed else "met"),
        )


def main() -> Records:
    cliffs, count = find_cliffs()
    cliffs.sort(key=lambda cliff: (cliff.case.function.lower(), -cliff.height))
    worst = {}
    for cliff in cliffs:
        worst.setdefault((cliff.case.function, cliff.case.change), cliff)
    yield from map(for_maintainers, _table(cliffs))
    yield from _table([*worst.values()])
    yield Note(f"Of {count:,} cases, {len(cliffs)} exceed one of the limits.")
    yield from _column_table([*column_kinds.findings(os.environ.get("BENCH_CLIFFS", ""))])


SECTIONS = {"cliffs": main, **buffer_grid.SECTIONS}
