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
from .workloads import Columns, pair_sets, real_pairs, real_places

N = 1_000_000
CHECKED = 20_000  # rows compared with the oracle
LOOPED = 1000  # rows given to a peer that takes one pair at a time
CITY, REGION, CONTINENT = 20, 1250, 2250  # km from Paris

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
    error: Callable[[Any], float]  # takes the job's result, and returns its largest error
    goal: float | None = None  # how many times slower than the first entry it should be
    rows: int = N


def true_distance(rows: Columns, ellipsoid: geo.Ellipsoid) -> Any:
    """Return the true distance of each of `rows`, in extended precision.

    The oracle follows our solution, and corrects its length by how far it misses.
    """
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


def inverse_entries(rows: Columns) -> Iterator[Entry]:
    error = distance_error(rows, geo.WGS84)
    yield Entry("**`inverse`**", lambda: geo.inverse(*rows).distance, error)
    if pyproj:
        yield Entry("pyproj `Geod.inv`", lambda: inv(rows), error, target(35, 20), PEER_ROWS)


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


def times_and_errors(entries: Iterator[Entry]) -> Iterator[tuple[Entry, float, float]]:
    """Yield each of `entries` with its seconds a pair and its largest error."""
    listed = list(entries)
    seconds = race({entry.name: entry.job for entry in listed}, SECONDS_A_GROUP)
    for entry in listed:
        yield entry, seconds[entry.name] / entry.rows, entry.error(entry.job())


def report(workload: str, entries: Iterator[Entry]) -> Records:
    results = list(times_and_errors(entries))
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
    places = sets["real places"]
    yield header("workload", "call", "time a pair", "times as long", "target", "largest error")
    for name, rows in sets.items():
        yield from report(name, distance_entries(name, rows))
    yield from report("real places", inverse_entries(places))
    yield from report("real places", direct_entries(places))
    yield from report("real places", haversine_entries(places))


def against_the_earlier_build(random: Columns) -> Records:
    if (old := earlier()) is None:
        return
    mixed = np.where(np.random.default_rng(0).random(N) < 0.5, random, real_pairs(N, REGION))
    for title, name, rows, goal in (
        ("`distance`, random", "distance", random, 1),
        ("`distance`, half regional, shuffled", "distance", mixed, 1),
    ):
        ours, theirs = (repeated("f(*rows)", 1, f=getattr(p, name), rows=rows) for p in (geo, old))
        yield duel(title, ours, "the earlier build", theirs, goal, N)


def beside_inv(title: str, job: Job, rows: Columns, goal: float | None = None) -> Row:
    return duel(title, job, "`Geod.inv`", partial(inv, rows), goal, N, PEER_ROWS)


def near_paris(km: float, goal: float | None = None) -> Row:
    rows = real_pairs(N, km)
    title = f"`distance`, within {km:,} km of Paris"
    return beside_inv(title, partial(geo.distance, *rows), rows, goal)


def against_pyproj(places: Columns) -> Records:
    if pyproj is None:
        return
    yield near_paris(CITY, target(140, 100))
    yield near_paris(REGION)
    yield near_paris(CONTINENT)
    for title, km, goal in (
        (f"within {CITY} km of Paris", CITY, target(4, 3)),
        ("anywhere", np.inf, target(2, 1.5)),
    ):
        ours = partial(geo.closest_point, *real_places(N, 2, km), *real_pairs(N, km))
        yield beside_inv(f"`closest_point`, {title}", ours, places, goal)

    geod, line = pyproj.Geod(ellps="WGS84"), geo.inverse(*places)
    start = *places[:2], line.azimuth, line.distance
    lat, lon, azimuth, metres = (column[:PEER_ROWS] for column in start)
    ours, theirs = (
        partial(geo.vincenty.direct, *start),
        partial(geod.fwd, lon, lat, azimuth, metres),
    )
    yield duel("`vincenty.direct`", ours, "`Geod.fwd`", theirs, target(10, 7), N, PEER_ROWS)
    ours = partial(geo.vincenty.inverse, *places)
    yield for_maintainers(beside_inv("`vincenty.inverse`", ours, places, target(None, 10)))
    for option in "", ', unit="km"':
        ours = repeated(f"geo.distance(48.1, 11.5, 48.2, 11.6{option})", 2000, geo=geo)
        theirs = repeated("geod.inv(11.5, 48.1, 11.6, 48.2)", 2000, geod=geod)
        title = f"`distance(a, b, c, d{option})`, local scalars"
        yield for_maintainers(duel(title, ours, "`Geod.inv`", theirs, 6, 2000))


def against_numkong(rows: Columns) -> Records:
    if numkong:
        radians = np.radians(rows)
        ours, theirs = lambda: geo.vincenty.inverse(*rows), lambda: numkong.vincenty(*radians)
        yield duel("`vincenty.inverse`", ours, "NumKong `vincenty`", theirs, target(2, 1.5), N)


def against_ourselves(random: Columns) -> Records:
    regions = {km: real_pairs(N, km) for km in (CITY, REGION, CONTINENT)}
    for name, size, goals in (
        ("distance", N, (3, 2.2)),
        ("inverse", N, (None, 1.5)),
        ("cdist", 1000, (None, 1.8)),
    ):
        for km, rows in regions.items():
            ours, plain = (
                repeated("f(*rows)", 1, f=getattr(geo, name), rows=[c[:size] for c in each])
                for each in (rows, random)
            )
            yield duel(
                f"`{name}`, within {km:,} km of Paris",
                ours,
                "ours on random pairs",
                plain,
                goals[km != CITY],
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
    sets = pair_sets(N)
    yield duel_header()
    yield from against_pyproj(sets["real places"])
    yield from against_numkong(sets["real places"])
    yield from map(for_maintainers, against_the_earlier_build(sets["random"]))
    yield from map(for_maintainers, against_ourselves(sets["random"]))


def headline_rows() -> list[Row]:
    """Return the main rows, timed at the instruction set of this process."""
    sets = pair_sets(N)
    found = [
        beside_inv(f"`distance`, {name}", partial(geo.distance, *sets[name]), sets[name])
        for name in ("random", "real places")
    ]
    return [*found, near_paris(REGION), *against_numkong(sets["real places"])]


def with_avx2() -> Records:
    """Time the main rows with AVX2, in another process: the level is chosen at import."""
    if geo.simd_level() != "avx512" or pyproj is None:
        yield Note("This run did not time the kernels for AVX-512.")
        return
    yield Note("The main rows again, with this package and NumKong held to AVX2:")
    yield duel_header()
    with patch.dict(os.environ, GEODESIC_CORE_SIMD="avx2"), get_context("spawn").Pool(1) as pool:
        found = pool.apply(headline_rows)
    yield from found


SECTIONS = {"pairs": with_errors, "local": short_lines, "avx2": with_avx2}
