"""The same program with the switch and without: single calls, and whole jobs of other libraries."""

import math
from typing import Any

import numpy as np

from geodesic_core import compat
from geodesic_core.compat.sklearn import BallTree

from .harness import Job, peer, race, repeated
from .records import (
    Record,
    Records,
    duel,
    duel_header,
    for_maintainers,
    header,
    row,
    times,
    verdict,
    with_prefix,
)
from .workloads import gps_track, real_pairs, real_places, scattered

N = 1_000_000
ROUNDS = 5

# A statement, how often to run it, and the target.
CALLS = [
    ("geodesic(p, q).km", 100, 25),
    ("geodesic(Point_p, Point_q).km", 100, 20),
    ("great_circle(p, q).km", 300, 1),
    ("Geodesic.WGS84.Inverse(*p, *q)", 100, 35),
    ("Geodesic(a, f).Inverse(*p, *q)", 100, 30),
    ("Geodesic.WGS84.Direct(*p, 20, 5e4)", 100, 15),
    ("geod.inv(lon1, lat1, lon2, lat2)", 1, 20),
    ("geod.inv(-95.35, 29.97, -73.98, 40.77)", 1000, 1),
    ("haversine.haversine(p, q)", 1000, 1),
    ("haversine.haversine_vector(A, B)", 1, 1),
]
# Short calls, and calls that go to the peer after all.
OTHER_CALLS = [
    "geod.fwd(1, 2, 3, 4)",
    "geod.inv([1], [2], [3], [4])",
    "geod.line_length([1, 2], [3, 4])",
    "geod.polygon_area_perimeter([1, 2, 3], [3, 4, 3])",
    "geod.inv(0.1, 0.2, 0.3, 0.4, radians=True)",
    "geod.inv(*[np.ma.array([1.0, 2])] * 4)",
    "prolate.inv(1, 2, 3, 4)",
    "great_circle('1, 2', '3, 4')",
    "haversine.haversine_vector(A[:5].astype('f4'), B[:5].astype('f4'))",
]


def both_ways(title: str, job: Job, goal: float | None, items: int = 1) -> Record:
    """Time `job` with the switch and without, in turn. Turning the switch is not timed."""
    best = {compat.install: math.inf, compat.uninstall: math.inf}
    for _ in range(ROUNDS):
        for turn in best:
            turn()
            best[turn] = min(best[turn], race({"job": job}, 0.1, 1)["job"] / items)
    on, off = best.values()
    return row(
        title, with_prefix(off, "s"), with_prefix(on, "s"), times(off / on), verdict(off / on, goal)
    )


def _header() -> Record:
    return header("job", "without", "with the switch", "ratio", "target")


def _names() -> dict[str, Any]:
    import haversine
    from geographiclib.geodesic import Geodesic
    from geopy.distance import Point, geodesic, great_circle
    from pyproj import Geod

    p, q, (lat1, lon1, lat2, lon2) = (29.97, -95.35), (40.77, -73.98), real_pairs(N)
    return {
        **{"np": np, "haversine": haversine, "Geodesic": Geodesic},
        **{"geodesic": geodesic, "great_circle": great_circle},
        **{"geod": Geod(ellps="WGS84"), "prolate": Geod(a=6e6, f=-0.01)},
        **{
            "p": p,
            "q": q,
            "Point_p": Point(p),
            "Point_q": Point(q),
            "a": 6378137,
            "f": 1 / 298.257,
        },
        **{"lat1": lat1, "lon1": lon1, "lat2": lat2, "lon2": lon2},
        **{"A": np.column_stack([lat1, lon1]), "B": np.column_stack([lat2, lon2])},
    }


def single_calls() -> Records:
    names = _names()
    yield _header()
    for statement, calls, goal in CALLS:
        yield both_ways(f"`{statement}`", repeated(statement, calls, **names), goal, calls)
    for statement in OTHER_CALLS:
        job = repeated(statement, 200, **names)
        yield for_maintainers(both_ways(f"`{statement}`", job, 1, 200))


def whole_jobs() -> Records:
    """Time whole jobs of MovingPandas, ObsPy and MetPy. No extra has them: install them first."""
    yield _header()
    if movingpandas := peer("movingpandas"):
        import pandas as pd

        lat, lon = gps_track(5000)
        fixes = pd.DataFrame(
            {"x": lon, "y": lat, "t": pd.date_range("2020", periods=5000, freq="s")}
        )

        def speeds() -> None:
            track = movingpandas.Trajectory(fixes.copy(), 1, t="t", x="x", y="y", crs=4326)
            track.add_speed()
            track.get_length()

        yield both_ways(
            "MovingPandas: the speeds and the length of a track of 5,000 fixes", speeds, None
        )
    if geodetics := peer("obspy.geodetics"):
        events, stations = np.transpose(real_places(50, 0)), np.transpose(real_places(100, 1))

        def table() -> None:
            for event in events.tolist():
                for station in stations.tolist():
                    geodetics.gps2dist_azimuth(*event, *station)

        yield both_ways("ObsPy: `gps2dist_azimuth` from 50 events to 100 stations", table, None)
    if calc := peer("metpy.calc"):
        from metpy.units import units

        lon, lat = np.arange(0, 360, 0.5), np.arange(-89.5, 90, 0.5)
        wind = np.ones((len(lat), len(lon))) * units("m/s")

        def vorticity() -> None:
            dx, dy = calc.lat_lon_grid_deltas(lon, lat)
            calc.vorticity(wind, wind, dx=dx, dy=dy)

        yield both_ways(
            "MetPy: the spacings and the vorticity of a global grid of 0.5°", vorticity, None
        )


def ball_tree() -> Records:
    from sklearn.neighbors import BallTree as Theirs

    X, Y = (np.radians(np.transpose(scattered(real_places(n, n)))) for n in (100_000, 10_000))
    yield duel_header()
    for query in "query(Y)", "query(Y, k=10)", "query_radius(Y, 10 / 6371)":
        ours, theirs = (
            repeated(f"BallTree(X, metric='haversine').{query}", 1, BallTree=kind, X=X, Y=Y)
            for kind in (BallTree, Theirs)
        )
        yield duel(f"Build, then `{query}`", ours, "scikit-learn", theirs, 20)


SECTIONS = {"switch": single_calls, "dependents": whole_jobs, "ball tree": ball_tree}
