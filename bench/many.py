"""Matrices, beside scikit-learn's spherical ones."""

import numpy as np

import geodesic_core as geo

from .harness import duel, duel_header, peer, target
from .workloads import Columns, point_sets

SIDE = 2000

pairwise = peer("sklearn.metrics.pairwise")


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
