"""Routes, crossings and rhumb lines."""

import numpy as np
import pyproj
import shapely

import geodesic_core as geo
from tests.helpers.geodata import edges_of

from .harness import duel, duel_header, peer, repeated, target
from .workloads import random_points

GEOD = pyproj.Geod(ellps="WGS84")
FEW = 20_000  # rows for a peer whose time a row does not depend on their number


def route() -> None:
    rng = np.random.default_rng(0)
    heading = rng.normal(0, 0.2, 10**4).cumsum()
    lat, lon = 48 + 1e-3 * np.cos(heading).cumsum(), 11 + 1.5e-3 * np.sin(heading).cumsum()
    track, rows = geo.Route(lat, lon), (*random_points(FEW)[::-1], *rng.uniform(0, 100, (2, FEW)))
    along = np.linspace(0, track.length, 10**6)
    for order, distances in ("in order", along), ("shuffled", rng.permutation(along)):
        ours = repeated("track.at(distances)", 1, track=track, distances=distances)
        duel(f"`Route.at`, {order}", ours, "`Geod.fwd`", lambda: GEOD.fwd(*rows), 8, 10**6, FEW)
    near = track.at(rng.choice(along, 10**5))[:2] + rng.normal(0, 5e-4, (2, 10**5))
    tree = shapely.STRtree(edges_of(shapely.linestrings(lon, lat)))
    points = shapely.points(*near[::-1, :FEW])
    ours, theirs = lambda: track.locate(*near), lambda: tree.query_nearest(points)
    duel("`Route.locate`", ours, "planar `STRtree`", theirs, 3, 10**5, FEW)


def crossings() -> None:
    ends = np.concatenate([random_points(10 * FEW, seed) for seed in range(4)])
    ends = ends[:, np.isfinite(geo.intersection(*ends).lat)].copy()

    def theirs() -> None:
        GEOD.inv(*(ends[i] for i in (1, 0, 3, 2)))
        GEOD.inv(*(ends[i] for i in (5, 4, 7, 6)))

    duel(
        "`intersection`", lambda: geo.intersection(*ends), "two `Geod.inv`", theirs, 1, len(ends[0])
    )


def rhumb_lines(geofun: object) -> None:
    ends = np.concatenate([random_points(10**6, seed) for seed in range(2)])
    line = geo.rhumb.inverse(*ends)
    for name, rows in ("inverse", ends), ("direct", np.array([*ends[:2], *line[1::-1]])):
        names = {"ours": getattr(geo.rhumb, name), "theirs": getattr(geofun, f"rhumb_{name}")}
        names |= {"rows": rows, "few": rows[:, :FEW].tolist(), "one": rows[:, 0].tolist()}
        ours, theirs = (repeated(s, 1, **names) for s in ("ours(*rows)", "[*map(theirs, *few)]"))
        duel(f"`rhumb.{name}`", ours, "pygeofun", theirs, target(30, 20), 10**6, FEW)
        ours, theirs = (repeated(f"{who}(*one)", 2000, **names) for who in ("ours", "theirs"))
        duel(f"`rhumb.{name}`, one call", ours, "pygeofun", theirs, 2, 2000)


def main() -> None:
    duel_header()
    route()
    crossings()
    if geofun := peer("geofun"):
        rhumb_lines(geofun)
