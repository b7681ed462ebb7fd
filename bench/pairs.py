"""A million pairs on one thread: time and largest error, for us and for each peer."""

import os
from collections.abc import Callable, Iterator
from functools import partial
from multiprocessing import get_context
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

import geodesic_core as geo
from tests.helpers import oracle

from .harness import Job, numkong_at_our_level, peer, race, repeated, target
from .records import (
    Duel,
    Note,
    Records,
    Row,
    duel,
    duel_header,
    for_maintainers,
    header,
    row,
    times,
    verdict,
    with_prefix,
)
from .release import earlier
from .workloads import Columns, pair_sets, random_points, region_points, town_points

N = 1_000_000
CHECKED = 20_000  # rows compared with the oracle
LOOPED = 1000  # rows given to a peer that takes one pair at a time

# NumKong's constants, on which its errors are judged.
IERS_2003 = geo.Ellipsoid(6378136.6, 1 / 298.25642)
NUMKONG_SPHERE = geo.Ellipsoid(6335439, 0)

pyproj, numkong, geopy = peer("pyproj"), numkong_at_our_level(), peer("geopy.distance")
# pyproj's time a row does not depend on their number. A call of a whole second would rarely miss a
# slow spell of the machine, as our short ones do, and that would flatter us.
PEER_ROWS = N // 10
SECONDS_A_GROUP = 8


class Entry(NamedTuple):
    name: str
    job: Job
    error: Callable[[Any], float]  # of the job's result
    goal: float | None = None  # how many times slower than the first entry it should be
    rows: int = N


def true_distance(rows: Columns, ellipsoid: geo.Ellipsoid) -> Any:
    """Our solution is only the start: the oracle follows it, and corrects it by what it misses."""
    line = geo.inverse(*rows, ellipsoid=ellipsoid)
    along, across = oracle.miss(*rows, line.azimuth, line.distance, ellipsoid)
    assert across.max() < 1e-6
    return line.distance.astype(oracle.Real) + along


def distance_error(rows: Columns, ellipsoid: geo.Ellipsoid) -> Callable[[Any], float]:
    truth = true_distance(tuple(column[:CHECKED] for column in rows), ellipsoid)
    return lambda found: float(np.abs(np.asarray(found)[:CHECKED] - truth[: len(found)]).max())


def numpy_haversine(*rows: Any) -> Any:
    lat1, lon1, lat2, lon2 = map(np.radians, rows)
    h = (
        np.sin((lat2 - lat1) / 2) ** 2
        + np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    )
    return 2 * geo.SPHERE.a * np.arcsin(np.sqrt(h))


def inv(rows: Columns) -> Any:
    lat1, lon1, lat2, lon2 = (column[:PEER_ROWS] for column in rows)
    return pyproj.Geod(ellps="WGS84").inv(lon1, lat1, lon2, lat2)[2]


def distance_entries(workload: str, rows: Columns) -> Iterator[Entry]:
    error, radians = distance_error(rows, geo.WGS84), np.radians(rows)
    spread = workload in ("random", "real places")
    yield Entry("**`distance`**", lambda: geo.distance(*rows), error)
    if pyproj:
        goal = target(70, 40) if spread else 2 if workload == "nearly antipodal" else None
        yield Entry("pyproj `Geod.inv`", lambda: inv(rows), error, goal, PEER_ROWS)
    if numkong:
        own, goal = distance_error(rows, IERS_2003), target(3.5) if spread else None
        yield Entry("NumKong `vincenty`", lambda: numkong.vincenty(*radians), own, goal)
    if geopy:
        some = np.transpose(rows)[:LOOPED].tolist()
        yield Entry(
            "geopy `geodesic`",
            lambda: [geopy.geodesic(pair[:2], pair[2:]).m for pair in some],
            error,
            rows=LOOPED,
        )


def inverse_entries(name: str, function: Any, rows: Columns, goal: float | None) -> Iterator[Entry]:
    error = distance_error(rows, geo.WGS84)
    yield Entry(f"**`{name}`**", lambda: function(*rows).distance, error)
    if pyproj:
        yield Entry("pyproj `Geod.inv`", lambda: inv(rows), error, goal, PEER_ROWS)


