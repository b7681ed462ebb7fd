"""Local lines, Vincenty and closest points on vectors, and what they cost the other cases."""

import numpy as np

import geodesic_core as geo

from .harness import duel, duel_header, peer, published, repeated, target
from .release import earlier
from .workloads import Columns, pair_sets, random_points, town_points

N = 1_000_000
PEER_ROWS = N // 10  # pyproj's time a row does not depend on their number


def against_the_earlier_build(random: Columns, town: Columns) -> None:
    """This table is for maintainers, and stays out of the manual."""
    if (old := earlier()) is None:
        return
    duel_header()
    mixed = np.where(np.random.default_rng(0).random(N) < 0.5, random, town)
    sides = [column[:1000] for column in town]
    for title, name, rows, goal in (
        ("`inverse`, in a city", "inverse", town, 2),
        ("`cdist`, in a city", "cdist", sides, 2),
        ("`distance`, random", "distance", random, 0.97),
        ("`distance`, half in a city, shuffled", "distance", mixed, 1),
    ):
        ours, theirs = (repeated("f(*rows)", 1, f=getattr(p, name), rows=rows) for p in (geo, old))
        duel(title, ours, "the earlier build", theirs, goal, N)
    published.clear()
    print()


def against_pyproj(random: Columns, sets: dict[str, Columns]) -> None:
    if (pyproj := peer("pyproj")) is None:
        return
    geod, line = pyproj.Geod(ellps="WGS84"), geo.inverse(*random)
    start = *random[:2], line.azimuth, line.distance

    def race(
        title: str, f: object, rows: Columns, method: str, given: Columns, goal: float | None
    ) -> None:
        a, b, c, d = (column[:PEER_ROWS] for column in given)
        swapped = (b, a, d, c) if method == "inv" else (b, a, c, d)
        theirs = repeated("f(*rows)", 1, f=getattr(geod, method), rows=swapped)
        ours = repeated("f(*rows)", 1, f=f, rows=rows)
        duel(title, ours, f"`Geod.{method}`", theirs, goal, N, PEER_ROWS)

    for name, rows in sets.items():
        race(f"`distance`, {name}", geo.distance, rows, "inv", rows, target(140, 100))
    race("`vincenty.inverse`", geo.vincenty.inverse, random, "inv", random, target(None, 10))
    race("`vincenty.direct`", geo.vincenty.direct, start, "fwd", start, target(10, 7))
    near, far = (*town_points(N, 2), *sets["in a city"]), (*random_points(N, 2), *random)
    race("`closest_point`, in a city", geo.closest_point, near, "inv", random, target(4, 3))
    race("`closest_point`, random", geo.closest_point, far, "inv", random, target(2, 1.5))
    for option in "", ', unit="km"':
        ours = repeated(f"geo.distance(48.1, 11.5, 48.2, 11.6{option})", 2000, geo=geo)
        theirs = repeated("geod.inv(11.5, 48.1, 11.6, 48.2)", 2000, geod=geod)
        duel(f"`distance(a, b, c, d{option})`, local scalars", ours, "`Geod.inv`", theirs, 6, 2000)


def main() -> None:
    drawn = pair_sets(N)
    random, town = drawn["random"], (*town_points(N, 0), *town_points(N, 1))
    sets = {"in a city": town, "GPS legs": drawn["GPS legs"]}
    against_the_earlier_build(random, town)
    duel_header()
    for name, rows in sets.items():
        ours, plain = (repeated("f(*rows)", 1, f=geo.distance, rows=r) for r in (rows, random))
        duel(f"`distance`, {name}", ours, "ours on random pairs", plain, 2.4, N)
    for name, size in ("inverse", N), ("cdist", 1000):
        ours, plain = (
            repeated("f(*rows)", 1, f=getattr(geo, name), rows=[column[:size] for column in rows])
            for rows in (town, random)
        )
        duel(f"`{name}`, in a city", ours, "ours on random pairs", plain, None, N)
    against_pyproj(random, sets)
    if numkong := peer("numkong"):
        radians = np.radians(random)
        ours, theirs = lambda: geo.vincenty.inverse(*random), lambda: numkong.vincenty(*radians)
        duel("`vincenty.inverse`", ours, "NumKong `vincenty`", theirs, target(1), N)
    if pl := peer("polars"):
        table = pl.DataFrame(dict(zip("abcd", random, strict=True)))
        query = table.lazy().select(*geo.inverse(*map(pl.col, "abcd")))
        ours, plain = lambda: query.collect(engine="in-memory"), lambda: geo.inverse(*random)
        duel("all of `inverse` in a Polars query", ours, "ours on NumPy", plain, 0.77, N)
