"""Matrices and neighbour searches, beside scikit-learn's spherical ones."""

from collections.abc import Callable

import numpy as np

import geodesic_core as geo

from .harness import duel, duel_header, peer, target
from .workloads import Columns, point_sets

SIDE = 2000
INDEXED = 500_000
QUERIES = 20_000

pairwise, neighbors = peer("sklearn.metrics.pairwise"), peer("sklearn.neighbors")


def table(points: Columns) -> np.ndarray:
    return np.radians(np.column_stack(points))


def matrix(name: str, a: Columns, b: Columns, body: geo.Ellipsoid, goal: float | None) -> None:
    x, y = table(a), table(b)
    duel(
        f"`cdist` {len(x):,} x {len(y):,}, {name}, a pair",
        lambda: geo.cdist(*a, *b, ellipsoid=body),
        "`haversine_distances`",
        lambda: pairwise.haversine_distances(x, y),
        goal,
        len(x) * len(y),
    )


def searches(name: str, draw: Callable[..., Columns]) -> None:
    indexed, queries = draw(INDEXED, 0), draw(QUERIES, 1)
    if name == "real places":  # there are fewer places than that, so scatter the repeats by 1 km
        indexed = indexed + np.random.default_rng(0).normal(0, 0.01, (2, INDEXED))
    index, tree = geo.PointIndex(*indexed), neighbors.BallTree(table(indexed), metric="haversine")
    x = table(queries)
    for k in 1, 10:
        duel(
            f"`nearest`, k = {k}, {name}, a query",
            lambda k=k: index.nearest(*queries, k),
            "`BallTree.query`",
            lambda k=k: tree.query(x, k),
            10,
            QUERIES,
        )
    radius = 10_000.0
    for _ in range(6):
        radius *= np.sqrt(20 * QUERIES / len(index.within(*queries, radius).rows))
    duel(
        f"`within` {radius / 1000:.0f} km, {name}, a query",
        lambda: index.within(*queries, radius),
        "`BallTree.query_radius`",
        lambda: tree.query_radius(x, radius / geo.SPHERE.a, return_distance=True),
        5,
        QUERIES,
    )


def main() -> None:
    if pairwise is None:
        return
    sets = point_sets()
    duel_header()
    for name, draw in sets.items():
        a, b = draw(SIDE, 0), draw(SIDE, 1)
        matrix(name, a, b, geo.WGS84, target(3, 2))
        matrix(f"{name}, `SPHERE`", a, b, geo.SPHERE, target(12, 8))
    many, few = sets["random"](SIDE * SIDE // 4, 0), sets["random"](4, 1)
    matrix("random", many, few, geo.WGS84, None)
    matrix("random", few, many, geo.WGS84, None)
    for name, draw in sets.items():
        searches(name, draw)