def direct_entries(rows: Columns) -> Iterator[Entry]:
    (lat, lon), (distance, azimuth, _) = rows[:2], geo.inverse(*rows)
    truth, _ = oracle.shoot(*(x[:CHECKED] for x in (lat, lon, azimuth, distance)), geo.WGS84)

    def error(end: Any) -> float:
        found = oracle.position(end[0][:CHECKED], end[1][:CHECKED], geo.WGS84)
        return float(oracle.norm(found - truth).max())

    yield Entry("**`direct`**", lambda: geo.direct(lat, lon, azimuth, distance), error)
    if pyproj:
        fwd, goal = pyproj.Geod(ellps="WGS84").fwd, target(25, 15)
        start = [column[:PEER_ROWS] for column in (lon, lat, azimuth, distance)]
        yield Entry("pyproj `Geod.fwd`", lambda: fwd(*start)[1::-1], error, goal, PEER_ROWS)


def haversine_entries(rows: Columns) -> Iterator[Entry]:
    error, radians = distance_error(rows, geo.SPHERE), np.radians(rows)
    yield Entry("**`spherical.haversine`**", lambda: geo.spherical.haversine(*rows), error)
    if numkong:
        own = distance_error(rows, NUMKONG_SPHERE)
        yield Entry("NumKong `haversine`", lambda: numkong.haversine(*radians), own, target(1.3))
    yield Entry("NumPy haversine", lambda: numpy_haversine(*rows), error, target(None, 8))


def measure(entries: Iterator[Entry]) -> Iterator[tuple[Entry, float, float]]:
    """Each entry, its seconds a pair, and its largest error."""
    listed = list(entries)
    seconds = race({entry.name: entry.job for entry in listed}, SECONDS_A_GROUP)
    for entry in listed:
        yield entry, seconds[entry.name] / entry.rows, entry.error(entry.job())


def report(workload: str, entries: Iterator[Entry]) -> Records:
    results = list(measure(entries))
    for i, (entry, seconds, error) in enumerate(results):
        ratio = seconds / results[0][1]
        gain = (times(ratio), verdict(ratio, entry.goal)) if i else ("", "")
        time = with_prefix(seconds, "s")
        title = f"{results[0][0].name.strip('*')}, {workload}"
        against = None if "**" in entry.name else Duel(title, results[0][1], entry.name, seconds)
        yield row(
            "" if i else workload, entry.name, time, *gain, with_prefix(error, "m"), duel=against
        )


def with_errors() -> Records:
    sets = pair_sets(N)
    random = sets["random"]
    yield header("workload", "call", "time a pair", "times as long", "target", "largest error")
    for name, rows in sets.items():
        yield from report(name, distance_entries(name, rows))
    yield from report("random", direct_entries(random))
    yield from report("random", haversine_entries(random))
    name = "real places" if "real places" in sets else "random"
    yield from report(name, inverse_entries("inverse", geo.inverse, sets[name], target(35, 20)))


def against_the_earlier_build(random: Columns, region: Columns) -> Records:
    if (old := earlier()) is None:
        return
    mixed = np.where(np.random.default_rng(0).random(N) < 0.5, random, region)
    for title, name, rows, goal in (
        ("`distance`, random", "distance", random, 1),
        ("`distance`, half regional, shuffled", "distance", mixed, 1),
    ):
        ours, theirs = (repeated("f(*rows)", 1, f=getattr(p, name), rows=rows) for p in (geo, old))
        yield duel(title, ours, "the earlier build", theirs, goal, N)


