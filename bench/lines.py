"""Tracks, areas, routes, crossings, rhumb lines and look angles."""

from functools import partial

import numpy as np
import pyproj
import shapely

import geodesic_core as geo
from tests.helpers.geodata import edges_of

from .geodata import buildings, counties, longest_coast
from .harness import peer, repeated, target
from .records import Records, duel, duel_header, for_maintainers
from .workloads import gps_track, real_pairs, real_places

N = 1_000_000
GEOD = pyproj.Geod(ellps="WGS84")
FEW = 20_000  # rows for a peer whose time a row does not depend on their number


def tracks_and_areas() -> Records:
    (lat, lon), fractions = gps_track(N), np.linspace(0, 1, N)
    coast_lon, coast_lat = longest_coast().T.copy()
    yield duel_header()
    yield duel(
        "`path_length`, 10⁶ GPS fixes",
        lambda: geo.path_length(lat, lon),
        "`Geod.line_length`",
        lambda: GEOD.line_length(lon, lat),
        15,
    )
    yield duel(
        "`interpolate`, 10⁶ fractions",
        lambda: geo.interpolate(29.97, -95.35, 51.47, -0.45, fractions),
        "`Geod.inv_intermediate`",
        lambda: GEOD.inv_intermediate(-95.35, 29.97, -0.45, 51.47, N, return_back_azimuth=True),
        5,
    )
    yield duel(
        f"`polygon_area`, a coast of {len(coast_lat):,} vertices",
        lambda: geo.polygon_area(coast_lat, coast_lon),
        "`Geod.polygon_area_perimeter`",
        lambda: GEOD.polygon_area_perimeter(coast_lon, coast_lat),
        5,
    )
    for title, areas in ("counties", counties()), ("Helsinki's buildings", buildings()):
        yield duel(
            f"`shapes.area`, {title}, each",
            partial(geo.shapes.area, areas),
            "`Geod.geometry_area_perimeter`",
            lambda areas=areas: [*map(GEOD.geometry_area_perimeter, areas)],
            20,
            len(areas),
        )


def route() -> Records:
    rng = np.random.default_rng(0)
    heading = rng.normal(0, 0.2, 10**4).cumsum()
    lat, lon = 48 + 1e-3 * np.cos(heading).cumsum(), 11 + 1.5e-3 * np.sin(heading).cumsum()
    track, rows = geo.Route(lat, lon), (*real_places(FEW)[::-1], *rng.uniform(0, 100, (2, FEW)))
    along = np.linspace(0, track.length, 10**6)
    for order, distances in ("in order", along), ("shuffled", rng.permutation(along)):
        ours = repeated("track.at(distances)", 1, track=track, distances=distances)
        yield duel(
            f"`Route.at`, {order}", ours, "`Geod.fwd`", lambda: GEOD.fwd(*rows), 8, 10**6, FEW
        )
    near = track.at(rng.choice(along, 10**5))[:2] + rng.normal(0, 5e-4, (2, 10**5))
    tree = shapely.STRtree(edges_of(shapely.linestrings(lon, lat)))
    points = shapely.points(*near[::-1, :FEW])
    ours, theirs = lambda: track.locate(*near), lambda: tree.query_nearest(points)
    yield duel("`Route.locate`", ours, "planar `STRtree`", theirs, 3, 10**5, FEW)

    fixes = track.at(np.sort(rng.choice(along, 10**5)))[:2] + rng.normal(0, 5e-5, (2, 10**5))
    ours, theirs = lambda: track.locate(*fixes, ordered=True), lambda: track.locate(*fixes)
    yield for_maintainers(
        duel("`Route.locate`, ordered, noisy fixes", ours, "our plain `locate`", theirs, 0.2, 10**5)
    )
    turn = np.resize(np.linspace(0, 2 * np.pi, 200, endpoint=False), 50 * 200 + 1)
    loop = geo.Route(50 + 0.005 * np.sin(turn), 8 + 0.008 * np.cos(turn))
    fixes = loop.at(np.linspace(0, loop.length, 10**5))[:2] + rng.normal(0, 3e-5, (2, 10**5))
    ours, theirs = lambda: loop.locate(*fixes, ordered=True), lambda: loop.locate(*fixes)
    yield for_maintainers(
        duel("`Route.locate`, ordered, 50 laps", ours, "our plain `locate`", theirs, 0.2, 10**5)
    )


def small_route() -> Records:
    names = {"geo": geo, "shapely": shapely, "route": geo.Route([0, 1], [0, 1])}
    names |= {"line": shapely.LineString([(0, 0), (1, 1)]), "point": shapely.Point(0.5, 0.3)}
    for title, ours, name, theirs in (
        (
            "`Route` of two points",
            "geo.Route([0, 1], [0, 1])",
            "`LineString`",
            "shapely.LineString([(0, 0), (1, 1)])",
        ),
        ("`Route.locate`, one call", "route.locate(0.3, 0.5)", "`project`", "line.project(point)"),
    ):
        yield duel(
            title, repeated(ours, 2000, **names), name, repeated(theirs, 2000, **names), 0.5, 2000
        )


def look_angles(pymap3d: object) -> Records:
    heights = np.random.default_rng(0).uniform(0, 1e6, (2, 1, 10**6))
    rows = np.concatenate([real_places(10**6), heights[0], real_places(10**6, 1), heights[1]])
    for title, x, calls in ("", rows, 1), (", one call", rows[:, 0].tolist(), 2000):
        names = {"geo": geo, "pymap3d": pymap3d, "x": [*x]}
        ours = repeated("geo.look_angles(*x)", calls, **names)
        theirs = repeated("pymap3d.geodetic2aer(*x[3:], *x[:3])", calls, **names)
        yield duel(f"`look_angles`{title}", ours, "pymap3d", theirs, 10, calls * np.size(x[0]))


def crossings() -> Records:
    ends = np.concatenate([real_places(10 * FEW, seed) for seed in range(4)])
    ends = ends[:, np.isfinite(geo.intersection(*ends).lat)].copy()

    def theirs() -> None:
        GEOD.inv(*(ends[i] for i in (1, 0, 3, 2)))
        GEOD.inv(*(ends[i] for i in (5, 4, 7, 6)))

    yield duel(
        "`intersection`", lambda: geo.intersection(*ends), "two `Geod.inv`", theirs, 1, len(ends[0])
    )


def rhumb_lines(geofun: object) -> Records:
    ends = np.array(real_pairs(10**6))
    line = geo.rhumb.inverse(*ends)
    for name, rows in ("inverse", ends), ("direct", np.array([*ends[:2], *line[1::-1]])):
        names = {"ours": getattr(geo.rhumb, name), "theirs": getattr(geofun, f"rhumb_{name}")}
        names |= {"rows": rows, "few": rows[:, :FEW].tolist(), "one": rows[:, 0].tolist()}
        ours, theirs = (repeated(s, 1, **names) for s in ("ours(*rows)", "[*map(theirs, *few)]"))
        yield duel(f"`rhumb.{name}`", ours, "pygeofun", theirs, target(30, 20), 10**6, FEW)
        ours, theirs = (repeated(f"{who}(*one)", 2000, **names) for who in ("ours", "theirs"))
        yield duel(f"`rhumb.{name}`, one call", ours, "pygeofun", theirs, 2, 2000)


def routes() -> Records:
    yield duel_header()
    yield from route()
    yield from small_route()
    yield from crossings()
    if geofun := peer("geofun"):
        yield from rhumb_lines(geofun)
    if pymap3d := peer("pymap3d"):
        yield from look_angles(pymap3d)


SECTIONS = {"lines": tracks_and_areas, "routes": routes}
