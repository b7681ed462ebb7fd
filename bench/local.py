"""Short lines, Vincenty and closest points on vectors, and what they cost the other cases."""

from contextlib import nullcontext

import numpy as np

import geodesic_core as geo

from .harness import (
    duel,
    duel_header,
    for_maintainers,
    numkong_at_our_level,
    peer,
    repeated,
    target,
)
from .release import earlier
from .workloads import Columns, pair_sets, random_points, region_points, town_points

N = 1_000_000
PEER_ROWS = N // 10  # pyproj's time a row does not depend on their number


@for_maintainers()
def against_the_earlier_build(random: Columns, region: Columns) -> None:
    if (old := earlier()) is None:
        return
    mixed = np.where(np.random.default_rng(0).random(N) < 0.5, random, region)
    for title, name, rows, goal in (
        ("`distance`, random", "distance", random, 1),
        ("`distance`, half regional, shuffled", "distance", mixed, 1),
    ):
        ours, theirs = (repeated("f(*rows)", 1, f=getattr(p, name), rows=rows) for p in (geo, old))
        duel(title, ours, "the earlier build", theirs, goal, N)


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
        goal = None if "region" in name else target(140, 100)
        with for_maintainers() if name == "GPS legs" else nullcontext():
            race(f"`distance`, {name}", geo.distance, rows, "inv", rows, goal)
    race("`vincenty.inverse`", geo.vincenty.inverse, random, "inv", random, target(None, 10))
    race("`vincenty.direct`", geo.vincenty.direct, start, "fwd", start, target(10, 7))
    near, far = (*town_points(N, 2), *sets["in a city"]), (*random_points(N, 2), *random)
    race("`closest_point`, in a city", geo.closest_point, near, "inv", random, target(4, 3))
    race("`closest_point`, random", geo.closest_point, far, "inv", random, target(2, 1.5))
    for option in "", ', unit="km"':
        ours = repeated(f"geo.distance(48.1, 11.5, 48.2, 11.6{option})", 2000, geo=geo)
        theirs = repeated("geod.inv(11.5, 48.1, 11.6, 48.2)", 2000, geod=geod)
        with for_maintainers():
            title = f"`distance(a, b, c, d{option})`, local scalars"
            duel(title, ours, "`Geod.inv`", theirs, 6, 2000)


@for_maintainers()
def against_ourselves(random: Columns, town: Columns, regions: dict[str, Columns]) -> None:
    for name, size, goals in (
        ("distance", N, (3, 2.2)),
        ("inverse", N, (None, 1.5)),
        ("cdist", 1000, (None, 1.8)),
    ):
        for place, rows in ({"in a city": town} | regions).items():
            ours, plain = (
                repeated("f(*rows)", 1, f=getattr(geo, name), rows=[c[:size] for c in each])
                for each in (rows, random)
            )
            duel(
                f"`{name}`, {place}",
                ours,
                "ours on random pairs",
                plain,
                goals[rows is not town],
                N,
            )
    share = np.random.default_rng(0).random(N)
    ours, plain = (
        repeated("geo.direct(*rows)", 1, geo=geo, rows=(*random[:2], random[3], share * metres))
        for metres in (5e4, 2e7)
    )
    duel("`direct`, out to 50 km", ours, "ours out to 20,000 km", plain, 1.7, N)
    if numkong := numkong_at_our_level():
        radians = np.radians(random)
        ours, theirs = lambda: geo.vincenty.inverse(*random), lambda: numkong.vincenty(*radians)
        duel("`vincenty.inverse`", ours, "NumKong `vincenty`", theirs, target(2, 1.5), N)
    if pl := peer("polars"):
        table = pl.DataFrame(dict(zip("abcd", random, strict=True)))
        query = table.lazy().select(*geo.inverse(*map(pl.col, "abcd")))
        ours, plain = lambda: query.collect(engine="in-memory"), lambda: geo.inverse(*random)
        duel("all of `inverse` in a Polars query", ours, "ours on NumPy", plain, 0.77, N)


def main() -> None:
    drawn = pair_sets(N)
    random, town = drawn["random"], (*town_points(N, 0), *town_points(N, 1))
    sets = {"in a city": town, "GPS legs": drawn["GPS legs"]}
    regions = {
        f"in a region of {km:,} km": (*region_points(N, km, 0), *region_points(N, km, 1))
        for km in (2500, 4500)
    }
    duel_header()
    against_pyproj(random, sets | regions)
    against_the_earlier_build(random, regions["in a region of 2,500 km"])
    against_ourselves(random, town, regions)
