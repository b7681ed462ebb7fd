"""The second half of the `cliffs` suite: elementwise functions on columns as users have them."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

import geodesic_core as geo

from .harness import Job, race
from .workloads import Columns, gps_track, real_places

N = 1_000_000
FIXES = 10  # in each trip
SECONDS = 0.15


class Finding(NamedTuple):
    function: str
    kind: str
    ratio: float  # the time over that of the plain form
    limit: float


def _gaps(column: Any, share: float) -> Any:
    return np.random.default_rng(column[:9].view(np.uint64)).random(len(column)) < share


def _each(convert: Callable[[Any, Any], Any], share: float) -> Callable[[Columns], Any]:
    return lambda columns: [convert(column, _gaps(column, share)) for column in columns]


def _with_nan(column: Any, gaps: Any) -> Any:
    return np.where(gaps, np.nan, column)


def _in_arrow(column: Any, gaps: Any) -> Any:
    return pa.array(column, mask=gaps)


def _in_row_groups(column: Any, gaps: Any) -> Any:
    return pa.chunked_array(map(_in_arrow, np.array_split(column, 9), np.array_split(gaps, 9)))


# How to make each kind from clean arrays, and how many times as long it may take.
KINDS: dict[str, tuple[Callable[[Columns], Any], float]] = {
    "1% NaN": (_each(_with_nan, 0.01), 1.5),
    "20% NaN": (_each(_with_nan, 0.2), 1.5),
    "Polars, 1% null": (_each(lambda *given: pl.Series(_in_arrow(*given)), 0.01), 2.5),
    "Arrow, 1% null": (_each(_in_arrow, 0.01), 2.5),
    "Arrow in chunks, 1% null": (_each(_in_row_groups, 0.01), 2.5),
    "pandas, 1% null": (
        _each(lambda *given: pd.Series(pd.arrays.FloatingArray(*given)), 0.01),
        2.5,
    ),
    "1% masked": (_each(np.ma.MaskedArray, 0.01), 2.5),
    "20% masked": (_each(np.ma.MaskedArray, 0.2), 2.5),
    "the columns of one array": (lambda columns: [*np.column_stack(columns).T], 1.3),
    "float32": (lambda columns: [column.astype(np.float32) for column in columns], 1.3),
}


def _functions() -> Iterator[tuple[str, Callable[..., Any], Columns]]:
    """Yield each function's name, the function, and rows enough for some milliseconds."""
    a, b, c, d = (real_places(N, seed, km=500) for seed in range(4))
    share = np.random.default_rng(0).random(N)
    pair, start = (*a, *b), (*a, share * 360, share[::-1] * 5e5)
    route = geo.Route(*real_places(50, km=500))
    for module in geo, geo.vincenty, geo.rhumb:
        prefix = module.__name__.partition(".")[2] + "." * (module is not geo)
        yield f"{prefix}inverse", module.inverse, pair
        yield f"{prefix}direct", module.direct, start
    yield "distance", geo.distance, pair
    yield "rhumb.distance", geo.rhumb.distance, pair
    for name in "haversine", "law_of_cosines", "vincenty":
        yield f"spherical.{name}", getattr(geo.spherical, name), pair
    yield "leg_lengths", geo.leg_lengths, gps_track(N)
    yield "interpolate", geo.interpolate, (*pair, share)
    yield "look_angles", geo.look_angles, (*a, start[2], *b, start[3])
    yield "bounding_box", geo.bounding_box, tuple(x[: N // 4] for x in (*a, start[3]))
    yield (
        "PointIndex.count",
        geo.PointIndex(*real_places(10_000, km=500)).count,
        tuple(x[: N // 100] for x in (*a, share * 5e4)),
    )
    yield "Route.at", route.at, start[3:]
    yield "closest_point", geo.closest_point, tuple(x[: N // 10] for x in (*pair, *c))
    yield "intersection", geo.intersection, tuple(x[: N // 40] for x in (*pair, *c, *d))
    yield "Route.locate", route.locate, tuple(x[: N // 100] for x in a)


def _haversine(*angles: Any) -> Any:
    lat1, lon1, lat2, lon2 = (angle.radians() for angle in angles)
    east, north = ((lon2 - lon1) / 2).sin(), ((lat2 - lat1) / 2).sin()
    return (north**2 + lat1.cos() * lat2.cos() * east**2).sqrt().arcsin() * (2 * geo.SPHERE.a)


def _in_groups() -> Iterator[tuple[str, str, Job, Job, float]]:
    """Yield jobs on Polars' groups and windows, each beside a haversine written in Polars."""
    columns = dict(zip(("lat", "lon"), gps_track(N), strict=True))
    table = pl.DataFrame({"trip": np.arange(N) // FIXES, **columns})
    fix = pl.col("lat"), pl.col("lon")
    legs, to_mean = (*fix, *(x.shift() for x in fix)), (*fix, *(x.mean() for x in fix))

    def in_groups(expression: Any) -> Job:
        return lambda: table.group_by("trip").agg(expression)

    def in_windows(expression: Any) -> Job:
        return lambda: table.select(expression.over("trip"))

    groups, windows = "Polars groups, over its haversine", "Polars windows, over its haversine"
    yield (
        "path_length",
        groups,
        *map(in_groups, (geo.path_length(*fix), _haversine(*legs).sum())),
        1.25,
    )
    yield "leg_lengths", windows, *map(in_windows, (geo.leg_lengths(*fix), _haversine(*legs))), 3
    for name, found in (
        ("distance", geo.distance(*to_mean)),
        ("inverse", geo.inverse(*to_mean).azimuth),
        ("interpolate", geo.interpolate(*to_mean, 0.5).lat),
    ):
        yield name, groups, in_groups(found.max()), in_groups(_haversine(*to_mean).max()), 3
        yield name, windows, in_windows(found), in_windows(_haversine(*to_mean)), 3


def _jobs(wanted: Callable[[str, str], object]) -> Iterator[tuple[str, str, Job, Job, float]]:
    """Yield a function's name, a kind of input, a job, its plain form, and their ratio's limit."""
    for name, function, columns in _functions():
        for kind, (make, limit) in KINDS.items():
            if wanted(name, kind):
                yield (
                    name,
                    kind,
                    partial(function, *make(columns)),
                    partial(function, *columns),
                    limit,
                )
        if name == "distance" and wanted(name, kind := "lists, over `np.asarray` of them"):
            lists = [column.tolist() for column in columns]
            yield (
                name,
                kind,
                partial(function, *lists),
                lambda x=lists: [*map(np.asarray, x)],
                1 / 3,
            )
    yield from (job for job in _in_groups() if wanted(*job[:2]))


def findings(pattern: str) -> Iterator[Finding]:
    """Yield a finding for each job whose "function; columns; kind" matches `pattern`.

    A job that is over its limit is timed again, for longer.
    """
    for name, kind, ours, plain, limit in _jobs(
        lambda name, kind: re.search(pattern, f"{name}; columns; {kind}")
    ):
        for seconds in SECONDS, 5 * SECONDS:
            a, b = race({"ours": ours, "plain": plain}, seconds, 3).values()
            if a / b <= limit:
                break
        yield Finding(name, kind, a / b, limit)
