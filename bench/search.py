"""Distance matrices and neighbour search, beside peers that work on a sphere."""

import os
from functools import partial
from typing import Any

import numpy as np

import geodesic_core as geo
from tests.helpers.processes import extra_megabytes

from .harness import peer, race, repeated, target
from .records import Records, duel, duel_header, for_maintainers, header, row, with_prefix
from .workloads import Columns, random_points, real_places, scattered

SIDE = 2000

pairwise = peer("sklearn.metrics.pairwise")
INDEXED = 500_000
QUERIES = 20_000
FEW = 2000  # queries for BallTree, whose time a query does not depend on their number

os.environ["OMP_NUM_THREADS"] = "1"  # pykdtree would use every core
neighbors, pykdtree, spatial = (
    peer("sklearn.neighbors"),
    peer("pykdtree.kdtree"),
    peer("scipy.spatial"),
)


def table(points: Columns) -> np.ndarray:
    return np.radians(np.column_stack(points))


def matrix(name: str, a: Columns, b: Columns, body: geo.Ellipsoid, goal: float | None) -> Records:
    x, y = table(a), table(b)
    yield duel(
        f"`cdist` {len(x):,} x {len(y):,}, {name}, a pair",
        lambda: geo.cdist(*a, *b, ellipsoid=body),
        "`haversine_distances`",
        lambda: pairwise.haversine_distances(x, y),
        goal,
        len(x) * len(y),
    )


def squares(name: str, a: Columns, b: Columns) -> Records:
    yield from matrix(name, a, b, geo.WGS84, target(3, 2))
    yield from matrix(f"{name}, `SPHERE`", a, b, geo.SPHERE, target(12, 8))


