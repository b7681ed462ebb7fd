"""Distances between real shapes, beside Shapely's planar tree and S2's sphere."""

import time
from typing import Any

import airportsdata
import numpy as np
import pyproj
import shapely

import geodesic_core as geo
from geodesic_core.shapes import ShapeIndex
from tests.helpers.geodata import countries, edges_of
from tests.helpers.support import extra_megabytes

from .geodata import coasts, counties, streets
from .harness import duel, duel_header, header, peer, race, row, with_prefix
from .workloads import random_points

QUERIES = 20_000
TREE = "planar `STRtree`"


def anywhere(n: int) -> Any:
    return shapely.points(*random_points(n, 1)[::-1])


def nearest(title: str, lines: Any, points: Any) -> None:
    index, tree = ShapeIndex(lines), shapely.STRtree(edges_of(lines))
    ours, theirs = lambda: index.nearest(points), lambda: tree.query_nearest(points)
    duel(title, ours, TREE, theirs, 4, len(points))


def containing(title: str, polygons: Any, points: Any) -> None:
    index, tree = ShapeIndex(polygons), shapely.STRtree(polygons)
    ours, theirs = lambda: index.within(points, 0), lambda: tree.query(points, "intersects")
    duel(title, ours, TREE, theirs, 1, len(points))


def point_to_line(spherely: Any) -> None:
    rng, (lat, lon) = np.random.default_rng(0), random_points(2000)
    walks = np.column_stack([lon, 0.9 * lat])[:, None] + rng.normal(0, 0.1, (2000, 33, 2)).cumsum(1)
    walks[..., 0] = (walks[..., 0] + 180) % 360 - 180
    lines = shapely.linestrings(walks)
    for where, points in (
        ("beside it", shapely.points(walks[:, 16] + 0.2)),
        ("anywhere", anywhere(2000)),
    ):
        theirs = [spherely.from_wkb(shapely.to_wkb(each)) for each in (points, lines)]
        duel(
            f"`distance`, a line of 32 edges and a point {where}",
            lambda points=points: geo.shapes.distance(points, lines),
            "spherely",
            lambda theirs=theirs: spherely.distance(*theirs),
            3,
            len(lines),
        )


def circles(n: int = 10_000) -> None:
    lat, lon = random_points(n)
    geod, points = pyproj.Geod(ellps="WGS84"), shapely.points(lon, lat)

    def theirs() -> Any:
        rows = np.broadcast_arrays(lon[:, None], lat[:, None], np.arange(64) * 5.625, 1e4)
        return shapely.polygons(np.stack(geod.fwd(*rows)[:2], axis=-1))

    duel("`buffer`, a circle", lambda: geo.shapes.buffer(points, 1e4), "pyproj", theirs, 5, n)


def growth() -> None:
    header("vertices of counties", "build", "memory a vertex", "queries", "`nearest`, a query")
    for copies in 1, 10:
        setup = f"from bench.shapes import *; polygons = side_by_side({copies})"
        polygons, points = side_by_side(copies), anywhere(QUERIES * copies)
        vertices, start = shapely.get_num_coordinates(polygons).sum(), time.perf_counter()
        index = ShapeIndex(polygons)
        build = time.perf_counter() - start
        (query,) = race({"": lambda index=index, p=points: index.nearest(p)}, 0, 2).values()
        peak = extra_megabytes(setup, "index = ShapeIndex(polygons)") * 1e6 / vertices
        cells = with_prefix(build, "s"), f"{peak:.0f} B", f"{len(points):,}"
        row(f"{vertices:,}", *cells, with_prefix(query / len(points), "s"))


def side_by_side(copies: int) -> Any:
    polygons = counties()
    moved = (
        shapely.transform(polygons, lambda xy, i=i: np.add(xy, (36 * i, 0))) for i in range(copies)
    )
    return np.concatenate([*moved])


def main() -> None:
    duel_header()
    nearest("nearest coast, from anywhere", coasts(), anywhere(QUERIES))
    if (lines := streets()) is not None:
        corners = shapely.total_bounds(lines).reshape(2, 2)
        points = shapely.points(np.random.default_rng(0).uniform(*corners, (QUERIES, 2)))
        nearest("nearest street, in Helsinki", lines, points)
    airports = shapely.points([(each["lon"], each["lat"]) for each in airportsdata.load().values()])
    polygons = counties()
    containing("the country of an airport", countries().geometry.to_numpy(), airports)
    containing("the county of an airport", polygons, airports)
    edges = edges_of(shapely.get_rings(shapely.get_parts(polygons)))
    duel("build, counties", lambda: ShapeIndex(polygons), TREE, lambda: shapely.STRtree(edges), 1)
    if spherely := peer("spherely"):
        point_to_line(spherely)
    circles()
    growth()
