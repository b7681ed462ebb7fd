"""Every public function and drop-in method beside its peer."""

import importlib
import math
import os
import re
import time
from functools import cache
from typing import Any

import numpy as np

import geodesic_core as geo

from .geodata import buildings, streets
from .harness import peer, race, repeated
from .records import NOISE, Note, Records, duel, duel_header, header, row, times, with_prefix
from .sweep_cases import DROP_INS, OURS, Case
from .workloads import real_pairs, real_places

SIZES = 1, 10, 1000, 10**6
PEER_NAMES = {  # keyed by a pattern that the peer's statement matches
    "to_crs": "`to_crs`, GeoPandas",
    r"shapely\.|tree\.|substring": "flat Shapely",
    r"geod\.|Geod\(": "pyproj",
    r"haversine_distances|BallTree|ball\.": "scikit-learn",
    "haversine": "haversine",
    "csr_array": "SciPy",
    "Geodesic": "GeographicLib",
}
PEERS = {
    "pyproj": "pyproj.geod",
    "haversine": "haversine.haversine",
    "sklearn": "sklearn.metrics.pairwise",
    "geographiclib": "geographiclib.geodesic",
    "geopy": "geopy.distance",
}
N = 1_000_000

# The drop-in, the peer's module, a statement, how often to run it, and the target.
CASES = [
    ("geopy", "geopy.distance", "geodesic(p, q).km", 100, 80),
    ("geopy", "geopy.distance", "great_circle(p, q).km", 1000, 6),
    ("haversine", "haversine", "haversine(p, q)", 1000, 2),
    ("haversine", "haversine", "haversine_vector(A, B)", 1, 5),
    ("pyproj", "pyproj", "geod.inv(-95.35, 29.97, -73.98, 40.77)", 1000, 2),
    ("pyproj", "pyproj", "geod.inv(lon1, lat1, lon2, lat2)", 1, 15),
    ("geographiclib", "geographiclib.geodesic", "Geodesic.WGS84.Inverse(*p, *q)", 100, 25),
    ("sklearn", "sklearn.metrics.pairwise", "haversine_distances(X, Y)", 1, 10),
]


def library_names(ours: bool) -> dict[str, Any]:
    """Return the names of the peers, or if `ours` of the drop-ins, and objects made with them."""
    modules = [f"geodesic_core.compat.{name}" if ours else peer for name, peer in PEERS.items()]
    modules += [] if ours else ["geographiclib.geodesicline", "geographiclib.polygonarea"]
    modules += [] if ours else ["sklearn.neighbors"]
    names = {}
    for module in map(importlib.import_module, modules):
        names |= {
            name: getattr(module, name) for name in (module.__all__ if ours else vars(module))
        }
    earth = names["Geodesic"].WGS84
    ring = earth.Polygon()
    for vertex in (0, 0), (0, 1), (1, 1):
        ring.AddPoint(*vertex)
    names |= {"earth": earth, "line": earth.Line(1, 2, 3, earth.ALL), "ring": ring}
    names |= {"far": names["geodesic"](50), "arc": names["great_circle"](50)}
    return names | {"geod": names["Geod"](ellps="WGS84"), "point": names["Point"](1.5, 2.5, 3)}


@cache
def compiled_loops() -> dict[str, Any]:
    """Return a compiled loop over each function of `geodesic_core.numba`, by name."""
    import numba

    from geodesic_core import numba as jit

    def loop_over(function: Any) -> Any:
        def loop(first: Any, second: Any) -> None:
            for i in range(len(first)):
                function(
                    50 * first[i, 0], 50 * first[i, 1], second[i - 1, 0], 50 * second[i - 1, 1]
                )

        compiled = numba.njit(loop)
        compiled(np.zeros((1, 2)), np.zeros((1, 2)))
        return compiled

    return {name: loop_over(getattr(jit, name)) for name in jit.__all__}


