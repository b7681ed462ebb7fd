"""The fixed cost of a call, short lines, and threads."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import geodesic_core as geo

from .harness import duel, duel_header, note, peer, repeated
from .workloads import Columns, pair_sets

N = 1_000_000
CALLS = 200


def against_pyproj(rows: Columns) -> None:
    if (pyproj := peer("pyproj")) is None:
        return
    cases = {"`distance`, scalars": ((29.97, -95.35, 40.77, -73.98), 5)} | {
        f"`distance`, arrays of {n:,}": ([column[:n] for column in rows], 1)
        for n in (1, 10, 100, 1000)
    }
    for title, (values, goal) in cases.items():
        names = dict(zip("abcd", values, strict=True), geo=geo, geod=pyproj.Geod(ellps="WGS84"))
        ours = repeated("geo.distance(a, b, c, d)", CALLS, **names)
        theirs = repeated("geod.inv(b, a, d, c)", CALLS, **names)
        duel(title, ours, "pyproj `Geod.inv`", theirs, goal, CALLS)
        if goal > 1:
            ours = repeated("geo.distance(a, b, c, d, unit='km')", CALLS, **names)
            duel(f'{title}, `unit="km"`', ours, "pyproj `Geod.inv`", theirs, None, CALLS)


def import_milliseconds() -> float:
    code = "import numpy, time; t = time.perf_counter(); import geodesic_core; "
    command = [sys.executable, "-c", code + "print(time.perf_counter() - t)"]
    return 1000 * min(float(subprocess.check_output(command)) for _ in range(5))


def main() -> None:
    rows = pair_sets(N)["random"]
    halves = list(zip(*(np.array_split(column, 2) for column in rows), strict=True))

    def plain() -> None:
        geo.distance(*rows)

    duel_header()
    against_pyproj(rows)
    duel("10⁶ pairs, `workers=2`", lambda: geo.distance(*rows, workers=2), "one thread", plain, 1.7)
    with ThreadPoolExecutor(2) as pool:

        def threaded() -> None:
            list(pool.map(lambda half: geo.distance(*half), halves))

        duel("10⁶ pairs, two caller threads", threaded, "one thread", plain, 1.7)
    note(f"Importing the package adds {import_milliseconds():.0f} ms to NumPy's.", "Target: 30.")
