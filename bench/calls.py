"""The fixed cost of a call: from Python, from threads, and from Cython and Numba."""

import operator
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np

import geodesic_core as geo
from tests.helpers.extension import RESULTS, load_batch_caller

from .harness import peer, repeated
from .records import Note, Records, duel, duel_header, for_maintainers
from .workloads import Columns, real_pairs

N = 1_000_000
CALLS = 200
GOAL = 0.9
PYTHON = "the Python call"


def against_pyproj(rows: Columns) -> Records:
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
        yield duel(title, ours, "pyproj `Geod.inv`", theirs, goal, CALLS)
        if goal > 1:
            ours = repeated("geo.distance(a, b, c, d, unit='km')", CALLS, **names)
            yield duel(f'{title}, `unit="km"`', ours, "pyproj `Geod.inv`", theirs, None, CALLS)


def kinds_of_argument(rows: Columns) -> Records:
    for n, goal in (10, 1 / 3), (1000, 1 / 2):
        flat = [column[:n] for column in rows]
        plain = repeated("geo.distance(*x)", CALLS, geo=geo, x=flat)
        for title, x, option in (
            ("memoryviews", [*map(memoryview, flat)], ""),
            ("two axes", [column.reshape(2, -1) for column in flat], ""),
            ("`out=`", flat, ", out=out"),
        ):
            ours = repeated(f"geo.distance(*x{option})", CALLS, geo=geo, x=x, out=np.empty(n))
            yield duel(f"{n:,} rows, {title}", ours, "flat arrays", plain, round(goal, 2), CALLS)
    flat = [column[:10] for column in rows]
    plain = repeated("geo.distance(*x)", CALLS, geo=geo, x=flat)
    for title, name, kind in (
        ("pandas", "pandas", "Series"),
        ("Polars", "polars", "Series"),
        ("Arrow", "pyarrow", "array"),
    ):
        if library := peer(name):
            x = [*map(getattr(library, kind), flat)]
            ours = repeated("geo.distance(*x)", CALLS, geo=geo, x=x)
            yield duel(f"10 rows, {title}", ours, "flat arrays", plain, None, CALLS)


def batches_in_threads(rows: Columns, pool: ThreadPoolExecutor) -> Records:
    """Time calls in two threads. NumPy's sine shows how well two cores scale at the moment."""
    x = [column[:10_000] for column in rows]
    for title, call, goal in (
        ("`distance`", "geo.distance(*x", 1.7),
        ("`np.sin`", "np.sin(x[0]", None),
    ):
        jobs = [
            repeated(f"{call}, out=out)", CALLS, geo=geo, np=np, x=x, out=np.empty(10_000))
            for _ in range(2)
        ]
        both = repeated("[*pool.map(call, jobs)]", 1, pool=pool, jobs=jobs, call=operator.call)
        in_turn = repeated("[*map(call, jobs)]", 1, jobs=jobs, call=operator.call)
        title = f"{title}, 10⁴ rows with `out=`, two caller threads"
        yield duel(title, both, "one thread", in_turn, goal, 2 * CALLS)


def import_milliseconds(before: str, module: str) -> float:
    code = f"import {before}, time; t = time.perf_counter(); import {module}; "
    command = [sys.executable, "-c", code + "print(time.perf_counter() - t)"]
    return 1000 * min(float(subprocess.check_output(command)) for _ in range(10))


def from_python() -> Records:
    rows = real_pairs(N)
    halves = list(zip(*(np.array_split(column, 2) for column in rows), strict=True))

    def plain() -> None:
        geo.distance(*rows)

    yield duel_header()
    yield from against_pyproj(rows)
    yield from map(for_maintainers, kinds_of_argument(rows))
    yield duel(
        "10⁶ pairs, `workers=2`", lambda: geo.distance(*rows, workers=2), "one thread", plain, 1.7
    )
    with ThreadPoolExecutor(2) as pool:

        def threaded() -> None:
            list(pool.map(lambda half: geo.distance(*half), halves))

        yield duel("10⁶ pairs, two caller threads", threaded, "one thread", plain, 1.7)
        yield from map(for_maintainers, batches_in_threads(rows, pool))
    ours, theirs = (
        import_milliseconds("numpy", "geodesic_core"),
        import_milliseconds("sys", "numpy"),
    )
    yield Note(
        f"Importing the package adds {ours:.0f} ms to NumPy's {theirs:.0f}.", "Target: a fifth."
    )


def arguments(name: str, rows: Columns) -> Any:
    line = geo.inverse(*rows)
    return (*rows[:2], line.azimuth, line.distance) if name.endswith("direct") else rows


def allocate_and_call(function: Callable[..., str], name: str, columns: Columns) -> None:
    assert function(name, columns, [np.empty(N, kind) for kind in RESULTS[name]]) == "ok"


def from_cython(rows: Columns) -> Records:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        function = load_batch_caller(folder, "-O2")
    for name in RESULTS:
        columns = arguments(name, rows)
        ours = partial(allocate_and_call, function, name, columns)
        theirs = partial(operator.attrgetter(name)(geo), *columns)
        yield duel(f"Cython, `{name.replace('.', '_')}_batch`", ours, PYTHON, theirs, GOAL, N)


def from_numba(rows: Columns) -> Records:
    if (numba := peer("numba")) is None:
        return
    from geodesic_core import numba as jit

    for name in "distance", "inverse", "direct":
        ours, theirs = (partial(getattr(m, name), *arguments(name, rows)) for m in (jit, geo))
        yield duel(f"Numba, `{name}`", ours, PYTHON, theirs, GOAL, N)

    @numba.njit
    def in_slices(a: Any, b: Any, c: Any, d: Any, n: int, calls: int) -> None:
        for _ in range(calls):
            jit.distance(a[:n], b[:n], c[:n], d[:n])

    @numba.njit
    def one_by_one(a: Any, b: Any, c: Any, d: Any) -> None:
        out = np.empty(len(a))
        for i in range(len(a)):
            out[i] = jit.distance(a[i], b[i], c[i], d[i])

    for n in 1, 10, 1000:
        theirs = repeated("f(*x)", 200, f=geo.distance, x=tuple(column[:n] for column in rows))
        ours = partial(in_slices, *rows, n, 200)
        yield duel(f"Numba, `distance`, arrays of {n:,}", ours, PYTHON, theirs, GOAL, 200 * n)
    ours, theirs = partial(one_by_one, *rows), partial(geo.distance, *rows)
    yield duel("Numba, `distance`, a row at a time", ours, PYTHON, theirs, None, N)


def from_compiled_code() -> Records:
    rows = real_pairs(N)
    yield for_maintainers(duel_header())
    yield from map(for_maintainers, from_cython(rows))
    yield from map(for_maintainers, from_numba(rows))


SECTIONS = {"calls": from_python, "compiled": from_compiled_code}