def names_for(n: int, kind: Any) -> dict[str, Any]:
    """Return the names that statements use, with data of size `n` in containers made by `kind`.

    Elementwise functions get scalars at size 1.
    """
    import shapely
    from geopandas import GeoDataFrame
    from scipy.sparse import csr_array
    from shapely.ops import substring
    from sklearn.neighbors import BallTree

    (a, b, c, d), p, q = real_pairs(n), (29.97, -95.35), (40.77, -73.98)
    columns = {"a": a, "b": b, "c": c, "d": d, "s": 1e5 * c, "fractions": (a + 90) / 180}
    P, side, stores = np.column_stack([a, b]), math.isqrt(n), real_places(500, 2)
    turn = np.linspace(0, 2 * np.pi, max(n, 3), endpoint=False)
    circle, square = np.column_stack([np.cos(turn), np.sin(turn)]), shapely.box(0, 0, 3, 3)
    rng = np.random.default_rng(0)
    each, lines = rng.choice(buildings(), min(n, 1000)), rng.choice(streets(), min(n, 1000))
    street = rng.choice(streets())
    index, grid = geo.PointIndex(*stores), (min(n, 2), max(n // 2, 1))
    return {
        **{name: column.item() if n == 1 else kind(column) for name, column in columns.items()},
        **{"n": n, "p": p, "q": q, "metres": geo.distance(*p, *q), "lat": kind(a), "lon": kind(b)},
        **{"views": [*map(memoryview, (a, b, c, d))], "out": tuple(np.empty((3, n)))},
        **{"grids": np.reshape([a, b, c, d], (4, *grid)), "grids_out": tuple(np.empty((3, *grid)))},
        **{"f32": a.astype("f4")[0 if n == 1 else ...], "objects": a.astype(object)},
        **{
            "P": kind(P),
            "Q": kind(P[::-1]),
            "R": np.radians(P),
            "path": [*map(tuple, P[:1000].tolist())],
        },
        **{
            "S": kind(P[:side]),
            "X": kind(np.radians(P[:side])),
            "side": (kind(a[:side]), kind(b[:side])),
        },
        **{"each": each, "buildings": each[0] if n == 1 else kind(each)},
        **{"lines": lines[0] if n == 1 else kind(lines), "street": street},
        **{"spot": shapely.Point(24.945, 60.172), "substring": substring},
        **{"polygon": shapely.Polygon(circle), "string": shapely.LineString(circle[: max(n, 2)])},
        **{"holed": square - shapely.box(1, 1, 2, 2), "parts": square | shapely.box(4, 4, 5, 5)},
        **{"index": index, "found": index.within(a, b, 5e5), "csr_array": csr_array},
        **{"ball": BallTree(np.radians(stores).T, metric="haversine")},
        **{"plots": geo.shapes.ShapeIndex(each), "tree": shapely.STRtree(each)},
        **{"frame": GeoDataFrame(geometry=each, crs=4326)},
        **{"route": geo.Route(*zip(p, q, strict=True))},
        **{"geo": geo, "loops": compiled_loops(), "shapely": shapely},
    }


def both_times(
    ours: str, our_names: dict[str, Any], theirs: str, their_names: dict[str, Any]
) -> list[float]:
    once = repeated(ours, 1, **our_names), repeated(theirs, 1, **their_names)
    spent = []
    for job in once:
        start = time.perf_counter()
        job()
        spent.append(time.perf_counter() - start)
    if min(spent) > 0.002 and spent[1] > 3 * spent[0] and spent[1] > 0.3:
        return spent  # The times are so far apart that one run of each settles it.
    count = max(1, int(2e-4 / min(race(dict(enumerate(once)), 0, 2).values())))
    jobs = {
        "ours": repeated(ours, count, **our_names),
        "theirs": repeated(theirs, count, **their_names),
    }
    return [seconds / count for seconds in race(jobs, 0.2, 3).values()]


def in_words(case: Case) -> str:
    return f"`{case.covers.split()[0]}` {case.form}".strip()


def peer_of(case: Case) -> str:
    if case.theirs is None:
        return case.covers.split(".")[1]
    return next(name for pattern, name in PEER_NAMES.items() if re.search(pattern, case.theirs))


def at_four_sizes() -> Records:
    """Time every case at each size, and list those that lose.

    SWEEP_ONLY, in the environment, picks the cases that contain its text.
    """
    peers, drop_ins = library_names(False), library_names(True)
    cases: list[Case] = [c for c in OURS + DROP_INS if os.environ.get("SWEEP_ONLY", "") in repr(c)]
    results = []
    for n, kind in [
        *((n, np.ascontiguousarray) for n in SIZES),
        *((n, np.ndarray.tolist) for n in SIZES[:3]),
    ]:
        data, listed = names_for(n, kind), kind is np.ndarray.tolist
        for case in cases:
            if case.smallest <= n <= case.largest and not (listed and case.largest == 1):
                ours = (drop_ins if case.theirs is None else peers) | data
                a, b = both_times(case.ours, ours, case.theirs or case.ours, peers | data)
                results.append((a / b, case, f"{n:,}{' in lists' * listed}", a, b))
    slower = sorted(result for result in results if result[0] > NOISE)
    yield header("job", "worst size", "ours", "peer", "theirs", "times as long")
    worst = {in_words(result[1]): result for result in slower}
    for ratio, case, size, a, b in sorted(worst.values(), reverse=True):
        cells = with_prefix(a, "s"), peer_of(case), with_prefix(b, "s"), times(ratio)
        yield row(in_words(case), size, *cells)
    yield Note(
        f"Of {len(results)} cases, {len(slower)} take over {NOISE} times as long as their peers."
    )


def drop_ins_at_their_targets() -> Records:
    lat1, lon1, lat2, lon2 = real_pairs(N)
    a, b = np.column_stack([lat1, lon1]), np.column_stack([lat2, lon2])
    data = {"p": (29.97, -95.35), "q": (40.77, -73.98), "A": a, "B": b}
    data |= {"lat1": lat1, "lon1": lon1, "lat2": lat2, "lon2": lon2}
    data |= {"X": np.radians(a[:2000]), "Y": np.radians(b[:2000])}

    def names_in(module: Any) -> dict[str, Any]:
        geod = {"geod": module.Geod(ellps="WGS84")} if hasattr(module, "Geod") else {}
        return vars(module) | data | geod

    peer("numba")  # The haversine package is at its best with Numba.
    peers = {module: peer(module) for _, module, *_ in CASES}
    yield duel_header()
    for name, module, statement, calls, goal in CASES:
        if peers[module]:
            drop_in = importlib.import_module(f"geodesic_core.compat.{name}")
            ours, theirs = (
                repeated(statement, calls, **names_in(m)) for m in (drop_in, peers[module])
            )
            yield duel(f"`{statement}`", ours, name, theirs, goal, calls)


SECTIONS = {"sweep": at_four_sizes, "compat": drop_ins_at_their_targets}
