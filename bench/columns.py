"""Columns of WKB beside `shapely.from_wkb` and a flat measure, and joins beside GeoPandas'."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import geopandas
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import shapely

import geodesic_core as geo
from geodesic_core import shapes
from tests.helpers.geodata import countries
from tests.helpers.support import extra_megabytes

from .geodata import buildings, counties, streets
from .harness import duel, duel_header, for_maintainers, header, note, race, row, verdict
from .utm import city

COPIES = 10  # of the city's shapes
MUNICH = 32632


def measures() -> None:
    duel_header()
    boxes, lines = (shapely.to_wkb(np.tile(each, COPIES)) for each in city())
    sources = [("area", "boxes", boxes, 3), ("length", "streets", lines, 3)]
    sources.append(("area", "counties", shapely.to_wkb(counties()), None))
    if (real := streets()) is not None:
        sources.append(("length", "Helsinki's streets", shapely.to_wkb(real), None))
    for name, title, values, goal in sources:
        ours, flat = getattr(shapes, name), getattr(shapely, name)
        columns = {"Arrow": pa.array(values)}
        if goal:
            columns |= {"Polars": pl.Series(columns["Arrow"]), "pandas": pd.Series(values)}
        for container, column in columns.items():
            duel(
                f"`{name}`, {title}, {container}",
                lambda ours=ours, column=column: ours(column),
                "`from_wkb`, flat",
                lambda flat=flat, values=values: flat(shapely.from_wkb(values)),
                goal,
                len(values),
            )
    native = geopandas.GeoSeries.from_wkb(boxes).to_arrow("geoarrow")
    duel(
        "`area`, boxes, native GeoArrow",
        lambda: shapes.area(native),
        "`from_arrow`, flat",
        lambda: geopandas.GeoSeries.from_arrow(native).area,
        None,
        len(boxes),
    )
    for title, (a, b) in pairs().items():
        duel(
            f"`distance`, {title}, Arrow",
            partial(shapes.distance, pa.array(a), pa.array(b)),
            "`from_wkb`, flat",
            lambda a=a, b=b: shapely.distance(shapely.from_wkb(a), shapely.from_wkb(b)),
            2,
            len(a),
        )


def pairs(rows: int = 200_000) -> dict[str, list[Any]]:
    """Columns of WKB. The real ones are drawn from Helsinki at random."""
    found, rng = (
        {"box to street": [np.resize(each, rows) for each in city()]},
        np.random.default_rng(0),
    )
    if (areas := buildings()) is not None:
        found["Helsinki's buildings to its streets"] = [
            rng.choice(x, rows) for x in (areas, streets())
        ]
        found["those streets to each other"] = [rng.choice(streets(), rows) for _ in range(2)]
    return {title: [*map(shapely.to_wkb, both)] for title, both in found.items()}


def threads() -> None:
    header("gain over one thread, on Arrow", "`workers=2`", "two of the caller's threads", "target")
    boxes, lines = (pa.array(shapely.to_wkb(np.tile(each, 50))) for each in city())
    cases = {"area": [boxes], "length": [lines]}
    cases["distance"] = [
        *map(pa.array, [*pairs().values()][:2][-1])
    ]  # the real pairs, if there are any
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
            row(f"`{name}`", *ratios, verdict(one / max(two), 1.7))


def memory() -> None:
    value, rows, found = shapely.box(0, 0, 1e-3, 1e-3).wkb, 10_000_000, []
    values = f"pa.concat_arrays([pa.repeat({value!r}, {rows - 1}), pa.nulls(1, pa.binary())])"
    for column in values, f"pl.Series({values})", f"[{value!r}] * {rows}":
        setup = f"import pyarrow as pa, polars as pl; c = {column}; geo.shapes.area(c[:9])"
        found.append(extra_megabytes(setup, "geo.shapes.area(c)") - 8 * rows / 1e6)
    note(
        "Beyond its input and its result, `area` of 10⁷ boxes takes "
        "{:.0f} MB from Arrow, {:.0f} MB from Polars and {:.0f} MB from a list.".format(*found),
        f"(100 at most: {'met' if max(found) <= 100 else 'MISSED'})",
    )


def table(geometries: Any) -> Any:
    return geopandas.GeoDataFrame({"id": range(len(geometries))}, geometry=geometries, crs=4326)


def joins() -> None:
    duel_header()
    (boxes, lines), rng = city(), np.random.default_rng(1)
    homes, shops = (
        table(shapely.points(rng.uniform(0, 0.2, (n, 2)) + np.array([11.45, 48.07])))
        for n in (200_000, 50_000)
    )
    world = table(shapely.points(rng.uniform([-180, -60], [180, 75], (20_000, 2))))
    cases = [
        ("points to points", homes, shops, MUNICH, {}, 2),
        ("points to streets", homes[:50_000], table(lines), MUNICH, {}, 2),
        ("boxes to streets", table(boxes), table(lines), MUNICH, {}, 2),
        ("points to each other", shops, shops, MUNICH, {"exclusive": True}, None),
        ("points to countries", world, countries(), 6933, {}, None),
        ("10 points to 10", homes[:10], shops[:10], MUNICH, {}, None),
    ]
    for title, a, b, epsg, options, goal in cases:
        duel(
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
        duel(
            f"`sjoin_within` 100 m, {title}",
            lambda a=a, b=b: shapes.sjoin_within(a, b, 100),
            "`to_crs`, GeoPandas",
            lambda a=a, b=b: a.to_crs(MUNICH).sjoin(
                b.to_crs(MUNICH), predicate="dwithin", distance=100
            ),
            None,
            len(a),
        )
    asked, held = (shapely.get_coordinates(each.geometry).T[::-1].copy() for each in (homes, shops))
    with for_maintainers():
        duel(
            "`sjoin_nearest`, points to points",
            lambda: shapes.sjoin_nearest(homes, shops),
            "our `PointIndex`, on arrays",
            lambda: geo.PointIndex(*held).nearest(*asked),
            None,
            len(homes),
        )


def main() -> None:
    measures()
    threads()
    memory()
    joins()
