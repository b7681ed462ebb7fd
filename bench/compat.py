"""The same statement, with a peer's import and with ours."""

import importlib
from typing import Any

import numpy as np

from .harness import duel, duel_header, peer, repeated
from .workloads import random_points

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


def main() -> None:
    (lat1, lon1), (lat2, lon2) = random_points(N, 0), random_points(N, 1)
    a, b = np.column_stack([lat1, lon1]), np.column_stack([lat2, lon2])
    data = {"p": (29.97, -95.35), "q": (40.77, -73.98), "A": a, "B": b}
    data |= {"lat1": lat1, "lon1": lon1, "lat2": lat2, "lon2": lon2}
    data |= {"X": np.radians(a[:2000]), "Y": np.radians(b[:2000])}

    def names(module: Any) -> dict[str, Any]:
        geod = {"geod": module.Geod(ellps="WGS84")} if hasattr(module, "Geod") else {}
        return vars(module) | data | geod

    peer("numba")  # haversine is at its best with it
    peers = {module: peer(module) for _, module, *_ in CASES}
    duel_header()
    for name, module, statement, times, goal in CASES:
        if peers[module]:
            drop_in = importlib.import_module(f"geodesic_core.compat.{name}")
            ours, theirs = (
                repeated(statement, times, **names(m)) for m in (drop_in, peers[module])
            )
            duel(f"`{statement}`", ours, name, theirs, goal, times)
