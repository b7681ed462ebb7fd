"""Broadcast arguments: grids, tracks over them, and the rings of their cells."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import geodesic_core as geo

from .harness import peer, target
from .records import Records, duel, duel_header, for_maintainers
from .workloads import real_pairs, real_places

N = 1_000_000
LOOPED = 2000  # cells given to a peer that takes one at a time
LAT, LON = np.linspace(90, -90, 721), np.arange(1440) / 4
STORM = np.float64(25.8), np.float64(-80.2)
TRACK = np.linspace([15, -45], [35, -85], 8).T[:, :, None, None]

pyproj = peer("pyproj")


def broadcast_haversine(lat1: Any, lon1: Any, lat2: Any, lon2: Any) -> Any:
    """Return the haversine distance in the arguments' precision. NumPy takes each sine once."""
    lat1, lon1, lat2, lon2 = map(np.radians, (lat1, lon1, lat2, lon2))
    across = np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    return 2 * geo.SPHERE.a * np.arcsin(np.sqrt(np.sin((lat2 - lat1) / 2) ** 2 + across))


def layouts() -> Iterator[tuple[str, tuple[Any, ...]]]:
    yield "a point to a world grid", (*STORM, LAT[:, None], LON)
    yield "a point to a world grid, longitude first", (*STORM, LAT, LON[:, None])
    yield "8 fixes of a track to a world grid", (*TRACK, LAT[:, None], LON)


def beside_numpy() -> Records:
    for title, arguments in layouts():
        cells, theirs = np.broadcast(*arguments).size, partial(broadcast_haversine, *arguments)
        for name, function, goal in (
            ("distance", geo.distance, target(1, 1)),
            ("spherical.haversine", geo.spherical.haversine, target(2, 2)),
        ):
            ours = partial(function, *arguments)
            yield duel(f"`{name}`, {title}", ours, "NumPy haversine", theirs, goal, cells)
    title, arguments = next(layouts())
    theirs = partial(broadcast_haversine, *map(np.float32, arguments))
    for name, function in (
        ("distance", geo.distance),
        ("spherical.haversine", geo.spherical.haversine),
    ):
        yield duel(
            f"`{name}`, {title}, into float32",
            lambda f=function: f(*arguments, out=np.empty((LAT.size, LON.size), np.float32)),
            "NumPy haversine in float32",
            theirs,
            None,
            LAT.size * LON.size,
        )


def cell_areas() -> Records:
    if pyproj is None:
        return
    y, x = np.mgrid[:500, :600, :4][:2] / 20
    y, x = y + np.array([0, 0, 1, 1]) / 20, x + np.array([0, 1, 1, 0]) / 20
    lat, lon = 30 + y + 0.1 * x, x - 0.2 * y
    geod = pyproj.Geod(ellps="WGS84")
    rings = [*zip(lon.reshape(-1, 4)[:LOOPED], lat.reshape(-1, 4)[:LOOPED], strict=True)]
    yield duel(
        "`polygon_area`, the 500 x 600 cells of a curved grid",
        partial(geo.polygon_area, lat, lon),
        "a loop over pyproj",
        lambda: [geod.polygon_area_perimeter(*ring) for ring in rings],
        20,
        lat.size // 4,
        LOOPED,
    )


def against_ourselves() -> Records:
    places = real_places(N, 1)
    flat = partial(geo.distance, *STORM, *places)
    for title, arguments in ("1 x 10⁶", (*STORM, *places)), ("10⁶ x 1", (*places, *STORM)):
        yield duel(
            f"`cdist` {title}", partial(geo.cdist, *arguments), "`distance`", flat, 1 / 1.1, N
        )
    views, out = [*map(memoryview, real_pairs(N, 1250))], memoryview(np.zeros(N))
    allocating = partial(geo.distance, *views)
    title = "`distance`, regional memoryviews with `out=`"
    yield duel(
        title, partial(allocating, out=out), "the call that allocates", allocating, 1 / 1.3, N
    )


def grids() -> Records:
    yield duel_header()
    yield from beside_numpy()
    yield from cell_areas()
    yield from map(for_maintainers, against_ourselves())


SECTIONS = {"grids": grids}
