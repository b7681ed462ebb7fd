"""Scalar calls in two threads. They run at once only on a Python without the GIL."""

import operator
import sys
from concurrent.futures import ThreadPoolExecutor
from statistics import median

import geodesic_core as geo

from .harness import MOST_ROUNDS, Job, race, repeated
from .records import Records, header, row, verdict, with_prefix

CALLS = 100_000
STATEMENTS = {
    "geo.distance(29.97, -95.35, 40.77, -73.98)": 1.7,
    "geo.distance(29.97, -95.35, 40.77, -73.98, unit='km')": 1.7,
    "geo.inverse(29.97, -95.35, 40.77, -73.98)": 1.7,
    "route.at(1000.0)": None,
    "index.nearest(29.97, -95.35)": None,
}


def scaling(pool: ThreadPoolExecutor, jobs: list[Job]) -> tuple[float, float]:
    """Return the median time of `jobs` in turn, and the median gain of running them at once."""
    ways = {
        "in turn": lambda: [pool.submit(job).result() for job in jobs],
        "at once": lambda: [*pool.map(operator.call, jobs)],
    }
    rounds = [[*race(ways, 0, 1).values()] for _ in range(MOST_ROUNDS)]
    return median(one for one, _ in rounds), median(one / two for one, two in rounds)


def main() -> Records:
    if getattr(sys, "_is_gil_enabled", lambda: True)():
        raise SystemExit("This suite needs a free-threaded Python.")
    points = range(80), range(80)
    names = {"geo": geo, "route": geo.Route(*points), "index": geo.PointIndex(*points)}
    yield header("call", "one thread, a call", "two threads, ratio", "target")
    with ThreadPoolExecutor(2) as pool:
        for statement, goal in STATEMENTS.items():
            calls = CALLS if goal else CALLS // 10
            jobs = [repeated(statement, calls, **names) for _ in range(2)]
            one, ratio = scaling(pool, jobs)
            each = with_prefix(one / (2 * calls), "s")
            yield row(f"`{statement}`", each, f"{ratio:.2f}x", verdict(ratio, goal))


SECTIONS = {"scalar_threads": main}
