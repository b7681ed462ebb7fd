"""Real shapes: searches beside Shapely's planar tree, columns of WKB, and joins."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import airportsdata
import geopandas
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyproj
import shapely

import geodesic_core as geo
from geodesic_core import shapes
from geodesic_core.shapes import ShapeIndex
from tests.helpers.geodata import countries, edges_of
from tests.helpers.processes import extra_megabytes

from .geodata import buildings, coasts, counties, longest_coast, streets
from .harness import peer, race
from .records import (
    Note,
    Records,
    duel,
    duel_header,
    for_maintainers,
    header,
    row,
    verdict,
    with_prefix,
)
from .workloads import random_points, real_places

QUERIES = 20_000
TREE = "planar `STRtree`"
HELSINKI = 32635


def anywhere(n: int) -> Any:
    return shapely.points(*random_points(n, 1)[::-1])


def nearest(title: str, lines: Any, points: Any) -> Records:
    index, tree = ShapeIndex(lines), shapely.STRtree(edges_of(lines))
    ours, theirs = lambda: index.nearest(points), lambda: tree.query_nearest(points)
    yield duel(title, ours, TREE, theirs, 4, len(points))


def containing(title: str, polygons: Any, points: Any) -> Records:
    index, tree = ShapeIndex(polygons), shapely.STRtree(polygons)
    ours, theirs = lambda: index.within(points, 0), lambda: tree.query(points, "intersects")
    yield duel(title, ours, TREE, theirs, 1, len(points))


def point_to_line(spherely: Any) -> Records:
    stretches = longest_coast()[: 1000 * 33].reshape(1000, 33, 2)
    lines = shapely.linestrings(stretches)
    for where, points in (
        ("beside it", shapely.points(stretches[:, 16] + 0.05)),
        ("anywhere", anywhere(len(lines))),
    ):
        theirs = [spherely.from_wkb(shapely.to_wkb(each)) for each in (points, lines)]
        yield duel(
            f"`distance`, 32 edges of coast and a point {where}",
            lambda points=points: geo.shapes.distance(points, lines),
            "spherely",
            lambda theirs=theirs: spherely.distance(*theirs),
            3,
            len(lines),
        )


def circles(n: int = 10_000) -> Records:
    lat, lon = real_places(n)
    geod, points = pyproj.Geod(ellps="WGS84"), shapely.points(lon, lat)

    def theirs() -> Any:
        rows = np.broadcast_arrays(lon[:, None], lat[:, None], np.arange(64) * 5.625, 1e4)
        return shapely.polygons(np.stack(geod.fwd(*rows)[:2], axis=-1))

    yield duel(
        "`buffer` of a place", lambda: geo.shapes.buffer(points, 1e4), "pyproj", theirs, 5, n
    )


def growth() -> Records:
    yield header(
        "vertices of counties", "build", "memory a vertex", "queries", "`nearest`, a query"
    )
    for copies in 1, 10:
        setup = f"from bench.shapes import *; polygons = side_by_side({copies})"
        polygons, points = side_by_side(copies), anywhere(QUERIES * copies)
        vertices, index = shapely.get_num_coordinates(polygons).sum(), ShapeIndex(polygons)
        (build,) = race({"": partial(ShapeIndex, polygons)}, fewest=1).values()
        (query,) = race({"": lambda index=index, p=points: index.nearest(p)}, 0, 2).values()
        peak = extra_megabytes(setup, "index = ShapeIndex(polygons)") * 1e6 / vertices
        cells = with_prefix(build, "s"), f"{peak:.0f} B", f"{len(points):,}"
        yield row(f"{vertices:,}", *cells, with_prefix(query / len(points), "s"))


def side_by_side(copies: int) -> Any:
    polygons = counties()
    moved = (
        shapely.transform(polygons, lambda xy, i=i: np.add(xy, (36 * i, 0))) for i in range(copies)
    )
    return np.concatenate([*moved])


def searches() -> Records:
    yield duel_header()
    yield from nearest("nearest coast, from anywhere", coasts(), anywhere(QUERIES))
    lines = streets()
    corners = shapely.total_bounds(lines).reshape(2, 2)
    points = shapely.points(np.random.default_rng(0).uniform(*corners, (QUERIES, 2)))
    yield from nearest("nearest street, in Helsinki", lines, points)
    airports = shapely.points([(each["lon"], each["lat"]) for each in airportsdata.load().values()])
    polygons = counties()
    yield from containing("the country of an airport", countries().geometry.to_numpy(), airports)
    yield from containing("the county of an airport", polygons, airports)
    edges = edges_of(shapely.get_rings(shapely.get_parts(polygons)))
    yield for_maintainers(
        duel(
            "build, counties", lambda: ShapeIndex(polygons), TREE, lambda: shapely.STRtree(edges), 1
        )
    )
    if spherely := peer("spherely"):
        yield from point_to_line(spherely)
    yield from circles()
    yield from growth()


def drawn(geometries: Any, rows: int, seed: int = 0) -> Any:
    """Return a column of `rows` values of WKB, drawn from `geometries` at random."""
    return np.random.default_rng(seed).choice(shapely.to_wkb(geometries), rows)


def measures(areas: Any, lines: Any, rows: int = 200_000) -> Records:
    yield duel_header()
    footprints, roads = drawn(areas, rows), drawn(lines, rows)
    for name, title, values, goal in (
        ("area", "buildings", footprints, 3),
        ("length", "streets", roads, 3),
        ("area", "counties", shapely.to_wkb(counties()), None),
    ):
        ours, flat = getattr(shapes, name), getattr(shapely, name)
        columns = {"Arrow": pa.array(values)}
        if goal:
            columns |= {"Polars": pl.Series(columns["Arrow"]), "pandas": pd.Series(values)}
        for container, column in columns.items():
            yield duel(
                f"`{name}`, {title}, {container}",
                partial(ours, column),
                "`from_wkb`, flat",
                lambda flat=flat, values=values: flat(shapely.from_wkb(values)),
                goal,
                len(values),
            )
    native = geopandas.GeoSeries.from_wkb(footprints).to_arrow("geoarrow")
    yield duel(
        "`area`, buildings, native GeoArrow",
        lambda: shapes.area(native),
        "`from_arrow`, flat",
        lambda: geopandas.GeoSeries.from_arrow(native).area,
        None,
        rows,
    )
    others = drawn(lines, rows, 1)
    for title, values in ("buildings to streets", footprints), ("streets to streets", roads):
        yield duel(
            f"`distance`, {title}, Arrow",
            partial(shapes.distance, pa.array(values), pa.array(others)),
            "`from_wkb`, flat",
            lambda a=values: shapely.distance(shapely.from_wkb(a), shapely.from_wkb(others)),
            2,
            rows,
        )


def threads(areas: Any, lines: Any) -> Records:
    yield header(
        "gain over one thread, on Arrow", "`workers=2`", "two of the caller's threads", "target"
    )
    footprints, roads = pa.array(drawn(areas, 10**6)), pa.array(drawn(lines, 10**6))
    cases = {"area": [footprints], "length": [roads]}
    cases["distance"] = [footprints[:200_000], roads[:200_000]]
    with ThreadPoolExecutor(2) as pool:
        for name, columns in cases.items():
            job, half = getattr(shapes, name), len(columns[0]) // 2
            halves = [[column[:half], column[half:]] for column in columns]
            one, *two = race(
                {
                    "one": lambda job=job, columns=columns: job(*columns),
                    "workers": lambda job=job, columns=columns: job(*columns, workers=2),
                    "callers": lambda job=job, halves=halves: [*pool.map(job, *halves)],
                }
            ).values()
            ratios = (f"{one / time:.2f}x" for time in two)
            yield row(f"`{name}`", *ratios, verdict(one / max(two), 1.7))


def memory() -> Records:
    value, rows, found = shapely.box(0, 0, 1e-3, 1e-3).wkb, 10_000_000, []
    values = f"pa.concat_arrays([pa.repeat({value!r}, {rows - 1}), pa.nulls(1, pa.binary())])"
    for column in values, f"pl.Series({values})", f"[{value!r}] * {rows}":
        setup = f"import pyarrow as pa, polars as pl; c = {column}; geo.shapes.area(c[:9])"
        found.append(extra_megabytes(setup, "geo.shapes.area(c)") - 8 * rows / 1e6)
    yield Note(
        "Beyond its input and its result, `area` of 10⁷ boxes takes "
        "{:.0f} MB from Arrow, {:.0f} MB from Polars and {:.0f} MB from a list.".format(*found),
        f"(100 at most: {'met' if max(found) <= 100 else 'MISSED'})",
    )


def table(geometries: Any) -> Any:
    return geopandas.GeoDataFrame({"id": range(len(geometries))}, geometry=geometries, crs=4326)


def vertices(geometries: Any) -> Any:
    return shapely.points(np.unique(shapely.get_coordinates(geometries), axis=0))


def joins(areas: Any, lines: Any) -> Records:
    yield duel_header()
    corners, junctions = table(vertices(areas)), table(vertices(lines))
    areas, lines = table(areas), table(lines)
    places = table(shapely.points(*real_places(20_000)[::-1]))
    cases = [
        ("points to points", corners, junctions, HELSINKI, {}, 2),
        ("points to streets", corners, lines, HELSINKI, {}, 2),
        ("buildings to streets", areas, lines, HELSINKI, {}, 2),
        ("points to each other", corners, corners, HELSINKI, {"exclusive": True}, None),
        ("places to countries", places, countries(), 6933, {}, None),
        ("10 points to 10", corners[:10], junctions[:10], HELSINKI, {}, None),
    ]
    for title, a, b, epsg, options, goal in cases:
        yield duel(
            f"`sjoin_nearest`, {title}",
            lambda a=a, b=b, options=options: shapes.sjoin_nearest(a, b, **options),
            "`to_crs`, GeoPandas",
            lambda a=a, b=b, epsg=epsg, options=options: geopandas.sjoin_nearest(
                a.to_crs(epsg), b.to_crs(epsg), **options
            ),
            goal,
            len(a),
        )
    for title, a, b, *_ in cases[:3:2]:
        yield duel(
            f"`sjoin_within` 100 m, {title}",
            lambda a=a, b=b: shapes.sjoin_within(a, b, 100),
            "`to_crs`, GeoPandas",
            lambda a=a, b=b: a.to_crs(HELSINKI).sjoin(
                b.to_crs(HELSINKI), predicate="dwithin", distance=100
            ),
            None,
            len(a),
        )


def geometry_columns() -> Records:
    areas, lines = buildings(), streets()
    yield from measures(areas, lines)
    yield from threads(areas, lines)
    yield from memory()
    yield from joins(areas, lines)


SECTIONS = {"shapes": searches, "columns": geometry_columns}
