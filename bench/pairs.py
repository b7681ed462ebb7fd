"""A million pairs on one thread: time and largest error, for us and for each peer."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

import geodesic_core as geo
from tests.helpers import oracle

from .harness import (
    Job,
    for_maintainers,
    header,
    numkong_at_our_level,
    peer,
    race,
    row,
    target,
    times,
    verdict,
    with_prefix,
)
from .workloads import Columns, pair_sets

N = 1_000_000
CHECKED = 20_000  # rows compared with the oracle
LOOPED = 1000  # rows given to a peer that takes one pair at a time

# NumKong's constants, on which its errors are judged.
IERS_2003 = geo.Ellipsoid(6378136.6, 1 / 298.25642)
NUMKONG_SPHERE = geo.Ellipsoid(6335439, 0)

pyproj, numkong, geopy = peer("pyproj"), numkong_at_our_level(), peer("geopy.distance")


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
    lat1, lon1, lat2, lon2 = rows
    return pyproj.Geod(ellps="WGS84").inv(lon1, lat1, lon2, lat2)[2]


def distance_entries(workload: str, rows: Columns) -> Iterator[Entry]:
    error, radians = distance_error(rows, geo.WGS84), np.radians(rows)
    spread = workload in ("random", "real places")
    yield Entry("**`distance`**", lambda: geo.distance(*rows), error)
    if workload == "random":
        yield Entry("**`inverse`**", lambda: geo.inverse(*rows).distance, error)
    if pyproj:
        goal = target(70, 40) if spread else 2 if workload == "nearly antipodal" else None
        yield Entry("pyproj `Geod.inv`", lambda: inv(rows), error, goal)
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
        yield Entry("pyproj `Geod.inv`", lambda: inv(rows), error, goal)


def direct_entries(rows: Columns) -> Iterator[Entry]:
    (lat, lon), (distance, azimuth, _) = rows[:2], geo.inverse(*rows)
    truth, _ = oracle.shoot(*(x[:CHECKED] for x in (lat, lon, azimuth, distance)), geo.WGS84)

    def error(end: Any) -> float:
        found = oracle.position(end[0][:CHECKED], end[1][:CHECKED], geo.WGS84)
        return float(oracle.norm(found - truth).max())

    yield Entry("**`direct`**", lambda: geo.direct(lat, lon, azimuth, distance), error)
    if pyproj:
        fwd, goal = pyproj.Geod(ellps="WGS84").fwd, target(25, 15)
        yield Entry(
            "pyproj `Geod.fwd`", lambda: fwd(lon, lat, azimuth, distance)[1::-1], error, goal
        )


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
    seconds = race({entry.name: entry.job for entry in listed})
    for entry in listed:
        yield entry, seconds[entry.name] / entry.rows, entry.error(entry.job())


def report(workload: str, entries: Iterator[Entry]) -> None:
    results = list(measure(entries))
    for i, (entry, seconds, error) in enumerate(results):
        ratio = seconds / results[0][1]
        gain = (times(ratio), verdict(ratio, entry.goal)) if i else ("", "")
        time = with_prefix(seconds, "s")
        row("" if i else workload, entry.name, time, *gain, with_prefix(error, "m"))


def main() -> None:
    sets = pair_sets(N)
    random = sets["random"]
    header("workload", "call", "time a pair", "times as long", "target", "largest error")
    for name, rows in sets.items():
        report(name, distance_entries(name, rows))
    report("random", direct_entries(random))
    report("random", haversine_entries(random))
    with for_maintainers():
        report("random", inverse_entries("inverse", geo.inverse, random, target(35, 20)))
