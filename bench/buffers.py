"""Buffers of real shapes beside the trip through UTM, at the distances and places that are hard."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

import geodesic_core as geo
from tests.helpers.processes import extra_megabytes

from . import geodata
from .harness import race
from .records import Note, Records, header, row, times, with_prefix
from .utm import conversions

HELSINKI, KENTUCKY = 32635, 32616
SECONDS_A_CASE = 0.6
MITRED = {"join_style": "mitre"}
Case = tuple[str, Any, float, int, float, dict[str, str]]


def at_most(ratio: float, most: float) -> str:
    return f"{most:g}x " + ("met" if ratio <= most else "MISSED")


def with_crossed_walls(buildings: Any) -> Any:
    """Return the `buildings` that become invalid when two of their corners change places.

    That happens when a footprint is digitised in the wrong order.
    """
    found = []
    for building in buildings:
        xy = shapely.get_coordinates(building.exterior)
        xy[[1, 2]] = xy[[2, 1]]
        found.append(shapely.Polygon(xy))
    return np.array(found)[~shapely.is_valid(found)]


def cases(buildings: Any) -> Iterator[Case]:
    """Yield the title, shapes, distance, UTM zone, target and style of each case.

    The target is the largest allowed ratio of our time to that of the trip through UTM.
    """
    streets, counties = geodata.streets(), geodata.counties()
    middles = shapely.get_coordinates(shapely.centroid(counties))
    counties = counties[(np.abs(middles - [-85.5, 37.5]) < [1.5, 1]).all(axis=1)]
    discs = geo.shapes.buffer(shapely.centroid(buildings), 20)
    for size, most in (3, 1), (50, 1), (-3, 1.5), (2000, 1.5), (-50, 1.5), (0, 3):
        yield "buildings", buildings, size, HELSINKI, most, {}
    for size in 0.001, -0.001, 0.05, -0.05:
        yield "buildings", buildings, size, HELSINKI, 1.5, {}
    for size in 3, 50:
        yield "buildings, mitred", buildings, size, HELSINKI, 1, MITRED
    for size in 3, -3:
        yield "buildings with crossed walls", with_crossed_walls(buildings), size, HELSINKI, 5, {}
    for size, most in (0.001, 1.5), (50, 0.83):
        yield "streets", streets, size, HELSINKI, most, {}
    yield "discs of 20 m", discs, -21, HELSINKI, 1.5, {}
    yield "circles of 20 m, as lines", shapely.boundary(discs), 50, HELSINKI, 1.5, {}
    for size in 1000, -1000, 5000, -5000, 50_000:
        yield "counties", counties, size, KENTUCKY, 1.5, {}


def through_utm(shapes: Any, size: float, epsg: int, **style: str) -> Any:
    there, back = conversions(epsg)
    return lambda: back(shapely.buffer(there(shapes), size, quad_segs=16, **style))


def best_times(*jobs: Any) -> list[float]:
    return [*race(dict(enumerate(jobs)), SECONDS_A_CASE).values()]


def against_the_trip(buildings: Any) -> Records:
    yield header("shapes", "distance", "time a shape", "over the trip's", "target")
    for title, shapes, size, epsg, most, style in cases(buildings):
        ours, trip = best_times(
            lambda shapes=shapes, size=size, style=style: geo.shapes.buffer(shapes, size, **style),
            through_utm(shapes, size, epsg, **style),
        )
        length = "-" * (size < 0) + with_prefix(abs(size), "m") if size else "0"
        each = with_prefix(ours / len(shapes), "s")
        yield row(title, length, each, times(ours / trip), at_most(ours / trip, most))


def elsewhere(buildings: Any) -> Records:
    """Time buffers of `buildings` moved to hard places, where they keep about their size."""
    middle = shapely.get_coordinates(buildings).mean(axis=0)
    stretch = np.cos(np.radians(middle[1])) / np.cos(np.radians(89.7))
    xy, rows = shapely.get_coordinates(buildings, return_index=True)
    xy[:, 0] = (xy[:, 0] - shapely.get_x(shapely.centroid(buildings))[rows]) % 360 - 180
    at_200 = shapely.transform(buildings, lambda xy: xy + np.array([200 - middle[0], 0]))
    polar = shapely.transform(buildings, lambda xy: (xy - middle) * [stretch, 1] + [0, 89.7])
    at_home, trip = lambda: geo.shapes.buffer(buildings, 10), through_utm(buildings, 10, HELSINKI)
    yield header("buildings at 10 m", "compared with", "times as long", "target")
    for title, shapes, workers, name, rival, most in (
        ("at longitude 200°", at_200, 1, "at home", at_home, 2),
        ("at latitude 89.7°", polar, 1, "at home", at_home, 3),
        ("each astride 180°", shapely.set_coordinates(buildings.copy(), xy), 1, "UTM", trip, 5),
        ("`workers=2`", buildings, 2, "one worker", at_home, 1),
    ):
        ours, theirs = best_times(
            lambda shapes=shapes, workers=workers: geo.shapes.buffer(shapes, 10, workers=workers),
            rival,
        )
        yield row(title, name, times(ours / theirs), at_most(ours / theirs, most))


def parked() -> Any:
    metres = np.random.default_rng(0).normal(0, 3, (1000, 2))
    return shapely.LineString(metres / [55_500, 111_400] + [24.87, 60.14])


def main() -> Records:
    buildings = geodata.buildings()
    yield from against_the_trip(buildings)
    yield from elsewhere(buildings)
    line = parked()
    (seconds,) = best_times(lambda: geo.shapes.buffer(line, 10))
    setup = "from bench.buffers import *; line = parked()"
    megabytes = extra_megabytes(setup, "geo.shapes.buffer(line, 10)")
    yield Note(
        f"1,000 fixes of a parked GPS with 3 m of jitter, buffered by 10 m, take "
        f"{with_prefix(seconds, 's')} and {megabytes:.0f} MB.",
        "1 s and 100 MB: " + ("met" if seconds < 1 and megabytes < 100 else "MISSED"),
    )


SECTIONS = {"buffers": main}