def against_pyproj(random: Columns, sets: dict[str, Columns]) -> Records:
    if pyproj is None:
        return
    geod, line = pyproj.Geod(ellps="WGS84"), geo.inverse(*random)
    start = *random[:2], line.azimuth, line.distance

    def beside_geod(
        title: str, f: object, rows: Columns, method: str, given: Columns, goal: float | None
    ) -> Records:
        a, b, c, d = (column[:PEER_ROWS] for column in given)
        swapped = (b, a, d, c) if method == "inv" else (b, a, c, d)
        theirs = repeated("f(*rows)", 1, f=getattr(geod, method), rows=swapped)
        ours = repeated("f(*rows)", 1, f=f, rows=rows)
        yield duel(title, ours, f"`Geod.{method}`", theirs, goal, N, PEER_ROWS)

    for name, rows in sets.items():
        goal = None if "region" in name else target(140, 100)
        yield from beside_geod(f"`distance`, {name}", geo.distance, rows, "inv", rows, goal)
    yield from beside_geod(
        "`vincenty.inverse`", geo.vincenty.inverse, random, "inv", random, target(None, 10)
    )
    yield from beside_geod(
        "`vincenty.direct`", geo.vincenty.direct, start, "fwd", start, target(10, 7)
    )
    near, far = (*town_points(N, 2), *sets["in a city"]), (*random_points(N, 2), *random)
    yield from beside_geod(
        "`closest_point`, in a city", geo.closest_point, near, "inv", random, target(4, 3)
    )
    yield from beside_geod(
        "`closest_point`, random", geo.closest_point, far, "inv", random, target(2, 1.5)
    )
    for option in "", ', unit="km"':
        ours = repeated(f"geo.distance(48.1, 11.5, 48.2, 11.6{option})", 2000, geo=geo)
        theirs = repeated("geod.inv(11.5, 48.1, 11.6, 48.2)", 2000, geod=geod)
        title = f"`distance(a, b, c, d{option})`, local scalars"
        yield for_maintainers(duel(title, ours, "`Geod.inv`", theirs, 6, 2000))


def against_numkong(random: Columns) -> Records:
    if numkong:
        radians = np.radians(random)
        ours, theirs = lambda: geo.vincenty.inverse(*random), lambda: numkong.vincenty(*radians)
        yield duel("`vincenty.inverse`", ours, "NumKong `vincenty`", theirs, target(2, 1.5), N)


def against_ourselves(random: Columns, town: Columns, regions: dict[str, Columns]) -> Records:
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
            yield duel(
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
    yield duel("`direct`, out to 50 km", ours, "ours out to 20,000 km", plain, 1.7, N)
    if pl := peer("polars"):
        table = pl.DataFrame(dict(zip("abcd", random, strict=True)))
        query = table.lazy().select(*geo.inverse(*map(pl.col, "abcd")))
        ours, plain = lambda: query.collect(engine="in-memory"), lambda: geo.inverse(*random)
        yield duel("all of `inverse` in a Polars query", ours, "ours on NumPy", plain, 0.77, N)


def short_lines() -> Records:
    drawn = pair_sets(N)
    random, town = drawn["random"], (*town_points(N, 0), *town_points(N, 1))
    sets = {"in a city": town}
    regions = {
        f"in a region of {km:,} km": (*region_points(N, km, 0), *region_points(N, km, 1))
        for km in (2500, 4500)
    }
    yield duel_header()
    yield from against_pyproj(random, sets | regions)
    yield from against_numkong(random)
    yield from map(
        for_maintainers, against_the_earlier_build(random, regions["in a region of 2,500 km"])
    )
    yield from map(for_maintainers, against_ourselves(random, town, regions))


def headline_rows() -> list[Row]:
    """At the instruction set of this process."""
    sets = pair_sets(N)
    sets["in a region of 2,500 km"] = *region_points(N, 2500, 0), *region_points(N, 2500, 1)
    found = []
    for name in "random", "real places", "in a region of 2,500 km":
        if pyproj and name in sets:
            ours, theirs = partial(geo.distance, *sets[name]), partial(inv, sets[name])
            found += [duel(f"`distance`, {name}", ours, "`Geod.inv`", theirs, None, N, PEER_ROWS)]
    return [*found, *against_numkong(sets["random"])]


def with_avx2() -> Records:
    """The instruction set is chosen at import, so this takes another process."""
    if geo.simd_level() != "avx512":
        yield Note("The run had no AVX-512 to turn off.")
        return
    yield duel_header()
    with patch.dict(os.environ, GEODESIC_CORE_SIMD="avx2"), get_context("spawn").Pool(1) as pool:
        found = pool.apply(headline_rows)
    yield from found


SECTIONS = {"pairs": with_errors, "local": short_lines, "avx2": with_avx2}