def matrices() -> Records:
    if pairwise is None:
        return
    yield duel_header()
    yield from squares("real places", real_places(SIDE, 0), real_places(SIDE, 1))
    many, few = real_places(SIDE * SIDE // 4, 0), real_places(4, 1)
    yield from matrix("real places", many, few, geo.WGS84, None)
    yield from matrix("real places", few, many, geo.WGS84, None)
    yield from map(for_maintainers, squares("random", random_points(SIDE), random_points(SIDE, 1)))


def unit_vectors(points: Columns) -> np.ndarray:
    phi, lam = np.radians(points)
    across = np.cos(phi)
    return np.column_stack([across * np.cos(lam), across * np.sin(lam), np.sin(phi)])


def worldwide(name: str, indexed: Columns, queries: Columns) -> Records:
    index = geo.PointIndex(*indexed)
    for title, module, goals in (
        ("pykdtree", pykdtree, (1, 2)),
        ("SciPy `KDTree`", spatial, (None, None)),
    ):
        if module is None:
            continue
        names = {
            "geo": geo,
            "make": module.KDTree,
            "unit": unit_vectors,
            "p": indexed,
            "q": queries,
        }
        names |= {"index": index, "tree": module.KDTree(unit_vectors(indexed))}
        ours, theirs = (repeated(s, 1, **names) for s in ("geo.PointIndex(*p)", "make(unit(p))"))
        found = [duel(f"build, {name}", ours, title, theirs, goals[0])]
        for k in 1, 10:
            ours = repeated(f"index.nearest(*q, {k})", 1, **names)
            theirs = repeated(f"tree.query(unit(q), {k})", 1, **names)
            found += [duel(f"`nearest`, k = {k}, {name}", ours, title, theirs, goals[1], QUERIES)]
        yield from map(for_maintainers, found) if module is spatial else found
    ball, x, radius = (
        neighbors.BallTree(table(indexed), metric="haversine"),
        table(queries)[:FEW],
        1e4,
    )
    for _ in range(6):
        radius *= np.sqrt(20 * QUERIES / len(index.within(*queries, radius).rows))
    yield duel(
        f"`within` {radius / 1000:.0f} km, {name}",
        lambda: index.within(*queries, radius),
        "`BallTree`",
        lambda: ball.query_radius(x, radius / geo.SPHERE.a, return_distance=True),
        15,
        QUERIES,
        FEW,
    )


def in_two_threads(indexed: Columns) -> Records:
    index, many = geo.PointIndex(*indexed), real_places(10 * QUERIES, 1)
    two, one = (partial(index.nearest, *many, 10, workers=n) for n in (2, 1))
    yield duel("`nearest`, k = 10, `workers=2`", two, "one thread", one, 1.7, len(many[0]))


def made_up_layouts() -> dict[str, tuple[Columns, Columns, float | None]]:
    """Return, by title, the points, the queries and the target of each search from afar."""
    rng, anywhere = np.random.default_rng(0), random_points(FEW, 1)
    along = geo.direct(48, 11, 50, rng.uniform(0, 130_000, 10**6))
    beside = geo.direct(along.lat[:FEW], along.lon[:FEW], along.back_azimuth[:FEW] + 90, 75_000)
    germany = rng.uniform(47.5, 54.5, INDEXED), rng.uniform(6, 15, INDEXED)
    singapore = rng.uniform(1.25, 1.45, 50_000), rng.uniform(103.65, 104, 50_000)
    return {
        "Germany, from anywhere": (germany, anywhere, 5),
        "Singapore, from anywhere": (singapore, anywhere, 5),
        "a road, from 75 km": (along[:2], beside[:2], 3),
    }


def lopsided(name: str, indexed: Columns, queries: Columns, goal: float | None) -> Records:
    index, x = geo.PointIndex(*indexed), table(queries)
    ball = neighbors.BallTree(table(indexed), metric="haversine")
    yield duel(
        f"`nearest`, {name}",
        lambda: index.nearest(*queries),
        "`BallTree`",
        lambda: ball.query(x),
        goal,
        FEW,
    )


def against_brute_force(title: str, indexed: Any, count: int, goal: float | None) -> Records:
    names = {"index": geo.PointIndex(*indexed), "geo": geo, "p": indexed}
    ours = repeated("index.nearest(48.0, 11.0, 5)", count, **names)
    theirs = repeated("geo.distance(48.0, 11.0, *p).argpartition(5)", count, **names)
    yield duel(title, ours, "brute force", theirs, goal, count)


def one_query(n: int) -> Records:
    indexed, title = scattered(real_places(n)), f"one call, one query, k = 5, {n:,} points"
    names = {"index": geo.PointIndex(*indexed), "x": np.radians([[48.0, 11.0]])}
    names["ball"] = neighbors.BallTree(table(indexed), metric="haversine")
    ours, theirs = (
        repeated(s, 50, **names) for s in ("index.nearest(48.0, 11.0, 5)", "ball.query(x, 5)")
    )
    yield duel(title, ours, "`BallTree`", theirs, 25, 50)
    yield from map(for_maintainers, against_brute_force(title, indexed, 50 if n < 1000 else 1, 1))


def counts(name: str, indexed: Columns) -> Records:
    """Time `count` beside SciPy's tree, whose time includes converting queries to 3-D."""

    index, tree = geo.PointIndex(*indexed), spatial.cKDTree(unit_vectors(indexed))
    chord = 2 * np.sin(3e5 / 2 / geo.SPHERE.a)
    yield duel(
        f"`count` within 300 km, {name}",
        lambda: index.count(*indexed, 3e5),
        "`cKDTree`",
        lambda: tree.query_ball_point(unit_vectors(indexed), chord, return_length=True),
        1.5,
        len(index),
    )


def growth() -> Records:
    yield header("points", "build", "memory a point", "`nearest`, a query")
    queries = real_places(QUERIES, 1)
    for n in 10**5, 10**6, 10**7:
        indexed = scattered(real_places(n))
        index = geo.PointIndex(*indexed)
        (build,) = race({"build": partial(geo.PointIndex, *indexed)}, fewest=2).values()
        (query,) = race({"query": repeated("f(*q)", 1, f=index.nearest, q=queries)}, 1).values()
        setup = f"from bench.workloads import *; p = scattered(real_places({n}))"
        peak = extra_megabytes(setup, "index = geo.PointIndex(*p)") * 1e6 / n
        yield row(
            f"{n:,}", with_prefix(build, "s"), f"{peak:.0f} B", with_prefix(query / QUERIES, "s")
        )


def on_made_up_points() -> Records:
    yield from worldwide("random", random_points(INDEXED), random_points(QUERIES, 1))
    yield from counts("random", random_points(100_000))
    for name, case in made_up_layouts().items():
        yield from lopsided(name, *case)


def neighbours() -> Records:
    if neighbors is None:
        return
    yield duel_header()
    places = scattered(real_places(INDEXED))
    yield from worldwide("real places", places, real_places(QUERIES, 1))
    yield from counts("real places", real_places(100_000))
    yield from in_two_threads(places)
    for km, n in (400, INDEXED), (20, 50_000):
        title = f"{n:,} within {km} km of Paris, from anywhere"
        yield from lopsided(title, scattered(real_places(n, km=km)), real_places(FEW, 1), None)
    yield from map(for_maintainers, on_made_up_points())
    for n in 500, INDEXED:
        yield from one_query(n)
    for km in 10, 9000:  # every point is as near as any other, so no tree can help
        ring = geo.direct(48, 11, np.linspace(0, 360, 10**5), 1000 * km)[:2]
        yield from against_brute_force(
            f"one query amid a ring of 10⁵ points, at {km:,} km", ring, 1, 0.4
        )
    yield from growth()


SECTIONS = {"many": matrices, "index": neighbours}
